"""The ground in a section: its surfaces, its soils and the water level."""

from collections import Counter

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.ground.model import Ground
from calc.ground.soils import Soil, SoilColumn
from geometry.drafting import lettering
from geometry.drafting.canvas import Canvas
from geometry.drafting.cuts import Cut
from geometry.drafting.layers import CHAIN, DASHED, Pen

FINISHED = Pen("GEO-SECTION-FINISHED", colour=94, weight=35, legend=say("Finished ground"))
ORIGINAL = Pen("GEO-SECTION-ORIGINAL", colour=34, weight=25, linetype=CHAIN, legend=say("Original ground"))
STRATUM = Pen("GEO-SECTION-STRATUM", colour=8, legend=say("Soil boundary"))
WATER = Pen("GEO-SECTION-WATER", colour=5, linetype=DASHED, legend=say("Water level"))


def columns_along(ground: Ground, cut: Cut, distances: Floats) -> tuple[Floats, list[SoilColumn]]:
    """Those of the distances along a cut that lie on the ground, and the soil column at each."""
    points = cut.points(distances)
    on_ground = np.isfinite(ground.original.levels(points) + ground.finished.levels(points))
    return distances[on_ground], list(ground.columns_at(points[on_ground]))


def draw_ground(
    canvas: Canvas, distances: Floats, columns: list[SoilColumn], *, window: BaseGeometry, dug: BaseGeometry
) -> None:
    """Draw the ground from columns along a cut. Soil boundaries stop at what is dug."""

    def trace(levels: list[float] | Floats, pen: Pen, within: BaseGeometry = window) -> None:
        points = np.c_[distances, levels]
        for run in np.split(points, np.flatnonzero(np.isnan(points[:, 1]))):
            if len(run := run[~np.isnan(run[:, 1])]) > 1:
                canvas.underlay(shapely.LineString(run).simplify(0.02 * canvas.mm).intersection(within), pen)

    trace([column.finished for column in columns], FINISHED)
    if any(abs(column.finished - column.original) > 1e-3 for column in columns):
        trace([column.original for column in columns], ORIGINAL)
    if (water := columns[0].water_level) is not None:
        trace([water] * len(columns), WATER)
    boundaries: dict[tuple[str, int], Floats] = {}
    for index, column in enumerate(columns):
        seen: Counter[str] = Counter()
        for layer in column.layers:
            seen[layer.soil.name] += 1
            if abs(layer.bottom - column.original) > 1e-3:
                key = layer.soil.name, seen[layer.soil.name]
                boundaries.setdefault(key, np.full(len(columns), np.nan))[index] = layer.bottom
    for levels in boundaries.values():
        trace(levels, STRATUM, window.difference(dug))


def name_soils(canvas: Canvas, column: SoilColumn, *, at: float, top: float, bottom: float, room: float) -> None:
    """Write each soil's name and capacity in its layer, rightwards from `at`, within `room` millimetres."""
    for layer in column.between(top, bottom):
        fitting = max(1, int((layer.top - layer.bottom) / canvas.mm / 3.4))
        lines = _description(canvas.translate(layer.soil.name), layer.soil, room)[:fitting]
        for index, line in enumerate(lines):
            level = (layer.top + layer.bottom) / 2 + ((len(lines) - 1) / 2 - index) * 3.4 * canvas.mm
            canvas.text_if_free(line, (at, level), height=2.2)


def _description(name: str, soil: Soil, room: float) -> list[str]:
    return lettering.wrap(name, 2.2, room) + ([] if soil.fak is None else [f"fak = {soil.fak:g} kPa"])
