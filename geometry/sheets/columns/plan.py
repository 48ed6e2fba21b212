"""The numbered plan of some columns, with the details of each type of group."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import shapely

from calc.composite.groups import ColumnGroup
from calc.core.phrases import say
from calc.design.site import Site
from calc.plan import outlines
from calc.structure.floor_loads import bearing_part
from geometry.drafting import lettering, panels
from geometry.drafting.canvas import Canvas
from geometry.drafting.drawing import Drawing
from geometry.drafting.layers import Pen
from geometry.drafting.panels import Panel
from geometry.drafting.plans import plan_of
from geometry.drafting.shapes import upright
from geometry.drafting.symbols import Symbols, draw_circles
from geometry.sheets.columns.types import GUARD, draw_group, group_types
from geometry.sheets.structures import draw_outlines

_COARSEST = 250
_NUMBER, _INSIDE, _BESIDE = 1.5, 0.4, 0.5
"""The height of a column's number, and the paper that it needs to spare in its circle and on each side of it, mm."""
_MOST_DETAILS = 40


def column_plan(
    drawing: Drawing, title: str, site: Site, groups: Sequence[ColumnGroup], pen: Pen
) -> tuple[list[Panel], dict[ColumnGroup, str]]:
    """The panels of the plan and of each type of group, and the name of each group's type."""
    guards = [shapely.multipoints(group.points).envelope for group in groups if group.outside.any()]
    work = shapely.GeometryCollection([*(each.outline for each in (*site.foundations, *site.floor_loads)), *guards])
    scale = min(map(_numbering_scale, groups))
    treated = shapely.GeometryCollection([*(group.foundation.outline for group in groups), *guards])
    plan = plan_of(
        drawing, title, work, wanted=min(100 if guards else 200, scale), margin=20, coarsest=scale, needed=treated
    )
    types = group_types(groups, drawing.heading.revision)
    draw_outlines(plan.canvas, site)
    _draw_plan(plan.canvas, site, types, pen)
    examples = {name: group for group, name in reversed(types.items())}
    names = list(dict.fromkeys(types.values()))[:_MOST_DETAILS]
    return [*plan.panels, *(draw_group(drawing, name, examples[name]) for name in names)], types


def _number_width(group: ColumnGroup) -> float:
    return lettering.width("0" * max(map(len, group.numbers)), _NUMBER)


def _numbering_scale(group: ColumnGroup) -> int:
    """The coarsest at which every column has room for its number: in its circle, or in a grid beside it."""
    gap = (group.layout.spacing or 0.0) - group.diameter if group.layout.pattern != "rows" else 0.0
    room = 1000 * max(group.diameter / (_number_width(group) + _INSIDE), gap / (_number_width(group) + 2 * _BESIDE))
    return max((scale for scale in panels.SCALES if scale <= min(room, _COARSEST)), default=panels.SCALES[0])


def _draw_plan(canvas: Canvas, site: Site, types: Mapping[ColumnGroup, str], pen: Pen) -> None:
    guard_pen = replace(pen, layer=f"{pen.layer}-GUARD", colour=GUARD.colour, legend=say("Guard column"))
    for group in types:
        ids, outside = np.array(group.ids), group.outside
        for own, its_pen in ((~outside, pen), (outside, guard_pen)):
            if own.any():
                attributes = {"ID": ids[own].tolist(), "LENGTH": [f"{length:.2f}" for length in group.lengths[own]]}
                draw_circles(canvas, Symbols(its_pen, group.points[own], attributes), diameter=group.diameter)
        width, turn = _number_width(group), upright(group.foundation.extent.rotation)
        inside = group.diameter / canvas.mm >= width + _INSIDE - 1e-6
        aside = 0.0 if inside else group.diameter / 2 + (width / 2 + _BESIDE) * canvas.mm
        for number, point in zip(group.numbers, group.points + aside * outlines.direction(turn), strict=True):
            canvas.text(number, point, anchor="centre", height=_NUMBER, turn=0.0 if inside else turn)
    labels = {
        group.foundation.mark: say("{mark} ({name})", mark=group.foundation.mark, name=name)
        for group, name in types.items()
    }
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
