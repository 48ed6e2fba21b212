"""What the sheets of the whole site are drawn from."""

import numpy as np

from geometry.sheets.site.base import SiteView
from geoplugin.run import Design


def site_view(design: Design) -> SiteView | None:
    """None where the ground is not graded."""
    project = design.project
    if not (overlay := project.terrain.overlay):
        return None
    return SiteView(
        site=project.site,
        scheme=design.scheme,
        overlay=overlay,
        pits=design.pits,
        grading=project.terrain.grading,
        platforms=project.terrain.platforms,
        boreholes=project.boreholes,
        grid_size=project.output.grid_size,
        contour_interval=project.output.contour_interval,
        section_lines=[np.array(line) for line in project.output.sections],
    )
