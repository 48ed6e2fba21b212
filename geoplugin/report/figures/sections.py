"""Sections through one foundation and through the site."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes

from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.ground.soils import SoilColumn
from calc.plan import outlines
from calc.structure.footings import LoadedFoundation
from geometry.drafting.cuts import Cut
from geometry.elements import AnyWork, Work
from geometry.sheets.strata import columns_along
from geometry.surfaces.overlay import Overlay
from geoplugin.report.figures.chart import Chart, draw
from geoplugin.report.figures.scene import CONCRETE, body
from geoplugin.run import Design

_SOILS = ("#e9dfc7", "#c9d6b4", "#d9bfa6", "#b9c7c9", "#cdbfd1", "#e3d08f", "#a9bba0", "#c7a99b")
TREATED = ("#f5c896", "#a5bfe3")
_BOX = (0.09, 0.15, 0.62, 0.82)
_SLICED = (Work.EXCAVATION, Work.BACKFILL, Work.CUSHION, Work.BEDDING)
_MOST_PROJECTED = 60


def foundation_section(design: Design, footing: LoadedFoundation, titles: Mapping[AnyWork, str]) -> bytes:
    """Across its width. Layers are cut through; columns in the ground are seen from the side."""
    foundation = footing.foundation
    inside = foundation.centre if foundation.convex else foundation.outline.point_on_surface().coords[0]
    cut = Cut(np.array(inside), outlines.left_of(outlines.direction(foundation.extent.rotation)))
    own = [element for element in design.elements if footing.mark in element.marks]
    shapes: list[tuple[AnyWork, Any]] = [(w, cut.through(each.mesh)) for w in _SLICED for each in own if each.work is w]
    for element in [element for element in own if element.work not in _SLICED][:_MOST_PROJECTED]:
        vertices = element.mesh.vertices
        side = np.c_[(vertices[:, :2] - cut.origin) @ cut.along, vertices[:, 2]]
        shapes.append((element.work, shapely.multipoints(side).convex_hull))
    shapes = [(work, shape) for work, shape in shapes if not shape.is_empty]
    centre, width = footing.stations[0], foundation.extent.width
    lowest = min([centre.base - min(width, 10.0), *(shape.bounds[1] - 1.5 for _, shape in shapes)])
    highest = max(centre.column.finished, centre.base + (foundation.height or foundation.thickness)) + 0.5
    reach = max(width / 2 + 4, 0.85 * (highest - lowest))
    chart = Chart(design.project.language, 3.0)
    axes = chart.axes(_BOX, say("Distance"), say("Level"))
    legend = _ground(design, axes, *columns_along(design.scheme.ground, cut, np.linspace(-reach, reach, 31)))
    for work, shape in shapes:
        colour = "white" if work is Work.EXCAVATION else work.colour[:3]
        draw(axes, shape, colour, zorder=2)
        legend |= {} if work is Work.EXCAVATION else {titles[work]: colour}
    if foundation.kind != "floor":
        draw(axes, cut.through(body(foundation)), CONCRETE[:3], zorder=3)
        legend[say("Foundation")] = CONCRETE[:3]
    axes.set(xlim=(-reach, reach), ylim=(lowest, highest), aspect="equal")
    chart.legend(legend)
    return chart.png()


def site_section(design: Design, overlay: Overlay, cut: Cut) -> bytes:
    spans = cut.spans(overlay.boundary) or [(-1.0, 1.0)]
    distances, columns = columns_along(design.scheme.ground, cut, np.linspace(np.min(spans), np.max(spans), 240)[1:-1])
    chart = Chart(design.project.language, 3.0)
    axes = chart.axes(_BOX, say("Easting") if cut.along[0] else say("Northing"), say("Level"))
    chart.legend(_ground(design, axes, distances + cut.origin @ cut.along, columns))
    axes.margins(x=0)
    return chart.png()


def soil_colours(design: Design) -> dict[str, str]:
    """Of the soils of the project file, by name."""
    return {soil.name: _SOILS[at % len(_SOILS)] for at, soil in enumerate(design.project.soils)}


def _ground(design: Design, axes: Axes, distances: Floats, columns: Sequence[SoilColumn]) -> dict[str, Any]:
    """Draw the soils under the finished ground, the original ground dashed, and the water. Gives their colours."""
    natural = soil_colours(design)
    bands: dict[tuple[str, int], Floats] = {}
    colours = {}
    for at, column in enumerate(columns):
        names: list[str] = []
        for layer in column.below(column.finished):
            name = layer.soil.name
            key = name, names.count(name)
            bands.setdefault(key, np.full((2, len(columns)), np.nan))[:, at] = layer.top, layer.bottom
            names.append(name)
            colours[name] = natural.get(name) or TREATED[layer.top < column.finished]
    for (name, _), (top, bottom) in bands.items():
        # A layer that runs out is drawn on to the next column, where it has thinned to nothing.
        for shift in (1, -1):
            beside = np.roll((top + bottom) / 2, shift)
            beside[0 if shift == 1 else -1] = np.nan
            ends = np.isnan(top) & (np.roll(top - bottom, shift) > 0)
            top[ends] = bottom[ends] = beside[ends]
        axes.fill_between(distances, top, bottom, color=colours[name], linewidth=0.3)
    axes.plot(distances, [column.original for column in columns], "--", color="0.2", linewidth=0.7)
    axes.plot(distances, [column.finished for column in columns], color="black", linewidth=0.9)
    if (water := design.scheme.ground.water_level) is not None:
        axes.axhline(water, color="tab:blue", linewidth=0.8, linestyle=":", zorder=4)
    return colours
