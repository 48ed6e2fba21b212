"""The typical section of a column group."""

import numpy as np
import shapely

from calc.composite.groups import ColumnGroup
from calc.core.phrases import say
from calc.design.site import Scheme
from calc.plan import outlines
from geometry.drafting.canvas import Canvas
from geometry.drafting.cuts import Cut
from geometry.drafting.drawing import Drawing
from geometry.drafting.layers import DIMENSION, FOOTING, FOUNDATION
from geometry.drafting.panels import Panel, fitting_scale
from geometry.sheets import strata
from geometry.sheets.columns.elevation import draw_bedding, draw_columns, footing_section

_UNDER_THE_TOE = 3.0


def draw_section(drawing: Drawing, group: ColumnGroup, scheme: Scheme) -> Panel:
    """Through the longest column under the base, in the ground as it is there."""
    foundation = group.foundation
    longest = int((group.lengths * shapely.intersects_xy(foundation.outline, group.points)).argmax())
    cut = Cut(group.points[longest], outlines.direction(foundation.extent.rotation + 90 * foundation.continuous))
    first, last = cut.spans(foundation.outline)[0]
    along, radius = cut.local(group.points)[:, 0], group.diameter / 2
    start, end = max(min(first, along.min() - radius), -6.0), min(max(last, along.max() + radius), 6.0)
    head = float(group.heads[longest])
    toe, base = head - float(group.lengths[longest]), head + group.settings.bedding
    _, columns = strata.columns_along(scheme.ground, cut, np.linspace(start, end, 9))
    top = max(base + foundation.thickness, *(column.finished for column in columns)) + 0.5
    bottom = toe - _UNDER_THE_TOE
    scale = fitting_scale((end - start, top - bottom), (90, 215), finest=100)
    mm = scale / 1000
    title = say("Typical section, {mark}", mark=foundation.mark)
    low, high = (start - 30 * mm, bottom - 2 * mm), (end + 1.5 + 32 * mm, top + 6 * mm)
    canvas, panel = drawing.detail(title, low=low, high=high, scale=scale)
    window = shapely.box(low[0] + mm, bottom, end + 1.5, top + 5 * mm)
    distances, columns = strata.columns_along(scheme.ground, cut, np.linspace(low[0] + mm, end + 1.5, 40))
    footing = footing_section(cut, foundation, (first, last)).intersection(window)
    canvas.shape(footing, FOUNDATION)
    canvas.hatch(footing, FOOTING)
    draw_columns(canvas, cut, group, window)
    for bedding in scheme.beddings:
        if bedding.foundation is foundation:
            draw_bedding(canvas, cut, bedding, window)
    strata.draw_ground(canvas, distances, columns, window=window, dug=footing)
    strata.name_soils(canvas, columns[len(columns) // 5], at=low[0] + mm, top=top, bottom=bottom, room=28)
    right = end + 1.5
    canvas.dimension((end, toe), (end, head), (right + 7 * mm, 0), turn=90)
    for level in (head, toe, columns[-1].finished):
        _level(canvas, level, right)
    canvas.label(f"φ{1000 * group.diameter:.0f}", (0, toe - 3 * mm))
    if thickness := group.settings.bedding:
        text = say("bedding {thickness:.0f}", thickness=1000 * thickness)
        canvas.line([(min(end, last), head + thickness / 2), (right + 10 * mm, head - 6 * mm)], DIMENSION)
        canvas.text_if_free(text, (right + 11 * mm, head - 6 * mm), height=2.2)
    return panel


def _level(canvas: Canvas, level: float, right: float) -> None:
    if canvas.level_mark(level, (right + 13 * canvas.mm, level)):
        canvas.line([(right + 10 * canvas.mm, level), (right + 29 * canvas.mm, level)], DIMENSION)
