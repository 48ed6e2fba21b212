"""Ground surfaces, as far as the engineering needs to know them."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats


class Surface(Protocol):
    """A level at every plan point that it covers."""

    def levels(self, points: Floats) -> Floats:
        """Levels at plan points (n, 2); NaN off the surface."""

    def level_range(self, region: BaseGeometry) -> tuple[float, float]:
        """The lowest and highest level over the part of `region` that it covers; NaN if there is none."""

    def covers(self, region: BaseGeometry) -> bool:
        """Whether the whole of a region lies on it."""

    def profile(self, start: Floats, end: Floats) -> list[Floats]:
        """The section between two plan points: (distance, level) rows for each stretch between gaps."""


@dataclass(frozen=True)
class Level:
    """A horizontal surface that covers every point."""

    level: float

    def levels(self, points: Floats) -> Floats:
        return np.full(len(points), self.level)

    def level_range(self, region: BaseGeometry) -> tuple[float, float]:
        return self.level, self.level

    def covers(self, region: BaseGeometry) -> bool:
        return True

    def profile(self, start: Floats, end: Floats) -> list[Floats]:
        return [np.array([(0.0, self.level), (np.linalg.norm(end - start), self.level)])]
