"""The two drawings of slope stability: the plan with its table, and the sections."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from calc.core.checks import Findings
from calc.core.phrases import listed, say, say_in
from calc.design.scheme import Scheme, Site
from calc.slopes.checks import METHODS
from calc.slopes.settings import KINDS
from geometry.drafting import panels
from geometry.drafting.drawing import Drawing, Heading
from geometry.sheets.site.base import COORDINATES
from geometry.sheets.stability import PLAN_NUMBER, SECTIONS_NUMBER
from geometry.sheets.stability.choice import PASSING_PITS, Numbered, factor_figure, numbered
from geometry.sheets.stability.plan import draw_plan
from geometry.sheets.stability.section import draw_section
from geometry.solids.pits import Pit
from geometry.surfaces.overlay import Overlay

_CHECK = "slope-stability"
_MOST_MARKS = 8
_HEADER = (
    say_in("slope section", "No."),
    say_in("slope section", "Subject"),
    say_in("slope section", "Kind"),
    say_in("slope section", "Height, m"),
    "Fs",
    "[Fs]",
    say_in("slope section", "Method"),
    say("Verdict"),
    say("Drawn as"),
)


def stability_plan(
    heading: Heading, site: Site, scheme: Scheme, overlay: Overlay | None, pits: Sequence[Pit]
) -> Drawing:
    drawing = Drawing(heading, title=say("Slope stability: plan"), number=PLAN_NUMBER)
    sections, findings = numbered(scheme.slopes), heading.findings
    waived = (item for waiver in findings.waivers for item in waiver.covered)
    unchecked = {item.subject for item in (*findings.not_made, *waived) if item.name == _CHECK}
    plan = draw_plan(drawing, sections, site, scheme, overlay=overlay, pits=pits, unchecked=unchecked)
    table = panels.table(say("Governing sections"), _HEADER, [_row(each) for each in sections], heading.translate)
    notes = [
        COORDINATES,
        say("Fs is the least factor of safety that was found, and [Fs] the factor that is required."),
        say(
            "A face takes the factor of its worst section, and a pit that of its worst side. "
            "The hatch shows the face, and not how far a slide would reach."
        ),
        say("Slopes and pits of 1.5 m or less, and natural slopes far from the work, are not checked or hatched."),
        say("Each line has its number and its Fs. Drawing {number} has the sections.", number=SECTIONS_NUMBER),
        *_left_out(sections),
        *_still_open(sections, findings),
    ]
    if any(each.slope.kind == "pit" for each in sections):
        notes.append(say("Each pit is analysed as if it stood alone, so its line may lie where two pits meet."))
    drawing.compose([*plan, *table], notes, subjects={each.slope.subject for each in sections})
    return drawing


def stability_sections(heading: Heading, scheme: Scheme) -> Drawing:
    drawing = Drawing(heading, title=say("Slope stability: sections"), number=SECTIONS_NUMBER)
    sections, ends = numbered(scheme.slopes), np.concatenate([slope.line for slope in scheme.slopes])
    drawing.start_at([*ends.min(axis=0), *ends.max(axis=0)])
    names = defaultdict(list)
    for each in sections:
        names[each.drawn_as].append(each.name)
    drawn = [each for each in sections if each.drawn_as == each.name]
    views = [draw_section(drawing, each.name, each.slope, names[each.name][1:]) for each in drawn]
    notes = [
        say(
            "Levels and distances are in metres, at the same scale both ways. Distances count from the toe. "
            "Drawing {number} shows the lines.",
            number=PLAN_NUMBER,
        ),
        say("Fs is the least factor of safety that was found, and [Fs] the factor that is required."),
        say("Each section is the worst of its face or pit. Sections that are the same are drawn once."),
        *_left_out(sections),
        say("Adjoining layers with the same weight and strength may be shown as one."),
    ]
    if any(each.slope.setbacks for each in drawn):
        notes.append(
            say(
                "A footing's load is its net pressure, spread along the crest, and acts at its base. "
                "Loads behind the slip have no effect, and those past the edge of a view are not shown."
            )
        )
    if any(each.slope.kind == "pit" for each in drawn):
        notes.append(say("A pit is shown open, and as if it stood alone."))
    drawing.compose(views, [*notes, *_still_open(drawn, heading.findings)], subjects={e.slope.subject for e in drawn})
    return drawing


def _row(each: Numbered) -> list[str]:
    slope, check = each.slope, each.slope.check
    kind = say("{slope}, with earthquake", slope=KINDS[slope.kind]) if slope.section.kh else KINDS[slope.kind]
    verdict = say("passed") if check.passed else say("FAILED")
    figures = f"{slope.height:.2f}", factor_figure(slope), check.figures[1]
    return [each.name, slope.subject, kind, *figures, METHODS[slope.method], verdict, each.drawn_as or "–"]


def _left_out(sections: Sequence[Numbered]) -> Iterator[str]:
    if count := sum(not each.drawn_as for each in sections):
        yield say(
            "Of the pits that pass, only the {drawn} worst sections are drawn. Pits with no section drawn: {count}.",
            drawn=PASSING_PITS,
            count=count,
        )


def _still_open(sections: Sequence[Numbered], findings: Findings) -> Iterator[str]:
    passing = {each.slope.subject for each in sections if each.slope.check.passed}
    open_checks = (item for item in findings.open_checks if item.name in (_CHECK, "ground-depth"))
    if subjects := list(dict.fromkeys(item.subject for item in open_checks if item.subject in passing)):
        yield say(
            "A check is still open for {subjects}, whatever factor is shown: see the checks not made.",
            subjects=listed(subjects, _MOST_MARKS),
        )
