"""What a view already holds, so that lettering can keep clear of it."""

import math
from collections import defaultdict
from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from geometry.drafting.shapes import pieces_of

Bounds = tuple[float, float, float, float]
Box = tuple[tuple[float, float], ...]
"""The corners round a text. Most never come near enough to anything to need a polygon."""


class Crowd:
    """Shapes, filed in square cells. That is done only when something asks, since many views place no labels."""

    def __init__(self, cell: float) -> None:
        self._cell = cell
        self._filed: dict[tuple[int, int], list[tuple[Bounds, BaseGeometry | Box]]] = defaultdict(list)
        self._shapes: list[BaseGeometry | Box] = []
        self._lines: list[Floats] = []

    def add(self, shape: BaseGeometry | Box) -> None:
        self._shapes.append(shape)

    def add_line(self, points: Floats) -> None:
        self._lines.append(points)

    def touches(self, shape: BaseGeometry | Box) -> bool:
        self._file()
        west, south, east, north = bounds = _bounds(shape)
        near = [
            other
            for cell in self._cells(bounds)
            for (left, bottom, right, top), other in self._filed.get(cell, ())
            if left <= east and right >= west and bottom <= north and top >= south
        ]
        if not near:
            return False
        if _is_level(shape) and any(map(_is_level, near)):
            return True
        exact = _geometry(shape)
        return any(exact.intersects(_geometry(other)) for other in near)

    def _file(self) -> None:
        while self._lines:
            self._shapes += pieces_of(self._lines.pop())
        while self._shapes:
            shape = self._shapes.pop()
            entry = _bounds(shape), shape
            for cell in self._cells(entry[0]):
                self._filed[cell].append(entry)

    def _cells(self, bounds: Bounds) -> Iterator[tuple[int, int]]:
        west, south, east, north = [math.floor(edge / self._cell) for edge in bounds]
        return ((column, row) for column in range(west, east + 1) for row in range(south, north + 1))


def _bounds(shape: BaseGeometry | Box) -> Bounds:
    if not isinstance(shape, tuple):
        return shape.bounds
    easts, norths = zip(*shape, strict=True)
    return min(easts), min(norths), max(easts), max(norths)


def _is_level(shape: BaseGeometry | Box) -> bool:
    """Whether it is a box that fills its bounds."""
    return isinstance(shape, tuple) and shape[0][1] == shape[1][1]


def _geometry(shape: BaseGeometry | Box) -> BaseGeometry:
    return shapely.polygons(shape) if isinstance(shape, tuple) else shape
