"""What each further treatment buys: settlement, distortion and quantities side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.bearing.spreading import BearingSupport, neighbourhoods
from calc.bearing.untreated import check_untreated
from calc.core.phrases import say
from calc.fills.treated import TreatedFill
from calc.ground.model import Ground
from calc.piles.capacity import section
from calc.selection.candidates import Menu
from calc.selection.optimiser import Choices, binding, score
from calc.settlement.deformation import Movement
from calc.settlement.model import SettlementModel
from calc.structure.footings import restand

TITLES = {
    "untreated": say("Untreated"),
    "tamped": say("Tamped"),
    "grouted": say("Grouted"),
    "tamped-and-grouted": say("Tamped and grouted"),
    "uniform": say("Uniform piles"),
    "levelled": say("Levelled piles"),
    "given": say("Piles as given"),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Piled:
    """One way of piling a site."""

    movements: Sequence[Movement]
    """Of each footing."""
    passes: bool
    count: int
    volume: float
    cost: float | None


@dataclass(frozen=True, kw_only=True)
class Variant:
    """One row of the comparison. Settlements are in mm, and None where a modulus is missing."""

    name: str
    settlement: float | None
    """The greatest."""
    differential: float | None
    """The greatest difference between two points that are compared."""
    distortion: float | None
    """The greatest of those differences over its distance."""
    passed: bool | None
    """Whether the checks on bearing and settlement hold."""
    tamped_area: float
    grouted_volume: float
    pile_count: int = 0
    pile_volume: float = 0.0
    pile_cost: float | None = None
    settlements: Mapping[str, float]
    """The greatest of each foundation or floor for which it is known, by mark."""


def piled(
    model: SettlementModel,
    menus: Mapping[int, Menu],
    fixed: Mapping[int, Movement],
    choices: Sequence[Choices],
    picks: Sequence[int],
) -> Piled:
    """The site with one row of each menu of piles. The footings that have no menu move as is `fixed`."""
    options = [option for index, menu in menus.items() if (option := menu.entries[picks[index]][1])]
    shortfall, excess, cost = score(choices, binding(choices, model.pairs), picks)
    rates = [row.pile.rate for menu in menus.values() for _, row in menu.entries if row]
    return Piled(
        movements=[fixed.get(index) or menus[index].movement.row(pick) for index, pick in enumerate(picks)],
        passes=not (shortfall or excess),
        count=sum(len(option.lengths) for option in options),
        volume=sum((float(option.lengths.sum()) * section(d=option.pile.diameter) for option in options), 0.0),
        cost=cost if rates and all(rates) else None,
    )


def compare(
    model: SettlementModel, fill: TreatedFill, pilings: Mapping[str, Piled], spread_angle: float | None
) -> list[Variant]:
    """The bare ground after each treatment of the fill, then the whole design with each piling."""
    stages = {"untreated": TreatedFill()}
    if fill.zones:
        stages["tamped"] = replace(fill, grouting=None)
    if fill.grouting:
        stages["tamped-and-grouted" if fill.zones else "grouted"] = fill
    variants = []
    for name, stage in stages.items():
        ground = replace(model.ground, treatment=stage)
        variant = _variant(model, name, stage, model.settle_bare(ground))
        variants.append(replace(variant, passed=variant.passed and _bears(model, ground, spread_angle)))
    for name, piles in pilings.items():
        variant = _variant(model, name, fill, piles.movements)
        variants.append(
            replace(
                variant,
                passed=piles.passes and variant.passed,
                pile_count=piles.count,
                pile_volume=piles.volume,
                pile_cost=piles.cost,
            )
        )
    return variants


def _bears(model: SettlementModel, ground: Ground, spread_angle: float | None) -> bool:
    """Whether every footing passes in bearing on the bare ground."""
    footings = restand(model.footings, ground)
    seats = [BearingSupport(footing, soil_angle=spread_angle) for footing in footings]
    return all(check_untreated(*place).passed for place in neighbourhoods(seats))


def _variant(model: SettlementModel, name: str, fill: TreatedFill, movements: Sequence[Movement]) -> Variant:
    values, compared = [each.settlement[0] for each in movements], [each.compared[0] for each in movements]
    known = all(np.isfinite(each).all() for each in values)
    differences, lengths = [np.zeros(1)], [np.ones(1)]
    for own, each in zip(model.deformations, movements, strict=True):
        if len(own.lengths):
            differences.append(1000 * own.slopes(each.profile[0]) * own.lengths)
            lengths.append(own.lengths)
    gaps = np.array([abs(compared[p.first[0]][p.first[1]] - compared[p.second[0]][p.second[1]]) for p in model.pairs])
    difference, length = (
        np.concatenate([*differences, gaps]),
        np.concatenate([*lengths, [p.length for p in model.pairs]]),
    )
    within = (gaps <= [pair.limit for pair in model.pairs]).all() and all(
        own.utilisation(each)[0] <= 1 + 1e-9 for own, each in zip(model.deformations, movements, strict=True)
    )
    return Variant(
        name=name,
        settlement=max(float(each.max()) for each in values) if known else None,
        differential=float(difference.max()) if known else None,
        distortion=float((difference / (1000 * length)).max()) if known else None,
        passed=bool(within) if known else None,
        tamped_area=sum((zone.area for zone in fill.zones), 0.0),
        grouted_volume=fill.grouting.treated_volume if fill.grouting else 0.0,
        settlements={
            f.mark: float(each.max()) for f, each in zip(model.footings, values, strict=True) if np.isfinite(each).all()
        },
    )
