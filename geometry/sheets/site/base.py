"""What the site sheets are drawn from, and what they all show."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.core.phrases import say
from calc.design.site import Scheme, Site
from calc.ground.boreholes import Borehole
from calc.ground.fill_thickness import THINNEST_FILL
from calc.plan import outlines
from calc.plan.outlines import axes
from calc.structure import buildings
from geometry.drafting.canvas import Canvas
from geometry.drafting.layers import CHAIN, DASHED, EXISTING, FOUNDATION, Pen
from geometry.drafting.plans import round_step
from geometry.drafting.shapes import upright
from geometry.sheets.structures import draw_outlines
from geometry.solids.pits import Pit
from geometry.surfaces.grading import Grading, Platform
from geometry.surfaces.overlay import Overlay

LIMIT = Pen("GEO-SITE-LIMIT", colour=8, weight=25, linetype=DASHED, legend=say("Edge of the survey"))
ZERO_LINE = Pen("GEO-ZERO-LINE", colour=1, weight=50, linetype=CHAIN, legend=say("Zero line"))
THICKNESS = Pen("GEO-FILL-THICKNESS", colour=8, weight=13, legend=say("Fill thickness, m"))

COORDINATES = say("Levels and coordinates are in metres. X is north and Y is east.")
COARSEST = 2000
_LABEL_EVERY = 160.0
"""Millimetres of paper along a contour."""


@dataclass(frozen=True, kw_only=True, eq=False)
class SiteView:
    """A designed site with earthworks."""

    site: Site
    scheme: Scheme
    overlay: Overlay
    pits: Sequence[Pit]
    grading: Grading | None
    platforms: Sequence[Platform]
    boreholes: Sequence[Borehole]
    grid_size: float | None
    contour_interval: float | None
    section_lines: Sequence[Floats]
    """As the user gave them, each (2, 2)."""

    @cached_property
    def works(self) -> BaseGeometry:
        """Where the ground changes, and the foundations."""
        changed = (
            [self.grading.extent]
            if self.grading
            else [self.overlay.deeper_than(THINNEST_FILL), self.overlay.cut_region]
        )
        parts = [*changed, *(foundation.outline for foundation in self.site.foundations)]
        works = shapely.GeometryCollection([part for part in parts if not part.is_empty]).convex_hull
        return self.overlay.boundary if works.is_empty else works

    @property
    def thickness_step(self) -> float:
        return round_step(self.overlay.max_thickness / 12)

    @cached_property
    def thickness_contours(self) -> Mapping[float, Sequence[Floats]]:
        step = self.thickness_step
        return self.overlay.contours((step * np.arange(1, self.overlay.max_thickness // step + 1)).tolist())

    @property
    def sensitive_marks(self) -> list[str]:
        """Of the structures that tamping and drilling must keep clear of."""
        return [f.mark for f in (*self.site.existing, *(f for f in self.site.foundations if f.kind == "culvert"))]

    @cached_property
    def rotation(self) -> float:
        """Of the buildings, or else of the works."""
        rotation = buildings.grid_rotation(self.site.foundations)
        shape = self.platforms[0].outline if self.platforms else self.works
        return buildings.quarter(outlines.extent(shape).rotation) if rotation is None else rotation


def draw_structures(canvas: Canvas, view: SiteView) -> None:
    draw_outlines(canvas, view.site)
    for foundation in (*view.site.foundations, *view.site.existing):
        canvas.reserve(foundation.outline)


def underlay_structures(canvas: Canvas, view: SiteView) -> None:
    """For a field of numbered points, which must stay legible."""
    for foundations, pen in ((view.site.foundations, FOUNDATION), (view.site.existing, EXISTING)):
        canvas.underlay([foundation.outline for foundation in foundations], pen)


def draw_zero_line(canvas: Canvas, view: SiteView) -> None:
    canvas.underlay([shapely.linestrings(line) for line in view.overlay.zero_line], ZERO_LINE)


def draw_contours(
    canvas: Canvas, contours: Mapping[float, Sequence[Floats]], pen: Pen, *, every: float, within: BaseGeometry
) -> None:
    """Contours inside an area, with the multiples of `every` labelled."""
    shapely.prepare(within)
    for level, lines in contours.items():
        for whole in map(shapely.LineString, lines):
            shown = whole if within.contains(whole) else whole.intersection(within)
            for line in shapely.get_parts(shown.simplify(0.05 * canvas.mm, preserve_topology=False)):
                canvas.underlay(line, pen)
                if abs(level / every - round(level / every)) < 1e-6 and line.length > 25 * canvas.mm:
                    _label(canvas, line, f"{level:zg}", pen)


def _label(canvas: Canvas, line: BaseGeometry, text: str, pen: Pen) -> None:
    count = max(1, round(line.length / canvas.mm / _LABEL_EVERY))
    for distance in (np.arange(count) + 0.5) * line.length / count:
        before, after = (np.array(line.interpolate(distance + way * 2 * canvas.mm).coords[0]) for way in (-1, 1))
        turn = upright(float(np.degrees(np.arctan2(*(after - before)[::-1]))))
        above = axes(turn)[1] * 1.4 * canvas.mm
        at = (before + after) / 2 + above
        if pen.weight > THICKNESS.weight or canvas.is_clear(shapely.Point(at).buffer(2 * canvas.mm, 2)):
            canvas.text_if_free(text, at, anchor="centre", height=2, turn=turn, pen=pen)


def draw_thickness(canvas: Canvas, view: SiteView, within: BaseGeometry) -> None:
    """Contours of fill thickness."""
    draw_contours(canvas, view.thickness_contours, THICKNESS, every=view.thickness_step, within=within)


def roomiest(region: BaseGeometry, canvas: Canvas, *, least: float = 30.0) -> list[Floats]:
    """The point furthest inside each piece of a region that covers `least` mm² of paper, or of its largest piece."""
    parts = sorted(outlines.polygons(region), key=lambda part: -part.area)
    wide = [part for part in parts if part.area > least * canvas.mm**2] or parts[:1]
    return [
        np.array(shapely.maximum_inscribed_circle(part.simplify(canvas.mm / 4), canvas.mm).coords[0]) for part in wide
    ]
