"""Directions on a sheet, and shapes taken apart many at a time."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import GeometryType
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats

Shapes = NDArray[np.object_]
_PIECE = 16
_STRAIGHT = 1e-6
"""A vertex this near to a straight edge is dropped."""


def upright(turn: float) -> float:
    """The same line's angle in (−90°, 90°], so that text on it reads from the bottom or the right."""
    return 90 - (90 - round(turn, 6)) % 180


def areas_and_lines(shapes: BaseGeometry | Sequence[BaseGeometry]) -> tuple[Shapes, Shapes]:
    """The polygons and the lines that shapes are made of."""
    parts = np.array(shapes, dtype=object, ndmin=1)
    while ((kinds := shapely.get_type_id(parts)) > GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    is_area = kinds == GeometryType.POLYGON
    return parts[shapely.area(parts) > _STRAIGHT**2], parts[~is_area & (shapely.get_num_coordinates(parts) > 1)]


def coordinates_of(shapes: Shapes) -> list[Floats]:
    points, ends = shapely.get_coordinates(shapes), np.cumsum(shapely.get_num_coordinates(shapes)).tolist()
    return [points[start:end] for start, end in pairwise([0, *ends])]


def pieces_of(points: Floats) -> list[BaseGeometry]:
    """A line in short lengths, whose bounds are tight."""
    return [shapely.linestrings(points[start : start + _PIECE + 1]) for start in range(0, len(points) - 1, _PIECE)]


def rings_of(polygons: Shapes) -> list[list[Floats]]:
    """The `outlines.rings` of each polygon."""
    found: list[list[Floats]] = [[] for _ in polygons]
    if found:
        rings, owners = shapely.get_rings(shapely.orient_polygons(polygons), return_index=True)
        simple = coordinates_of(shapely.simplify(shapely.polygons(rings), _STRAIGHT))
        for owner, corners in zip(owners.tolist(), simple, strict=True):
            if len(corners) > 3:
                found[owner].append(corners[:-1])
    return found
