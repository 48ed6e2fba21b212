"""The pile layout: plan, group details, typical sections and schedules."""

from collections.abc import Sequence

import numpy as np

from calc.core.phrases import say, say_in
from calc.design.site import Scheme, Site
from calc.piles.groups import PileGroup
from calc.settlement.open_fill import fill_statement
from geometry.drafting import panels
from geometry.drafting.drawing import Drawing, Heading, Totals
from geometry.drafting.layers import Pen
from geometry.sheets.columns import column_plan, compose_layout, positions_table
from geometry.sheets.piles.section import draw_section
from geometry.sheets.structures import POSITION, position

PILE = Pen("GEO-PILE", colour=1, weight=25, legend=say("DJP pile"), sides=16)

_TOES = {
    "rock": say("in rock"),
    "through-fill": say("through the fill"),
    "floating": say("floating"),
    None: say("as given"),
}
_GROUPS = (
    say("Mark"),
    say("Type"),
    *POSITION,
    say_in("count", "Piles"),
    say_in("pile", "Diameter"),
    say("Head level"),
    say_in("pile", "Length"),
    say("Toe"),
    say("Ratio m"),
    "Ra, kN",
    "fspk, kPa",
    "smax, mm",
)
_PILES = (say_in("id", "Pile"), "X", "Y", say("Head level"), say("Toe level"), say_in("pile", "Length"))


def pile_sheet(heading: Heading, site: Site, scheme: Scheme, totals: Totals) -> Drawing:
    groups = scheme.pile_groups
    drawing = Drawing(heading, title=say("DJP pile layout"), number="DP")
    views, types = column_plan(drawing, say("Pile layout"), site, groups, PILE)
    typical = {
        group.toe: group for group in sorted(groups, key=lambda each: (each.foundation.kind == "pad", each.length))
    }
    sections = [draw_section(drawing, group, scheme) for group in typical.values()]
    rows = [_row(group, types[group], scheme) for group in groups]
    schedule = panels.table(say("Pile schedule, m"), _GROUPS, rows, heading.translate)
    notes = _notes(groups) + fill_statement(site.ground)
    if not (positions := positions_table(say("Pile positions, m"), _PILES, groups, heading.translate)):
        notes.append(say("The position and length of every pile are in results.json."))
    contents = [*views, *sections, *schedule, *positions]
    compose_layout(drawing, contents, notes, totals.of("pile", "bedding"), groups=groups, scheme=scheme)
    return drawing


def _row(group: PileGroup, name: str, scheme: Scheme) -> list[str]:
    foundation = group.foundation
    settlement = scheme.settlements.get(foundation.mark)

    def span(values: np.ndarray, digits: int) -> str:
        return " … ".join(dict.fromkeys(f"{value:z.{digits}f}" for value in (values.min(), values.max())))

    return [
        foundation.mark,
        name,
        *position(foundation),
        str(group.count),
        f"{group.diameter:.2f}",
        span(group.heads, 3),
        span(group.lengths, 2),
        _TOES[group.toe],
        f"{group.replacement_ratio:.3f}",
        *(
            "–" if value is None else f"{value:.1f}"
            for value in (group.Ra, group.fspk, settlement and settlement.values.max())
        ),
    ]


def _notes(groups: Sequence[PileGroup]) -> list[str]:
    notes: list[str] = [
        say("Dimensions are in millimetres; levels and coordinates are in metres. X is north and Y is east."),
        say(
            "Designed as composite ground to JGJ 79-2012 section 7.1 and GB 50007-2011 sections 5.3 and 7.2. "
            "The JGJ 79 figures are taken second-hand: confirm them against the code."
        ),
        say(
            "A pile's id is the mark of its footing and its number in the plan, such as {id}. "
            "The type of group follows the mark; a bare mark has no piles.",
            id=groups[0].ids[-1],
        ),
        say("Lengths count from the underside of the bedding, in the ground as inferred at each pile."),
    ]
    for group in groups:
        settings = group.settings
        notes.append(say("The pile body must reach fcu ≥ {fcu:g} MPa at 28 days.", fcu=settings.fcu / 1000))
        if group.toe == "rock":
            notes.append(
                say(
                    "Where the toe is in rock, prove the rock at each pile and drill {socket:g} m into it.",
                    socket=settings.socket,
                )
            )
        if group.toe == "through-fill":
            text = say(
                "A pile of φ{diameter:.0f} that goes through the fill must enter natural soil by {entry:g} m. "
                "Lengthen it if the drill shows less.",
                diameter=1000 * group.diameter,
                entry=group.diameter if settings.embedment is None else settings.embedment,
            )
            notes.append(text)
        if settings.bedding:
            text = say(
                "Lay {thickness:.0f} mm of compacted graded sand and gravel on the heads, and as far past the base.",
                thickness=1000 * settings.bedding,
            )
            notes.append(text)
    notes.append(say("Fix the jetting by trial piles. Prove Ra and fspk by load tests after 28 days."))
    return list(dict.fromkeys(notes))
