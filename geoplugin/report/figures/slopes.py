"""A section through a slope, with its loads and its critical slip surface."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from calc.core.phrases import say
from calc.slopes.checks import Slope
from calc.stability.profile import Profile
from geoplugin.report.figures.chart import Chart
from geoplugin.report.figures.sections import TREATED, soil_colours
from geoplugin.run import Design

_SLIP, _LOAD, _WATER = "#b3151b", "#1f4a7a", "tab:blue"
_WIDTH, _TALLEST, _LOWEST, _BELOW = 4.4, 3.2, 1.6, 0.45
"""Of the axes, and of the space under them, in inches."""
_NUMBERED = 5
"""Every fifth slice has its number."""


def slope_section(design: Design, slope: Slope) -> bytes:
    """To one scale both ways. It shows the slope and the slide, and leaves out the far ends of the section."""
    profile, (x, levels) = Profile(slope.section), slope.slip.points.T
    first, last = min(x[0], slope.profile.toe[0]), max(x[-1], slope.profile.crest[0])
    margin = 0.25 * max(last - first, slope.height)
    first, last = max(first - margin, profile.x[0]), min(last + margin, profile.x[-1])
    ground = np.interp(np.linspace(first, last, 200), profile.x, profile.ground)
    lowest, highest = max(min(levels.min(), ground.min()) - margin / 2, slope.section.base), ground.max() + margin / 2
    height = float(np.clip(_WIDTH * (highest - lowest) / (last - first), _LOWEST, _TALLEST)) + _BELOW + 0.1
    chart = Chart(design.project.language, height)
    axes = chart.axes((0.09, _BELOW / height, 0.62, 1 - (_BELOW + 0.1) / height), say("Distance"), say("Level"))
    legend = _soils(axes, profile, soil_colours(design), (first, last), lowest)
    axes.plot(profile.x, profile.ground, color="black", linewidth=0.9)
    if profile.water is not None and profile.water.max() > lowest:
        axes.plot(profile.x, profile.water, color=_WATER, linewidth=1.0, linestyle=":", zorder=4)
        legend[say("Water level")] = _WATER
    if shown := [load for load in slope.section.surcharges if load.start < last and load.end > first]:
        legend[say("Load, kPa")] = _LOAD
    for load in shown:
        at = np.linspace(max(load.start, first), min(load.end, last), 40)
        under = np.interp(at, profile.x, profile.ground) if load.level is None else np.full_like(at, load.level)
        axes.fill_between(at, under, under + margin / 12, color=_LOAD, linewidth=0, zorder=3)
        if np.ptp(at) > (last - first) / 30:
            place = at.mean(), under[20] + margin / 10
            axes.text(*place, f"{load.pressure:.0f}", color=_LOAD, ha="center", va="bottom", **chart.style)
    _slip(axes, slope, profile)
    axes.set(xlim=(first, last), ylim=(lowest, highest), aspect="equal")
    chart.legend(legend | {say("Critical slip surface"): _SLIP})
    return chart.png()


def _soils(
    axes: Axes, profile: Profile, natural: Mapping[str, str], span: tuple[float, float], lowest: float
) -> dict[str, Any]:
    """Draw the layers, and give the colours of those in view. Those that no surface enters are hatched."""
    colours, treated, x = dict[str, Any](), cycle(TREATED), np.linspace(*span, 200)
    bottoms = [*profile.tops[1:], np.full_like(profile.x, profile.section.base)]
    for layer, top, bottom in zip(profile.section.layers, profile.tops, bottoms, strict=True):
        known = colours.get(layer.name) or natural.get(layer.name)
        colour, hatch = known or ("white" if layer.impenetrable else next(treated)), "//" * layer.impenetrable
        axes.fill_between(profile.x, top, bottom, facecolor=colour, edgecolor="0.55", linewidth=0.3, hatch=hatch)
        if (np.interp(x, profile.x, top) > np.maximum(np.interp(x, profile.x, bottom), lowest) + 1e-3).any():
            colours[layer.name] = colour
    return colours


def _slip(axes: Axes, slope: Slope, profile: Profile) -> None:
    x, levels = slope.slip.points.T
    axes.vlines(x, levels, np.interp(x, profile.x, profile.ground), color="0.35", linewidth=0.3, zorder=2)
    axes.plot(x, levels, color=_SLIP, linewidth=1.4, zorder=5)
    for number, each in enumerate(slope.slip.slices, 1):
        if number % _NUMBERED == 0:
            place = each.x, float(np.interp(each.x, x, levels))
            axes.annotate(str(number), place, (1, -2), textcoords="offset points", va="top", fontsize=6, color=_SLIP)
