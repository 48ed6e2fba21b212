"""The slopes and pits of a site in plan, each hatched by its factor against the one that it needs."""

from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.design.scheme import Scheme, Site
from calc.plan import outlines
from calc.slopes.checks import Slope
from calc.structure.foundations import Foundation
from geometry.drafting.canvas import Canvas
from geometry.drafting.drawing import Drawing
from geometry.drafting.layers import CHAIN, Pattern, Pen
from geometry.drafting.panels import Panel
from geometry.drafting.plans import plan_of, round_step
from geometry.sheets.site.base import COARSEST, draw_contours
from geometry.sheets.stability.choice import Numbered, factor_figure
from geometry.sheets.stability.extents import Face, face_extents, face_of, pit_outline
from geometry.sheets.structures import draw_outlines
from geometry.solids.pits import Pit
from geometry.surfaces.overlay import Overlay
from geometry.surfaces.tin import Tin

AMPLE = 1.1
"""A factor is ample from this many times the required one."""

# The worse the band, the darker its hatch, so that a black and white print tells them apart.
FAILING = Pen(
    "GEO-STABILITY-1-FAILING",
    colour=1,
    weight=25,
    legend=say("Failing: Fs < [Fs]"),
    pattern=Pattern("GEO-FAILING", ((45, 1.3, 0, 0), (135, 1.3, 0, 0))),
)
PASSING = Pen(
    "GEO-STABILITY-2-PASSING",
    colour=30,
    weight=25,
    legend=say("Just passing: Fs < {times:g} [Fs]", times=AMPLE),
    pattern=Pattern("GEO-PASSING", ((45, 1.3, 0, 0),)),
)
AMPLY = Pen(
    "GEO-STABILITY-3-AMPLE",
    colour=150,
    weight=18,
    legend=say("Ample: Fs ≥ {times:g} [Fs]", times=AMPLE),
    pattern=Pattern("GEO-AMPLE", ((135, 2.4, 0, 0),)),
)
NOT_ANALYSED = Pen(
    "GEO-STABILITY-4-NOT-ANALYSED",
    colour=200,
    weight=25,
    legend=say("Not analysed"),
    pattern=Pattern("GEO-NOT-ANALYSED", ((0, 1.2, 0.3, 0.9),)),
)
EDGE = Pen("GEO-STABILITY-EDGE", weight=18, legend=say("Edge of a face or pit"))
LINE = Pen("GEO-STABILITY-SECTION", weight=50, linetype=CHAIN, legend=say("Governing section"))
CONTOUR = Pen("GEO-CONTOUR-FINISHED", colour=8, weight=9, legend=say("Finished contour"))

_FEW_PITS = 12
"""More than these need the scale of the cushion plan, to have room for their numbers."""
_NARROWEST = 1.6
"""A face that is vertical, or nearly so, is shown this wide, in millimetres of paper."""
_PAST = 4.0
"""A section's line runs this far past its slope and its slip, likewise."""


def band(slope: Slope | None) -> Pen:
    if slope is None:
        return NOT_ANALYSED
    if not slope.check.passed:
        return FAILING
    return PASSING if slope.factor < AMPLE * slope.required else AMPLY


def draw_plan(
    drawing: Drawing,
    sections: Sequence[Numbered],
    site: Site,
    scheme: Scheme,
    *,
    overlay: Overlay | None,
    pits: Sequence[Pit],
    unchecked: Collection[str],
) -> list[Panel]:
    """`unchecked` are the subjects whose stability is left open or waived."""
    worst = {face_of(each.slope.profile.line): each.slope for each in reversed(sections)}
    faces, dug = face_extents(site, scheme, overlay), [(pit, *pit_outline(pit)) for pit in pits]
    work = shapely.GeometryCollection(
        [
            *faces.values(),
            *(crest for _, crest, _ in dug),
            *(shapely.linestrings(_ends(each.slope, 0.0)) for each in sections),
            *(foundation.outline for foundation in site.foundations),
        ]
    )
    coarsest = COARSEST if faces and len(pits) <= _FEW_PITS else 500
    plan = plan_of(drawing, say("Slopes by factor of safety"), work, wanted=200, margin=18, coarsest=coarsest)
    canvas, hatched = plan.canvas, defaultdict(list)
    narrowest = _NARROWEST * canvas.mm
    holes = shapely.union_all([crest for _, crest, _ in dug]) if faces else shapely.Polygon()
    for face, extent in faces.items():
        shown = _legible(extent, narrowest).difference(holes).simplify(0.05 * canvas.mm)
        hatched[band(worst.get(face))].append(shown)
        canvas.underlay(shown, EDGE)
    for pit, crest, sloping in dug:
        canvas.underlay(crest, EDGE)
        sides = sloping.union(crest.difference(outlines.offset(crest, -narrowest)))
        for pen, shown in _sides(pit, sides, worst, unchecked, narrowest):
            hatched[pen].append(shown)
    drawing.uses(FAILING, PASSING, AMPLY)
    for pen, shapes in hatched.items():
        for shape in shapes:
            canvas.background(shape, pen)
    draw_outlines(canvas, site)
    for each in sections:
        canvas.line(ends := _ends(each.slope, _PAST * canvas.mm), LINE)
        canvas.keep_clear([shapely.linestrings(ends).buffer(0.7 * canvas.mm, cap_style="flat")])
    named = {mark for each in sections for mark in (each.slope.subject, *(s.mark for s in each.slope.setbacks))}
    for foundation in (*site.foundations, *site.existing):
        if foundation.mark in named or foundation.mark in unchecked:
            _name(canvas, foundation)
        elif foundation.kind == "pad":
            canvas.reserve(foundation.outline)
    _number_lines(canvas, sections)
    _draw_contours(canvas, site, plan.shown)
    return plan.panels


def _legible(extent: BaseGeometry, narrowest: float) -> BaseGeometry:
    if extent.area > narrowest / 4 * extent.length or extent.is_empty:
        return extent
    return extent.buffer(narrowest / 2, quad_segs=2)


def _sides(
    pit: Pit, sides: BaseGeometry, worst: dict[Face, Slope], unchecked: Collection[str], narrowest: float
) -> list[tuple[Pen, BaseGeometry]]:
    """Where the pits of several footings meet, the worse covers the better. A shallow pit needs no check."""
    crests: dict[Pen, list[BaseGeometry]] = defaultdict(list)
    for floor in pit.floors:
        slope = worst.get((floor.digging.mark, "pit", 0))
        if slope or floor.digging.mark in unchecked:
            crests[band(slope)].append(floor.crest)
    found = []
    for pen in (FAILING, NOT_ANALYSED, PASSING, AMPLY):
        if pen in crests:
            own = shapely.union_all(crests[pen]).buffer(narrowest / 20, quad_segs=1)
            found.append((pen, sides.intersection(own)))
            sides = sides.difference(own)
    return found


def _ends(slope: Slope, past: float) -> Floats:
    """The line of a pit ends at its crest, since the next pit is near."""
    profile = slope.profile
    x = [profile.toe[0], profile.crest[0], *(() if slope.kind == "pit" else slope.slip.points[[0, -1], 0])]
    past = past / 4 if slope.kind == "pit" else past
    return profile.line.points(np.array([min(x) - past, max(x) + past]))


def _name(canvas: Canvas, foundation: Foundation) -> None:
    inside = foundation.centre if foundation.convex else foundation.outline.point_on_surface().coords[0]
    canvas.label(foundation.mark, inside, height=2, reach=3)
    if foundation.kind == "pad":
        canvas.reserve(foundation.outline)


def _number_lines(canvas: Canvas, sections: Sequence[Numbered]) -> None:
    """The worst come first, and so get the room for their figures."""
    for each in sections:
        ends, pit = _ends(each.slope, _PAST * canvas.mm), each.slope.kind == "pit"
        at, height = (ends.mean(axis=0), 2.2) if pit else (ends[0], 3.0)
        if not canvas.label(f"{each.name}  {factor_figure(each.slope)}", at, height=height, reach=3, on_point=False):
            canvas.label(each.name, at, height=2.2, reach=10, on_point=False)


def _draw_contours(canvas: Canvas, site: Site, shown: BaseGeometry) -> None:
    if isinstance(surface := site.ground.finished, Tin):
        low, high = surface.level_range(shown)
        step = round_step((high - low) / 20)
        levels = (step * np.arange(low // step + 1, high // step + 1)).tolist()
        # A hair above the level, so that ground which is flat at that level gets one line and not two.
        lines = surface.contours(level + 1e-4 for level in levels).values()
        draw_contours(canvas, dict(zip(levels, lines, strict=True)), CONTOUR, every=5 * step, within=shown)
