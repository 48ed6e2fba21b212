"""Cutting triangles by a polygon or by a line."""

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats, Ints
from calc.plan.outlines import polygons
from geometry.surfaces.facets import Facets
from geometry.surfaces.precision import common
from geometry.surfaces.topology import plan_areas

_SIMPLE_REGION = 60
"""A region with more corners is halved before triangles are cut by it, since each cut costs as much as all of them."""


def area_of(region: BaseGeometry) -> BaseGeometry:
    """The parts of any shape that have an area, as one valid shape."""
    whole = MultiPolygon(polygons(region if region.is_valid else shapely.make_valid(region, method="structure")))
    return whole if whole.is_valid else shapely.union_all(whole.geoms)


def segments_of(shape: BaseGeometry) -> Floats:
    """(n, 2, 2): the sides of a shape's rings and lines. A lone point is a side without length."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    kinds = shapely.get_dimensions(parts)
    points, line = shapely.get_coordinates([*shapely.get_rings(parts), *parts[kinds == 1]], return_index=True)
    joined = np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]
    return np.concatenate([joined, np.repeat(shapely.get_coordinates(parts[kinds == 0])[:, None], 2, axis=1)])


def triangles_of(shapes: NDArray[np.object_]) -> tuple[Floats, Ints]:
    """Anticlockwise triangles (n, 3, 2) that fill the shapes, and the shape that each belongs to."""
    parts, owners = shapely.get_parts(shapes, return_index=True)
    solid = shapely.area(parts) > 0
    parts, owners = parts[solid], owners[solid]
    points, part = shapely.get_coordinates(shapely.constrained_delaunay_triangles(parts), return_index=True)
    triangles = points.reshape(-1, 4, 2)[:, :3]
    return np.where(plan_areas(triangles)[:, None, None] < 0, triangles[:, ::-1], triangles), owners[part[::4]]


def clip_to_region(facets: Facets, region: BaseGeometry) -> tuple[Ints, Floats]:
    """The faces that lie wholly in a local region, and triangles (n, 3, 3) for what else of the faces lies in it."""
    region = area_of(region)
    shapely.prepare(region)
    rim = np.unique(facets.along(segments_of(region))[0])
    rest = np.setdiff1d(facets.tree.query(region), rim, assume_unique=True)
    whole = np.sort(rest[shapely.contains_xy(region, facets.triangles[rest, :, :2].mean(axis=1))])
    plan, owner = triangles_of(_cut(facets, rim, region))
    levels = facets.on_planes(np.repeat(rim[owner], 3), plan.reshape(-1, 2))
    return whole, np.concatenate([plan, levels.reshape(-1, 3, 1)], axis=2)


def _cut(facets: Facets, faces: Ints, region: BaseGeometry) -> NDArray[np.object_]:
    if len(faces) <= 16 or shapely.get_num_coordinates(region) <= _SIMPLE_REGION:
        return common(shapely.polygons(facets.triangles[faces, :, :2]), region)
    boxes = facets.boxes[faces]
    centres = boxes.mean(axis=1)
    pieces = np.empty(len(faces), dtype=object)
    for half in np.array_split(np.argsort(centres[:, np.ptp(centres, axis=0).argmax()]), 2):
        window = shapely.box(*boxes[half, 0].min(axis=0) - 0.01, *boxes[half, 1].max(axis=0) + 0.01)
        nearby = common(region, window)
        pieces[half] = _cut(facets, faces[half], area_of(nearby) if nearby.geom_type.startswith("Geo") else nearby)
    return pieces


def clip_to_positive(triangles: Floats, values: Floats) -> tuple[Floats, Ints]:
    """The parts of triangles (n, 3, k) where `values` (n, 3) are positive, and the triangle that each came from."""
    inside = values > 0
    count = inside.sum(axis=1)
    whole, mixed = np.flatnonzero(count == 3), np.flatnonzero((count == 1) | (count == 2))
    tip = count[mixed] == 1
    order = ((inside[mixed] == tip[:, None]).argmax(axis=1)[:, None] + np.arange(3)) % 3
    alone, second, third = triangles[mixed[:, None], order].transpose(1, 0, 2)
    heights = values[mixed[:, None], order]
    shares = heights[:, :1] / (heights[:, :1] - heights[:, 1:])
    near, far = alone + shares[:, :1] * (second - alone), alone + shares[:, 1:] * (third - alone)
    parts = [
        triangles[whole],
        np.stack([alone[tip], near[tip], far[tip]], axis=1),
        np.stack([near[~tip], second[~tip], third[~tip]], axis=1),
        np.stack([near[~tip], third[~tip], far[~tip]], axis=1),
    ]
    return np.concatenate(parts), np.concatenate([whole, mixed[tip], mixed[~tip], mixed[~tip]])
