"""The part of a field that lies in a region, for integrating over it without cutting the mesh.

Each face has an anchor, which is in the region or not. The rest of the face is the same, except behind the edges of the
region as the anchor sees them. So the part of a face in the region is the whole face or nothing, plus the shadow of each
edge that leads in, less the shadow of each edge that leads out. A shadow is convex: three lines cut it from the face.
"""

import math

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from calc.boxes import Boxes
from calc.mesh import Floats, Ints
from geometry.surfaces.clipping import area_of, clip_to_positive, segments_of
from geometry.surfaces.field import Field
from geometry.surfaces.precision import NOISE, moved
from geometry.surfaces.topology import cross

_BUNDLE = 8
_ANCHOR = np.array([1 / math.pi, 1 / math.e, 1 - 1 / math.pi - 1 / math.e])
"""The weights of a face's corners. They are irrational, so that no regular layout puts an anchor on an edge."""


class Coverage:
    """A field with its faces in bundles of neighbours, so that only those along the edge of a region are looked at."""

    def __init__(self, field: Field) -> None:
        self._field = field
        x, y = (np.ascontiguousarray(axis)[field.faces.T] for axis in field.nodes.T)
        self._order = _in_strips(x[0], y[0])
        starts = np.arange(0, len(self._order), _BUNDLE)
        bounds = [
            extreme.reduceat(extreme.reduce(axis)[self._order], starts) + spare
            for extreme, spare in ((np.minimum, -NOISE), (np.maximum, NOISE))
            for axis in (x, y)
        ]
        self._boxes = np.stack(bounds, axis=1).reshape(-1, 2, 2)
        self._tree = Boxes(self._boxes).tree

    def within(self, region: BaseGeometry) -> Field:
        """A field with the integrals of the part in a region on the map. Its faces overlap: clockwise ones subtract."""
        field = self._field
        region = shapely.orient_polygons(area_of(moved(region, -field.origin)))
        if region.is_empty or not len(field.faces):
            return Field(field.origin, field.nodes, field.values, field.faces[:0])
        shapely.prepare(region)
        edges = segments_of(region)
        edge, bundle = self._tree.query(shapely.linestrings(edges))
        passing = _passes(edges[edge], self._boxes[bundle])
        edge, bundle = edge[passing], bundle[passing]

        touched = np.unique(bundle)
        clear = np.setdiff1d(self._tree.query(region), touched, assume_unique=True)
        whole = self._members(clear[shapely.contains_xy(region, self._boxes[clear, 0])])[0]
        rim = self._members(touched)[0]
        anchored = rim[shapely.contains_xy(region, _ANCHOR @ field.nodes[field.faces[rim]])]

        face, pair = self._members(bundle)
        shadows = _shadows(field, field.faces[face], edges[edge[pair]]).reshape(-1, 3)
        added = len(field.nodes) + np.arange(len(shadows)).reshape(-1, 3)
        return Field(
            field.origin,
            np.concatenate([field.nodes, shadows[:, :2]]),
            np.concatenate([field.values, shadows[:, 2]]),
            np.concatenate([field.faces[whole], field.faces[anchored], added]),
        )

    def _members(self, bundles: Ints) -> tuple[Ints, Ints]:
        """The faces of some bundles, and the place in `bundles` that each comes from."""
        places = (bundles[:, None] * _BUNDLE + np.arange(_BUNDLE)).ravel()
        real = np.flatnonzero(places < len(self._order))
        return self._order[places[real]], real // _BUNDLE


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
    plan = field.nodes.take(faces.T, axis=0)
    anchors = np.tensordot(_ANCHOR, plan, 1)
    plan, start, end = plan - anchors, edges[:, 0] - anchors, edges[:, 1] - anchors
    leads_out = np.sign(cross(start, end))
    limits = leads_out * np.stack([cross(plan - start, end - start), cross(start, plan), cross(plan, end)])
    cast = np.flatnonzero((limits > 0).any(axis=1).all(axis=0))
    parts = np.dstack([field.nodes[faces[cast]], field.values[faces[cast]], limits[..., cast].T])
    parts = np.where(leads_out[cast, None, None] > 0, parts[:, ::-1], parts)
    for _ in limits:
        parts = clip_to_positive(parts[..., :-1], parts[..., -1])[0]
    return parts
