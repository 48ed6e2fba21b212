"""One governing section to scale, with its soils and its figures under it."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.core.phrases import listed, say
from calc.pits.slopes import slope_name
from calc.plan import outlines
from calc.slopes.checks import METHODS, Slope
from calc.slopes.lines import between, simplified
from calc.stability.section import Section, SectionLayer, Surcharge
from geometry.drafting import lettering, panels
from geometry.drafting.canvas import Canvas
from geometry.drafting.drawing import Drawing
from geometry.drafting.layers import DIMENSION, RULE, STAMP, TEXT, Pattern, Pen
from geometry.drafting.panels import MAIN_WIDTH, Panel, fitting_scale
from geometry.drafting.plans import round_step
from geometry.sheets.stability.choice import factor_figure
from geometry.sheets.strata import FINISHED, STRATUM, WATER

SLIP = Pen("GEO-SECTION-SLIP", colour=1, weight=70, legend=say("Critical slip surface"))
LOAD = Pen("GEO-SECTION-LOAD", colour=6, weight=18, legend=say("Surcharge or footing load"))
BARRED = Pen(
    "GEO-SECTION-NO-SLIP",
    colour=8,
    weight=9,
    legend=say("Ground that no slip enters"),
    pattern=Pattern("GEO-NO-SLIP", ((60, 3.0, 0, 0),)),
)

_HALF = (MAIN_WIDTH - 6) / 2
_LEFT, _RIGHT, _ABOVE, _BELOW = 14.0, 4.0, 20.0, 7.0
"""Millimetres of paper round the ground."""
_HIGH = 15.0
"""A higher slope may take the width of the page, m."""
_ARROW = 5.0
_MOST_NAMES, _MOST_SETBACKS = 8, 3
_SOILS = (say("Layer"), say("Soil"), "γ, kN/m³", "c, kPa", "φ, °")


def draw_section(drawing: Drawing, name: str, slope: Slope, alike: Sequence[str]) -> Panel:
    """`alike` are the names of the other sections that it stands for."""
    section, translate = slope.section, drawing.heading.translate
    (left, bottom, right, top), scale = _window(slope)
    mm, window = scale / 1000, shapely.box(left, bottom, right, top)
    title = say("{name}: {subject}", name=name, subject=slope.subject)
    low, high = (left - _LEFT * mm, bottom - _BELOW * mm), (right + _RIGHT * mm, top + _ABOVE * mm)
    canvas, view = drawing.detail(title, low=low, high=high, scale=scale)
    ground = between(section.ground, left, right)
    canvas.line(ground, FINISHED)
    canvas.line(slope.slip.points, SLIP)
    if section.water is not None:
        canvas.underlay(shapely.LineString(section.water).intersection(window), WATER)
    check = slope.check
    figures = {"factor": factor_figure(slope), "required": check.figures[1]}
    if check.passed:
        result = say("Fs = {factor} ≥ {required}, passed", **figures)
    else:
        result = say("Fs = {factor} < {required}, FAILED", **figures)
    canvas.text(result, (left + 2 * mm, high[1] - 3 * mm), height=3.5, pen=TEXT if check.passed else STAMP)
    _draw_scales(canvas, left, bottom, right, top)
    _draw_loads(canvas, section.surcharges, ground, bottom)
    _draw_centre(canvas, slope, window)
    _draw_flights(canvas, slope)
    shown = [(layer, region) for layer, region in _regions(section, ground, bottom) if region.area > mm**2]
    _draw_layers(canvas, shown, ground, window)
    rows = [_soil_row(number, layer) for number, (layer, _) in enumerate(shown, 1)]
    soils = panels.table("", _SOILS, rows, translate, room=_HALF - _LEFT - _RIGHT, fill=True)
    lines = [
        line
        for text in _facts(slope, alike, right)
        for line in lettering.wrap(translate(text), 2.5, _HALF - _LEFT - _RIGHT)
    ]
    return _stacked(view, soils[0], lines)


def _window(slope: Slope) -> tuple[tuple[float, float, float, float], int]:
    """The slope, its slip and the nearest footings, and as much more ground as the scale leaves room for."""
    section, slip, height = slope.section, slope.slip, slope.height
    x = [slope.profile.toe[0], slope.profile.crest[0], *slip.points[[0, -1], 0]]
    near = slope.profile.crest[0] + height / 2
    x += [
        min(load.end, load.start + height / 2)
        for load in section.surcharges
        if load.level is not None and load.start < near
    ]
    start, end = section.ground[[0, -1], 0]
    spare = 0.2 * height + 1.5
    left, right = max(min(x) - spare, start), min(max(x) + spare, end)
    bottom = min(slip.points[:, 1].min(), slope.profile.toe[1]) - 0.2 * height - 0.5
    room = (MAIN_WIDTH if height > _HIGH else _HALF) - _LEFT - _RIGHT
    scale = fitting_scale((right - left, slope.profile.crest[1] - bottom), (room, 0.55 * room))
    if right - left < (half := (_HALF - _LEFT - _RIGHT) * scale / 1000):
        left = max(left - (half - (right - left)) / 2, start)
        right = min(left + half, end)
    levels = between(section.ground, left, right)[:, 1]
    top = levels.max()
    if slip.centre and left < slip.centre[0] < right and slip.centre[1] < top + 40 * scale / 1000:
        top = max(top, slip.centre[1])
    bottom = max(min(bottom, levels.min() - 6 * scale / 1000), section.base)
    return (float(left), float(bottom), float(right), float(top)), scale


def _draw_scales(canvas: Canvas, left: float, bottom: float, right: float, top: float) -> None:
    mm, step = canvas.mm, round_step(10 * canvas.mm)
    canvas.line([(left, top), (left, bottom), (right, bottom)], RULE)
    for level in step * np.arange(math.ceil(bottom / step), top // step + 1):
        canvas.line([(left - 1.5 * mm, level), (left, level)], RULE)
        canvas.text(f"{level:zg}", (left - 2 * mm, level), anchor="right", height=2)
    for x in step * np.arange(math.ceil(left / step), right // step + 1):
        canvas.line([(x, bottom - 1.5 * mm), (x, bottom)], RULE)
        canvas.text(f"{x:zg}", (x, bottom - 3.5 * mm), anchor="centre", height=2)


def _draw_loads(canvas: Canvas, loads: Sequence[Surcharge], ground: Floats, bottom: float) -> None:
    """Arrows down to the ground, or to the base of a footing. Loads on the same ground stand on one another."""
    mm, labels, on_ground = canvas.mm, [], list[tuple[float, float, int]]()
    for load in loads:
        start, end = max(load.start, ground[0, 0]), min(load.end, ground[-1, 0])
        if end - start < 1e-3 or (load.level is not None and load.level < bottom):
            continue
        if load.level is None:
            tier = max(
                (at + 1 for first, last, at in on_ground if first < end - 1e-3 and start < last - 1e-3), default=0
            )
            on_ground.append((start, end, tier))
            foot = between(ground, start, end) + (0, tier * _ARROW * mm)
        else:
            foot = np.array([(start, load.level), (end, load.level)])
            canvas.line(foot, LOAD)
        head = foot + (0, 0.8 * _ARROW * mm)
        canvas.line(head, LOAD)
        for x in np.linspace(start, end, max(round((end - start) / mm / 4), 1) + 1):
            tip = np.array([x, np.interp(x, *foot.T)])
            canvas.line(tip + np.array([(0, 0.8 * _ARROW), (0, 0), (-0.4, 1.3), (0.4, 1.3), (0, 0)]) * mm, LOAD)
        canvas.reserve(shapely.Polygon([*foot, *head[::-1]]))
        middle = (start + end) / 2
        level = np.interp(middle, *head.T) + 2.2 * mm if load.level is None else load.level - 2.2 * mm
        labels.append((f"{round(load.pressure, 1):g} kPa", (middle, level)))
    for text, at in labels:
        canvas.label(text, at, height=2.2)


def _draw_centre(canvas: Canvas, slope: Slope, window: BaseGeometry) -> None:
    """With the radii to the ends of the arc, as far as the view goes."""
    if (centre := slope.slip.centre) is None:
        return
    ends = slope.slip.points[[0, -1]]
    canvas.underlay(shapely.LineString([ends[0], centre, ends[1]]).intersection(window), DIMENSION)
    if shapely.dwithin(window, shapely.Point(centre), 1e-6):
        canvas.circle(centre, 0.8 * canvas.mm, DIMENSION)
        canvas.label(f"O, R = {slope.slip.radius:.2f}", np.add(centre, (0, canvas.mm)), on_point=False)


def _draw_flights(canvas: Canvas, slope: Slope) -> None:
    """The ratio along each, and the levels of the toe and the crest."""
    profile, mm = slope.profile, canvas.mm
    x = profile.ground[:, 0]
    face = np.vstack([profile.toe, profile.ground[(x >= profile.toe[0]) & (x <= profile.crest[0])], profile.crest])
    corners = simplified(face, (1.0 if slope.kind == "natural" else 0.1) * mm)
    for low, high in sorted(pairwise(corners), key=lambda flight: flight[0][1] - flight[1][1]):
        run, rise = high - low
        if rise < max(0.1 * run, 1.5 * mm):
            continue
        text, turn = slope_name(round(run / rise, 2)), math.degrees(math.atan2(rise, run))
        at = (low + high) / 2 + (3.4 if slope.kind == "natural" else 2.4) * mm * outlines.axes(turn)[1]
        fits = math.hypot(run, rise) > lettering.width(canvas.translate(text), 2.5) * mm
        if not (fits and canvas.text_if_free(text, at, anchor="centre", turn=turn)) and slope.kind != "natural":
            canvas.label(text, (low + high) / 2, height=2.2, on_point=False)
    for point in (profile.toe, profile.crest):
        if not canvas.level_mark(point[1], point, leftwards=True, clear=True):
            canvas.label(f"{point[1]:z.3f}", point, on_point=False)


def _regions(section: Section, ground: Floats, bottom: float) -> list[tuple[SectionLayer, BaseGeometry]]:
    """A point belongs to the last layer whose top is above it."""
    (left, right), floor = ground[[0, -1], 0], min(bottom, section.base) - 1

    def under(line: Floats) -> BaseGeometry:
        return outlines.solid(shapely.make_valid(shapely.Polygon([*line, (right, floor), (left, floor)])))

    rest, found = under(ground).intersection(shapely.box(left, bottom, right, ground[:, 1].max())), []
    for layer in reversed(section.layers):
        own = rest if layer.top is None else rest.intersection(under(between(layer.top, left, right)))
        found.append((layer, outlines.solid(own)))
        rest = outlines.solid(rest.difference(found[-1][1]))
    return found[::-1]


def _draw_layers(
    canvas: Canvas, shown: Sequence[tuple[SectionLayer, BaseGeometry]], ground: Floats, window: BaseGeometry
) -> None:
    """Each has its number, and its name too where there is room."""
    mm = canvas.mm
    drawn = shapely.union(shapely.LineString(ground), window.boundary).buffer(0.15 * mm)
    for number, (layer, region) in enumerate(shown, 1):
        canvas.underlay(shapely.line_merge(region.boundary.difference(drawn)), STRATUM)
        drawn = drawn.union(region.buffer(0.05 * mm, quad_segs=1))
        if layer.impenetrable:
            canvas.background(region, BARRED)
        middle = shapely.get_coordinates(shapely.maximum_inscribed_circle(region, mm / 2))[0]
        left, bottom, right, top = region.bounds
        spots = np.vstack([middle, np.mgrid[left : right : 4 * mm, bottom:top:mm].reshape(2, -1).T])
        spots = spots[np.argsort(np.hypot(*(spots - middle).T), kind="stable")]
        text = f"({number}) {canvas.translate(layer.name)}"
        half = np.array([lettering.width(text, 2.2) / 2 + 1, 1.7]) * mm
        boxes = shapely.box(*(spots - half).T, *(spots + half).T)
        shapely.prepare(region)
        inside = shapely.contains(region, boxes)
        free = (at for at, box in zip(spots[inside], boxes[inside], strict=True) if canvas.is_clear(box))
        if (at := next(free, None)) is not None:
            canvas.text(text, at, anchor="centre", height=2.2)
        else:
            canvas.label(f"({number})", middle, height=2.2, reach=6)


def _soil_row(number: int, layer: SectionLayer) -> list[str]:
    values = (layer.unit_weight, layer.c, layer.phi)
    return [str(number), layer.name, *("–" if layer.impenetrable else f"{value:g}" for value in values)]


def _facts(slope: Slope, alike: Sequence[str], right: float) -> Iterator[str]:
    """`right` is the distance at which the view ends."""
    slip, section = slope.slip, slope.section
    yield say(
        "{slope}, {height:.2f} m high. {method}.",
        slope=slope.check.title,
        height=slope.height,
        method=METHODS[slope.method],
    )
    if slip.centre:
        yield say(
            "Circle of radius {radius:.2f} m, with its centre at distance {x:z.2f} and level {level:z.2f}.",
            radius=slip.radius,
            x=slip.centre[0],
            level=slip.centre[1],
        )
    elif slip.method == "endless":
        yield say("A shallow slide along the face governs, in soil with no cohesion.")
    else:
        yield say("The slip surface is a broken line, {depth:.2f} m deep.", depth=slip.depth)
    if section.surcharges and slip.depth < section.unloaded_depth:
        yield say("A slip less than {depth:g} m deep takes none of the loads.", depth=section.unloaded_depth)
    if section.kh:
        yield say("Seismic coefficient kh = {kh:g}.", kh=section.kh)
    in_view = (each for each in slope.setbacks if slope.profile.crest[0] + each.distance < right)
    for setback in sorted(in_view, key=lambda each: each.distance)[:_MOST_SETBACKS]:
        if setback.distance < 0:
            yield say("{mark} stands on the slope.", mark=setback.mark)
        else:
            yield say("{mark} is {distance:.2f} m from the crest.", mark=setback.mark, distance=setback.distance)
    if alike:
        yield say("The same section: {names}.", names=listed(alike, _MOST_NAMES))


def _stacked(view: Panel, soils: Panel, lines: Sequence[str]) -> Panel:
    """The table has no title, and so is drawn up into the room for one."""
    width, pitch = max(view.width, _HALF), 4.2

    def draw(page: Canvas, left: float, top: float) -> None:
        view.draw(page, left + (width - view.width) / 2, top)
        left, top = left + (width - soils.width) / 2, top - view.height + 6
        soils.draw(page, left, top)
        for number, line in enumerate(lines):
            page.text(line, (left, top - soils.height - 3.5 - number * pitch))

    return Panel(width, view.height + soils.height - 3 + len(lines) * pitch, draw, view.scale)
