"""The pile layout: plan, group details, typical sections and schedules."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from calc import outlines
from calc.floor_loads import bearing_part
from calc.phrases import say
from calc.piles.groups import PileGroup
from calc.settlement.checks import CREEP
from calc.site import Scheme, Site
from geometry.sheets import lettering, panels
from geometry.sheets.canvas import Canvas, upright
from geometry.sheets.checks import checks_table
from geometry.sheets.drawing import Drawing, Heading, Totals
from geometry.sheets.layers import Pen
from geometry.sheets.piles.details import draw_group, draw_section, group_types
from geometry.sheets.plans import plan_of
from geometry.sheets.structures import draw_outlines
from geometry.sheets.symbols import Symbols, draw_circles

PILE = Pen("GEO-PILE", colour=1, weight=25, legend=say("DJP pile"), sides=16)

_COARSEST = 250
_NUMBER, _INSIDE, _BESIDE = 1.5, 0.4, 0.5
"""The height of a pile's number, and the paper that it needs to spare in its circle and on each side of it, mm."""
_MOST_DETAILS = 40
_MOST_LISTED = 1000
_TOES = {
    "rock": say("in rock"),
    "through-fill": say("through the fill"),
    "floating": say("floating"),
    None: say("as given"),
}
_GROUPS = (
    say("Mark"),
    say("Type"),
    say("Centre X"),
    say("Centre Y"),
    say("Bearing of l"),
    say("Piles"),
    say("Diameter"),
    say("Head level"),
    say("Length"),
    say("Toe"),
    say("Ratio m"),
    "Ra, kN",
    "fspk, kPa",
    "s, mm",
)
_PILES = (say("Pile"), "X", "Y", say("Head level"), say("Toe level"), say("Length"))


def pile_sheet(heading: Heading, site: Site, scheme: Scheme, totals: Totals) -> Drawing:
    groups = scheme.pile_groups
    drawing = Drawing(heading, title=say("DJP pile layout"), number="DP")
    work = shapely.GeometryCollection([foundation.outline for foundation in (*site.foundations, *site.floor_loads)])
    scale = min(map(_numbering_scale, groups))
    plan = plan_of(drawing, say("Pile layout"), work, wanted=min(200, scale), margin=20, coarsest=scale)
    types = group_types(groups)
    draw_outlines(plan.canvas, site)
    _draw_plan(plan.canvas, site, types)
    examples = {name: group for group, name in reversed(types.items())}
    details = [
        draw_group(drawing, name, examples[name]) for name in list(dict.fromkeys(types.values()))[:_MOST_DETAILS]
    ]
    typical = {
        group.toe: group for group in sorted(groups, key=lambda each: (each.foundation.kind == "pad", each.length))
    }
    sections = [draw_section(drawing, group, scheme) for group in typical.values()]
    rows = [_row(group, name, scheme) for group, name in types.items()]
    schedule = panels.table(say("Pile schedule, m"), _GROUPS, rows, heading.translate)
    notes, positions = _notes(groups) + [CREEP] * bool(site.ground.fill), []
    if sum(group.count for group in groups) <= _MOST_LISTED:
        positions = panels.table(say("Pile positions, m"), _PILES, _positions(groups), heading.translate)
    else:
        notes.append(say("The position and length of every pile are in results.json."))
    contents = [*plan.panels, *details, *sections, *schedule, *positions]
    subjects = {group.foundation.mark for group in groups} | {each.check.subject for each in scheme.differences}
    checks = checks_table(heading, lambda check: check.subject in subjects)
    drawing.compose(contents, notes, checks, totals.of("pile", "bedding"), subjects=subjects)
    return drawing


def _number_width(group: PileGroup) -> float:
    return lettering.width("0" * len(str(group.count)), _NUMBER)


def _numbering_scale(group: PileGroup) -> int:
    """The coarsest at which every pile has room for its number: in its circle, or in a grid between it and the next."""
    gap = (group.layout.spacing or 0.0) - group.diameter if group.layout.pattern != "rows" else 0.0
    room = 1000 * max(group.diameter / (_number_width(group) + _INSIDE), gap / (_number_width(group) + 2 * _BESIDE))
    return max((scale for scale in panels.SCALES if scale <= min(room, _COARSEST)), default=panels.SCALES[0])


def _draw_plan(canvas: Canvas, site: Site, types: Mapping[PileGroup, str]) -> None:
    for group in types:
        attributes = {"ID": group.ids, "LENGTH": [f"{length:.2f}" for length in group.lengths.tolist()]}
        draw_circles(canvas, Symbols(PILE, group.points, attributes), diameter=group.diameter)
        width, turn = _number_width(group), upright(group.foundation.extent.rotation)
        inside = group.diameter / canvas.mm >= width + _INSIDE - 1e-6
        aside = 0.0 if inside else group.diameter / 2 + (width / 2 + _BESIDE) * canvas.mm
        for number, point in zip(group.numbers, group.points + aside * outlines.direction(turn), strict=True):
            canvas.text(number, point, anchor="centre", height=_NUMBER, turn=0.0 if inside else turn)
    labels = {group.foundation.mark: f"{group.foundation.mark} ({name})" for group, name in types.items()}
    for foundation in site.foundations:
        canvas.reserve(foundation.outline)
    for foundation in (*site.foundations, *site.floor_loads):
        text = labels.get(foundation.mark, foundation.mark)
        above = foundation.centre[0], foundation.outline.bounds[3] + 2.2 * canvas.mm
        if foundation.kind == "floor" and foundation.mark not in labels:
            canvas.label(text, bearing_part(foundation, site.foundations).point_on_surface().coords[0], reach=12)
        elif foundation.kind != "pad" or not canvas.text_if_free(text, above, anchor="centre"):
            # Floors come last, so the marks of their footings may still stand on them.
            canvas.reserve(foundation.outline)
            edge = shapely.shortest_line(foundation.outline, shapely.Point(above)).coords[0]
            canvas.label(text, edge, reach=12, on_point=False)


def _row(group: PileGroup, name: str, scheme: Scheme) -> list[str]:
    foundation = group.foundation
    east, north = foundation.centre
    settlement = scheme.settlements.get(foundation.mark)

    def span(values: np.ndarray, digits: int) -> str:
        return " … ".join(dict.fromkeys(f"{value:z.{digits}f}" for value in (values.min(), values.max())))

    return [
        foundation.mark,
        name,
        f"{north:z.3f}",
        f"{east:z.3f}",
        f"{(90 - foundation.extent.rotation) % 180:.3f}°",
        str(group.count),
        f"{group.diameter:.2f}",
        span(group.heads, 3),
        span(group.lengths, 2),
        _TOES[group.toe],
        f"{group.replacement_ratio:.3f}",
        *(
            "–" if value is None else f"{value:.1f}"
            for value in (group.Ra, group.fspk, settlement and settlement.value)
        ),
    ]


def _positions(groups: Sequence[PileGroup]) -> list[list[str]]:
    return [
        [id, f"{north:z.3f}", f"{east:z.3f}", f"{head:z.3f}", f"{head - length:z.3f}", f"{length:.2f}"]
        for group in groups
        for id, (east, north), head, length in zip(group.ids, group.points, group.heads, group.lengths, strict=True)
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
            notes.append(say("Lengthen a pile that goes through the fill if the drill has not met natural soil."))
        if settings.bedding:
            text = say(
                "Lay {thickness:.0f} mm of compacted graded sand and gravel on the heads, and as far past the base.",
                thickness=1000 * settings.bedding,
            )
            notes.append(text)
    notes.append(say("Fix the jetting by trial piles. Prove Ra and fspk by load tests after 28 days."))
    return list(dict.fromkeys(notes))
