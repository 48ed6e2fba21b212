"""A plan on pages: its scale, its tiles, the coordinate grid, the north arrow and the key plan."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.mesh import Floats
from calc.phrases import say
from geometry.sheets import panels
from geometry.sheets.canvas import Canvas
from geometry.sheets.drawing import Drawing
from geometry.sheets.layers import GRID, RULE, SECTION_MARK, TEXT
from geometry.sheets.panels import CAPTION, MAIN_HEIGHT, MAIN_WIDTH, Panel, fitting_scale

_MARGIN = 22.0
"""Paper round the work, for dimensions and labels."""
_EDGE = 5.0
"""Paper round a view, for the grid's labels."""
_KEY = 34.0
_FULL = np.array([MAIN_WIDTH, MAIN_HEIGHT - CAPTION]) - 2 * _EDGE
_SMALL_ROOMS = ((205.0, 160.0), (_FULL[0], 170.0))


@dataclass(frozen=True)
class Plan:
    """The canvas to draw a plan on, and the panels that show it."""

    canvas: Canvas
    panels: list[Panel]


def plan_of(drawing: Drawing, title: str, work: BaseGeometry, *, wanted: float, coarsest: int) -> Plan:
    """Show `work` on part of a page if that gives 1:`wanted`, else on a whole page, else in tiles at 1:`coarsest`."""
    low, high = np.reshape(work.bounds, (2, 2))
    scales = [fitting_scale(high - low, np.subtract(room, 2 * _MARGIN)) for room in _SMALL_ROOMS]
    whole_page = fitting_scale(high - low, _FULL - 2 * _MARGIN)
    scale = next((scale for scale in scales if scale <= wanted), min(whole_page, coarsest))
    mm = scale / 1000
    size = (high - low) / mm + 2 * _MARGIN
    tile = np.maximum(size, (110, 70)) if (size <= _FULL + 1e-6).all() else _FULL - (_KEY + 2 * _EDGE, 0)
    counts = np.ceil(size / tile - 1e-6).astype(int)
    start = (low + high - counts * tile * mm) / 2
    corners = (
        start + np.array([column, row]) * tile * mm for row in range(counts[1])[::-1] for column in range(counts[0])
    )
    windows = [shapely.box(*corner, *corner + tile * mm) for corner in corners]
    windows = [window for window in windows if window.distance(work) <= _MARGIN * mm]
    canvas = drawing.plan(scale, shapely.total_bounds(windows))
    spacing = min(step * 10**power for power in range(-1, 6) for step in (1, 2, 5) if step * 10**power >= 30 * mm)
    for window in windows:
        _crosses(canvas, window, spacing)
        canvas.reserve(window.boundary)
        east, north = window.bounds[2:]
        canvas.reserve(shapely.box(east - 14 * mm, north - 22 * mm, east, north))
    return Plan(canvas, [_panel(title, windows, index, scale, spacing) for index in range(len(windows))])


def _multiples(low: float, high: float, spacing: float) -> Floats:
    return np.arange(math.ceil(low / spacing), math.floor(high / spacing) + 1, dtype=np.float64) * spacing


def _crosses(canvas: Canvas, window: BaseGeometry, spacing: float) -> None:
    west, south, east, north = window.bounds
    arm = 1.5 * canvas.mm
    for x in _multiples(west, east, spacing):
        for y in _multiples(south, north, spacing):
            canvas.line([(x - arm, y), (x + arm, y)], GRID)
            canvas.line([(x, y - arm), (x, y + arm)], GRID)


def _panel(title: str, windows: list[shapely.Polygon], index: int, scale: int, spacing: float) -> Panel:
    west, south, east, north = windows[index].bounds
    mm = scale / 1000
    width, height = (east - west) / mm, (north - south) / mm
    tiled = len(windows) > 1
    caption = say("{title}, tile {number}", title=title, number=index + 1) if tiled else title
    view = panels.view(caption, centre=((west + east) / 2, (south + north) / 2), size=(width, height), scale=scale)

    def draw(page: Canvas, left: float, top: float) -> None:
        left, top = left + _EDGE, top - _EDGE
        view.draw(page, left, top)
        page.shape(shapely.box(left, top - height, left + width, top), RULE)
        # On a survey drawing X is north and Y is east.
        for easting in _multiples(west + 13 * mm, east - 13 * mm, spacing):
            x = left + (easting - west) / mm
            page.line([(x, top), (x, top - 2)], RULE)
            page.text(f"Y={easting:.3f}", (x, top + 2.2), anchor="centre", height=2)
        for northing in _multiples(south + 13 * mm, north - 13 * mm, spacing):
            y = top - (north - northing) / mm
            page.line([(left, y), (left + 2, y)], RULE)
            page.text(f"X={northing:.3f}", (left - 2.2, y), anchor="centre", height=2, turn=90)
        _north_arrow(page, left + width - 7, top - 19)
        if tiled:
            _key_plan(page, windows, index, left + width + _EDGE, top)

    return Panel(width + 2 * _EDGE + (_KEY + _EDGE) * tiled, view.height + _EDGE, draw)


def _north_arrow(page: Canvas, x: float, y: float) -> None:
    page.line([(x, y + 12), (x - 2.5, y), (x, y + 2.5), (x + 2.5, y)], TEXT, close=True)
    page.hatch(shapely.Polygon([(x, y + 12), (x - 2.5, y), (x, y + 2.5)]), TEXT)
    page.text(say("N"), (x, y + 15), anchor="centre", height=3.5)


def _key_plan(page: Canvas, windows: list[shapely.Polygon], index: int, left: float, top: float) -> None:
    west, south, east, north = shapely.total_bounds(windows)
    factor = min(_KEY / (east - west), 3 * _KEY / (north - south))
    page.text(say("Key plan"), (left, top - 2))
    for number, window in enumerate(windows):
        small = shapely.transform(window, lambda points: (points - (west, north)) * factor + (left, top - 6))
        page.shape(small, SECTION_MARK if number == index else GRID)
        height = min(2.5, (small.bounds[2] - small.bounds[0]) / 2.5)
        page.text(str(number + 1), small.centroid.coords[0], anchor="centre", height=height)
    page.text(say("Tiles match at their edges."), (left, top - 10 - (north - south) * factor), height=2)
