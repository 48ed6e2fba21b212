"""Settlements as results, and their checks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.checks import Check, Finding, Findings, Notice, NotMade, gather, governing
from calc.footings import Station
from calc.foundations import Foundation
from calc.ground import Point
from calc.mesh import Floats
from calc.phrases import say
from calc.settlement.model import Pair, Settled, SettlementModel
from calc.settlement.summation import Sums
from calc.soils import LEVEL_TOLERANCE

CHECK_NAMES = ("settlement", "differential-settlement", "local-tilt")
CREEP = say("Settlement leaves out creep and wetting of the fill under its own weight.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Settlement:
    """Of one foundation or floor, in mm."""

    foundation: Foundation
    points: Floats
    values: Floats
    """At each point."""
    greatest: tuple[Station, Sums]
    """The point that settles most, and its working."""

    @property
    def value(self) -> float:
        """At the centroid; the greatest, where the centroid does not lie on the base."""
        return float(self.values[0] if tuple(self.points[0]) == self.foundation.centre else self.values.max())


@dataclass(frozen=True, kw_only=True)
class Difference:
    """Between two points that are compared."""

    ends: tuple[Point, Point]
    check: Check


def check_settlement(
    model: SettlementModel, settled: Sequence[Settled], advice: Sequence[str]
) -> tuple[dict[str, Settlement], list[Difference], Findings]:
    """Check every footing, on its final treatment. `advice` says, for each, what would make it settle less."""
    settlements = {}
    found: list[Finding] = []
    for index, (footing, state) in enumerate(zip(model.footings, settled, strict=True)):
        if soil := state.missing():
            reason = say("Settlement is not calculated: {key} is not given.", key=f"{soil.place}.Es")
            found.append(NotMade(footing.mark, "settlement", reason))
        elif np.isfinite(state.values).all():
            points = np.array([station.point for station in model.points[index]])
            most = int(state.values[0].argmax())
            greatest = model.points[index][most], state.sums[most]
            settlements[footing.mark] = Settlement(
                foundation=footing.foundation, points=points, values=state.values[0], greatest=greatest
            )
            limits = model.limits[index]
            found += [_total(model, index, state, advice[index]), *limits.default("settlement", limits.total)]
            found += _caveats(model, index, state)
    differences = []
    for pair in model.pairs if settlements else ():
        marks = [model.footings[index].mark for index, _ in (pair.first, pair.second)]
        if all(mark in settlements for mark in marks):
            first, second = (model.points[index][number].point for index, number in (pair.first, pair.second))
            differences.append(Difference(ends=(first, second), check=_difference(model, pair, settled, advice)))
            found += model.limits[pair.first[0]].default(pair.kind, pair.ratio)
        else:
            reason = say("Differential settlement is not checked against a neighbour whose settlement is unknown.")
            found += [NotMade(mark, "differential-settlement", reason) for mark in marks if mark in settlements]
    return settlements, differences, gather(*found, *governing(difference.check for difference in differences))


def _total(model: SettlementModel, index: int, state: Settled, advice: str) -> Check:
    sums, limit = state.sums[int(state.values[0].argmax())], model.limits[index].total
    check = Check(
        subject=model.footings[index].mark,
        name="settlement",
        title=say("Settlement"),
        clause=limit.clause,
        formula="ψ·βgz·Σ Ai/Esi ≤ [s]",
        substituted=f"{sums.factor[0]:.3f} × {sums.rigid_base[0]:.3f} × {sums.raw[0]:.2f} ≤ {limit.value:g} "
        f"(Ēs = {sums.modulus[0]:.2f}, zn = {sums.depth[0]:.2f})",
        value=float(sums.settlement[0]),
        limit=limit.value,
        unit="mm",
    )
    return check if check.passed else replace(check, advice=advice)


def _difference(model: SettlementModel, pair: Pair, settled: Sequence[Settled], advice: Sequence[str]) -> Check:
    first, second = (float(settled[index].values[0, number]) for index, number in (pair.first, pair.second))
    along = pair.kind == "local_tilt"
    check = Check(
        subject=" – ".join(dict.fromkeys(model.footings[index].mark for index, _ in (pair.first, pair.second))),
        name="local-tilt" if along else "differential-settlement",
        title=say("Local tilt") if along else say("Differential settlement"),
        clause=pair.ratio.clause,
        formula=f"|s1 − s2| ≤ {pair.ratio.value:g}·l",
        substituted=f"|{first:.2f} − {second:.2f}| ≤ {pair.ratio.value:g} × {1000 * pair.length:.0f}",
        value=abs(first - second),
        limit=pair.limit,
        unit="mm",
    )
    if check.passed:
        return check
    lower = (pair.first if first > second else pair.second)[0]
    text = say("{mark} settles more. {advice}", mark=model.footings[lower].mark, advice=advice[lower])
    return replace(check, advice=text)


def _caveats(model: SettlementModel, index: int, state: Settled) -> Iterator[Notice | NotMade]:
    foundation = model.footings[index].foundation
    mark = foundation.mark
    if foundation.kind == "raft":
        yield NotMade(mark, "tilt", say("The tilt of a raft is not checked."))
    for station, sums in zip(model.points[index], state.sums, strict=True):
        column = station.column
        if station.base > column.original + LEVEL_TOLERANCE:
            yield Notice(mark, CREEP)
        natural = column.below(min(station.base, column.original))
        filled = column.finished > column.original + LEVEL_TOLERANCE
        if filled and model.ground.fill_settled and natural and not natural[0].soil.rock:
            text = say(
                "The fill lies on compressible soil, which is taken to have finished settling under it. "
                "If it has not, set fill_settled = false in [ground]."
            )
            yield Notice(mark, text)
        if station.base - sums.depth[0] < column.bottom - LEVEL_TOLERANCE:
            yield Notice(mark, say("Settlement reaches below the soil profile, so its last layer is taken to go on."))
        rock = next((layer.top for layer in natural if layer.soil.rock), -math.inf)
        reached = station.base - sums.depth[0]
        if filled and not model.ground.fill_settled and reached > max(rock, column.bottom) + LEVEL_TOLERANCE:
            text = say(
                "The sum ends at the depth of GB 50007 5.3.7. The fill's weight also compresses the soil below that, "
                "which is left out."
            )
            yield Notice(mark, text)
        if any(not layer.soil.rock and layer.top < rock for layer in natural):
            yield Notice(mark, say("Settlement ends on the first rock, and leaves out the soil under it."))
