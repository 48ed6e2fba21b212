"""The ground of a site: its two surfaces and what lies under them."""

from dataclasses import dataclass, replace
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

    @property
    def sequence(self) -> tuple[Soil, ...]:
        """The layers of the whole site, top down."""

    def at(self, point: Point) -> tuple[tuple[Soil, float], ...]:
        """Each soil and its thickness, from the original surface down."""

    def thicknesses(self, points: Floats) -> Floats:
        """For points (n, 2), the thickness of each layer of `sequence`."""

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

    @property
    def sequence(self) -> tuple[Soil, ...]:
        return tuple(soil for soil, _ in self.layers)

    def thicknesses(self, points: Floats) -> Floats:
        return np.tile([thickness for _, thickness in self.layers], (len(points), 1))

    def beyond(self, points: Floats) -> Floats:
        return np.zeros(len(points))


@dataclass(frozen=True, kw_only=True, eq=False)
class Profiles:
    """The ground under many points, with the fill as one layer. A soil that is absent has no thickness."""

    soils: tuple[Soil, ...]
    levels: Floats
    """(points, soils + 1): the top of each soil, and the bottom of the last."""
    original: Floats
    fill: Soil | None


@dataclass(frozen=True, kw_only=True)
class Ground:
    """The site before and after grading."""

    original: Surface
    finished: Surface
    strata: Strata
    fill: Soil | None = None
    """The soil between the two surfaces, where the finished one is higher."""
    fill_settled: bool = True
    """Whether the natural soil has finished settling under the fill."""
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

    def retreated(self, column: SoilColumn, point: Point) -> SoilColumn:
        """A column of this site, with its fill as this ground treats it."""
        if not (self.fill and self.treatment and column.finished > column.original + LEVEL_TOLERANCE):
            return column
        fill = self.treatment.layers(point, Layer(self.fill, column.finished, column.original))
        return replace(column, layers=(*fill, *column.below(column.original)))

    def profiles(self, points: Floats) -> Profiles:
        """The soils under plan points (n, 2) that lie on the ground."""
        original, soils = self.original.levels(points), self.strata.sequence
        levels = np.c_[original, original[:, None] - self.strata.thicknesses(points).cumsum(axis=1)]
        if self.fill:
            soils, levels = (self.fill, *soils), np.c_[np.maximum(self.finished.levels(points), original), levels]
        return Profiles(soils=soils, levels=levels, original=original, fill=self.fill)
