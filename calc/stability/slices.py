"""Cutting many slip surfaces into slices at once. Arrays have a row for each slice and a column for each surface."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calc.core.arrays import Floats
from calc.stability.profile import TOUCH, Profile

Flags = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Slices:
    """Forces are in kN per metre of slope. Each surface is mirrored, if need be, so that it slides to the left."""

    x: Floats
    """The middle of the base, mirrored."""
    y: Floats
    width: Floats
    sin: Floats
    """Of the base angle α, which is positive where the base falls in the direction of sliding."""
    cos: Floats
    weight: Floats
    load: Floats
    """The surcharges, and the weight of free water."""
    push: Floats
    """The horizontal force in the direction of sliding: the seismic force, and the thrust of free water."""
    push_moment: Floats
    """That force times its height above the middle of the base."""
    c: Floats
    tan_phi: Floats
    u: Floats
    possible: Flags
    """For each surface, whether it keeps out of impenetrable layers."""


def edge_shares(count: int) -> Floats:
    """The shares of a trial surface at which it is cut into `count` equal slices, with the end ones cut again.

    A wide end slice could start in a strong outcrop, and be taken to lie wholly in the weak soil over it.
    """
    ends = np.array([1 / 16, 1 / 4])
    return np.concatenate([[0.0], ends, np.arange(1, count), count - ends[::-1], [count]]) / count


def cut_slices(profile: Profile, x: Floats, y: Floats, *, sense: Floats, loaded: Flags) -> Slices:
    """The slices between the points (x, y) of each surface, whose distances rise down each column.

    `sense` is 1 for a surface that slides to the left and -1 for one that slides to the right. A base that crosses
    layers takes their strengths in proportion to its length in each. One that lies on a boundary takes the strength
    above it.
    """
    section = profile.section
    width, rise = x[1:] - x[:-1], y[1:] - y[:-1]
    length = np.sqrt(width * width + rise * rise)
    middle = (y[1:] + y[:-1]) / 2
    station = np.searchsorted(profile.x[1:-1], x)
    beyond = x - profile.x[station]

    stress, stress_moment = np.zeros_like(width), np.zeros_like(width)
    properties = np.column_stack([profile.c, profile.tan_phi, profile.ru, profile.impenetrable])
    c, tan_phi, ru, in_rock = at_base = [np.full_like(width, value) for value in properties[0]]
    # Each layer adds the difference between its values and those of the layer above, for all that lies under its top.
    for index, heavier in enumerate(np.diff(profile.unit_weight, prepend=0.0)):
        start = profile.tops[index][station]
        top = start + profile.gradients[index][station] * beyond
        if index == 0:
            ground = top
        if heavier:
            area = profile.areas[index][station] + (start + top) * beyond / 2
            height = np.maximum((area[1:] - area[:-1]) / width - middle, 0.0)
            stress += heavier * height
            if section.kh:
                stress_moment += heavier / 2 * height * height
        if index:
            cover = top - y
            # The ends of a surface lie on the ground, where a layer that crops out has its top.
            under = _share_positive(np.where(top < ground - TOUCH, cover - TOUCH, np.maximum(cover, 1e-12)))
            for values, change in zip(at_base, properties[index] - properties[index - 1], strict=True):
                if change:
                    values += change * under

    weight = stress * width
    load = np.zeros_like(width)
    push, push_moment = section.kh * weight, section.kh * stress_moment * width
    for surcharge in section.surcharges:
        covered = np.clip(x, surcharge.start, surcharge.end)
        force = (covered[1:] - covered[:-1]) * (surcharge.pressure * loaded)
        load += force if surcharge.level is None else force * _loaded_share(x, y, covered, surcharge.level)

    u = ru * stress
    if profile.water is not None:
        water = np.interp(x, profile.x, profile.water)
        if profile.flooded:
            pressure = section.water_unit_weight * np.maximum(water - ground, 0.0)
            mean, climb = (pressure[1:] + pressure[:-1]) / 2, ground[1:] - ground[:-1]
            load += mean * width
            u += ru * mean
            push -= sense * mean * climb
            about_start = climb * (pressure[:-1] + 2 * pressure[1:]) / 6
            push_moment -= sense * climb * (mean * (ground[:-1] - middle) + about_start)
        u = np.maximum(u, section.water_unit_weight * ((water[1:] + water[:-1]) / 2 - middle))

    return Slices(
        x=sense * (x[1:] + x[:-1]) / 2,
        y=middle,
        width=width,
        sin=sense * rise / length,
        cos=width / length,
        weight=weight,
        load=load,
        push=push,
        push_moment=push_moment,
        c=np.maximum(c, 0.0),
        tan_phi=np.maximum(tan_phi, 0.0),
        u=u,
        possible=(in_rock * length).sum(axis=0) < 1e-3,
    )


def _share_positive(gap: Floats) -> Floats:
    """The share of each slice over which `gap`, given at its edges and straight between them, is positive."""
    positive, size = np.maximum(gap, 0.0), np.abs(gap)
    return (positive[1:] + positive[:-1]) / (size[1:] + size[:-1] + 1e-300)


def _loaded_share(x: Floats, y: Floats, covered: Floats, level: float) -> Floats:
    """The share of a buried load over each slice that has the base of the slice below it."""
    gradient = (y[1:] - y[:-1]) / (x[1:] - x[:-1])
    ends = np.array([y[:-1] + gradient * (edge - x[:-1]) for edge in (covered[:-1], covered[1:])])
    return _share_positive(level - ends)[0]
