"""The level and fall at which an outline is drawn."""

from dataclasses import dataclass

import numpy as np
import shapely

from geometry.readers.dxf.joining import GAP
from geometry.readers.dxf.plans import Outline

FLATNESS = 0.005
"""Points within this many metres of a plane lie in it."""
STEEPEST = 0.5


@dataclass(frozen=True)
class Plane:
    """An underside."""

    level: float
    """At the centre of the outline."""
    gradient: tuple[float, float] = (0.0, 0.0)


def drawn_plane(outline: Outline) -> Plane | None:
    """The plane of an outline's lines, or None if they lie in none that an underside could."""
    points = np.concatenate([stroke.points for stroke in outline.strokes])
    if np.ptp(points[:, 2]) > 1e-6 and not outline.from_axis:
        on_edge = points[shapely.dwithin(outline.shape.boundary, shapely.points(points[:, :2]), 2 * GAP)]
        points = on_edge if len(on_edge) >= 3 else points
        # A wire frame draws the top over the underside: keep the lowest point at each place.
        points = points[np.argsort(points[:, 2])]
        points = points[np.unique(points[:, :2].round(3) + 0.0, axis=0, return_index=True)[1]]
    if np.ptp(points[:, 2]) <= 1e-6:
        return Plane(float(points[0, 2]))
    middle = points.mean(axis=0)
    plan, rise = points[:, :2] - middle[:2], points[:, 2] - middle[2]
    # An axis says nothing of the fall across it; the cut-off makes that zero.
    gradient = np.linalg.lstsq(plan, rise, rcond=1e-2 if outline.from_axis else 1e-6)[0]
    if np.abs(plan @ gradient - rise).max() > FLATNESS or np.hypot(*gradient) > STEEPEST:
        return None
    centre = np.array(outline.shape.centroid.coords[0])
    return Plane(float(middle[2] + (centre - middle[:2]) @ gradient), (float(gradient[0]), float(gradient[1])))
