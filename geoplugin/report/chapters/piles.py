"""Bonded piles."""

from collections.abc import Iterator, Sequence

from calc.core.phrases import say
from calc.ground.model import Ground
from calc.piles.groups import PileGroup
from calc.piles.working import CLAUSES, ETA_RULE, pile_working
from calc.structure.footings import LoadedFoundation
from geoplugin.report.chapters.columns import column_chapter
from geoplugin.report.document import Block, Paragraph, Table
from geoplugin.report.parts import Chapter, given, number, steps_table
from geoplugin.run import Design


def chapter(design: Design, groups: Sequence[PileGroup]) -> Chapter:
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
    marks = {group.foundation.mark for group in groups}
    bent = any(check.name == "pile-moment" and check.subject in marks for check in design.checks)
    return column_chapter(
        groups,
        method=[method, moment] if bent else [method],
        own={
            "d, m": lambda g: number(g.diameter),
            say("Longest, m"): lambda g: number(g.length),
            say("In all, m"): lambda g: number(float(g.lengths.sum())),
            "Ra, kN": lambda g: number(g.Ra, 1),
        },
        working=lambda group, footing: _working(group, design.scheme.ground, footing),
        clauses=(CLAUSES[0], ETA_RULE) if groups[0].settings.made_by.eta_rule else CLAUSES,
    )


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
