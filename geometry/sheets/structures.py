"""What stands on a site, in plan and in a schedule."""

from calc.core.phrases import say
from calc.design.site import Site
from calc.structure.foundations import Foundation
from geometry.drafting.canvas import Canvas
from geometry.drafting.layers import DASHED, EXISTING, FOUNDATION, Pen

FLOOR = Pen("GEO-FLOOR", colour=5, weight=25, linetype=DASHED, legend=say("Loaded floor"))
POSITION = (say("Centre X"), say("Centre Y"), say("Bearing of l"))


def draw_outlines(canvas: Canvas, site: Site) -> None:
    """Foundations, existing structures and floors."""
    for foundations, pen in ((site.foundations, FOUNDATION), (site.existing, EXISTING)):
        canvas.shape([foundation.outline for foundation in foundations], pen)
    canvas.underlay([floor.outline for floor in site.floor_loads], FLOOR)


def position(foundation: Foundation) -> tuple[str, str, str]:
    """The cells under `POSITION`. The bearing is that of the axis which runs to the right in a detail."""
    east, north = foundation.centre
    return f"{north:z.3f}", f"{east:z.3f}", f"{90 - foundation.extent.rotation:z.3f}°"
