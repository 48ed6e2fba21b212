"""Line charts as panels. Sizes are millimetres of paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from calc.core.arrays import Floats
from geometry.drafting import lettering
from geometry.drafting.canvas import LETTER, XY, Canvas
from geometry.drafting.layers import GRID, RULE, Pen
from geometry.drafting.panels import Panel
from geometry.drafting.plans import round_step

_WIDTH, _HEIGHT = 128.0, 112.0
_LEFT, _RIGHT, _AXIS, _TITLE = 16.0, 6.0, 12.0, 9.0
_MOST_STEPS = 8
_MARK = 0.8


@dataclass(frozen=True)
class Trace:
    """A line through points (x, y). A pen with `sides` marks each point, and one point alone is drawn larger."""

    points: Sequence[XY]
    pen: Pen


def chart(title: str, traces: Sequence[Trace], *, x: str, y: str, downward: bool = False) -> Panel:
    """`x` and `y` name the axes. With `downward`, y grows down from an x axis on top, as settlement and depth do."""
    values = np.concatenate([np.reshape(np.array(trace.points, dtype=float), (-1, 2)) for trace in traces])
    # The quantity that is read starts at zero, so that a small change does not look large.
    ticks = _ticks(0.0 if downward else values[:, 0].min(), values[:, 0].max()), _ticks(0.0, values[:, 1].max())
    low, high = np.array([(each[0], each[-1]) for each in ticks]).T
    size = np.array([_WIDTH - _LEFT - _RIGHT, _HEIGHT - _AXIS - _TITLE - 2])

    def draw(page: Canvas, left: float, top: float) -> None:
        origin = np.array([left + _LEFT, top - _AXIS if downward else top - 2 - size[1]])
        way = np.array([1, -1 if downward else 1])

        def placed(points: Sequence[XY]) -> Floats:
            return origin + way * size * (np.array(points, dtype=float) - low) / (high - low)

        for tick in ticks[0]:
            page.line(ends := placed([(tick, low[1]), (tick, high[1])]), GRID)
            page.text(f"{tick:g}", ends[0] - (0, 3 * way[1]), anchor="centre", height=2.2)
        for tick in ticks[1]:
            page.line(ends := placed([(low[0], tick), (high[0], tick)]), GRID)
            page.text(f"{tick:g}", ends[0] - (1.5, 0), anchor="right", height=2.2)
        page.shape(shapely.envelope(shapely.multipoints(placed([low, high]))), RULE)
        middle = origin + way * size / 2
        page.text(x, (middle[0], origin[1] - 8 * way[1]), anchor="centre")
        page.text(y, (left + 3, middle[1]), anchor="centre", turn=90)
        for trace in (trace for trace in traces if len(trace.points)):
            points = placed(trace.points)
            if len(points) > 1:
                page.line(points, trace.pen)
            for point in points if trace.pen.sides else ():
                page.line(trace.pen.symbol(_MARK if len(points) > 1 else 2.4 * _MARK) + point, trace.pen, close=True)
        height = min(1.3 * LETTER, (_WIDTH - _LEFT) / lettering.width(page.translate(title), 1))
        page.text(title, (middle[0], top - _HEIGHT + 4), anchor="centre", height=height)

    return Panel(_WIDTH, _HEIGHT, draw)


def _ticks(low: float, high: float) -> list[float]:
    step = round_step(((high - low) or 1.0) / _MOST_STEPS)
    first = math.floor(low / step + 1e-9)
    return [round(n * step, 9) for n in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]
