"""The common refinement of two triangulations, with a level from each at every node.

Which side of an edge a vertex lies on is decided exactly, on whole numbers. A tie is broken as if the
second surface were moved east by a vanishing amount, and north by far less. Shared vertices and collinear
edges are then no special case: every pair of triangles meets in a convex piece, whose corners follow from
eighteen such decisions, and neighbouring pieces always agree about the corners that they share.
"""

from functools import cache

import numpy as np
import shapely
from numpy.typing import NDArray

from calc.core.arrays import Floats, Ints
from geometry.surfaces.precision import GRAIN
from geometry.surfaces.tin import Tin
from geometry.surfaces.topology import NEXT, edge_table

_DOUBTFUL = 2.0**50
"""Far above the rounding error of a determinant in floats, and far below what 64-bit integers hold."""
_PAIRS_AT_ONCE = 8192


class _Lattice:
    """A surface in whole numbers about an origin. Corner arrays are (3, m)."""

    def __init__(self, tin: Tin, origin: Floats) -> None:
        self.x, self.y = np.ascontiguousarray(np.round((tin.vertices[:, :2] - origin) / GRAIN).T)
        self.z = tin.vertices[:, 2].copy()
        self.corners = np.ascontiguousarray(tin.faces.T)
        self.edges, sides = edge_table(tin.faces)
        self.sides = np.ascontiguousarray(sides.T)
        self.corner_x, self.corner_y = self.x[self.corners], self.y[self.corners]
        x, y = self.corner_x[NEXT] - self.corner_x, self.corner_y[NEXT] - self.corner_y
        self.tie = np.where(y != 0, y < 0, x > 0)
        """Whether a point on a side falls to its left when moved as the second surface is."""


def refine(first: Tin, second: Tin, origin: Floats) -> tuple[Floats, Ints]:
    """Nodes (n, 4) as x and y about `origin` and the level of each surface; and faces over the area both cover."""
    a, b = _Lattice(first, origin), _Lattice(second, origin)
    in_a, in_b, codes = _meeting_pairs(a, b, *_near_pairs(first, second))
    if not len(codes):
        return np.empty((0, 4)), np.empty((0, 3), dtype=np.int64)
    # A node's key says what makes it: an edge of each surface, or a vertex of one in a face of the other.
    edges_b, faces_a, faces_b = len(b.edges), len(first.faces), len(second.faces)
    start_a = len(a.edges) * edges_b
    start_b = start_a + len(a.z) * faces_b

    def keys_of(corner: int, face_a: Ints, face_b: Ints) -> Ints:
        if corner < 3:
            return start_a + a.corners[corner][face_a] * faces_b + face_b
        if corner < 6:
            return start_b + b.corners[corner - 3][face_b] * faces_a + face_a
        return a.sides[corner // 3 - 2][face_a] * edges_b + b.sides[corner % 3][face_b]

    keys: list[Ints] = []
    fans = []
    order = np.argsort(codes)
    for group in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        face_a, face_b, corners = in_a[group], in_b[group], _piece(int(codes[group[0]]))
        fans += [(len(keys), len(keys) + i, len(keys) + i + 1) for i in range(1, len(corners) - 1)]
        keys += [keys_of(corner, face_a, face_b) for corner in corners]
    unique, flat = np.unique(np.concatenate(keys), return_inverse=True)
    columns = np.split(flat, np.cumsum([len(column) for column in keys]))
    faces = np.stack([np.concatenate([columns[fan[corner]] for fan in fans]) for corner in range(3)]).T
    crossings, of_a, of_b = np.split(unique, np.searchsorted(unique, [start_a, start_b]))
    nodes = [
        _crossings(a, b, *np.divmod(crossings, edges_b)),
        _vertices(a, b, *np.divmod(of_a - start_a, faces_b)),
        _vertices(b, a, *np.divmod(of_b - start_b, faces_a))[:, [0, 1, 3, 2]],
    ]
    return np.concatenate(nodes), faces


def _near_pairs(first: Tin, second: Tin) -> tuple[Ints, Ints]:
    """The faces whose boxes meet. The finer surface lends the index that it keeps for finding levels."""
    if len(first.faces) < len(second.faces):
        return _near_pairs(second, first)[::-1]
    boxes = second.facets.boxes + (second.origin - first.origin)
    in_second, in_first = first.facets.tree.query(shapely.linestrings(boxes))
    return in_first, in_second


def _meeting_pairs(a: _Lattice, b: _Lattice, in_a: Ints, in_b: Ints) -> tuple[Ints, Ints, Ints]:
    """Those of some pairs of faces that overlap, with the eighteen decisions for each pair as bits."""
    bits = 2.0 ** np.arange(18, dtype=np.float32)
    found = [np.empty((3, 0), dtype=np.int64)]
    for start in range(0, len(in_a), _PAIRS_AT_ONCE):
        pairs = np.stack([in_a[start : start + _PAIRS_AT_ONCE], in_b[start : start + _PAIRS_AT_ONCE]])
        ax, ay = a.corner_x.take(pairs[0], axis=1), a.corner_y.take(pairs[0], axis=1)
        bx, by = b.corner_x.take(pairs[1], axis=1), b.corner_y.take(pairs[1], axis=1)
        left_of_b = _left(bx, by, ax, ay, ~b.tie.take(pairs[1], axis=1))
        keep = np.flatnonzero(left_of_b.any(axis=1).all(axis=0))
        pairs, left_of_b = pairs.take(keep, axis=1), left_of_b.take(keep, axis=2)
        ax, ay, bx, by = (part.take(keep, axis=1) for part in (ax, ay, bx, by))
        left_of_a = _left(ax, ay, bx, by, a.tie.take(pairs[0], axis=1))
        codes = np.einsum("b,bn->n", bits, np.concatenate([left_of_a, left_of_b]).reshape(18, -1)).astype(np.int64)
        found.append(np.vstack([pairs, codes]).compress(left_of_a.any(axis=1).all(axis=0), axis=1))
    face_a, face_b, codes = np.concatenate(found, axis=1)
    return face_a, face_b, codes


def _left(x: Floats, y: Floats, point_x: Floats, point_y: Floats, tie: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """(side, point, n): whether each of three points is left of each side of a triangle."""
    turns = _determinant((x[NEXT] - x)[:, None], (y[NEXT] - y)[:, None], point_x - x[:, None], point_y - y[:, None])
    return (turns > 0) | ((turns == 0) & tie[:, None])


def _determinant(ux: Floats, uy: Floats, vx: Floats, vy: Floats) -> Floats:
    """The cross product of whole-number vectors, with the right sign however small it is."""
    result = ux * vy
    result -= uy * vx
    doubtful = np.abs(result) < _DOUBTFUL
    if doubtful.any():
        # The products overflow, but by the same amount, so their difference is exact.
        where = np.unravel_index(np.flatnonzero(doubtful), result.shape)
        a, b, c, d = (np.broadcast_to(part, result.shape)[where].astype(np.int64) for part in (ux, vy, uy, vx))
        result[where] = a * b - c * d
    return result


@cache
def _piece(code: int) -> tuple[int, ...]:
    """The corners, anticlockwise, of the piece that two triangles share.

    0–2 are the first's corners, 3–5 the second's, and 6 + 3i + j is where side i of the first crosses side j.
    """
    left = [[[bool(code >> (9 * own + 3 * side + i) & 1) for i in range(3)] for side in range(3)] for own in (0, 1)]
    onward = {}
    for own, other in ((0, 1), (1, 0)):
        for side in range(3):
            ahead = (side + 1) % 3
            ends = [3 * own + i if all(row[i] for row in left[other]) else None for i in (side, ahead)]
            for across, row in enumerate(left[other]):
                if row[side] != row[ahead] and left[own][side][across] != left[own][side][(across + 1) % 3]:
                    ends[row[side]] = 6 + (3 * across + side if own else 3 * side + across)
            if ends[0] is not None and ends[1] is not None:
                onward[ends[0]] = ends[1]
    corners = [min(onward)]
    while len(corners) < len(onward):
        corners.append(onward[corners[-1]])
    return tuple(corners)


def _crossings(a: _Lattice, b: _Lattice, edge_a: Ints, edge_b: Ints) -> Floats:
    nodes = np.empty((len(edge_a), 4))
    for start in range(0, len(nodes), 4 * _PAIRS_AT_ONCE):
        rows = slice(start, start + 4 * _PAIRS_AT_ONCE)
        ends_a, ends_b = a.edges.take(edge_a[rows], axis=0).T, b.edges.take(edge_b[rows], axis=0).T
        ax, ay, az, bx, by, bz = a.x[ends_a], a.y[ends_a], a.z[ends_a], b.x[ends_b], b.y[ends_b], b.z[ends_b]
        off_b = _determinant(bx[1] - bx[0], by[1] - by[0], ax - bx[0], ay - by[0])
        off_a = _determinant(ax[1] - ax[0], ay[1] - ay[0], bx - ax[0], by - ay[0])
        along_a, along_b = off_b[0] / (off_b[0] - off_b[1]), off_a[0] / (off_a[0] - off_a[1])
        for column, (ends, share) in enumerate(((ax, along_a), (ay, along_a), (az, along_a), (bz, along_b))):
            nodes[rows, column] = ends[0] + share * (ends[1] - ends[0])
    nodes[:, :2] *= GRAIN
    return nodes


def _vertices(own: _Lattice, other: _Lattice, vertex: Ints, face: Ints) -> Floats:
    x, y = other.corner_x[:, face] - own.x[vertex], other.corner_y[:, face] - own.y[vertex]
    weights = _determinant(x, y, x[NEXT], y[NEXT])[NEXT]
    z = other.z[other.corners[:, face]]
    level = z[0] + (weights * (z - z[0])).sum(axis=0) / weights.sum(axis=0)
    return np.column_stack([own.x[vertex] * GRAIN, own.y[vertex] * GRAIN, own.z[vertex], level])
