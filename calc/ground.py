"""The ground of a site: its two surfaces and what lies under them."""

import math
from collections.abc import Iterator, Sequence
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

    def under(self, points: Floats) -> list[tuple[tuple[Soil, float], ...]]:
        """What lies `at` each of many points (n, 2)."""

    def thicknesses(self, points: Floats) -> Floats:
        """For points (n, 2), the thickness of each layer of `sequence`."""

    def beyond(self, points: Floats) -> Floats:
        """How far each plan point (n, 2) lies outside the investigated ground, m."""


class FillTreatment(Protocol):
    """What has been done to the fill."""

    def layers(self, points: Floats, fills: Sequence[Layer]) -> list[list[Layer]]:
        """The layers that the fill under each point (n, 2) has become."""


@dataclass(frozen=True)
class UniformStrata:
    """The same layers everywhere."""

    layers: tuple[tuple[Soil, float], ...]

    def at(self, point: Point) -> tuple[tuple[Soil, float], ...]:
        return self.layers

    def under(self, points: Floats) -> list[tuple[tuple[Soil, float], ...]]:
        return [self.layers] * len(points)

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

    def part(self, rows: slice) -> "Profiles":
        """Under some of the points."""
        return Profiles(soils=self.soils, levels=self.levels[rows], original=self.original[rows], fill=self.fill)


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
        return next(self.columns_at(np.array([point])))

    def columns_at(self, points: Floats) -> Iterator[SoilColumn]:
        """The soil column under each plan point (n, 2). A point is refused only when its turn comes."""
        originals, finisheds = (surface.levels(points).tolist() for surface in (self.original, self.finished))
        fills, natural = self._fills(points, originals, finisheds), self.strata.under(points)
        for at, (original, finished) in enumerate(zip(originals, finisheds, strict=True)):
            if math.isnan(original + finished):
                problem = f"the point E {points[at, 0]:.3f}, N {points[at, 1]:.3f} lies off the ground surfaces"
                raise InputError(problem, place="ground", mend="Extend them")
            if self.fill is None and finished > original + THINNEST_FILL:
                raise InputError(
                    f"the finished ground ({finished:g}) is above the original ({original:g}), but no fill is named",
                    place="ground.fill",
                    mend='Add fill = "NAME" to [ground], and a [soils.NAME] table for it',
                )
            layers, top = fills.get(at, []), original
            for soil, thickness in natural[at]:
                layers.append(Layer(soil, top, top - thickness))
                top -= thickness
            yield SoilColumn(layers=tuple(layers), original=original, finished=finished, water_level=self.water_level)

    def retreated(self, columns: Sequence[SoilColumn], points: Floats) -> list[SoilColumn]:
        """Columns of this site under points (n, 2), with their fill as this ground treats it."""
        fills = self._fills(points, [column.original for column in columns], [column.finished for column in columns])
        return [
            replace(column, layers=(*fills[at], *column.below(column.original))) if at in fills else column
            for at, column in enumerate(columns)
        ]

    def profiles(self, points: Floats) -> Profiles:
        """The soils under plan points (n, 2) that lie on the ground."""
        original, soils = self.original.levels(points), self.strata.sequence
        levels = np.c_[original, original[:, None] - self.strata.thicknesses(points).cumsum(axis=1)]
        if self.fill:
            soils, levels = (self.fill, *soils), np.c_[np.maximum(self.finished.levels(points), original), levels]
        return Profiles(soils=soils, levels=levels, original=original, fill=self.fill)

    def _fills(self, points: Floats, original: Sequence[float], finished: Sequence[float]) -> dict[int, list[Layer]]:
        """The layers of fill under those of the points that have any, by index."""
        if self.fill is None:
            return {}
        filled = [at for at in range(len(points)) if finished[at] > original[at] + LEVEL_TOLERANCE]
        fills = [Layer(self.fill, finished[at], original[at]) for at in filled]
        treated = self.treatment.layers(points[filled], fills) if self.treatment else [[fill] for fill in fills]
        return dict(zip(filled, treated, strict=True))
