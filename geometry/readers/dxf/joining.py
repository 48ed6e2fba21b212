"""Joining loose lines into the faces that they enclose. Lengths are metres about a local origin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import LineString, Polygon, STRtree
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.core.graphs import connected
from calc.plan import outlines

GAP = 0.02
"""A free end this near another line is joined to it."""
OVERSHOOT = 0.25
"""A straight line that runs on farther than this at both ends is an axis, and bounds nothing."""
GRID = 1e-6
"""Lines are crossed on this grid. `Corners` puts drawn corners back where they were."""

_PAST = 10 * GRID
_SLACK = 1 + 1e-3


@dataclass(frozen=True)
class Network:
    """What a set of lines encloses."""

    faces: list[Polygon]
    dangles: list[LineString]
    """Stretches of line that bound no face, without the axes."""
    gaps: list[float]
    """The length of each gap that was closed."""


@dataclass(frozen=True, eq=False)
class Island:
    """Faces that adjoin or enclose one another."""

    shape: Polygon
    faces: list[Polygon]


class Corners:
    """The points that were drawn."""

    def __init__(self, points: Floats) -> None:
        self._points = points
        self._tree = KDTree(points)

    def restore(self, shape: Polygon) -> Polygon:
        """The shape off the grid, and without the points that crossings left along its sides."""
        restored = shapely.transform(shapely.simplify(shape, 3 * GRID), self._nearest)
        return restored if restored.is_valid else shape

    def _nearest(self, points: Floats) -> Floats:
        distances, nearest = self._tree.query(points)
        return np.where(distances[:, None] < 3 * GRID, self._points[nearest], points)


def join(lines: Sequence[LineString]) -> Network:
    """Close small gaps by extending free ends, never by moving a line, and find the faces."""
    lines = list(dict.fromkeys(lines))
    edges, gaps = _closed_up(lines)
    if axes := _axes(lines, edges):
        edges, gaps = _closed_up([line for index, line in enumerate(lines) if index not in axes])
    faces, bridges, dangles, _ = shapely.polygonize_full(edges)
    return Network(list(faces.geoms), [*bridges.geoms, *dangles.geoms], [gap for gap in gaps if gap > 1e-4])


def islands(faces: Sequence[Polygon]) -> list[Island]:
    """Group faces. Those that meet only at a corner stay apart."""
    groups = [[faces[index] for index in group] for group in connected(len(faces), neighbours(faces))]
    return [Island(Polygon(merged(group).exterior), group) for group in groups]


def merged(faces: Sequence[Polygon]) -> Polygon:
    """One polygon from faces that hang together."""
    return faces[0] if len(faces) == 1 else shapely.union_all(faces)


def neighbours(faces: Sequence[Polygon]) -> list[tuple[int, int]]:
    """Pairs of faces that share some length of boundary."""
    if len(faces) < 2:
        return []
    shapes = np.array(faces)
    first, second = STRtree(shapes).query(shapes, predicate="intersects")
    first, second = first[first < second], second[first < second]
    along = shapely.relate_pattern(shapes[first], shapes[second], "****1****")
    return list(zip(first[along].tolist(), second[along].tolist(), strict=True))


def inscribed_width(shape: BaseGeometry) -> float:
    """The diameter of the largest circle in a shape, roughly."""
    if shape.area < _PAST * shape.length:
        return 0.0
    if outlines.is_convex(shape) and outlines.is_rectangle(shape):
        return outlines.extent(shape).width
    # The search is slow along a strip, where many circles are as large, unless it is let off early.
    return 2 * shapely.maximum_inscribed_circle(shape, max(shape.area / shape.length / 50, shape.length / 1e4)).length


def _closed_up(lines: Sequence[LineString]) -> tuple[list[LineString], list[float]]:
    lines, gaps = list(lines), []
    edges = _noded(lines)
    for find_links in (_end_to_end, _end_to_side):
        links, closed = find_links(edges)
        if links:
            lines += links
            gaps += closed
            edges = _noded(lines)
    return edges, gaps


def _noded(lines: Sequence[LineString]) -> list[LineString]:
    parts = shapely.get_parts(shapely.union_all(lines, grid_size=GRID))
    return [part for part in parts if isinstance(part, LineString) and not part.is_empty]


def _free_ends(edges: Sequence[LineString], longer_than: float) -> tuple[Floats, Floats, list[int]]:
    """Where each free end is, the way it points, and its edge. Short overshoots are left out."""
    if not edges:
        return np.empty((0, 2)), np.empty((0, 2)), []
    points, owners = shapely.get_coordinates(edges, return_index=True)
    firsts = np.flatnonzero(np.diff(owners, prepend=-1))
    lasts = np.append(firsts[1:], len(points)) - 1
    tips, behind = np.concatenate([firsts, lasts]), np.concatenate([firsts + 1, lasts - 1])
    _, node, degree = np.unique(points[tips] + 0.0, axis=0, return_inverse=True, return_counts=True)
    degree = degree[node.ravel()]
    overshoot = (np.roll(degree, len(edges)) > 2) & (np.tile(shapely.length(edges), 2) <= longer_than)
    free = (degree == 1) & ~overshoot
    headings = points[tips[free]] - points[behind[free]]
    return points[tips[free]], headings / np.linalg.norm(headings, axis=1, keepdims=True), owners[tips[free]].tolist()


def _end_to_end(edges: Sequence[LineString]) -> tuple[list[LineString], list[float]]:
    """Pair free ends, nearest first, and run them on to the corner where their lines meet."""
    tips, headings, owners = _free_ends(edges, GAP)
    links, gaps, used = [], [], set[int]()
    near = KDTree(tips).query_pairs(GAP * _SLACK) if len(tips) else ()
    for gap, a, b in sorted((float(np.linalg.norm(tips[a] - tips[b])), a, b) for a, b in near):
        sine = _cross(headings[a], headings[b])
        side_by_side = abs(sine) < 0.1 and headings[a] @ headings[b] > 0
        if a in used or b in used or side_by_side or (owners[a] == owners[b] and edges[owners[a]].length < 3 * GAP):
            continue
        used |= {a, b}
        gaps.append(gap)
        step = tips[b] - tips[a]
        runs = (_cross(step, headings[b]) / sine, _cross(step, headings[a]) / sine) if abs(sine) > 0.1 else None
        if runs and max(map(abs, runs)) <= 3 * GAP and max(runs) > _PAST:
            ahead = [(end, run) for end, run in zip((a, b), runs, strict=True) if run > -_PAST]
            links += [LineString([tips[end], tips[end] + (run + 2 * _PAST) * headings[end]]) for end, run in ahead]
        else:
            links.append(LineString([tips[a], tips[b]]))
    return links, gaps


def _end_to_side(edges: Sequence[LineString]) -> tuple[list[LineString], list[float]]:
    """Run free ends on to a line that they stop short of."""
    tips, headings, owners = _free_ends(edges, GAP)
    links, gaps = [], []
    tree = STRtree(edges)
    for tip, heading, owner in zip(tips, headings, owners, strict=True):
        point = shapely.Point(tip)
        near = tree.query(point, predicate="dwithin", distance=GAP * _SLACK)
        others = shapely.multilinestrings([edges[index] for index in near if index != owner] or [LineString()])
        ray = LineString([tip + 2 * GRID * heading, tip + 2 * GAP * heading])
        hits = shapely.get_coordinates(shapely.intersection(ray, [others, edges[owner]]))
        if len(hits):
            target = hits[np.argmin(np.linalg.norm(hits - tip, axis=1))]
        elif len(near) > 1:
            target = shapely.get_coordinates(shapely.shortest_line(point, others))[1]
        else:
            continue
        gap = float(np.linalg.norm(target - tip))
        links.append(LineString([tip, target + _PAST * ((target - tip) / gap if gap > 0 else heading)]))
        gaps.append(gap)
    return links, gaps


def _axes(lines: Sequence[LineString], edges: Sequence[LineString]) -> set[int]:
    tips, _, _ = _free_ends(edges, OVERSHOOT)
    if not len(tips):
        return set()
    tree = KDTree(tips)
    starts, ends = (shapely.get_coordinates(shapely.get_point(lines, index)) for index in (0, -1))
    straight = np.linalg.norm(ends - starts, axis=1) > 0.999 * shapely.length(lines)
    return set(np.flatnonzero(straight & (tree.query(starts)[0] < _PAST) & (tree.query(ends)[0] < _PAST)).tolist())


def _cross(a: Floats, b: Floats) -> float:
    return float(a[0] * b[1] - a[1] * b[0])
