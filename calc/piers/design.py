"""The piers of a whole site: the least rock that meets the limits on bearing and settlement."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from scipy.spatial import KDTree

from calc.bearing.spreading import Neighbourhood
from calc.core.checks import Check, Clause, Finding, Findings, Notice, NotMade, advised, gather, governing
from calc.core.phrases import say
from calc.ground.soils import LEVEL_TOLERANCE
from calc.piers.groups import PierGroup
from calc.piers.lengths import bearing_layers
from calc.piers.options import PierOptions
from calc.piers.settings import PierSettings
from calc.selection.optimiser import Choices, level
from calc.settlement.model import Settled, SettlementModel
from calc.structure.floor_loads import CLEAR_OF_FOOTINGS
from calc.structure.foundations import Foundation
from calc.structure.limits import SAFE_DISTANCE

REPLACEMENT = Clause("JGJ 79-2012 6.3.5", "unconfirmed")
CLEARANCE = Clause(say("Tops of piers may touch, and not overlap"), "unconfirmed")


@dataclass(frozen=True, kw_only=True, eq=False)
class Piering:
    """The mappings are by the footing's index."""

    groups: Mapping[int, PierGroup] = field(default_factory=dict)
    settled: Mapping[int, Settled] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)


def design_piers(
    model: SettlementModel,
    places: Sequence[tuple[Neighbourhood, int]],
    settled: Sequence[Settled],
    settings: Mapping[int, PierSettings],
    following: Collection[int],
    others: Sequence[Foundation],
) -> Piering:
    """Give piers to every footing that has `settings`. Those `following` are levelled to the piers afterwards."""
    if not settings:
        return Piering()
    seats = [among.seats[index] for among, index in places]
    tree, tables = shapely.STRtree([other.outline for other in others]), {}
    for index, own in settings.items():
        reach = max(2 * own.top_radius, CLEAR_OF_FOOTINGS)
        near = sorted(tree.query(seats[index].footing.foundation.outline, "dwithin", reach).tolist())
        tables[index] = PierOptions(model, index, seats[index], own, [others[at] for at in near])
    choices = [
        tables[index].choices()
        if index in tables
        else Choices.fixed(model.movement(index, state).compared * (np.nan if index in following else 1))
        for index, state in enumerate(settled)
    ]
    picks = level(choices, model.pairs, None)
    assert picks is not None
    groups = {index: table.rows[picks[index]] for index, table in tables.items()}
    found: list[Finding] = []
    for index, group in groups.items():
        found += [advised(tables[index].check(group), pier_advice(group.settings)), *_caveats(tables[index], group)]
        found += _toe_findings(tables[index], group)
    return Piering(
        groups=groups,
        settled={index: tables[index].settle([group]) for index, group in groups.items()},
        findings=gather(*found, *governing(_overlaps(list(groups.values())))),
    )


def pier_advice(settings: PierSettings) -> str:
    """What to do about a footing that fails on these piers."""
    if settings.count or settings.spacing or settings.length:
        return say("Leave count, spacing and length out of {place} to have them sized.", place=settings.place)
    return say("No layout of piers meets every limit. Enlarge the base, prove an fsk, lengthen them, or use piles.")


def shaken(groups: Sequence[PierGroup], existing: Sequence[Foundation]) -> Iterator[NotMade]:
    """The hammers shake and heave the ground, as those of dynamic compaction do."""
    reason = say("Piers are rammed within {safe:g} m of it, and the vibration is not calculated.", safe=SAFE_DISTANCE)
    for old in existing:
        if any(old.outline.dwithin(shapely.multipoints(group.points), SAFE_DISTANCE) for group in groups):
            yield NotMade(old.mark, "vibration", reason)


def _caveats(table: PierOptions, group: PierGroup) -> Iterator[Finding]:
    mark, settings = group.foundation.mark, group.settings
    yield from (Notice(mark, text, "pier-model-range") for text in group.capacity.warnings)
    if settings.design_on == "ultimate":
        text = say(
            "The piers are designed on a research model that one load test supports. "
            "Its plane-strain value is shown beside it. Prove the capacity on site."
        )
        yield Notice(mark, text, "pier-model")
    if table.lacking_fak:
        reason = say("Settlement on piers is not calculated: the soil between has no fak.")
        yield NotMade(mark, "settlement", reason, key=f"{table.lacking_fak[0].place}.fak")
    elif group.fspk <= min(fak or 0.0 for fak in table.faks):
        text = say("The piers add nothing: fspk is no more than fak. The ground keeps its own values.")
        yield Notice(mark, text, "columns-add-nothing")
    if group.foundation.widths[0] ** 2 < 4 * group.mean_area / np.pi:
        text = say("The base is narrower than a pier. Only the part of the pier under it is counted.")
        yield Notice(mark, text, "piers-past-edge")
    elif _least_inset(group) < np.sqrt(group.mean_area / np.pi) - 1e-3:
        text = say("Piers reach past the edge of the base. Only the part under it is counted.")
        yield Notice(mark, text, "piers-past-edge")
    yield from _unproven_capacity(table, group)


def _unproven_capacity(table: PierOptions, group: PierGroup) -> Iterator[NotMade]:
    mark, settings = group.foundation.mark, group.settings
    for soil in table.without_strength:
        reason = say("The piers may bulge in {soil}, which lacks c or phi.", soil=soil.name)
        yield NotMade(mark, "pier-capacity", reason, key=f"{soil.place}.{'c' if soil.c is None else 'phi'}")
    if settings.delta > settings.phi / 3:
        reason = say("δ is over a third of φp, where Coulomb's Kp overstates the capacity.")
        yield NotMade(mark, "pier-capacity", reason, key=f"{settings.place}.delta")
    heads = ((s.column, s.base - settings.bedding) for s in table.stations)
    passed = (layer.soil for column, head in heads for layer in column.between(head, head - group.length))
    if any(soil.fak and soil.fak < settings.fsk for soil in passed):
        reason = say("The given fsk is more than the fak of a soil between the piers. Prove it by load test.")
        yield NotMade(mark, "pier-capacity", reason, key=f"{settings.place}.fsk")


def _least_inset(group: PierGroup) -> float:
    return float(shapely.distance(group.foundation.outline.boundary, shapely.points(group.points)).min())


def _toe_findings(table: PierOptions, group: PierGroup) -> Iterator[Finding]:
    mark, settings = group.foundation.mark, group.settings
    if not settings.length:
        yield advised(
            gather(
                Check(
                    subject=mark,
                    name="pier-length",
                    title=say("Depth to the bearing layer"),
                    clause=REPLACEMENT,
                    formula="h ≤ max_length",
                    substituted=f"{group.length:.2f} ≤ {settings.max_length:g}",
                    value=group.length,
                    limit=settings.max_length,
                    unit="m",
                )
            ),
            say("The hammers do not reach firm soil. Use piles, or raise max_length after a trial."),
        )
    elif group.length > settings.max_length:
        reason = say("The piers are longer than max_length. Prove by trial that the hammers reach.")
        yield NotMade(mark, "pier-length", reason, key=f"{settings.place}.max_length")
    if table.lengthened:
        text = say("The piers go on through a firm layer, on which they would fail. Prove by trial that they can.")
        yield NotMade(mark, "pier-length", text)
    for station in table.stations:
        toe = station.base - settings.bedding - group.length
        firm = bearing_layers(station, settings)
        if not any(layer.top >= toe - LEVEL_TOLERANCE for layer in firm):
            reason = say("The toes are not shown to stand on firm soil, which the pier model assumes.")
            yield NotMade(mark, "pier-capacity", reason, key=f"{settings.place}.length")
        if any(layer.soil.rock and layer.top > toe + settings.round_to + LEVEL_TOLERANCE for layer in firm):
            yield Notice(
                mark,
                say("Rock lies above the toe level in places. Piers there will stop short, on it."),
                "piers-stop-on-rock",
            )


def _overlaps(groups: Sequence[PierGroup]) -> Iterator[Check]:
    """A failed check wherever the piers of two foundations cut into each other."""
    owners = [group for group in groups for _ in range(group.count)]
    centres = np.concatenate([group.points for group in groups])
    for first, second in sorted(KDTree(centres).query_pairs(max(group.diameter for group in groups) - 1e-3)):
        apart = float(np.linalg.norm(centres[first] - centres[second]))
        if apart < (least := (owners[first].diameter + owners[second].diameter) / 2) - 1e-3:
            yield Check(
                subject=" – ".join(owners[pier].foundation.mark for pier in (first, second)),
                name="pier-clearance",
                title=say("Distance between piers"),
                clause=CLEARANCE,
                formula="s ≥ R1 + R2",
                substituted=f"{apart:.3f} ≥ {least:.3f}",
                value=apart,
                limit=least,
                unit="m",
                relation=">=",
                advice=say("Join the foundations into one outline, or use a smaller hammer."),
            )
