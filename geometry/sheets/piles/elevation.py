"""Piles, bedding and footings as any section shows them."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.composite.bedding import Bedding
from calc.composite.columns import Columns
from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.piles.groups import PileGroup
from calc.structure.foundations import Foundation
from geometry.drafting.canvas import Canvas
from geometry.drafting.cuts import Cut
from geometry.drafting.layers import Pattern, Pen

SHAFT = Pen(
    "GEO-SECTION-PILE",
    colour=7,
    weight=25,
    legend=say("DJP pile in section"),
    pattern=Pattern("GEO-PILE", ((0, 1.6, 0, 0),)),
)
BEDDING = Pen(
    "GEO-SECTION-BEDDING",
    colour=32,
    weight=13,
    legend=say("Bedding in section"),
    pattern=Pattern("GEO-SAND", ((45, 0.7, 0.2, 0.6),)),
)


def nearest(cut: Cut, group: Columns, window: BaseGeometry, *, apart: float) -> tuple[Floats, list[int]]:
    """How far along the cut each column of a group lies, and those to project onto it, `apart` diameters or more."""
    along, aside = cut.local(group.points).T
    within = (along >= window.bounds[0]) & (along <= window.bounds[2])
    reach = np.abs(aside).min() + group.diameter / 2 if group.layout.spacing else np.inf
    if group.layout.pattern == "rows":
        reach = group.layout.spacing or np.inf
    shown: list[int] = []
    for index in np.argsort(np.abs(aside).round(3), kind="stable").tolist():
        hidden = bool(shown) and np.abs(along[shown] - along[index]).min() < apart * group.diameter
        if within[index] and abs(aside[index]) <= reach and not hidden:
            shown.append(index)
    return along, shown


def draw_piles(canvas: Canvas, cut: Cut, group: PileGroup, window: BaseGeometry) -> None:
    """Draw the piles of a group that are nearest to the cut, projected onto it."""
    along, shown = nearest(cut, group, window, apart=1.2)
    heads, half = group.heads, group.diameter / 2
    for index in shown:
        shaft = shapely.box(along[index] - half, heads[index] - group.lengths[index], along[index] + half, heads[index])
        canvas.shape(shaft.intersection(window), SHAFT)
        canvas.hatch(shaft.intersection(window), SHAFT)
        canvas.reserve(shaft)
        canvas.keep_clear([shaft])


def draw_bedding(canvas: Canvas, cut: Cut, bedding: Bedding, window: BaseGeometry) -> None:
    for span in cut.spans(bedding.outline):
        layer = _from_base(cut, bedding.foundation, span, -bedding.thickness).intersection(window)
        canvas.shape(layer, BEDDING)
        canvas.hatch(layer, BEDDING)


def footing_section(cut: Cut, foundation: Foundation, span: tuple[float, float]) -> shapely.Polygon:
    """A foundation over one of the cut's spans. One of no thickness is a sliver."""
    return _from_base(cut, foundation, span, foundation.thickness or 1e-3)


def _from_base(cut: Cut, foundation: Foundation, span: tuple[float, float], rise: float) -> shapely.Polygon:
    base = np.c_[span, foundation.base_at(cut.points(list(span)))]
    return shapely.Polygon([*base, *(base[::-1] + (0, rise))])
