"""Plane patches that compete for the same ground, and the triangles of what is left of them."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np
import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan.outlines import left_of, polygons
from geometry.surfaces.clipping import triangles_of
from geometry.surfaces.precision import SNAP, WELD, common


@dataclass(frozen=True, kw_only=True, eq=False)
class Patch:
    """A local plan shape, and a value that is linear over it."""

    shape: BaseGeometry
    gradient: Floats
    constant: float

    def at(self, points: Floats) -> Floats:
        return points @ self.gradient + self.constant


AnyPatch = TypeVar("AnyPatch", bound=Patch)


def solid_parts(shape: BaseGeometry, width: float = WELD) -> MultiPolygon:
    """The polygons of a shape that are no slivers."""
    return MultiPolygon([part for part in polygons(shape) if 2 * part.area > width * part.length])


def lowest(patches: Sequence[AnyPatch]) -> list[AnyPatch]:
    """Each patch where no other is lower. Of two in one plane the earlier stays."""
    shapes = np.array([patch.shape for patch in patches], dtype=object)
    pairs = shapely.STRtree(shapes).query(shapes, predicate="intersects")
    pairs = pairs[:, pairs[0] < pairs[1]]
    overlaps = common(shapes[pairs[0]], shapes[pairs[1]])
    hidden: list[list[BaseGeometry]] = [[] for _ in patches]
    real = shapely.area(overlaps) > WELD**2
    for (first, second), overlap in zip(pairs.T[real].tolist(), overlaps[real], strict=True):
        shared = solid_parts(overlap, SNAP)
        if shared.is_empty:
            continue
        corners = shapely.get_coordinates(shared)
        excess = patches[first].at(corners) - patches[second].at(corners)
        if excess.max() <= WELD:
            hidden[second].append(shared)
        elif excess.min() >= -WELD:
            hidden[first].append(shared)
        else:
            gradient = patches[first].gradient - patches[second].gradient
            on_crease = corners[0] - excess[0] * gradient / (gradient @ gradient)
            across = gradient / np.linalg.norm(gradient) * 2 * np.ptp(corners, axis=0).sum()
            for loser, side in ((first, across), (second, -across)):
                ends = on_crease + np.outer([-1, 1], left_of(side))
                hidden[loser] += polygons(common(shared, shapely.Polygon([*ends, *(ends[::-1] + side)])))
    left = (_without(patch.shape, covers) for patch, covers in zip(patches, hidden, strict=True))
    return [replace(patch, shape=shape) for patch, shape in zip(patches, left, strict=True) if not shape.is_empty]


def _without(shape: BaseGeometry, covers: list[BaseGeometry]) -> MultiPolygon:
    if not covers:
        return solid_parts(shape)
    rest = shapely.difference(shape, solid_parts(shapely.union_all(covers, grid_size=SNAP), 0), grid_size=SNAP)
    return solid_parts(shapely.set_precision(rest, 0))


def draped(shapes: Iterable[BaseGeometry], levels: Callable[[Floats], Floats]) -> Floats:
    """Triangles (n, 3, 3) over shapes that tile an area, with no triangle across the edge of one.

    Levels come from one continuous function, so whatever slivers rounding leaves between the shapes do no harm.
    """
    tiles = np.array(list(shapes), dtype=object)
    if not len(tiles):
        return np.empty((0, 3, 3))
    noded = shapely.unary_union(shapely.geometrycollections(shapely.boundary(tiles)), grid_size=SNAP)
    cells = shapely.get_parts(shapely.polygonize([shapely.set_precision(noded, 0)]))
    inside = shapely.STRtree(tiles).query(shapely.point_on_surface(cells), "dwithin", 2 * WELD)[0]
    plan, _ = triangles_of(cells[np.unique(inside)])
    return np.concatenate([plan, levels(plan.reshape(-1, 2)).reshape(-1, 3, 1)], axis=2)
