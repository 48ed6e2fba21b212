"""The ground of a site: its two surfaces and what lies under them."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from calc.errors import InputError
from calc.fills.thickness import THINNEST_FILL
from calc.mesh import Floats
from calc.soils import LEVEL_TOLERANCE, Layer, Soil, SoilColumn
from calc.surfaces import Surface

Point = tuple[float, float]


class Strata(Protocol):
    """The natural soils."""

    def at(self, point: Point) -> tuple[tuple[Soil, float], ...]:
        """Each soil and its thickness, from the original surface down."""

    def beyond(self, points: Floats) -> Floats:
        """How far each plan point (n, 2) lies outside the investigated ground, m."""


class FillTreatment(Protocol):
    """What has been done to the fill."""

    def layers(self, point: Point, fill: Layer) -> list[Layer]:
        """The layers that the fill under a point has become."""


@dataclass(frozen=True)
class UniformStrata:
    """The same layers everywhere."""

    layers: tuple[tuple[Soil, float], ...]

    def at(self, point: Point) -> tuple[tuple[Soil, float], ...]:
        return self.layers

    def beyond(self, points: Floats) -> Floats:
        return np.zeros(len(points))


@dataclass(frozen=True, kw_only=True)
class Ground:
    """The site before and after grading."""

    original: Surface
    finished: Surface
    strata: Strata
    fill: Soil | None = None
    """The soil between the two surfaces, where the finished one is higher."""
    water_level: float | None = None
    treatment: FillTreatment | None = None

    def column_at(self, point: Point) -> SoilColumn:
        """The soil column under a plan point."""
        original, finished = (float(surface.levels(np.array([point]))[0]) for surface in (self.original, self.finished))
        if np.isnan(original + finished):
            place = f"E {point[0]:.3f}, N {point[1]:.3f}"
            raise InputError(f"the point {place} lies off the ground surfaces", place="ground", mend="Extend them")
        layers = []
        if finished > original + (LEVEL_TOLERANCE if self.fill else THINNEST_FILL):
            if self.fill is None:
                raise InputError(
                    f"the finished ground ({finished:g}) is above the original ({original:g}), but no fill is named",
                    place="ground.fill",
                    mend='Add fill = "NAME" to [ground], and a [soils.NAME] table for it',
                )
            fill = Layer(self.fill, finished, original)
            layers += self.treatment.layers(point, fill) if self.treatment else [fill]
        top = original
        for soil, thickness in self.strata.at(point):
            layers.append(Layer(soil, top, top - thickness))
            top -= thickness
        return SoilColumn(layers=tuple(layers), original=original, finished=finished, water_level=self.water_level)
