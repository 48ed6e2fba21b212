"""Marks on the plan, none over another."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.textpath import TextToPath

from calc.core.arrays import Floats
from geoplugin.report.figures.chart import Chart

_SIZE, _HEIGHT, _GAP = 7.0, 9.0, 1.5
"""In points."""
_MOST = 200

Label = tuple[str, Floats, Floats]
"""The text, a point on the map, and the half width and half height in metres of what lies there."""


def draw_labels(chart: Chart, axes: Axes, labels: Sequence[Label]) -> int:
    """Put each on its subject if it fits, or else beside it. Returns how many found room."""
    style: dict[str, Any] = chart.style | {"fontproperties": chart.style["fontproperties"].copy()}
    style["fontproperties"].set_size(_SIZE)
    low, high = np.array([axes.get_xlim(), axes.get_ylim()]).T
    room = axes.get_position().size * chart.figure.get_size_inches() * 72
    scale = room[0] / (high - low)[0]

    @cache
    def advance(character: str) -> float:
        widths = (
            TextToPath().get_text_width_height_descent(t, style["fontproperties"], False)[0]
            for t in (f"|{character}|", "||")
        )
        return next(widths) - next(widths)

    crowded = len(labels) > _MOST
    # Shuffled, the few that a large site has room for are spread all over it.
    order = np.random.default_rng(0).permutation(len(labels))[: 10 * _MOST] if crowded else np.arange(len(labels))
    # Where there is room to choose, no mark hides a symbol or a small footing.
    small = [(point - low, reach) for _, point, reach in labels if not crowded and reach.max() * scale < _HEIGHT / 2]
    symbols = np.reshape([(at - reach, at + reach) for at, reach in small], (-1, 4)) * scale
    taken = np.empty((0, 4))
    for text, point, reach in (labels[index] for index in order):
        text = chart.words(text)
        half = np.array([1.1 * sum(map(advance, text)), _HEIGHT]) / 2 + _GAP
        at, clear = (point - low) * scale, reach * scale + half
        sides = [(0, 0)] * bool((half <= reach * scale).all()) + [(0, 1), (0, -1), (1, 0), (-1, 0)]
        for centre in at + clear * np.array(sides[:1] if crowded else sides):
            box = np.concatenate([centre - half, centre + half])
            free = not (_meets(box, taken, _HEIGHT * crowded) or _meets(box, symbols, -_GAP))
            if free and (box[:2] >= 0).all() and (box[2:] <= room).all():
                taken = np.vstack([taken, box])
                east, north = low + centre / scale
                back = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.6}
                axes.text(east, north, text, ha="center", va="center", bbox=back, zorder=9, **style)
                break
        if len(taken) == _MOST:
            break
    return len(taken)


def _meets(box: Floats, others: Floats, within: float) -> bool:
    return bool(((others[:, :2] < box[2:] + within) & (others[:, 2:] > box[:2] - within)).all(axis=1).any())
