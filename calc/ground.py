"""The ground of a site: its two surfaces and what lies under them."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from calc.errors import InputError
from calc.soils import LEVEL_TOLERANCE, Layer, Soil, SoilColumn
from calc.surfaces import Surface

Point = tuple[float, float]


class Strata(Protocol):
    """The natural soils."""

    def at(self, point: Point) -> tuple[tuple[Soil, float], ...]:
        """Each soil and its thickness, from the original surface down."""


@dataclass(frozen=True)
class UniformStrata:
    """The same layers everywhere."""

    layers: tuple[tuple[Soil, float], ...]

    def at(self, point: Point) -> tuple[tuple[Soil, float], ...]:
        return self.layers


@dataclass(frozen=True, kw_only=True)
class Ground:
    """The site before and after grading."""

    original: Surface
    finished: Surface
    strata: Strata
    fill: Soil | None = None
    """The soil between the two surfaces, where the finished one is higher."""
    water_level: float | None = None

    def column_at(self, point: Point) -> SoilColumn:
        """The soil column under a plan point."""
        original, finished = (float(surface.levels(np.array([point]))[0]) for surface in (self.original, self.finished))
        layers = []
        if finished > original + LEVEL_TOLERANCE:
            if self.fill is None:
                raise InputError(
                    f"the finished ground ({finished:g}) is above the original ({original:g}), but no fill is named",
                    place="ground.fill",
                    mend='Add fill = "NAME" to [ground], and a [soils.NAME] table for it',
                )
            layers.append(Layer(self.fill, finished, original))
        top = original
        for soil, thickness in self.strata.at(point):
            layers.append(Layer(soil, top, top - thickness))
            top -= thickness
        return SoilColumn(layers=tuple(layers), original=original, finished=finished, water_level=self.water_level)
