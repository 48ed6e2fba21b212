"""The part of a field that lies in a region, for integrating over it without cutting the mesh.

Each face has an anchor, which is in the region or not. The rest of the face is the same, except behind the edges of the
region as the anchor sees them. So the part of a face in the region is the whole face or nothing, plus the shadow of
each edge that leads in, less the shadow of each edge that leads out.
"""

import math

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from calc.boxes import Boxes
from calc.mesh import Floats, Ints
from geometry.surfaces.clipping import area_of, segments_of
from geometry.surfaces.field import Field
from geometry.surfaces.precision import WELD, moved
from geometry.surfaces.topology import NEXT, cross

_BUNDLE = 8
_EDGES_AT_ONCE = 4096
_ANCHOR = np.array([1 / math.pi, 1 / math.e, 1 - 1 / math.pi - 1 / math.e])
"""The weights of a face's corners. They are irrational, so that no regular layout puts an anchor on an edge."""


class Coverage:
    """A field with its faces in bundles of neighbours, so that only those along the edge of a region are looked at."""

    def __init__(self, field: Field) -> None:
        self._field = field
        faces = field.faces[field.areas > WELD**2]
        order = _in_strips(*field.nodes[faces[:, 0]].T)
        self._count = len(faces)
        self._faces = faces.take(np.concatenate([order, np.repeat(order[-1:], -len(order) % _BUNDLE)]), axis=0)
        low, high = np.empty((2, 2, len(self._faces)))
        for axis, values in enumerate(field.nodes.T):
            corners = values.take(np.ascontiguousarray(self._faces.T))
            low[axis], high[axis] = corners.min(axis=0) - WELD, corners.max(axis=0) + WELD
        self._low, self._high = low.reshape(2, -1, _BUNDLE), high.reshape(2, -1, _BUNDLE)
        starts = np.arange(0, len(self._faces), _BUNDLE)
        self._boxes = np.stack([np.minimum.reduceat(low.T, starts), np.maximum.reduceat(high.T, starts)], axis=1)
        self._tree = Boxes(self._boxes).tree

    def within(self, region: BaseGeometry) -> Field:
        """A field with the integrals of the part in a region on the map. Its faces overlap: clockwise ones subtract."""
        field = self._field
        region = shapely.orient_polygons(area_of(moved(region, -field.origin)))
        if region.is_empty or not self._count:
            return Field(field.origin, field.nodes, field.values, field.faces[:0])
        shapely.prepare(region)
        edges, touched = segments_of(region), np.zeros(len(self._boxes), dtype=bool)
        found = []
        for some in np.array_split(edges, len(edges) // _EDGES_AT_ONCE + 1):
            edge, bundle = self._tree.query(shapely.linestrings(some))
            passing = _passes(some[edge], self._boxes[bundle])
            near, bundle = some[edge[passing]], bundle[passing]
            touched[bundle] = True
            low, high = (extreme(near[:, 0], near[:, 1]).T[..., None] for extreme in (np.minimum, np.maximum))
            meet = (self._low.take(bundle, axis=1) <= high) & (self._high.take(bundle, axis=1) >= low)
            pair, place = meet.all(axis=0).nonzero()
            face = bundle[pair] * _BUNDLE + place
            real = face < self._count
            found.append(_shadows(field, self._faces[face[real]], near[pair[real]]))

        clear = self._tree.query(region)
        clear = clear[~touched[clear]]
        whole = self._members(clear[shapely.contains_xy(region, self._boxes[clear, 0])])
        rim = self._members(np.flatnonzero(touched))
        anchored = rim[shapely.contains_xy(region, np.tensordot(_ANCHOR, field.nodes.take(rim.T, axis=0), 1))]
        shadows = np.concatenate(found).reshape(-1, 3)
        added = len(field.nodes) + np.arange(len(shadows)).reshape(-1, 3)
        return Field(
            field.origin,
            np.concatenate([field.nodes, shadows[:, :2]]),
            np.concatenate([field.values, shadows[:, 2]]),
            np.concatenate([whole, anchored, added]),
        )

    def _members(self, bundles: Ints) -> Ints:
        """The faces (n, 3) of some bundles."""
        places = (bundles[:, None] * _BUNDLE + np.arange(_BUNDLE)).ravel()
        return self._faces.take(places[places < self._count], axis=0)


def _in_strips(x: Floats, y: Floats) -> Ints:
    """An order in which points that follow one another lie close: strip by strip, and northwards in each."""
    order, size = np.argsort(x), _BUNDLE * (math.isqrt(len(x) // _BUNDLE) + 1)
    return np.concatenate([strip[np.argsort(y[strip])] for strip in np.split(order, np.arange(size, len(x), size))])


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
