"""A foundation standing on its ground, under its load."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from calc import bearing, outlines
from calc.errors import InputError
from calc.foundations import Foundation, Load
from calc.ground import Ground, Point
from calc.mesh import Floats
from calc.soils import Layer, SoilColumn

DepthFrom = Literal["finished", "original"]

STATION_SPACING = 6.0
"""A foundation longer than this, in metres, is checked at this spacing round its edge, whatever the soils."""
_BASE_ABOVE_GROUND = 0.01


@dataclass(frozen=True, kw_only=True)
class Station:
    """A point of a foundation at which the ground is checked."""

    point: Point
    base: float
    column: SoilColumn
    pk: float
    datum: float
    """The level from which the depth correction counts."""

    @cached_property
    def pc(self) -> float:
        """Overburden at the base, kPa."""
        return self.column.overburden(self.base)

    @property
    def self_weight(self) -> float:
        """Gk/A, kPa."""
        return _self_weight(self.column, self.base)

    def embedment(self, level: float) -> tuple[float, float]:
        """The depth of a level below the datum, and γm over that depth."""
        return max(self.datum - level, 0.0), self.column.mean_unit_weight(self.datum, level)


@dataclass(frozen=True, eq=False)
class Footing:
    """A foundation with its load and its stations. The first station is at the centroid."""

    foundation: Foundation
    load: Load
    stations: tuple[Station, ...]
    depth_from: DepthFrom = "finished"

    @property
    def mark(self) -> str:
        return self.foundation.mark

    @property
    def pk(self) -> float:
        """Mean base pressure, kPa."""
        return self.stations[0].pk

    @cached_property
    def overturning(self) -> Floats:
        """N·e: the moment as a vector that points to the side it presses down, kN·m east and north."""
        x = outlines.direction(0.0 if self.load.map_axes else self.foundation.axis)
        return self.load.My * x - self.load.Mx * outlines.left_of(x)

    def net_pressure(self, station: Station, *, lasting: bool = False) -> float:
        """pk − pc, kPa, and never negative. If `lasting`, it is p0, with Fq in place of Fk where that is given."""
        Fk, Fq = self.load.Fk, self.load.Fq
        passing = (Fk - Fq) / self.foundation.area if lasting and Fk is not None and Fq is not None else 0.0
        return max(station.pk - passing - station.pc, 0.0)

    def layers_under(self, station: Station, depth: float) -> list[Layer]:
        """The layers from `depth` below the base downwards; refused where the profile ends above that."""
        level = station.base - depth
        layers = station.column.below(level)
        if not layers:
            raise InputError(
                f"the soil profile ends at level {station.column.bottom:.2f}, "
                f"but {self.mark} needs to know the soil under level {level:.2f}",
                place="ground",
                mend="Extend the layers downwards from the site investigation, and check that the levels share a datum",
            )
        return layers


def stand(loaded: Sequence[tuple[Foundation, Load, DepthFrom]], ground: Ground) -> list[Footing]:
    """Put foundations on the ground. Stations that would repeat one another are left out."""
    plans = shapely.simplify([foundation.outline for foundation, _, _ in loaded], 0.05)
    edges = shapely.segmentize(plans, STATION_SPACING + 1e-6)
    points = [
        np.concatenate([[foundation.centre], shapely.get_coordinates(edge)])
        for (foundation, _, _), edge in zip(loaded, edges, strict=True)
    ]
    columns = ground.columns_at(np.concatenate([np.empty((0, 2)), *points]))
    footings = []
    for (foundation, load, depth_from), own in zip(loaded, points, strict=True):
        small = not any(foundation.gradient) and foundation.extent.length <= STATION_SPACING + 1e-6
        stations: dict[tuple, Station] = {}
        for (east, north), base in zip(own.tolist(), foundation.base_at(own).tolist(), strict=True):
            column = next(columns)
            station = _station(foundation, load, depth_from, (east, north), base, column)
            # A small footing averages out a layer that merely thickens, but not a change of soil.
            soils = (soil for soil, _, _ in column.parts(base, column.bottom))
            stations.setdefault(tuple(soils) if small else (round(base, 6), column), station)
        footings.append(Footing(foundation, load, tuple(stations.values()), depth_from))
    return footings


def stations_at(footing: Footing, points: Floats, ground: Ground) -> tuple[Station, ...]:
    """Any points (n, 2) of a footing as stations."""
    foundation, centre = footing.foundation, footing.stations[0]
    plan = [(east, north) for east, north in points.tolist()]
    if plan == [centre.point]:
        return (centre,)
    places = zip(plan, foundation.base_at(points).tolist(), ground.columns_at(points), strict=True)
    return tuple(
        centre if point == centre.point else _station(foundation, footing.load, footing.depth_from, point, base, column)
        for point, base, column in places
    )


def _station(
    foundation: Foundation, load: Load, depth_from: DepthFrom, point: Point, base: float, column: SoilColumn
) -> Station:
    if base > column.finished + _BASE_ABOVE_GROUND:
        raise InputError(
            f"the underside of {foundation.mark} (level {base:.3f}) is above the finished ground "
            f"({column.finished:.3f})",
            place="ground",
            mend="Give the ground and the foundations on the same datum, or leave this one out with `select`",
        )
    datum = column.finished if depth_from == "finished" else min(column.original, column.finished)
    pk = _base_pressure(foundation, load, _self_weight(column, base))
    if foundation.kind == "floor":
        # A floor is level and the ground may not be. Its load comes on top of any soil above that level.
        pk += column.overburden(base)
    return Station(point=point, base=base, column=column, pk=pk, datum=datum)


def _self_weight(column: SoilColumn, base: float) -> float:
    return bearing.self_weight_pressure(d=max(column.finished - base, 0.0), submerged=column.submerged(base))


def _base_pressure(foundation: Foundation, load: Load, self_weight: float) -> float:
    if load.Fk is not None:
        return load.Fk / foundation.area + (0.0 if load.includes_self_weight else self_weight)
    if load.pressure is None:
        raise InputError(f"{foundation.mark} has no load", place="loads", mend="Give it an Fk or a pressure")
    return load.pressure
