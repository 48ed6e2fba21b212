"""The grading plan."""

from collections.abc import Collection

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.phrases import say
from calc.ground.surfaces import Level, Surface
from calc.structure import buildings
from geometry.drafting import panels
from geometry.drafting.canvas import Canvas
from geometry.drafting.drawing import Drawing, Heading, Totals
from geometry.drafting.hachures import hachure
from geometry.drafting.layers import Pen
from geometry.drafting.plans import plan_of, round_step
from geometry.sheets.cushions.plan import draw_pit
from geometry.sheets.site import base
from geometry.sheets.site.base import SiteView
from geometry.sheets.site.lines import section_lines
from geometry.sheets.stability import PLAN_NUMBER
from geometry.surfaces.grading import Platform, Slope
from geometry.surfaces.tin import Tin

ORIGINAL = Pen("GEO-CONTOUR-ORIGINAL", colour=33, weight=13, legend=say("Original contour"))
FINISHED = Pen("GEO-CONTOUR-FINISHED", colour=94, weight=25, legend=say("Finished contour"))
CREST = Pen("GEO-SLOPE-CREST", weight=50, legend=say("Crest of a slope"))
TOE = Pen("GEO-SLOPE-TOE", colour=14, weight=35, legend=say("Toe of a slope"))
BENCH = Pen("GEO-SLOPE-BENCH", weight=13, legend=say("Edge of a bench"))
HACHURE = Pen("GEO-SLOPE-HACHURE", colour=8, weight=13)
BOREHOLE = Pen("GEO-BOREHOLE", colour=6, weight=35, legend=say("Borehole"), sides=16)

_PLATFORMS = (say("Platform"), say("Level"), say("Area, m²"), say("Cut slope"), say("Fill slope"))
_SPOT_EVERY = 60.0


def grading_sheet(heading: Heading, view: SiteView, totals: Totals) -> Drawing:
    drawing = Drawing(heading, title=say("Grading plan"), number="GP")
    plan = plan_of(drawing, say("Grading plan"), view.works, coarsest=base.COARSEST)
    canvas, ground = plan.canvas, view.site.ground
    canvas.shape(view.overlay.boundary.boundary.intersection(plan.shown), base.LIMIT)
    _draw_slopes(canvas, view)
    for pit in view.pits:
        draw_pit(canvas, pit, detailed=False)
    base.draw_zero_line(canvas, view)
    base.draw_structures(canvas, view)
    for line in section_lines(view):
        line.cut.mark(canvas, line.name, 3 * canvas.mm, line.length - 3 * canvas.mm)
    built = shapely.union_all(buildings.footprints(view.site.foundations))
    for platform in view.platforms:
        for point in base.roomiest(platform.outline.difference(built), canvas)[:1]:
            canvas.label(f"{platform.name}  {platform.level:z.3f}", point, height=3.5, reach=8)
    for hole in view.boreholes:
        if shapely.contains_xy(plan.shown, *hole.point):
            canvas.line(BOREHOLE.symbol(1.2) * canvas.mm + hole.point, BOREHOLE, close=True)
            canvas.reserve(shapely.Point(hole.point).buffer(1.2 * canvas.mm))
            canvas.label(hole.name, hole.point, height=2.2, on_point=False)
    _spot_levels(canvas, view)
    low, high = np.array([surface.level_range(plan.shown) for surface in (ground.original, ground.finished)]).T
    interval = view.contour_interval or round_step((high.max() - low.min()) / 45)
    levels = (interval * np.arange(low.min() // interval + 1, high.max() // interval + 1)).tolist()
    _contours(canvas, ground.original, levels, ORIGINAL, 5 * interval, plan.shown)
    if view.grading:
        # Hachures show the slopes that were made here, so every fifth contour is enough.
        fifths = [level for level in levels if round(level / interval) % 5 == 0]
        _contours(canvas, ground.finished, fifths, FINISHED, interval, view.grading.extent)
    else:
        _contours(canvas, ground.finished, levels, FINISHED, interval, plan.shown)
    tabled = {default.key for default in heading.findings.defaults}
    rows = [_row(number, platform, view, tabled) for number, platform in enumerate(view.platforms, 1)]
    notes = [
        base.COORDINATES,
        say("Contours are {interval:g} m apart. Spot levels are of the finished ground.", interval=interval),
        say("Topsoil stripping and bulking are not allowed for."),
    ]
    if any(slope.kind != "pit" for slope in view.scheme.slopes):
        notes.append(say("Drawing {number} shows which slopes are analysed, with their factors.", number=PLAN_NUMBER))
    elif view.site.fall_lines:
        notes.append(say("The stability of the slopes is not analysed."))
    beside = panels.side_table(say("Platforms"), _PLATFORMS, rows, heading.translate)
    drawing.compose(plan.panels, notes, beside, totals.of("cut", "fill"))
    return drawing


def _contours(
    canvas: Canvas, surface: Surface, levels: list[float], pen: Pen, every: float, within: BaseGeometry
) -> None:
    if not isinstance(surface, Level):
        assert isinstance(surface, Tin)
        # A hair above the level, so that ground which is flat at that level gets one line and not two.
        lines = surface.contours(level + 1e-4 for level in levels).values()
        base.draw_contours(canvas, dict(zip(levels, lines, strict=True)), pen, every=every, within=within)


def _draw_slopes(canvas: Canvas, view: SiteView) -> None:
    if grading := view.grading:
        for face in grading.faces:
            hachure(canvas, face.outline, np.array(face.downhill), HACHURE)
        for lines, pen in ((grading.benches, BENCH), (grading.toes, TOE), (grading.crests, CREST)):
            for line in lines:
                canvas.line(line, pen)


def _spot_levels(canvas: Canvas, view: SiteView) -> None:
    """At the corners of platforms, or else on a coarse grid."""
    points = shapely.get_coordinates([platform.outline.simplify(10 * canvas.mm) for platform in view.platforms])
    if not len(points):
        west, south, east, north = view.works.bounds
        step = _SPOT_EVERY * canvas.mm
        points = np.mgrid[west + step / 2 : east : step, south + step / 2 : north : step].reshape(2, -1).T
    points = np.unique(points, axis=0)
    on_site = np.isfinite(view.overlay.thickness(points))
    for point, level in zip(points[on_site], view.site.ground.finished.levels(points[on_site]), strict=True):
        if not any(canvas.level_mark(level, point, leftwards=side, clear=True) for side in (False, True)):
            canvas.level_mark(level, point)


def _row(number: int, platform: Platform, view: SiteView, tabled: Collection[str]) -> list[str]:
    """`tabled` are the keys that took a default. A ratio that was left out says where it came from."""
    row = [platform.name, f"{platform.level:z.3f}", f"{platform.outline.area:.1f}"]
    made = {face.cut for face in view.grading.faces if face.platform == platform.name} if view.grading else set()
    for side, slope in (("cut", platform.cut), ("fill", platform.fill)):
        if not slope.sized:
            row.append(_slope(slope))
        elif (side == "cut") not in made:
            row.append("–")
        elif f"ground.platforms[{number}].{side}.ratio" in tabled:
            row.append(say("{slope} (from the table)", slope=_slope(slope)))
        else:
            row.append(say("{slope} (sized)", slope=_slope(slope)))
    return row


def _slope(slope: Slope) -> str:
    if not slope.bench:
        return f"1:{slope.ratio:g}"
    return say(
        "1:{ratio:g}, {bench:g} m bench every {height:g} m", ratio=slope.ratio, bench=slope.bench, height=slope.height
    )
