"""The part of a field that lies in a region, for integrating over it without cutting the mesh.

Each face has an anchor, which is in the region or not. The rest of the face is the same, except behind the edges of the
region as the anchor sees them. So the part of a face in the region is the whole face or nothing, plus the shadow of
each edge that leads in, less the shadow of each edge that leads out.
"""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats, Ints
from calc.plan.boxes import Boxes
from geometry.surfaces.clipping import area_of, segments_of
from geometry.surfaces.field import Field, excess_over, positive_mean
from geometry.surfaces.precision import WELD, moved
from geometry.surfaces.topology import NEXT, cross, plan_areas

_BUNDLE = 8
_EDGES_AT_ONCE = 4096
_FACES_AT_ONCE = 32_768
_ANCHOR = np.array([1 / math.pi, 1 / math.e, 1 - 1 / math.pi - 1 / math.e])
"""The weights of a face's corners. They are irrational, so that no regular layout puts an anchor on an edge."""


class Coverage:
    """A field with its faces along a winding path, so that only those near the edge of a region are looked at.

    A face's box holds the anchor before its own as well. If no edge meets that box, the two anchors are alike.
    """

    def __init__(self, field: Field) -> None:
        self._field = field
        solid = np.flatnonzero(field.areas > WELD**2)
        x, y = np.ascontiguousarray(field.nodes.T)
        anchors = np.array([axis[field.faces] @ _ANCHOR for axis in (x, y)]).take(solid, axis=1)
        order, count = _winding(*anchors), len(solid)
        self._anchors, self._areas = anchors.take(order, axis=1), field.areas[solid[order]]
        self._faces = field.faces.take(solid[order], axis=0)
        # The last bundle is filled up with boxes that meet nothing.
        low, high = np.full((2, count + -count % _BUNDLE), np.inf), np.full((2, count + -count % _BUNDLE), -np.inf)
        for axis, values in enumerate((x, y)):
            corners = values.take(np.ascontiguousarray(self._faces.T))
            before = np.concatenate([self._anchors[axis, :1], self._anchors[axis, :-1]])
            low[axis, :count] = np.minimum(corners.min(axis=0), before) - WELD
            high[axis, :count] = np.maximum(corners.max(axis=0), before) + WELD
        self._low, self._high = low.reshape(2, -1, _BUNDLE), high.reshape(2, -1, _BUNDLE)
        starts = np.arange(0, count, _BUNDLE)
        self._boxes = np.stack([np.minimum.reduceat(low.T, starts), np.maximum.reduceat(high.T, starts)], axis=1)
        self._tree = Boxes(self._boxes).tree

    def integral(self, region: BaseGeometry, *, low: float, high: float) -> float:
        """Over a region on the map, the integral of what exceeds `low`, up to `high`."""
        total = 0.0
        for areas, values in self._pieces(region):
            total += float(areas @ positive_mean(excess_over(values, low)))
            if math.isfinite(high):
                total -= float(areas @ positive_mean(excess_over(values, high)))
        return max(0.0, total)

    def _pieces(self, region: BaseGeometry) -> Iterator[tuple[Floats, Floats]]:
        """Batches of triangles that add up to the part in a region: their signed areas, and corner values (3, n)."""
        field = self._field
        region = shapely.orient_polygons(area_of(moved(region, -field.origin)))
        if region.is_empty or not len(self._faces):
            return
        edges, unlike = segments_of(region), np.zeros(len(self._faces), dtype=bool)
        unlike[0] = True
        for some in np.array_split(edges, len(edges) // _EDGES_AT_ONCE + 1):
            near, face = self._near(some)
            unlike[face] = True
            shadows = _shadows(field, self._faces.take(face, axis=0), near)
            yield plan_areas(shadows), shadows[..., 2].T
        tested = np.flatnonzero(unlike)
        # The test is quickest when points of like northing follow one another.
        northwards, inside = np.argsort(self._anchors[1, tested]), np.empty(len(tested), dtype=bool)
        shapely.prepare(region)
        inside[northwards] = shapely.contains_xy(region, *self._anchors.take(tested[northwards], axis=1))
        whole = np.flatnonzero(np.repeat(inside, np.diff(tested, append=len(unlike))))
        for batch in np.array_split(whole, len(whole) // _FACES_AT_ONCE + 1):
            yield self._areas[batch], field.values.take(np.ascontiguousarray(self._faces.take(batch, axis=0).T))

    def _near(self, edges: Floats) -> tuple[Floats, Ints]:
        """Pairs of an edge (2, 2) and a face, among them all in which the edge meets the face's box."""
        edge, bundle = self._tree.query(shapely.linestrings(edges))
        passing = _passes(edges.take(edge, axis=0), self._boxes.take(bundle, axis=0))
        edges, bundle = edges.take(edge[passing], axis=0), bundle[passing]
        low, high = (extreme(edges[:, 0], edges[:, 1]).T[..., None] for extreme in (np.minimum, np.maximum))
        meet = (self._low.take(bundle, axis=1) <= high) & (self._high.take(bundle, axis=1) >= low)
        pair, place = meet.all(axis=0).nonzero()
        return edges.take(pair, axis=0), bundle[pair] * _BUNDLE + place


def _winding(x: Floats, y: Floats) -> Ints:
    """An order in which points that follow one another lie close: north up one strip, and south down the next."""
    size = 2 * math.isqrt(len(x)) + 1
    strips = enumerate(np.split(np.argsort(x), np.arange(size, len(x), size)))
    return np.concatenate([strip[np.argsort(y[strip] * (-1) ** number)] for number, strip in strips])


def _passes(edges: Floats, boxes: Floats) -> NDArray[np.bool_]:
    """Whether the line of each edge goes through its box."""
    along, size = edges[:, 1] - edges[:, 0], boxes[:, 1] - boxes[:, 0]
    reach = np.abs(along[:, 0]) * size[:, 1] + np.abs(along[:, 1]) * size[:, 0]
    return np.abs(cross(along, boxes[:, 0] + boxes[:, 1] - 2 * edges[:, 0])) <= reach


def _shadows(field: Field, faces: Ints, edges: Floats) -> Floats:
    """Triangles (n, 3, 3), with the field's values, for what each edge hides of its face. The region is on its left."""
    corners = np.array([column[faces.T] for column in (*field.nodes.T, field.values)])
    (x, y), (ends_x, ends_y) = corners[:2], np.ascontiguousarray(edges.T)[:, :, None]
    # The weight of each corner at each end of the edge, over its weight at the anchor: (2, 3, n).
    weights = ((x[NEXT] - x) * (ends_y - y) - (y[NEXT] - y) * (ends_x - x))[:, NEXT]
    weights /= ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) * _ANCHOR[:, None]
    weights, kept = _where_positive(weights)
    corners, found = corners[..., kept], []
    anchors = np.einsum("c,kcn->kn", _ANCHOR, corners)
    # The anchor splits a face in three. In the third that faces a corner, that corner has the least weight.
    for corner, pair in enumerate(([1, 2], [2, 0], [0, 1])):
        shares, part = _where_positive(weights[:, pair] - weights[:, [corner]])
        shares *= _ANCHOR[pair, None]
        reach = np.einsum("esn,ksn->ekn", shares, corners[:, pair][..., part] - anchors[:, None, part])
        start, end = anchors[:, part] + reach
        first, last = anchors[:, part] + reach / shares.sum(axis=1, keepdims=True)
        found += [np.array([start, end, last]), np.array([start, last, first])]
    return np.concatenate(found, axis=2).transpose(2, 0, 1)


def _where_positive(ends: Floats) -> tuple[Floats, Ints]:
    """Segments along which k values vary (2, k, n), cut back to where all are positive; and which are left."""
    some = np.flatnonzero((ends > 0).any(axis=0).all(axis=0))
    start, end = ends.take(some, axis=2)
    with np.errstate(divide="ignore", invalid="ignore"):
        zeros = start / (start - end)
    entry, leaving = np.where(start < 0, zeros, 0.0).max(axis=0), np.where(end < 0, zeros, 1.0).min(axis=0)
    cut = start + np.array([entry, leaving])[:, None] * (end - start)
    return cut.compress(entry < leaving, axis=2), some[entry < leaving]
