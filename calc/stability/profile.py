"""A section as arrays: every line sampled at the same stations, between which all of them are straight."""

from functools import cached_property
from itertools import combinations

import numpy as np

from calc.core.arrays import Floats
from calc.stability.section import Section

TOUCH = 1e-6
"""Lines closer than this, in m, touch."""
_STEP_WIDTH = 1e-4
"""The width given to a vertical step, so that every line has one level at each distance."""


class Profile:
    """What all the trial surfaces of one section share."""

    def __init__(self, section: Section) -> None:
        self.section = section
        layers = section.layers
        ground = _single_valued(section.ground)
        lines = [ground, *(ground if layer.top is None else _single_valued(layer.top) for layer in layers[1:])]
        lines.append(np.array([[ground[0, 0], section.base]]))
        if section.water is not None:
            lines.append(_single_valued(section.water))
        self.x = _stations(lines)
        levels = np.array([np.interp(self.x, *line.T) for line in lines])
        self.ground: Floats = levels[0]
        self.tops: Floats = np.minimum(np.maximum.accumulate(levels[len(layers) - 1 :: -1])[::-1], self.ground)
        """(layers, stations): the top of each layer as it lies, which is the bottom of the one before."""
        self.water: Floats | None = None if section.water is None else levels[-1]
        self.flooded = self.water is not None and bool((self.water > self.ground + TOUCH).any())

        self.unit_weight = np.array([layer.unit_weight for layer in layers], dtype=float)
        self.c = np.array([layer.c for layer in layers], dtype=float)
        self.tan_phi = np.tan(np.radians([layer.phi for layer in layers]))
        self.ru = np.array([layer.ru for layer in layers], dtype=float)
        self.impenetrable = np.array([layer.impenetrable for layer in layers])
        self.first_bedrock = int(max(np.flatnonzero(~self.impenetrable), default=-1)) + 1
        """The index from which all layers are impenetrable."""
        floor = np.vstack([levels[len(layers)], *self.tops[self.first_bedrock :]]).max(axis=0)
        self.floor: Floats = np.minimum(floor, self.ground)
        """The base or the bedrock, whichever is higher."""

        widths = np.diff(self.x)
        self.gradients = np.diff(self.tops) / widths
        self.areas = np.zeros_like(self.tops)
        """The area under each top, from the first station to each of the others."""
        self.areas[:, 1:] = np.cumsum((self.tops[:, 1:] + self.tops[:, :-1]) / 2 * widths, axis=1)
        self.along: Floats = np.concatenate([[0.0], np.cumsum(np.hypot(widths, np.diff(self.ground)))])
        """The length of the ground line up to each station. Searches place the ends of a surface by it."""

    def on_ground(self, along: Floats) -> tuple[Floats, Floats]:
        """The distance and level of the points that lie `along` the ground line."""
        return np.interp(along, self.along, self.x), np.interp(along, self.along, self.ground)

    def bends(self, levels: Floats) -> Floats:
        """The line with these levels at the stations, without the points at which it runs straight on."""
        turns = np.abs(np.diff(np.arctan2(np.diff(levels), np.diff(self.x)))) > 1e-7
        return np.column_stack([self.x, levels])[np.concatenate([[True], turns, [True]])]

    @cached_property
    def ground_bends(self) -> Floats:
        return self.bends(self.ground)

    @cached_property
    def beds(self) -> list[Floats]:
        """The levels of the floor, and of each layer's top that a surface may follow because it is stronger below."""
        beds = [self.floor]
        for index in range(1, self.first_bedrock):
            bed = np.maximum(self.tops[index], self.floor)
            stronger = self.impenetrable[index] or any(
                (values[index] > values[:index]).any() for values in (self.c, self.tan_phi, -self.ru)
            )
            if stronger and (bed < self.ground - TOUCH).any() and not any(np.allclose(bed, b, 0, TOUCH) for b in beds):
                beds.append(bed)
        return beds


def _single_valued(line: Floats) -> Floats:
    """The line with its vertical steps leaning by a hair."""
    points = np.array(line, dtype=float)
    lean = _STEP_WIDTH * np.arange(len(points))
    if (np.diff(points[:, 0]) < _STEP_WIDTH).any():
        points[:, 0] = np.maximum.accumulate(points[:, 0] - lean) + lean
    return points


def _stations(lines: list[Floats]) -> Floats:
    """The distances, within the first line, at which any line bends or any two cross."""
    x = np.unique(np.clip(np.concatenate([line[:, 0] for line in lines]), lines[0][0, 0], lines[0][-1, 0]))
    levels = [np.interp(x, *line.T) for line in lines]
    x = np.unique(np.concatenate([x, *(crossings(x, one - other) for one, other in combinations(levels, 2))]))
    return x[np.concatenate([[True], np.diff(x) > 1e-8])]


def crossings(x: Floats, gap: Floats) -> Floats:
    """The distances at which `gap`, which is straight between the distances `x`, changes sign."""
    at = np.flatnonzero(gap[:-1] * gap[1:] < 0)
    return x[at] + (x[at + 1] - x[at]) * gap[at] / (gap[at] - gap[at + 1])
