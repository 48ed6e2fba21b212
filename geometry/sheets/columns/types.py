"""The types of column group: their names, and the dimensioned plan of each."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.composite.groups import ColumnGroup
from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.plan import outlines
from geometry.drafting.cuts import Cut
from geometry.drafting.drawing import Drawing
from geometry.drafting.layers import FOUNDATION, Pen
from geometry.drafting.panels import Panel, fitting_scale

OUTLINE = Pen("GEO-DETAIL-PILE", colour=1, weight=35)
GUARD = Pen("GEO-DETAIL-GUARD", colour=6, weight=25)

_CORNER = 3.2
"""Of rows and grids, a corner this many spacings across is shown."""


def group_types(groups: Sequence[ColumnGroup], revision: str) -> dict[ColumnGroup, str]:
    """A name for each group, which it shares with those that have the same plan and numbers, lengths aside.

    One changed group renumbers those after it. So a name holds its revision, and no two issues share one.
    """
    names: dict[tuple, str] = {}
    found = {}
    for group in groups:
        outline, points = _in_own_axes(group)
        key = group.diameter, *((each.round(3) + 0.0).tobytes() for each in (points, np.array(outline.bounds)))
        name = f"G{len(names) + 1}"
        name = say("{name} rev {revision}", name=name, revision=revision) if revision else name
        found[group] = names.setdefault((key, *group.numbers), name)
    return found


def _in_own_axes(group: ColumnGroup) -> tuple[BaseGeometry, Floats]:
    foundation = group.foundation
    cut = Cut(np.array(foundation.centre), outlines.direction(foundation.extent.rotation))
    return shapely.transform(foundation.outline, cut.local), cut.local(group.points)


def _with_guards(group: ColumnGroup, outline: BaseGeometry, points: Floats) -> tuple[float, float, float, float]:
    """The bounds of a base and its guard rows: all of a pad, the end of a strip, or a corner of anything wider."""
    west, south, east, north = shapely.GeometryCollection([outline, shapely.multipoints(points)]).bounds
    if group.foundation.kind == "pad":
        return west, south, east, north
    reach, under = _CORNER * (group.layout.spacing or 0.0), points[~group.outside]
    first = under[np.argmin(under[:, 0] - under[:, 1])]
    west, north = max(west, first[0] - reach), min(north, first[1] + reach)
    return west, max(south, first[1] - reach), min(east, first[0] + reach), north


def draw_group(drawing: Drawing, name: str, group: ColumnGroup) -> Panel:
    """The plan of a type, with its length across the page and its piles numbered."""
    outline, points = _in_own_axes(group)
    west, south, east, north = outline.bounds
    outside = group.outside
    if outside.any():
        west, south, east, north = _with_guards(group, outline, points)
    elif spacing := group.layout.spacing:
        reach = _CORNER * spacing
        west, north = max(west, points[0, 0] - reach / 2), min(north, points[0, 1] + reach / 2)
        east, south = min(east, max(west + reach, points[0, 0] + spacing)), max(south, north - 1.2 * reach)
        if group.foundation.continuous and group.foundation.convex:
            south, north = outline.bounds[1::2]
    window = shapely.box(west, south, east, north)
    scale = fitting_scale((east - west, north - south), (110, 110))
    mm = scale / 1000
    # The top of a pier may reach past the outline, and a guard column past the window.
    past = max(0.0, group.diameter / 2 - float(shapely.distance(outline.boundary, shapely.multipoints(points))))
    past = group.diameter / 2 if outside.any() else past
    side = past + max(7 * mm, (44 * mm - (east - west)) / 2)
    title = say("{name}: {count} φ{diameter:.0f}", name=name, count=group.count, diameter=1000 * group.diameter)
    title = say("{title}, part", title=title) if not window.covers(outline) else title
    low, high = (west - side - 10 * mm, south - past - 17 * mm), (east + side, north + past + 4 * mm)
    canvas, panel = drawing.detail(title, low=low, high=high, scale=scale)
    canvas.shape(outline.boundary.intersection(window.buffer(1e-3)), FOUNDATION)
    shown = np.flatnonzero(shapely.contains_xy(outlines.offset(window, 1e-3 + past - group.diameter / 2), points))
    numbers = group.numbers
    for index in shown.tolist():
        canvas.circle(points[index], group.diameter / 2, GUARD if outside[index] else OUTLINE)
        canvas.text_if_free(numbers[index], points[index], anchor="centre", height=2.2)
    clear = past if outside.any() else 0.0
    for axis, ends in enumerate(((west, east), (south, north))):
        edges = [own for own in outline.bounds[axis::2] if ends[0] - 1e-6 < own < ends[1] + 1e-6]
        chain = np.unique(np.r_[points[shown, axis], edges].round(4)).tolist()
        for pairs, gap in ((list(pairwise(chain)), 6), ([edges] * (len(edges) == 2), 13)):
            for a, b in pairs:
                if axis:
                    canvas.dimension((west - clear, a), (west - clear, b), (west - past - gap * mm, 0), turn=90)
                else:
                    canvas.dimension((a, south - clear), (b, south - clear), (0, south - past - gap * mm))
    return panel
