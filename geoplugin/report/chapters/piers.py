"""Replacement piers."""

from collections.abc import Iterator, Sequence

import shapely

from calc.core.phrases import say
from calc.piers.capacity import MODEL
from calc.piers.caveats import REPLACEMENT
from calc.piers.groups import PierGroup
from calc.piers.working import pier_steps
from calc.structure.footings import LoadedFoundation
from geometry.sheets.piers.section import slip_surface
from geoplugin.report.chapters.columns import column_chapter
from geoplugin.report.document import Block, Figure
from geoplugin.report.figures.chart import Chart, draw
from geoplugin.report.parts import Chapter, number, steps_table
from geoplugin.run import Design


def chapter(design: Design, groups: Sequence[PierGroup]) -> Chapter:
    method = say(
        "A pier fails by bulging, and the soil turns on a log spiral. Pp is the least pressure over all spirals, "
        "and acts on the mean hammer area. The bulge is tried at the pier's top and at the top of each layer along it, "
        "where the ground above adds ΔPp (our own rule, unconfirmed); the weakest governs. The base is checked against "
        "fspk, and the soil under the toes as a weaker layer."
    )
    weakest = min(groups, key=lambda group: group.failure.Pp)
    caption = say("Critical slip surface of the weakest pier, under {mark}", mark=weakest.foundation.mark)
    return column_chapter(
        groups,
        method=[method],
        own={
            "R, m": lambda g: number(g.settings.top_radius),
            "r, m": lambda g: number(g.settings.toe_radius),
            "h, m": lambda g: number(g.length),
            "Pp, kPa": lambda g: number(g.ultimate_capacity, 1),
            say("Plane strain, kPa"): lambda g: number(g.plane_strain_capacity, 1),
        },
        working=_working,
        clauses=(MODEL, REPLACEMENT),
        more=[Figure(caption, _slip_surface(weakest, design.project.language))],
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
