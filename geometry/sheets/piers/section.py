"""The typical pier in section: the three hammers' parts, the bulge, and the critical slip surface."""

import numpy as np
import shapely

from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.design.site import Scheme
from calc.piers.groups import PierGroup
from calc.piers.shape import Hammer, hammer_parts
from calc.plan import outlines
from geometry.drafting.canvas import Canvas
from geometry.drafting.cuts import Cut
from geometry.drafting.drawing import Drawing
from geometry.drafting.layers import CONCRETE, DASHED, DIMENSION, FOOTING, FOUNDATION, STONE, Pattern, Pen
from geometry.drafting.panels import Panel, fitting_scale
from geometry.sheets import strata
from geometry.sheets.columns.elevation import draw_bedding, footing_section, trapezium

EDGE = Pen("GEO-SECTION-PIER-EDGE", weight=35)
SLIP = Pen("GEO-SECTION-SLIP", colour=1, weight=35, linetype=DASHED, legend=say("Critical slip surface"))
_CLOSE = Pattern("GEO-CLOSE-STONE", ((30, 1.2, 0.7, 1.0), (120, 1.5, 0.7, 1.4)))
_PARTS: dict[Hammer, Pen] = {
    "flat": Pen("GEO-SECTION-FLAT-HAMMER", colour=30, weight=9, legend=say("Flat hammer"), pattern=CONCRETE),
    "middle": Pen("GEO-SECTION-MIDDLE-HAMMER", colour=94, weight=9, legend=say("Middle hammer"), pattern=_CLOSE),
    "column": Pen("GEO-SECTION-COLUMN-HAMMER", weight=9, legend=say("Column hammer"), pattern=STONE),
}
_UNDER_THE_TOE = 1.5


def slip_surface(group: PierGroup) -> Floats:
    """(Distance from the pier's axis, depth below its top), moved down the pier's side to where it bulges."""
    settings, depth = group.settings, group.soil.depth
    narrowing = (settings.top_radius - settings.toe_radius) * depth / group.length
    return np.maximum(np.array(group.failure.surface) + (-narrowing, depth), 0.0)


def draw_pier_section(drawing: Drawing, name: str, group: PierGroup, scheme: Scheme) -> Panel:
    """The pier nearest the middle of its foundation, alone, as the capacity model sees it."""
    foundation, settings, h = group.foundation, group.settings, group.length
    R, r = settings.top_radius, settings.toe_radius
    index = int(np.linalg.norm(group.points - foundation.centre, axis=1).round(3).argmin())
    cut = Cut(group.points[index], outlines.direction(foundation.extent.rotation + 90 * foundation.continuous))
    head, column = float(group.heads[index]), scheme.ground.column_at((cut.origin[0], cut.origin[1]))
    slip = slip_surface(group) * (1, -1) + (0, head)
    half, base = max(slip[:, 0].max(), R) + 0.3, head + settings.bedding
    top, bottom = max(base + foundation.thickness, column.finished), min(head - h - _UNDER_THE_TOE, slip[0, 1])
    scale = fitting_scale((2 * half, top - bottom), (230, 175), finest=50)
    mm = scale / 1000
    low, high = (-half - 32 * mm, bottom - 2 * mm), (half + 44 * mm, top + 8 * mm)
    title = say("Pier {name}, section at {id}", name=name, id=group.ids[index])
    canvas, panel = drawing.detail(title, low=low, high=high, scale=scale)
    window = shapely.box(low[0] + mm, bottom, half, top + 5 * mm)
    dug = [pier := trapezium(0.0, R, head, r, head - h)]
    for span in cut.spans(foundation.outline):
        footing = footing_section(cut, foundation, span).intersection(window)
        canvas.shape(footing, FOUNDATION)
        canvas.background(footing, FOOTING)
        dug.append(footing)
    for bedding in scheme.beddings:
        if bedding.foundation is foundation:
            draw_bedding(canvas, cut, bedding, window)
    canvas.shape(pier, EDGE)
    for side in (1, -1):
        canvas.line(slip * (side, 1), SLIP)
    canvas.dimension((-r, head - h), (r, head - h), (0, head - h - 7 * mm))
    canvas.dimension((-R, head), (R, head), (0, top + 3 * mm))
    _draw_parts(canvas, group, head, half)
    crown = head - group.soil.depth
    foot = crown - group.capacity.bulging_depth
    canvas.dimension(slip[0] * (-1, 1), (-half, crown), (-half - 2 * mm, 0), turn=90)
    canvas.text_if_free(say("Bulge H"), (-half + 1 * mm, foot + 2.5 * mm), height=2.2)
    canvas.dimension((half, head - h), (half, head), (half + 17 * mm, 0), turn=90)
    if settings.bedding:
        canvas.dimension((half, head), (half, base), (half + 17 * mm, 0), turn=90)
    for level in (head, head - h, column.finished):
        if canvas.level_mark(level, (half + 25 * mm, level)):
            canvas.line([(half + 21 * mm, level), (half + 42 * mm, level)], DIMENSION)
    distances, columns = strata.columns_along(scheme.ground, cut, np.linspace(low[0] + mm, half, 40))
    strata.draw_ground(canvas, distances, columns, window=window, dug=shapely.union_all(dug))
    strata.name_soils(canvas, columns[0], at=low[0] + mm, top=head, bottom=bottom, room=24)
    return panel


def _draw_parts(canvas: Canvas, group: PierGroup, head: float, right: float) -> None:
    for part in hammer_parts(R=group.settings.top_radius, r=group.settings.toe_radius, h=group.length):
        upper, lower, pen = head - part.top, head - part.bottom, _PARTS[part.hammer]
        canvas.background(trapezium(0.0, part.top_radius, upper, part.bottom_radius, lower), pen)
        canvas.line([(-part.bottom_radius, lower), (part.bottom_radius, lower)], DIMENSION)
        canvas.dimension((part.bottom_radius, lower), (part.top_radius, upper), (right + 8 * canvas.mm, 0), turn=90)
        if part.hammer != "flat":
            canvas.text_if_free(pen.legend, (0, (upper + lower) / 2), anchor="centre", height=2.2)
