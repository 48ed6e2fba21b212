"""DJP piles."""

from collections.abc import Iterator
from functools import partial

from calc.core.phrases import say, say_in
from calc.ground.model import Ground
from calc.piles.groups import PileGroup
from calc.piles.working import CLAUSES, pile_working
from calc.structure.footings import LoadedFoundation
from geoplugin.report.document import Block, Paragraph, Table
from geoplugin.report.parts import Chapter, Treated, given, number, steps_table
from geoplugin.run import Design


def chapter(design: Design) -> Chapter | None:
    if not (groups := design.pile_groups):
        return None
    method = say(
        "A pile carries the lesser of what the ground gives it and what its body bears, and a group is rated on its "
        "weakest pile. The base is checked against fspk, and the soil under the treated block as a weaker layer, "
        "where Σσz is the elastic stress from all other loads. Piles that are not given are chosen to meet the "
        "limits on bearing and settlement at the least volume or cost."
    )
    moment = say(
        "Of a moment, the soil takes Ms at a mean pressure ps, and the piles take Mp by their lever arms at a mean "
        "load Nk. Neither may go past 1.2 times its capacity, or into tension. The vertical load is shared in the way "
        "that leaves most for the moment."
    )
    header = (
        say("Mark"),
        say_in("count", "Piles"),
        "d, m",
        say("Longest, m"),
        say("In all, m"),
        "Ra, kN",
        "m",
        "fspk, kPa",
    )
    rows = [
        (g.foundation.mark, str(g.count), number(g.diameter), number(g.length), number(float(g.lengths.sum())))
        + (number(g.Ra, 1), number(g.replacement_ratio, 4), number(g.fspk, 1), number(g.volume))
        for g in groups
    ]
    treated = {
        g.foundation.mark: Treated(
            label=say("piles, {count} φ{diameter:.0f}", count=g.count, diameter=1000 * g.diameter),
            working=partial(_working, g, design.scheme.ground),
        )
        for g in groups
    }
    blocks: list[Block] = [Paragraph(method)]
    if any(check.name == "pile-moment" for check in design.checks):
        blocks.append(Paragraph(moment))
    blocks.append(Table(say("Pile groups"), (*header, say("Volume, m³")), rows))
    return Chapter(title=say("DJP piles"), blocks=blocks, clauses=CLAUSES, treated=treated)


def _working(group: PileGroup, ground: Ground, footing: LoadedFoundation) -> Iterator[Block]:
    if not (working := pile_working(group, footing, ground)):
        yield Paragraph(say("The capacity of the piles is not calculated: see the checks not made."))
        return
    caption = say(
        "The weakest pile, {id}: head at level {head:.3f}, {length:.2f} m long, toe on {soil} with qp = {qp} kPa",
        id=working.id,
        head=working.head,
        length=working.length,
        soil=working.toe.name,
        qp=given(working.toe.qp),
    )
    rows = [(soil.name, number(length, 3), given(qs), number(force)) for soil, length, qs, force in working.shaft]
    total = ("Σ", number(working.length, 3), "", number(working.resistance))
    yield Table(caption, (say("Soil"), "li, m", "qsi, kPa", "qsi·li, kN/m"), [*rows, total])
    yield steps_table(say("Capacity of the piles and of the composite ground"), working.steps)
