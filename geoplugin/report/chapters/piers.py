"""Replacement piers."""

from collections.abc import Iterator
from functools import partial

import shapely

from calc.core.phrases import say, say_in
from calc.piers.capacity import MODEL
from calc.piers.design import REPLACEMENT
from calc.piers.groups import PierGroup
from calc.piers.working import pier_steps
from calc.structure.footings import LoadedFoundation
from geometry.sheets.piers.section import slip_surface
from geoplugin.report.document import Block, Figure, Paragraph, Table
from geoplugin.report.figures.chart import Chart, draw
from geoplugin.report.parts import Chapter, Treated, number, steps_table
from geoplugin.run import Design


def chapter(design: Design) -> Chapter | None:
    if not (groups := design.pier_groups):
        return None
    method = say(
        "A pier fails by bulging, and the soil turns on a log spiral. Pp is the least pressure over all spirals, "
        "and acts on the mean hammer area. The bulge is tried at the pier's top and at the top of each layer along it, "
        "where the ground above adds ΔPp (our own rule, unconfirmed); the weakest governs. The base is checked against "
        "fspk, and the soil under the toes as a weaker layer."
    )
    header = (
        say("Mark"),
        say_in("count", "Piers"),
        "R, m",
        "r, m",
        "h, m",
        "Pp, kPa",
        say("Plane strain, kPa"),
        say("Ratio m"),
    )
    rows = [
        (g.foundation.mark, str(g.count), *map(number, (g.settings.top_radius, g.settings.toe_radius, g.length)))
        + (number(g.ultimate_capacity, 1), number(g.plane_strain_capacity, 1), number(g.replacement_ratio, 4))
        + (number(g.fspk, 1), number(g.volume))
        for g in groups
    ]
    weakest = min(groups, key=lambda group: group.failure.Pp)
    caption = say("Critical slip surface of the weakest pier, under {mark}", mark=weakest.foundation.mark)
    blocks: list[Block] = [
        Paragraph(method),
        Table(say("Replacement piers"), (*header, "fspk, kPa", say("Volume, m³")), rows),
        Figure(caption, _slip_surface(weakest, design.project.language)),
    ]
    treated = {
        g.foundation.mark: Treated(label=say("piers, {count}", count=g.count), working=partial(_working, g))
        for g in groups
    }
    return Chapter(
        title=say_in("method", "Replacement piers"), blocks=blocks, clauses=(MODEL, REPLACEMENT), treated=treated
    )


def _working(group: PierGroup, _: LoadedFoundation) -> Iterator[Block]:
    yield steps_table(say("Capacity of the piers and of the composite ground"), pier_steps(group))


def _slip_surface(group: PierGroup, language: str) -> bytes:
    R, r, h = group.settings.top_radius, group.settings.toe_radius, group.length
    chart, slip = Chart(language, 3.0), slip_surface(group)
    axes = chart.axes((0.09, 0.15, 0.88, 0.82), say("Distance"), say("Depth below the top, m"))
    draw(axes, shapely.Polygon([(-R, 0), (R, 0), (r, h), (-r, h)]), "0.8")
    for side in (1, -1):
        axes.plot(side * slip[:, 0], slip[:, 1], "--", color="tab:red", linewidth=1.0)
    axes.set(ylim=(max(h, slip[:, 1].max()) + 0.3, 0), aspect="equal")
    return chart.png()
