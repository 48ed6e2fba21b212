"""Finding the triangles under points and along lines."""

from functools import cached_property

import numpy as np
import shapely

from calc.core.arrays import Floats, Ints
from calc.plan.boxes import Boxes
from geometry.surfaces.precision import NOISE, WELD
from geometry.surfaces.topology import NEXT, spread

_POINTS_AT_ONCE = 20_000
_OPPOSITE = np.array([2, 0, 1])


class Facets:
    """Anticlockwise triangles (m, 3, 3) about a local origin, indexed by their boxes."""

    def __init__(self, triangles: Floats) -> None:
        self.triangles = triangles

    @cached_property
    def boxes(self) -> Floats:
        """(m, 2, 2): the south-west and north-east corner of a box that holds each triangle with a little to spare."""
        first, second, third = self.triangles[..., :2].transpose(1, 0, 2)
        low, high = np.minimum(np.minimum(first, second), third), np.maximum(np.maximum(first, second), third)
        return np.stack([low - NOISE, high + NOISE], axis=1)

    @property
    def tree(self) -> shapely.STRtree:
        return self._index.tree

    def levels(self, points: Floats) -> Floats:
        """Levels at local plan points; NaN where there is no triangle."""
        levels = np.full(len(points), np.nan)
        for start in range(0, len(points), _POINTS_AT_ONCE):
            point, face = self._index.holding(points[start : start + _POINTS_AT_ONCE])
            point = point + start
            weights, lengths = self._weights(face, points.take(point, axis=0))
            depth = (weights / lengths).min(axis=0)
            near = np.flatnonzero(depth >= -NOISE)
            # The last write wins, which is that of the triangle a point lies deepest in.
            near = near[np.argsort(depth[near])]
            levels[point[near]] = self.on_planes(face[near], points.take(point[near], axis=0))
        return levels

    def on_planes(self, faces: Ints, points: Floats) -> Floats:
        """The level of each point on its triangle, or at the nearest place on it."""
        weights, levels = self._weights(faces, points)[0], self.triangles.take(faces, axis=0).T[2, _OPPOSITE]
        # Measured from one corner, so that a flat triangle gives its level exactly.
        found = levels[0] + (weights * (levels - levels[0])).sum(axis=0) / weights.sum(axis=0)
        outside = (weights < 0).any(axis=0)
        if outside.any():
            found[outside] = _on_nearest_side(self.triangles[faces[outside]], points[outside])
        return found

    def near(self, segments: Floats) -> tuple[Ints, Ints]:
        """Pairs of a segment (n, 2, 2) and a face, among them all that touch."""
        vectors = segments[:, 1] - segments[:, 0]
        # A long diagonal's box holds most of the surface, so it is asked about in stretches.
        counts = np.clip(np.abs(vectors).min(axis=1) // self._stretch, 0, 1000).astype(np.int64) + 1
        segment, place = spread(counts)
        shares = (place[:, None] + [0, 1]) / counts[segment, None]
        stretches = segments[segment, :1] + shares[..., None] * vectors[segment, None]
        stretch, face = self.tree.query(shapely.linestrings(stretches))
        return np.divmod(np.unique(segment[stretch] * len(self.triangles) + face), max(len(self.triangles), 1))

    def along(self, segments: Floats) -> tuple[Ints, Floats, Floats]:
        """Each passage of a segment through a face: the face, and the share of the way and the level at both ends."""
        segment, face = self.near(segments)
        start, lengths = self._weights(face, segments[segment, 0])
        end, _ = self._weights(face, segments[segment, 1])
        start, end = (np.where(np.abs(weights) > WELD * lengths, weights, 0.0) for weights in (start, end))
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = start / (start - end)
        entry = np.where(start < 0, crossing, 0.0).max(axis=0)
        leaving = np.where(end < 0, crossing, 1.0).min(axis=0)
        hit = (entry <= leaving) & ~((start < 0) & (end < 0)).any(axis=0)
        face, shares, ends = face[hit], np.column_stack([entry[hit], leaving[hit]]), segments[segment[hit]]
        points = ends[:, :1] + shares[..., None] * (ends[:, 1:] - ends[:, :1])
        return face, shares, self.on_planes(np.repeat(face, 2), points.reshape(-1, 2)).reshape(-1, 2)

    @cached_property
    def _index(self) -> Boxes:
        return Boxes(self.boxes)

    @cached_property
    def _stretch(self) -> float:
        return float((self.boxes[:, 1] - self.boxes[:, 0]).mean()) if len(self.boxes) else np.inf

    def _weights(self, faces: Ints, points: Floats) -> tuple[Floats, Floats]:
        """(3, n): each side's length times the point's distance inside it, and those lengths."""
        x, y = np.ascontiguousarray(self.triangles.take(faces, axis=0).T[:2])
        east, north = x[NEXT] - x, y[NEXT] - y
        return east * (points[:, 1] - y) - north * (points[:, 0] - x), np.sqrt(east**2 + north**2)


def _on_nearest_side(triangles: Floats, points: Floats) -> Floats:
    """The plane of a sliver is no guide even a hair outside it, but its sides are."""
    vectors, reach = triangles[:, NEXT] - triangles, points[:, None] - triangles[..., :2]
    shares = np.clip((reach * vectors[..., :2]).sum(axis=2) / (vectors[..., :2] ** 2).sum(axis=2), 0, 1)
    nearest = ((reach - shares[..., None] * vectors[..., :2]) ** 2).sum(axis=2).argmin(axis=1)
    return (triangles[..., 2] + shares * vectors[..., 2])[np.arange(len(points)), nearest]
