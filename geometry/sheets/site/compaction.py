"""Dynamic compaction: the zones, and the numbered tamping points."""

import math

import shapely

from calc.core.phrases import say, say_in
from calc.fills.compaction import Zone, zone_title
from geometry.drafting import panels
from geometry.drafting.drawing import Drawing, Heading, Totals
from geometry.drafting.layers import Pattern, Pen
from geometry.drafting.plans import plan_of
from geometry.drafting.symbols import Symbols, draw_symbols, scale_for
from geometry.sheets.site import base
from geometry.sheets.site.base import SiteView

EDGE = Pen("GEO-TAMPING-ZONE-EDGE", weight=35, legend=say("Edge of a tamping zone"))

_COLOURS = (94, 134, 154, 42, 30, 12)
_LINES = (((45, 4.0),), ((135, 3.0),), ((0, 2.2),), ((45, 3.0), (135, 3.0)), ((90, 1.5),), ((0, 1.8), (90, 1.8)))
_SIDES = (16, 4, 3)
_PASS_COLOURS = (1, 5, 94)
_HEADER = (
    say("Zone"),
    say("Fill, m"),
    "kN·m",
    say("Hammer, t"),
    say("Drop, m"),
    say("Passes"),
    say("Grid, m"),
    say_in("compaction", "Depth, m"),
    say("Area, m²"),
    say_in("compaction", "Points"),
)


def zones_sheet(heading: Heading, view: SiteView, totals: Totals) -> Drawing:
    zones = view.scheme.fill.zones
    drawing = Drawing(heading, title=say("Dynamic compaction: zones"), number="DC")
    plan = plan_of(drawing, say("Tamping zones"), _tamped(view), coarsest=base.COARSEST)
    canvas = plan.canvas
    base.draw_structures(canvas, view)
    for zone in zones:
        canvas.background(zone.region.simplify(0.05 * canvas.mm), _pen(zone))
        canvas.shape(zone.region, EDGE)
    for zone in zones:
        for point in base.roomiest(zone.region, canvas):
            canvas.label(f"{zone.name}  {zone.energy:g}", point, height=3, reach=3)
    base.draw_thickness(canvas, view, plan.shown)
    quantities = totals.of("compacted", "untreated")
    drawing.compose(plan.panels, _notes(view), _table(heading, view), quantities, subjects=_subjects(heading, view))
    return drawing


def points_sheet(heading: Heading, view: SiteView, totals: Totals) -> Drawing:
    zones = view.scheme.fill.zones
    passes = [(zone, number, points) for zone in zones for number, points in enumerate(zone.pass_points, 1)]
    strays = any(any(_zones_now(zone, number)) for zone, number, _ in passes)
    symbols = []
    for zone, number, points in passes:
        attributes = {"ID": zone.point_ids(number)} | ({"ZONE": _zones_now(zone, number)} if strays else {})
        symbols.append(Symbols(_point_pen(number), points, attributes))
    closest = min(zone.spacing / (2 if zone.band.infill_passes else 1) for zone in zones)
    drawing = Drawing(heading, title=say("Dynamic compaction: tamping points"), number="TP")
    coarsest = scale_for(symbols, closest)
    plan = plan_of(drawing, say("Tamping points"), _tamped(view), coarsest=coarsest, grid=False)
    for zone in zones:
        plan.canvas.underlay(zone.region, EDGE)
    base.underlay_structures(plan.canvas, view)
    for each in symbols:
        draw_symbols(plan.canvas, each, turn=zones[0].rotation)
    numbering = say("A point is numbered by zone, pass and serial number: TC2-15 is point 15 of pass 2 in zone C.")
    moved = say("A point that has changed zone keeps its issued number. Tamp it as the zone written under it.")
    notes = [numbering, *[moved] * strays, *_notes(view)]
    drawing.compose(plan.panels, notes, _table(heading, view), subjects=_subjects(heading, view))
    return drawing


def _zones_now(zone: Zone, number: int) -> list[str]:
    """The zone's name for each point of a pass whose id names another zone; blank for the rest."""
    prefix = zone.prefix(number)
    return ["" if id.startswith(prefix) else zone.name for id in zone.point_ids(number)]


def _subjects(heading: Heading, view: SiteView) -> list[str]:
    uncredited = (notice.subject for notice in heading.findings.notices if notice.code == "tamping-not-credited")
    return [*(zone.name for zone in view.scheme.fill.zones), *view.sensitive_marks, *uncredited]


def _tamped(view: SiteView) -> shapely.GeometryCollection:
    return shapely.GeometryCollection([zone.region for zone in view.scheme.fill.zones])


def _pen(zone: Zone) -> Pen:
    index = (ord(zone.name) - ord("A")) % len(_LINES)
    pattern = Pattern(f"GEO-ZONE-{index + 1}", tuple((angle, spacing, 0, 0) for angle, spacing in _LINES[index]))
    legend = zone_title(zone)
    return Pen(f"GEO-TAMPING-ZONE-{zone.name}", colour=_COLOURS[index], weight=9, legend=legend, pattern=pattern)


def _point_pen(number: int) -> Pen:
    legend = say("Point of pass {number}", number=number)
    return Pen(f"GEO-TAMPING-PASS-{number}", _PASS_COLOURS[number - 1], 25, legend=legend, sides=_SIDES[number - 1])


def _table(heading: Heading, view: SiteView) -> list[panels.Panel]:
    rows = [
        (
            zone.name,
            f"{zone.thinnest:g}–{band.up_to:g}" if math.isfinite(band.up_to) else f"> {zone.thinnest:g}",
            f"{band.energy:g}",
            f"{band.hammer:g}",
            f"{band.drop:g}",
            f"{band.main_passes}+{band.infill_passes}+{band.ironing_passes}",
            f"{zone.spacing:g}",
            "–" if zone.effective_depth is None else f"{zone.effective_depth:.1f}",
            f"{zone.area:.0f}",
            str(zone.points),
        )
        for zone in view.scheme.fill.zones
        for band in [zone.band]
    ]
    return panels.side_table(say("Hammers and passes"), _HEADER, rows, heading.translate)


def _notes(view: SiteView) -> list[str]:
    settings = view.site.compaction
    assert settings
    notes: list[str] = [
        base.COORDINATES,
        say("Passes are given as main + infill + ironing. Ironing passes cover the whole zone. Cut is not tamped."),
        say(
            "Fix the spacing, the number of blows and the effective depth by a trial area before work starts. "
            "The tabled depths are second-hand or unconfirmed figures of JGJ 79-2012."
        ),
    ]
    if view.grading:
        notes.append(say("Where points lie on a slope, tamp from level benches as the fill rises."))
    if settings.min_zone_width:
        notes.append(say("Strips under {width:g} m wide have joined the heavier zone.", width=settings.min_zone_width))
    if settings.fak:
        notes.append(say("Prove fak ≥ {fak:g} kPa by load test.", fak=settings.fak))
    return notes
