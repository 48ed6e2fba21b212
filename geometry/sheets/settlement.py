"""The settlement map, with the comparison of treatments."""

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import shapely

from calc.core.check_names import SETTLEMENT
from calc.core.checks import Findings
from calc.core.phrases import say, say_in
from calc.design.comparison import TITLES, Variant
from calc.design.site import Scheme, Site
from calc.plan.outlines import axes
from calc.settlement.checks import Difference
from calc.settlement.open_fill import fill_statement
from geometry.drafting import panels
from geometry.drafting.canvas import Canvas
from geometry.drafting.drawing import Drawing, Heading
from geometry.drafting.layers import Pattern, Pen
from geometry.drafting.plans import plan_of, round_step
from geometry.drafting.shapes import upright
from geometry.sheets.checks import checks_table, variant_verdict
from geometry.sheets.site.base import COORDINATES
from geometry.sheets.structures import draw_outlines

WITHIN = Pen("GEO-SETTLEMENT-PAIR", colour=8, weight=13, legend=say("Difference / limit, mm"))
OVER = Pen("GEO-SETTLEMENT-OVER", colour=1, weight=70, legend=say("Difference over its limit"))

_COLOURS = (150, 130, 80, 40, 20)
_SHADE = Pattern("GEO-SHADE", ((45, 0.5, 0, 0), (135, 0.5, 0, 0)))
_PATCH = 0.8
"""Half the side of the patch at a point of a large base, m."""
_COMPARISON = (
    say("Treatment"),
    say("Greatest settlement, mm"),
    say("Greatest difference, mm"),
    say("Greatest distortion"),
    say("Tamped area, m²"),
    say("Grouted fill, m³"),
    say_in("count", "Piles"),
    say("Piles, m³"),
    say("Cost of piles"),
    say("Verdict"),
)


def settlement_sheet(heading: Heading, site: Site, scheme: Scheme) -> Drawing:
    drawing = Drawing(heading, title=say("Settlement map"), number="ST")
    settlements = {**scheme.settlements, **scheme.existing_settlements}
    everything = (*site.foundations, *site.floor_loads, *(x.foundation for x in scheme.existing_settlements.values()))
    work = shapely.GeometryCollection([foundation.outline for foundation in everything])
    plan = plan_of(drawing, say("Settlement, mm"), work, wanted=200, margin=20, coarsest=500, grid=False)
    canvas = plan.canvas
    greatest = max(float(each.values.max()) for each in settlements.values())
    step = round_step(max(greatest / len(_COLOURS), 1.0) + 1e-6)
    labels, bands = [], defaultdict(list)
    for mark, settlement in settlements.items():
        outline, points, values = settlement.foundation.outline, settlement.points, settlement.values
        if settlement.foundation.kind == "pad":
            points, values = points[:1], values.max(keepdims=True)
        # The greatest comes first, so that it is always drawn, and carries the mark.
        order = list(dict.fromkeys([int(values.argmax()), *range(len(values))]))
        points, values = points[order], values[order]
        for number, ((east, north), value) in enumerate(zip(points, values, strict=True)):
            patch = outline
            if len(points) > 1:
                patch = shapely.box(east - _PATCH, north - _PATCH, east + _PATCH, north + _PATCH).intersection(outline)
            if not number or canvas.is_free(patch):
                bands[int(value // step)].append(patch)
            canvas.reserve(patch)
            text = f"{value:.1f}" if number else f"{mark}: {value:.1f}"
            labels.append((number > 0, text, (east, patch.bounds[3] + 2.2 * canvas.mm)))
    for band, patches in bands.items():
        canvas.hatch(patches, _band(band, step))
    draw_outlines(canvas, site)
    for optional, text, at in sorted(labels):
        canvas.label(text, at, height=2, reach=1 if optional else 4)
    for foundation in everything:
        if foundation.mark not in settlements:
            canvas.label(say("{mark}: not calculated", mark=foundation.mark), foundation.centre)
    pads = shapely.STRtree([foundation.outline for foundation in site.foundations if foundation.kind == "pad"])
    _draw_differences(canvas, scheme.differences, pads)
    notes: list[str] = [
        COORDINATES,
        say(
            "Final settlement by GB 50007-2011 5.3.5, under all foundations and floor loads, with the design in place."
        ),
        *fill_statement(site.ground),
    ]
    kinds = {each.foundation.kind for each in settlements.values()}
    if "pad" in kinds:
        notes.append(say("A pad shows the greatest of the points at which it is calculated."))
    if kinds - {"pad"}:
        notes.append(
            say("Small squares are some of the points of a strip, raft or floor. The mark is at the greatest.")
        )
    if scheme.existing_settlements:
        notes.append(say("An existing structure shows only what the new loads add."))
    if scheme.comparison:
        notes.append(
            say(
                "In the comparison, rows without piles have no cushions either. "
                "Uniform piles have one diameter, one rule for the toes and one least replacement ratio."
            )
        )
    priced = any(variant.pile_cost is not None for variant in scheme.comparison)
    variants = [_row(variant, heading.findings) for variant in scheme.comparison]
    header, *rows = ([*row[:8], *row[9 - priced :]] for row in (_COMPARISON, *variants))
    table = panels.table(say("Comparison of treatments"), header, rows, heading.translate)
    checks = checks_table(heading, lambda check: check.name in SETTLEMENT)
    subjects = {foundation.mark for foundation in everything} | {each.check.subject for each in scheme.differences}
    drawing.compose([*plan.panels, *table], notes, checks, subjects=subjects)
    return drawing


def _band(number: int, step: float) -> Pen:
    legend = say("{low:g} to {high:g} mm", low=number * step, high=(number + 1) * step)
    return Pen(f"GEO-SETTLEMENT-{number + 1}", colour=_COLOURS[number], weight=25, legend=legend, pattern=_SHADE)


def _draw_differences(canvas: Canvas, differences: Sequence[Difference], pads: shapely.STRtree) -> None:
    """The worst come first, and so get the room for their figures."""
    ranked = sorted(differences, key=lambda each: -each.check.utilisation)
    ends = np.reshape([each.ends for each in ranked], (-1, 2, 2))
    lines = shapely.linestrings(ends)
    for line, pad in pads.query(lines).T.tolist():
        lines[line] = shapely.difference(lines[line], pads.geometries[pad])
    passed = np.array([each.check.passed for each in ranked], dtype=bool)
    canvas.shape(lines[passed], WITHIN)
    canvas.shape(lines[~passed], OVER)
    for each, (east, north), middle in zip(ranked, ends[:, 1] - ends[:, 0], ends.mean(axis=1), strict=True):
        turn = upright(math.degrees(math.atan2(north, east)))
        check = each.check
        text = f"{check.value:.1f}/{check.limit:.1f}" if check.unit == "mm" else "/".join(check.figures)
        at = middle + 1.7 * canvas.mm * axes(turn)[1]
        canvas.text_if_free(text, at, anchor="centre", height=1.8, turn=turn)


def _row(variant: Variant, findings: Findings) -> list[str]:
    def figure(value: float | None, digits: int = 0) -> str:
        return "–" if value is None else f"{value:,.{digits}f}"

    return [
        TITLES[variant.name],
        figure(variant.settlement, 1),
        figure(variant.differential, 1),
        figure(variant.distortion, 5),
        figure(variant.tamped_area),
        figure(variant.grouted_volume),
        figure(variant.pile_count),
        figure(variant.pile_volume, 1),
        figure(variant.pile_cost),
        "–" if variant.passed is None else variant_verdict(variant.passed, findings),
    ]
