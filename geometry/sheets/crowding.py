"""What a view already holds, so that lettering can keep clear of it."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.mesh import Floats

_PIECE = 16
"""Long lines are filed in pieces of this many segments."""


class Crowd:
    """Shapes, filed in square cells."""

    def __init__(self, cell: float) -> None:
        self._cell = cell
        self._filed: dict[tuple[int, int], list[BaseGeometry]] = defaultdict(list)
        self._lines: list[Floats] = []

    def add(self, shape: BaseGeometry) -> None:
        for cell in self._cells(shape):
            self._filed[cell].append(shape)

    def add_line(self, points: Floats) -> None:
        """It is filed only when something asks, since many views have no labels to place."""
        self._lines.append(points)

    def touches(self, shape: BaseGeometry) -> bool:
        while self._lines:
            points = self._lines.pop()
            for start in np.arange(0, len(points) - 1, _PIECE):
                self.add(shapely.linestrings(points[start : start + _PIECE + 1]))
        near = [other for cell in self._cells(shape) for other in self._filed.get(cell, ())]
        return bool(near) and bool(shapely.intersects(shape, near).any())

    def _cells(self, shape: BaseGeometry) -> Iterator[tuple[int, int]]:
        west, south, east, north = (math.floor(edge / self._cell) for edge in shape.bounds)
        return ((column, row) for column in range(west, east + 1) for row in range(south, north + 1))
