"""The settlement of every footing of a site. Stresses do not depend on the treatment, so they are found once."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Literal

import numpy as np

from calc.floor_loads import bearing_part
from calc.footings import Footing, Station, stations_at
from calc.ground import Ground
from calc.mesh import Floats
from calc.settlement.limits import Limit, Limits
from calc.settlement.places import TILT_LENGTH, Place, adjacent, points_of
from calc.settlement.stress import LoadedAreas, StressProfile
from calc.settlement.summation import LAST_SLICE, Sums, slice_thickness, sum_layers
from calc.soils import Layer, Soil, SoilColumn

_INTO_ROCK = 5.0
_NO_STIFFENING = np.ones(1), np.zeros(1)


@dataclass(frozen=True, kw_only=True)
class Pair:
    """Two points whose settlements may differ by only so much."""

    first: Place
    second: Place
    kind: Literal["differential", "local_tilt"]
    length: float
    ratio: Limit

    @property
    def limit(self) -> float:
        """mm."""
        return 1000 * self.ratio.value * self.length


@dataclass(frozen=True, eq=False)
class Settled:
    """One footing on one treatment: the working at each of its points."""

    sums: tuple[Sums, ...]

    @cached_property
    def values(self) -> Floats:
        """(stiffenings, points) in mm; NaN where a modulus is missing."""
        return np.array([sums.settlement for sums in self.sums]).T

    def missing(self, row: int = 0) -> Soil | None:
        """A soil whose Es is needed and not given."""
        return next(filter(None, (sums.missing[row] for sums in self.sums)), None)


class SettlementModel:
    """Footings and floors, each with the `points` at which it settles and the `limits` that it must keep."""

    def __init__(self, footings: Sequence[Footing], ground: Ground, limits: Mapping[str, Limits]) -> None:
        self.footings, self.ground = tuple(footings), ground
        self.limits = [limits.get(footing.mark, Limits()) for footing in footings]
        self._foundations = [footing.foundation for footing in footings]
        self.points: list[tuple[Station, ...]] = []
        self._steps: list[tuple[Place, Place]] = []
        self._profiles: dict[Place, StressProfile] = {}
        self._settled: dict[tuple[int, tuple[SoilColumn, ...]], Settled] = {}
        for index, footing in enumerate(footings):
            points, steps = points_of(footing.foundation, bearing_part(footing.foundation, self._foundations))
            self.points.append(stations_at(footing, points, ground))
            self._steps += [((index, first), (index, second)) for first, second in steps]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Along strips, and between adjacent foundations. Two structures keep the stricter limit."""
        plan = [np.array([station.point for station in points]) for points in self.points]
        pairs = []
        for first, second in [*self._steps, *adjacent(self._foundations, plan)]:
            ends = [self._foundations[index] for index, _ in (first, second)]
            limits = [self.limits[index] for index, _ in (first, second)]
            length = math.dist(*(plan[index][number] for index, number in (first, second)))
            if first[0] != second[0] and any(end.kind != "pad" for end in ends):
                length = max(length, TILT_LENGTH)
            walls = all(end.continuous for end in ends)
            ratio = min((each.along_walls if walls else each.between_columns for each in limits), key=lambda r: r.value)
            kind: Literal["differential", "local_tilt"] = "local_tilt" if walls else "differential"
            pairs.append(Pair(first=first, second=second, kind=kind, length=length, ratio=ratio))
        return pairs

    def pairs_of(self, index: int) -> list[Pair]:
        """Those with an end on one footing."""
        return self._pairs_by_footing[index]

    def settle(
        self,
        index: int,
        *,
        replaced: tuple[Soil, float] | None = None,
        stiffened: Sequence[tuple[Floats, Floats]] | None = None,
    ) -> Settled:
        """Settle one footing.

        `replaced` is a cushion's material and thickness. `stiffened` holds, for each point, the ξ and the treated
        depth of any number of alternatives.
        """
        if not (replaced or stiffened):
            return self._bare(index, tuple(station.column for station in self.points[index]))
        sums = []
        for number, station in enumerate(self.points[index]):
            xi, treated = stiffened[number] if stiffened else _NO_STIFFENING
            sums.append(self._sum((index, number), station.column, replaced, xi, treated))
        return Settled(tuple(sums))

    def settle_bare(self, ground: Ground) -> list[Settled]:
        """Every footing with no treatment of its own, on the same site with its fill treated differently."""
        stations = [station for points in self.points for station in points]
        columns = iter(ground.retreated([s.column for s in stations], np.array([s.point for s in stations])))
        return [self._bare(index, tuple(islice(columns, len(points)))) for index, points in enumerate(self.points)]

    def from_neighbours(self, index: int, station: Station, level: float) -> float:
        """The stress that all other loads add at a level, under the footing's point nearest to a station, kPa."""
        points = self.points[index]
        number = min(range(len(points)), key=lambda at: math.dist(points[at].point, station.point))
        return self._profile((index, number)).from_others(station.base - level)

    def _bare(self, index: int, columns: tuple[SoilColumn, ...]) -> Settled:
        key = index, columns
        if (found := self._settled.get(key)) is None:
            sums = (self._sum((index, at), column, None, *_NO_STIFFENING) for at, column in enumerate(columns))
            found = self._settled[key] = Settled(tuple(sums))
        return found

    def _sum(
        self, place: Place, column: SoilColumn, replaced: tuple[Soil, float] | None, xi: Floats, treated: Floats
    ) -> Sums:
        footing, station = self.footings[place[0]], self.points[place[0]][place[1]]
        thickness = replaced[1] if replaced else 0.0
        layers = column.below(station.base - thickness) or footing.layers_under(station, thickness)
        fak = layers[0].soil.fak
        if replaced:
            layers.insert(0, Layer(replaced[0], station.base, station.base - thickness))
        fill_depth = max(station.base - column.original, 0.0)
        fill_weight = 0.0 if self.ground.fill_settled else column.overburden(min(column.original, column.finished))

        # Bare rock needs no stresses.
        profile = None if layers[0].soil.rock else self._profile(place)

        def integral(z: Floats) -> Floats:
            loads = profile.integral(z) if profile else np.zeros(len(z))
            return loads + fill_weight * np.maximum(z - fill_depth, 0.0) if fill_weight else loads

        return sum_layers(
            layers,
            integral,
            b=footing.foundation.width,
            p0_over_fak=footing.net_pressure(station, lasting=True) / fak if fak else 1.0,
            least_depth=max(fill_depth, thickness),
            xi=xi,
            treated=treated,
        )

    def _profile(self, place: Place) -> StressProfile:
        if place not in self._profiles:
            footing, station = self.footings[place[0]], self.points[place[0]][place[1]]
            width, layers = footing.foundation.width, station.column.layers
            deepest = min((layer.bottom for layer in layers if not layer.soil.rock), default=station.base)
            beyond = _INTO_ROCK if layers[-1].soil.rock else (1 / LAST_SLICE + 1) * slice_thickness(b=width)
            self._profiles[place] = self._areas.under(
                station.point,
                own=place[0],
                level=station.base,
                pressure=footing.net_pressure(station, lasting=True),
                depth=max(station.base - deepest, 0.0) + beyond,
                width=width,
            )
        return self._profiles[place]

    @cached_property
    def _areas(self) -> LoadedAreas:
        return LoadedAreas(
            [foundation.outline for foundation in self._foundations],
            levels=np.array([foundation.base_level for foundation in self._foundations]),
            lasting=np.array([footing.net_pressure(footing.stations[0], lasting=True) for footing in self.footings]),
            full=np.array([footing.net_pressure(footing.stations[0]) for footing in self.footings]),
        )

    @cached_property
    def _pairs_by_footing(self) -> list[list[Pair]]:
        found: list[list[Pair]] = [[] for _ in self.footings]
        for pair in self.pairs:
            for index in {pair.first[0], pair.second[0]}:
                found[index].append(pair)
        return found
