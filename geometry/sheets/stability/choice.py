"""The numbers of the governing sections, and which of them are drawn."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from calc.slopes.checks import Slope

PASSING_PITS = 4
"""Sections are drawn of this many pits that pass."""
_OFF_TIES = 1.23e-4
"""Keeps a figure such as 0.375 from rounding either way with the noise in it."""


@dataclass(frozen=True, eq=False)
class Numbered:
    """A governing section, by its place among those of the design."""

    name: str
    slope: Slope
    drawn_as: str
    """The name of the section that shows it: its own, that of one like it, or blank."""


def numbered(slopes: Sequence[Slope]) -> list[Numbered]:
    """`slopes` come worst first. All are drawn but the better of the pits that pass, and like ones only once."""
    drawn: dict[Hashable, str] = {}
    found, passing_pits = [], 0
    for number, slope in enumerate(slopes, 1):
        name, likeness = f"S{number}", _likeness(slope)
        optional = slope.kind == "pit" and slope.check.passed
        if likeness not in drawn and not (optional and passing_pits == PASSING_PITS):
            drawn[likeness] = name
            passing_pits += optional
        found.append(Numbered(name, slope, drawn.get(likeness, "")))
    return found


def factor_figure(slope: Slope) -> str:
    """To three places, or to as many more as show why it fails."""
    return max(f"{slope.factor:.3f}", slope.check.figures[0], key=len)


def _likeness(slope: Slope) -> Hashable:
    """All that a section shows, to the centimetre, over the length of the slope and its slip."""
    section, profile, slip = slope.section, slope.profile, slope.slip
    x = np.linspace(min(profile.toe[0], slip.points[0, 0]), max(profile.crest[0], slip.points[-1, 0]), 25)
    lines = (section.ground, section.water, slip.points, *(layer.top for layer in section.layers))
    levels = [np.interp(x, *line.T) for line in lines if line is not None]
    loads = [(load.start, load.end, load.pressure, load.level or 0.0) for load in section.surcharges]
    return (
        (slope.kind, slope.method, f"{slope.factor:.3f}", slope.required, section.kh),
        tuple((layer.name, layer.unit_weight, layer.c, layer.phi) for layer in section.layers),
        tuple(setback.mark for setback in slope.setbacks),
        tuple((np.concatenate([x, *levels, *loads]) + _OFF_TIES).round(2).tolist()),
    )
