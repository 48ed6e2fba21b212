"""The natural soils of a long section, by number: most layers are too thin there to hold a name."""

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.ground.model import Ground
from calc.ground.soils import Soil, SoilColumn
from geometry.drafting import panels
from geometry.drafting.canvas import Canvas
from geometry.drafting.layers import DIMENSION

_RADIUS = 1.7
_THINNEST = 0.5
"""Millimetres of paper. A layer that is nowhere thicker gets no number."""


def soil_key(ground: Ground, translate: Callable[[str], str]) -> list[panels.Panel]:
    rows = [
        [str(number), soil.name, *("–" if value is None else f"{value:g}" for value in (soil.fak, soil.Es))]
        for soil, number in _numbers(ground).items()
    ]
    return panels.side_table(say("Soils"), (say("Layer"), say("Soil"), "fak, kPa", "Es, MPa"), rows, translate)


def number_soils(
    canvas: Canvas, ground: Ground, distances: Floats, columns: Sequence[SoilColumn], *, bottom: float
) -> None:
    """Put each soil's number in a circle, once in each half of the section, where its layer is thickest and free."""
    numbers, radius = _numbers(ground), _RADIUS * canvas.mm
    inner = np.flatnonzero((distances > distances[0] + 3 * radius) & (distances < distances[-1] - 3 * radius))
    for half in np.array_split(inner, 2):
        places = [
            (layer.top - layer.bottom, layer.soil, (float(distances[index]), (layer.top + layer.bottom) / 2))
            for index in half.tolist()
            for layer in columns[index].between(min(columns[index].original, columns[index].finished), bottom)
        ]
        done = set()
        for thickness, soil, at in sorted(places, key=lambda place: -round(place[0], 3)):
            if soil in done or thickness < _THINNEST * canvas.mm or at[1] - radius < bottom:
                continue
            if canvas.is_free(circle := shapely.Point(at).buffer(radius + 0.4 * canvas.mm)):
                canvas.circle(at, radius, DIMENSION)
                canvas.text(str(numbers[soil]), at, anchor="centre", height=2)
                canvas.reserve(circle)
                canvas.keep_clear([circle])
                done.add(soil)


def _numbers(ground: Ground) -> dict[Soil, int]:
    return {soil: number for number, soil in enumerate(dict.fromkeys(ground.strata.sequence), 1)}
