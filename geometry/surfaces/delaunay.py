"""Constrained Delaunay triangulation: Qhull's triangles, with the missing segments put in one by one."""

import math

import numpy as np
from scipy.spatial import ConvexHull, Delaunay

from calc.core.arrays import Floats, Ints
from geometry.surfaces.precision import GRAIN
from geometry.surfaces.topology import NEXT, sides

_FRAME = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


def constrained_delaunay(points: Floats, segments: Ints) -> Ints:
    """Anticlockwise faces over the hull of distinct local points (n, 2), with every segment as an edge.

    Segments may meet only at their ends.
    """
    # A frame keeps Qhull clear of collinear points on the hull, and gives every point a full fan of faces.
    framed = np.concatenate([points, _FRAME * 2 * np.abs(points).max()])
    delaunay = Delaunay(framed)
    faces = delaunay.simplices.astype(np.int64)
    stand_in = np.arange(len(framed))
    stand_in[delaunay.coplanar[:, 0]] = delaunay.coplanar[:, 2]
    wanted = stand_in[np.concatenate([segments, ConvexHull(points).simplices])]
    key = [len(framed), 1]
    missing = wanted[~np.isin(wanted @ key, sides(faces) @ key)]
    if len(missing):
        mesh = _Faces(framed, faces)
        for start, end in missing.tolist():
            while start != end:
                start = mesh.join(start, end)
        faces = mesh.faces()
    return faces[(faces < len(points)).all(axis=1)]


class _Faces:
    """A triangulation that can be edited: for each directed edge, the corner on its left."""

    def __init__(self, points: Floats, faces: Ints) -> None:
        self._points: list[list[int]] = np.round(points / GRAIN).astype(np.int64).tolist()
        starts, ends = faces.ravel().tolist(), faces[:, NEXT].ravel().tolist()
        self._apex = dict(zip(zip(starts, ends, strict=True), faces[:, NEXT[NEXT]].ravel().tolist(), strict=True))
        self._neighbour = dict(zip(starts, ends, strict=True))

    def faces(self) -> Ints:
        return np.array([(a, b, c) for (a, b), c in self._apex.items() if a < b and a < c], dtype=np.int64)

    def join(self, start: int, end: int) -> int:
        """Make an edge from `start` towards `end`, as far as the first point on the way, and return that point."""
        right = self._neighbour[start]
        for _ in self._points:
            left, turn = self._apex[start, right], self._turn(start, end, right)
            if turn == 0 and self._dot(start, end, right) > 0:
                return right
            if turn < 0 < self._turn(start, end, left):
                break
            right = left
        else:
            raise ValueError("The triangulation is folded over itself")
        self._remove(start, right, left)
        lefts, rights = [left], [right]
        while True:
            ahead = self._apex[lefts[-1], rights[-1]]
            self._remove(lefts[-1], rights[-1], ahead)
            turn = self._turn(start, end, ahead)
            if turn == 0:
                break
            (lefts if turn > 0 else rights).append(ahead)
        self._fill(start, ahead, lefts)
        self._fill(ahead, start, rights[::-1])
        return ahead

    def _fill(self, start: int, end: int, chain: list[int]) -> None:
        """Triangulate the hollow between an edge and the chain of points on its left."""
        hollows = [(start, end, chain)]
        while hollows:
            a, b, between = hollows.pop()
            if between:
                angles = [math.atan2(self._turn(c, a, b), self._dot(c, a, b)) for c in between]
                widest = angles.index(max(angles))
                c = between[widest]
                self._apex.update({(a, b): c, (b, c): a, (c, a): b})
                self._neighbour.update({a: b, b: c, c: a})
                hollows += [(a, c, between[:widest]), (c, b, between[widest + 1 :])]

    def _remove(self, a: int, b: int, c: int) -> None:
        del self._apex[a, b], self._apex[b, c], self._apex[c, a]

    def _turn(self, at: int, first: int, second: int) -> int:
        (x, y), (ax, ay), (bx, by) = self._points[at], self._points[first], self._points[second]
        return (ax - x) * (by - y) - (ay - y) * (bx - x)

    def _dot(self, at: int, first: int, second: int) -> int:
        (x, y), (ax, ay), (bx, by) = self._points[at], self._points[first], self._points[second]
        return (ax - x) * (bx - x) + (ay - y) * (by - y)
