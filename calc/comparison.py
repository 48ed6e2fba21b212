"""What each further treatment buys: settlement, distortion and quantities side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from calc.fills.treated import TreatedFill
from calc.footings import stand
from calc.ground import Ground
from calc.mesh import Floats
from calc.phrases import say
from calc.settlement.model import SettlementModel
from calc.spreading import Seat, neighbourhoods
from calc.untreated import check_untreated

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

    settlement: Sequence[Floats]
    """At the points of each footing."""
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


def compare(
    model: SettlementModel, fill: TreatedFill, piled: Mapping[str, Piled], spread_angle: float | None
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
        values = [state.values[0] for state in model.settle_bare(ground)]
        variant = _variant(model, name, stage, values)
        variants.append(replace(variant, passed=variant.passed and _bears(model, ground, spread_angle)))
    for name, piles in piled.items():
        variant = _variant(model, name, fill, piles.settlement)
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
    footings = stand([(footing.foundation, footing.load, footing.depth_from) for footing in model.footings], ground)
    seats = [Seat(footing, soil_angle=spread_angle) for footing in footings]
    return all(check_untreated(*place).passed for place in neighbourhoods(seats))


def _variant(model: SettlementModel, name: str, fill: TreatedFill, values: Sequence[Floats]) -> Variant:
    known = all(np.isfinite(each).all() for each in values)
    gaps = [(abs(float(values[p.first[0]][p.first[1]] - values[p.second[0]][p.second[1]])), p) for p in model.pairs]
    within = all(each.max() <= limits.total.value for each, limits in zip(values, model.limits, strict=True))
    return Variant(
        name=name,
        settlement=max(float(each.max()) for each in values) if known else None,
        differential=max((gap for gap, _ in gaps), default=0.0) if known else None,
        distortion=max((gap / (1000 * pair.length) for gap, pair in gaps), default=0.0) if known else None,
        passed=within and all(gap <= pair.limit for gap, pair in gaps) if known else None,
        tamped_area=sum((zone.area for zone in fill.zones), 0.0),
        grouted_volume=fill.grouting.treated_volume if fill.grouting else 0.0,
        settlements={
            f.mark: float(each.max()) for f, each in zip(model.footings, values, strict=True) if np.isfinite(each).all()
        },
    )
