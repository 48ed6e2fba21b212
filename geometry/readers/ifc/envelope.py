"""The space that a culvert takes from the backfill."""

from itertools import pairwise

import numpy as np
from manifold3d import Manifold

from calc.core.arrays import Floats
from geometry.readers.ifc import faces
from geometry.readers.ifc.parts import JOINT
from geometry.readers.ifc.repair import union


def envelope(triangles: Floats, gradient: Floats) -> Manifold:
    """A straight culvert filled from side to side at every height above its falling underside.

    That fills bores and joints and leaves ledges. It is built as the convex hulls of layers between the heights
    at which the section changes, so it needs no closed mesh and no boolean along the bore.
    """
    along = faces.heading(triangles)
    sheared = triangles.copy()
    sheared[:, :, 2] = _snapped(triangles[:, :, 2] - triangles[:, :, :2] @ gradient)
    lowest, highest = sheared[:, :, 2].min(axis=1), sheared[:, :, 2].max(axis=1)
    hulls: list[Manifold] = []
    for bottom, top in pairwise(np.unique(sheared[:, :, 2])):
        for points in _stretches(_cut(sheared[(lowest <= bottom) & (highest >= top)], bottom, top), along):
            hull = Manifold.hull_points(points)
            if hulls:
                # Layers that are convex together become one, which leaves a plain box with eight corners.
                both = Manifold.batch_hull([hulls[-1], hull])
                if both.volume() - hulls[-1].volume() - hull.volume() < 1e-7 * both.volume():
                    hulls[-1] = both
                    continue
            hulls.append(hull)
    shear = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [*gradient, 1, 0]], dtype=np.float64)
    return union(hulls).simplify(1e-7).transform(shear)


def _snapped(heights: Floats) -> Floats:
    """Heights that differ by noise made equal, so that layers meet exactly."""
    values = np.unique(heights)
    starts = values[np.diff(values, prepend=-np.inf) > faces.FLAT / 10]
    return starts[np.searchsorted(starts, heights, side="right") - 1]


def _cut(triangles: Floats, bottom: float, top: float) -> Floats:
    """The four corners of each triangle's band between two levels that it spans with no corner between."""
    starts, ends = triangles.reshape(-1, 3), np.roll(triangles, -1, axis=1).reshape(-1, 3)
    spans = (np.minimum(starts[:, 2], ends[:, 2]) <= bottom) & (np.maximum(starts[:, 2], ends[:, 2]) >= top)
    starts, ends = starts[spans, None], ends[spans, None]
    levels = np.array([[bottom], [top]])
    points = starts + (levels - starts[..., 2:]) / (ends - starts)[..., 2:] * (ends - starts)
    points[..., 2:] = levels
    return points.reshape(-1, 4, 3)


def _stretches(bands: Floats, along: Floats) -> list[Floats]:
    """The points of each unbroken length of a layer, so that upstands at the two ends are not joined."""
    if not len(bands):
        return []
    stations = bands[:, :, :2] @ along
    order = np.argsort(stations.min(axis=1))
    reached = np.maximum.accumulate(stations.max(axis=1)[order])
    breaks = np.flatnonzero(stations.min(axis=1)[order][1:] > reached[:-1] + JOINT + 1e-6) + 1
    return [stretch.reshape(-1, 3) for stretch in np.split(bands[order], breaks)]
