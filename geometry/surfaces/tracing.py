"""From loose segments to polylines and valid polygons."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiPolygon

from calc.core.arrays import Floats, Ints
from geometry.surfaces.precision import SNAP, WELD
from geometry.surfaces.topology import cross


def polylines(segments: Floats, origin: Floats) -> list[Floats]:
    """Local segments (n, 2, 2) joined end to end on the map. A closed line ends on its first point."""
    ends = np.round(segments / SNAP) * SNAP
    pairs = np.unique(np.sort(ends[..., 0] + 1j * ends[..., 1], axis=1), axis=0)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    if not len(pairs):
        return []
    lines = shapely.get_parts(_merged(np.stack([pairs.real, pairs.imag], axis=2)))
    return [shapely.get_coordinates(line) + origin for line in lines[shapely.length(lines) > 10 * WELD]]


def enclosed(segments: Floats, *, times: int = 1) -> MultiPolygon:
    """The area that closed loops of directed segments (n, 2, 2) go round anticlockwise at least `times` times.

    Segments that run back along one another cancel, and leave neither a sliver nor a crack.
    """
    segments = segments[(segments[:, 0] != segments[:, 1]).any(axis=1)]
    if not len(segments):
        return MultiPolygon()
    noded = shapely.unary_union(_merged(segments), grid_size=SNAP)
    cells = shapely.get_parts(shapely.polygonize([shapely.set_precision(noded, 0)]))
    inside = _windings(shapely.get_coordinates(shapely.point_on_surface(cells)), segments) >= times
    kept = cells[inside | thinner_than(cells, WELD)]
    whole = shapely.multipolygons(kept) if len(kept) else MultiPolygon()
    parts = kept if whole.is_valid else shapely.get_parts(shapely.union_all(kept))
    return MultiPolygon(list(parts[~thinner_than(parts, WELD)]))


def thinner_than(shapes: NDArray[np.object_], width: float) -> NDArray[np.bool_]:
    """Which polygons are slivers, by their mean width."""
    return np.asarray(2 * shapely.area(shapes) <= width * shapely.length(shapes))


def _merged(segments: Floats) -> shapely.Geometry:
    return shapely.line_merge(shapely.multilinestrings(shapely.linestrings(segments)))


def _windings(points: Floats, segments: Floats) -> Ints:
    """How often the segments go round each point, counted along a ray to the east."""
    far = np.column_stack([np.full(len(points), segments[..., 0].max() + 1), points[:, 1]])
    rays = shapely.linestrings(np.stack([points, far], axis=1))
    point, segment = shapely.STRtree(shapely.linestrings(segments)).query(rays)
    start, end = segments[segment, 0] - points[point], segments[segment, 1] - points[point]
    rising = (end[:, 1] > 0).astype(np.int64) - (start[:, 1] > 0)
    return np.bincount(point, rising * (rising * cross(start, end) > 0), len(points)).astype(np.int64)
