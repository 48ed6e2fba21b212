"""Plan shapes: their direction, width and mitred offsets."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon, affinity
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats, Ints
from calc.core.graphs import connected

MITRE_LIMIT = 3.0
"""A mitre is cut off this many offsets from its corner, which happens below 39°."""

_TOLERANCE = 1e-6
_LEFT = np.array([-1.0, 1.0])
_RAYS_PER_EDGE = (np.arange(9) + 0.5) / 9
# The circle in a crossing of two strips is √2 times their width, and is no wider footing.
_JUNCTION = 1.5


@dataclass(frozen=True)
class Extent:
    """A rectangle round a shape."""

    length: float
    width: float
    rotation: float
    """Direction of the length, degrees anticlockwise from east, in (−90, 90]."""


def polygons(shape: BaseGeometry) -> list[Polygon]:
    """The parts of a shape that have an area."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and part.area > _TOLERANCE**2]


def solid(shape: BaseGeometry) -> MultiPolygon:
    """The polygons of a shape, without the slivers that rounding leaves where two edges coincide."""
    return MultiPolygon([part for part in polygons(shape) if part.area > 1e-6 * part.length])


def rings(shape: BaseGeometry) -> list[Floats]:
    """The corners of every ring, with the inside on the left. Points along a straight edge are dropped."""
    return [shapely.get_coordinates(ring)[:-1] for ring in _plain_rings([shape])[0]]


def edges(shape: BaseGeometry) -> Floats:
    """Every edge as (n, 2, 2), with the inside on its left."""
    return edges_of([shape])[0]


def edges_of(shapes: Sequence[BaseGeometry]) -> tuple[Floats, Ints]:
    """The `edges` of many shapes, and the shape that each belongs to."""
    found, owners = _plain_rings(shapes)
    corners, ring = shapely.get_coordinates(found, return_index=True)
    joined = ring[:-1] == ring[1:]
    return np.stack([corners[:-1], corners[1:]], axis=1)[joined], owners[ring[1:][joined]]


def _plain_rings(shapes: Sequence[BaseGeometry]) -> tuple[NDArray[np.object_], Ints]:
    """Each ring as a polygon of its own, and the shape that it belongs to."""
    members, owners = shapely.get_parts(shapes, return_index=True)
    parts, member = shapely.get_parts(members, return_index=True)
    solid = shapely.area(parts) > _TOLERANCE**2
    found, part = shapely.get_rings(shapely.orient_polygons(parts[solid]), return_index=True)
    if len(found):
        found = shapely.simplify(shapely.polygons(found), _TOLERANCE)
    kept = shapely.get_num_coordinates(found) > 3
    return found[kept], owners[member[solid][part[kept]]]


def direction(rotation: float) -> Floats:
    """The unit vector at `rotation` degrees anticlockwise from east."""
    return np.array([math.cos(math.radians(rotation)), math.sin(math.radians(rotation))])


def axes(turn: float) -> Floats:
    """Unit vectors at `turn` degrees anticlockwise from east and to the left of that, as rows.

    `local @ axes` turns coordinates along them into east and north.
    """
    east, north = direction(turn).tolist()
    return np.array([(east, north), (-north, east)])


def left_of(vectors: Floats) -> Floats:
    """Vectors turned a quarter anticlockwise."""
    return vectors[..., ::-1] * _LEFT


def rectangle(*, centre: tuple[float, float], length: float, width: float, rotation: float) -> Polygon:
    """A rectangle whose length lies at `rotation` degrees anticlockwise from east."""
    box = shapely.box(-length / 2, -width / 2, length / 2, width / 2)
    return affinity.translate(affinity.rotate(box, rotation, origin=(0, 0)), *centre)


def offset(shape: BaseGeometry, distance: float) -> BaseGeometry:
    """The shape grown by `distance` on every side, mitred at corners."""
    if distance == 0:
        return shape
    corner = shapely.bounds(shape)[:2]
    local = shapely.transform(shape, lambda points: points - corner)
    grown = local.buffer(distance, join_style="mitre", mitre_limit=MITRE_LIMIT)
    return shapely.transform(grown, lambda points: points + corner)


def clusters(shapes: Sequence[BaseGeometry], within: float) -> list[list[int]]:
    """Indices of the shapes that are linked by gaps of at most `within`, in the order of their first members."""
    if not shapes:
        return []
    return connected(len(shapes), shapely.STRtree(shapes).query(shapes, predicate="dwithin", distance=within).T)


def extent(shape: BaseGeometry, rotation: float | None = None) -> Extent:
    """The bounding rectangle of a shape, with its length at `rotation` degrees anticlockwise from east.

    With no rotation it is the narrowest one. Of several as narrow, it is the one whose length points nearest to east.
    """
    hull = shapely.get_coordinates(shape.convex_hull)
    hull = hull - hull[0]
    sides = np.diff(hull, axis=0) if rotation is None else direction(rotation)[None]
    along = sides / np.linalg.norm(sides, axis=1, keepdims=True)
    lengths, widths = np.ptp(along @ hull.T, axis=1), np.ptp(left_of(along) @ hull.T, axis=1)
    rotations = 90 - (90 - np.degrees(np.arctan2(along[:, 1], along[:, 0])) + 1e-5) % 180 + 1e-5
    narrowest = np.flatnonzero(widths <= widths.min() + _TOLERANCE)
    best = narrowest[np.argmin(np.abs(rotations[narrowest] - 1e-4))]
    return Extent(float(lengths[best]), float(widths[best]), round(float(rotations[best]), 10) + 0.0)


def second_moments(shape: BaseGeometry) -> Floats:
    """∫ v·vᵀ dA about the centroid, for v = (east, north), m⁴."""
    a, b = (edges(shape) - shapely.get_coordinates(shape.centroid)).transpose(1, 0, 2)
    # Each edge makes a signed triangle with the centroid, on which the mid-side rule is exact.
    middles = np.stack([a / 2, b / 2, (a + b) / 2])
    return np.einsum("t,kti,ktj->ij", (left_of(a) * b).sum(axis=1) / 6, middles, middles)


def is_convex(shape: BaseGeometry) -> bool:
    """Whether the shape is one piece with no hole or notch."""
    return isinstance(shape, Polygon) and shape.convex_hull.area - shape.area <= _TOLERANCE * shape.length


def is_rectangle(shape: BaseGeometry, narrowest: Extent | None = None) -> bool:
    """Whether the shape fills the rectangle round it, to a tenth of a millimetre."""
    box = narrowest or extent(shape)
    return box.length * box.width - shape.area <= 1e-4 * (box.length + box.width)


def centre_line(shape: BaseGeometry) -> float:
    """The length L of a network of strips, from A = b·L and perimeter = 2L + 2b·(pieces − holes).

    It is exact where the strips are equally wide and meet square, and close where they are not.
    """
    ends = sum(1 - len(part.interiors) for part in polygons(shape))
    return (shape.length + math.sqrt(max(shape.length**2 - 16 * ends * shape.area, 0.0))) / 4


def local_widths(shape: BaseGeometry) -> tuple[float, float]:
    """The least and the greatest width of the arms of a shape, such as the strips of a network, m.

    Rays are cast across the shape from each edge. A ray counts as a width if the circle that has it as a diameter fits
    inside the shape. That leaves out rays from the end of a strip and rays through a junction.
    """
    if is_convex(shape):
        width = extent(shape).width
        return width, width
    shape = affinity.translate(shape, -shape.bounds[0], -shape.bounds[1])
    sides = edges(shape)
    starts, vectors = sides[:, 0], sides[:, 1] - sides[:, 0]
    across = []
    for start, vector in zip(starts, vectors, strict=True):
        inward = left_of(vector) / np.linalg.norm(vector)
        feet = start + _RAYS_PER_EDGE[:, None] * vector
        reach = first_hits(feet, inward, starts, vectors)
        feet, reach = feet[np.isfinite(reach)], reach[np.isfinite(reach)]
        clearance = shapely.distance(shapely.points(feet + inward * reach[:, None] / 2), shape.boundary)
        across.extend(reach[clearance >= 0.499 * reach])
    circle = 2 * shapely.maximum_inscribed_circle(shape, 1e-3).length
    if not across or circle > _JUNCTION * max(across):
        # The circle is found by search; rounding keeps it the same however the site is turned.
        across.append(round(2 * shapely.maximum_inscribed_circle(shape, 1e-5).length, 3))
    return float(min(across)), float(max(across))


def first_hits(feet: Floats, heading: Floats, starts: Floats, vectors: Floats) -> Floats:
    """How far a ray from each of `feet` runs along the unit vector `heading` before it meets an edge, or infinity.

    Each edge runs from one of `starts` along the matching one of `vectors`.
    """
    gaps = starts[None] - feet[:, None]
    slant = left_of(vectors) @ heading
    with np.errstate(divide="ignore", invalid="ignore"):
        reach = (gaps * left_of(vectors)).sum(axis=2) / slant
        share = (gaps @ left_of(heading)) / slant
    hit = (reach > _TOLERANCE) & (share >= -_TOLERANCE) & (share <= 1 + _TOLERANCE)
    return np.where(hit, reach, np.inf).min(axis=1)
