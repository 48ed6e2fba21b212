"""What is checked of a chosen pier group besides its bearing, and what is left open."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import shapely

from calc.core.checks import Check, Clause, Finding, Notice, NotMade, advised, gather
from calc.core.phrases import say
from calc.ground.soils import LEVEL_TOLERANCE
from calc.piers.groups import PierGroup
from calc.piers.lengths import bearing_layers

if TYPE_CHECKING:
    from calc.piers.options import PierOptions

REPLACEMENT = Clause("JGJ 79-2012 6.3.5", "unconfirmed")


def caveats(table: "PierOptions", group: PierGroup) -> Iterator[Finding]:
    mark, settings = group.foundation.mark, group.settings
    yield from (Notice(mark, text, "pier-model-range") for text in group.capacity.warnings)
    if settings.design_on == "ultimate":
        text = say(
            "The piers are designed on a research model that one load test supports. "
            "Its plane-strain value is shown beside it. Prove the capacity on site."
        )
        yield Notice(mark, text, "pier-model")
    if table.beneath.lacking_fak:
        reason = say("Settlement on piers is not calculated: the soil between has no fak.")
        yield NotMade(mark, "settlement", reason, key=f"{table.beneath.lacking_fak[0].place}.fak")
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
    yield from _toe_findings(table, group)


def _unproven_capacity(table: "PierOptions", group: PierGroup) -> Iterator[NotMade]:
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


def _toe_findings(table: "PierOptions", group: PierGroup) -> Iterator[Finding]:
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
