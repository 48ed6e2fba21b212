"""What stands on a slope and behind its crest, as loads on a section."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np
import shapely

from calc.core.arrays import Floats
from calc.slopes.lines import FallLine, Profile, margin
from calc.stability.section import Surcharge
from calc.structure.footings import LoadedFoundation
from calc.structure.foundations import Foundation

BEHIND_THE_CREST = 1.0
"""Where the surcharge starts, m. Our own rule, unconfirmed."""
LEAST_SETBACK, WIDEST_FOR_SETBACK = 2.5, 3.0
_USABLE_BENCH = 6.0
"""A wider bench than this carries the surcharge too, m."""
_BAND, _SLICE = 6.0, 1.0
"""A base that is no plain rectangle in the section loads it with its mean over a band, in slices of this width, m."""


def least_setback(*, b: float, d: float, tan_beta: float, strip: bool) -> float:
    """a ≥ 3.5·b − d/tanβ for a strip and 2.5·b − d/tanβ for a rectangle, and at least 2.5 m. GB 50007-2011 5.4.2.

    b: the side of the base that is square to the crest, m; the rule holds up to 3 m.
    d: the depth of the base, m.
    tan_beta: the gradient of the slope.
    """
    return max((3.5 if strip else 2.5) * b - d / tan_beta, LEAST_SETBACK)


@dataclass(frozen=True, kw_only=True)
class Setback:
    """Of a footing from a crest, in metres. It is reported, and the slip check decides."""

    mark: str
    distance: float
    required: float | None
    """None where the base is too wide for the rule."""


def surcharges(profile: Profile, pressure: float) -> list[Surcharge]:
    """Behind the crest, and on any bench that is wide enough to work on."""
    stretches = [(profile.crest[0], profile.ground[-1, 0])]
    stretches += [
        (x0, x1)
        for (x0, z0), (x1, z1) in pairwise(profile.ground.tolist())
        if profile.toe[0] < x0
        and x1 < profile.crest[0]
        and x1 - x0 > _USABLE_BENCH
        and z1 - z0 < profile.line.gradient * (x1 - x0)
    ]
    return [Surcharge(start + BEHIND_THE_CREST, end, pressure) for start, end in sorted(stretches) if pressure]


@dataclass(frozen=True, eq=False)
class Buildings:
    """The foundations and floors of a site, each with its net pressure in kPa."""

    bases: Sequence[Foundation] = ()
    pressures: Sequence[float] = ()

    @classmethod
    def of(cls, footings: Sequence[LoadedFoundation]) -> "Buildings":
        """Each at its greatest net pressure, under its heaviest load case."""
        pressures = [max(map(footing.net_pressure, footing.stations)) for footing in footings]
        return cls([footing.foundation for footing in footings], pressures)

    def behind(self, profile: Profile, aside: float) -> list[int]:
        """Those on the slope or within its section behind it, and no further than `aside` from the line."""
        corners = [(x, y) for x in (profile.toe[0], profile.ground[-1, 0]) for y in (-aside, aside)]
        line = profile.line
        plan = line.origin + np.array(corners) @ np.array([line.uphill, line.uphill[::-1] * (-1, 1)])
        return sorted(self._tree.query(shapely.multipoints(plan).convex_hull, predicate="intersects").tolist())

    def loads_on(self, profile: Profile, surcharge: float) -> tuple[list[Surcharge], list[Setback]]:
        """A footing is spread along the crest over its own length plus its distance from the crest.

        It shares the ground between itself and the next footing half and half. A floor adds what it weighs more than
        the surcharge.
        """
        near = self.behind(profile, margin(profile.height) / 2)
        plans = {index: shapely.transform(self.bases[index].outline, profile.line.local) for index in near}
        boxes = {index: plan.bounds for index, plan in plans.items() if self.bases[index].kind != "floor"}
        loads, setbacks = list[Surcharge](), list[Setback]()
        for index, plan in plans.items():
            base, pressure = self.bases[index], self.pressures[index]
            if base.kind == "floor":
                loads += _in_band(plan, profile, max(pressure - surcharge, 0.0), None, band=0.01)
                continue
            first, right, last, left = boxes[index]
            if plan.envelope.area > 1.5 * plan.area and max(last - first, left - right) > _BAND:
                found = list(_in_band(plan, profile, pressure, base.base_level, band=_BAND))
            else:
                right, left = _spread(index, boxes, max(first - profile.crest[0], 0.0))
                spread = pressure * base.area / ((last - first) * (left - right))
                found = [Surcharge(first, last, spread, base.base_level)] if right <= 1e-6 and left > -1e-6 else []
            if found:
                loads += found
                setbacks.append(_setback(base, first, last, profile))
        end = profile.ground[-1, 0]
        return [
            _within(load, profile.ground[0, 0], end) for load in loads if load.pressure and load.start < end
        ], setbacks

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([base.outline for base in self.bases])


def _within(load: Surcharge, start: float, end: float) -> Surcharge:
    return Surcharge(max(load.start, start), min(load.end, end), load.pressure, load.level)


def _spread(index: int, boxes: dict[int, tuple[float, ...]], distance: float) -> tuple[float, float]:
    """From where to where along the crest a footing's load acts."""
    first, right, last, left = boxes[index]
    row = [box for other, box in boxes.items() if other != index and box[0] < last and box[2] > first]
    to_right = min([distance, *(right - box[3] for box in row if box[1] + box[3] < right + left)])
    to_left = min([distance, *(box[1] - left for box in row if box[1] + box[3] >= right + left)])
    return right - max(to_right, 0.0) / 2, left + max(to_left, 0.0) / 2


def _in_band(
    plan: shapely.Geometry, profile: Profile, pressure: float, level: float | None, *, band: float
) -> Iterator[Surcharge]:
    first, last = max(plan.bounds[0], profile.toe[0]), min(plan.bounds[2], profile.ground[-1, 0])
    edges: Floats = np.linspace(first, last, max(math.ceil((last - first) / _SLICE), 1) + 1)
    cells = shapely.box(edges[:-1], -band / 2, edges[1:], band / 2)
    shares = (shapely.area(shapely.intersection(cells, plan)) / shapely.area(cells)).round(3) if last > first else []
    for share, run in groupby(range(len(shares)), key=lambda cell: float(shares[cell])):
        if share and (numbers := list(run)):
            yield Surcharge(float(edges[numbers[0]]), float(edges[numbers[-1] + 1]), share * pressure, level)


def _setback(base: Foundation, first: float, last: float, profile: Profile) -> Setback:
    b, d = last - first, float(np.interp(first, *profile.ground.T)) - base.base_level
    tan_beta = profile.height / max(profile.crest[0] - profile.toe[0], 1e-3)
    required = (
        least_setback(b=b, d=d, tan_beta=tan_beta, strip=base.continuous) if b <= WIDEST_FOR_SETBACK + 1e-6 else None
    )
    return Setback(mark=base.mark, distance=first - profile.crest[0], required=required)


def passes_under(line: FallLine, base: Foundation) -> float:
    """How far to the side of a line the nearest part of a base lies, m."""
    aside = line.local(shapely.get_coordinates(base.outline))[:, 1]
    return max(float(aside.min()), -float(aside.max()), 0.0)
