"""The grouting grid, and the map of the fill that no treatment reaches."""

import math

from calc.core.phrases import say
from geometry.drafting import panels
from geometry.drafting.drawing import Drawing, Heading, Totals
from geometry.drafting.layers import DASHED, Pattern, Pen
from geometry.drafting.plans import plan_of
from geometry.drafting.symbols import Symbols, draw_symbols, scale_for
from geometry.sheets.site import base
from geometry.sheets.site.base import SiteView

EXTENT = Pen("GEO-GROUTING-EXTENT", colour=5, weight=35, linetype=DASHED, legend=say("Edge of the grouting"))
HOLE = Pen("GEO-GROUTING-HOLE", colour=7, weight=25, legend=say("Grout hole: number, depth in m"), sides=16)
UNTREATED = Pen(
    "GEO-UNTREATED",
    colour=1,
    weight=9,
    legend=say("Fill neither tamped nor grouted"),
    pattern=Pattern("GEO-UNTREATED", ((60, 1.6, 0, 0),)),
)
UNTREATED_EDGE = Pen("GEO-UNTREATED-EDGE", colour=1, weight=25)

_GAPS = (say("Under zone"), say("From depth"), say("To depth"), say("Area, m²"), "m³")


def grouting_sheet(heading: Heading, view: SiteView, totals: Totals) -> Drawing:
    grouting = view.scheme.fill.grouting
    assert grouting
    settings = grouting.settings
    # Rounded up, so that a hole drilled to the printed depth is never short.
    depths = [f"{math.ceil(depth * 10 - 1e-6) / 10:.1f}" for depth in grouting.depths.tolist()]
    holes = Symbols(HOLE, grouting.points, {"ID": grouting.ids, "DEPTH": depths})
    drawing = Drawing(heading, title=say("Grouting grid"), number="GR")
    coarsest = scale_for([holes], settings.spacing)
    plan = plan_of(drawing, say("Grouting grid"), grouting.region, coarsest=coarsest, grid=False)
    plan.canvas.underlay(grouting.region, EXTENT)
    base.underlay_structures(plan.canvas, view)
    draw_symbols(plan.canvas, holes, turn=grouting.rotation)
    notes = [
        base.COORDINATES,
        say(
            "Grout where the fill is over {thickness:g} m thick, after any tamping, on a {spacing:g} m square grid. "
            "Holes are numbered by row and column.",
            thickness=settings.deeper_than,
            spacing=settings.spacing,
        ),
        say(
            "Drill from the finished ground to at least {below:g} m under the fill. Grout from {start:g} m down.",
            below=settings.below_fill,
            start=settings.from_depth,
        ),
        say("Fix the mix, the pressure and the take by a site trial."),
    ]
    if any(id.startswith("GN") for id in grouting.kept_ids):
        notes.append(say("Holes added since the first issue are numbered from GN1."))
    drawing.compose(plan.panels, notes, totals=totals.of("grout"), subjects=view.sensitive_marks)
    return drawing


def untreated_sheet(heading: Heading, view: SiteView, totals: Totals) -> Drawing:
    fill = view.scheme.fill
    title = say("Fill neither tamped nor grouted")
    drawing = Drawing(heading, title=title, number="UF")
    plan = plan_of(drawing, title, view.overlay.deeper_than(0), coarsest=base.COARSEST)
    canvas = plan.canvas
    canvas.background(fill.untreated_region.simplify(0.05 * canvas.mm), UNTREATED)
    rows = []
    for gap in fill.gaps or ():
        canvas.underlay(gap.region, UNTREATED_EDGE)
    if fill.grouting:
        canvas.shape(fill.grouting.region, EXTENT)
    base.draw_zero_line(canvas, view)
    base.draw_structures(canvas, view)
    for gap in fill.gaps or ():
        bottom: str = f"{gap.bottom:g} m" if math.isfinite(gap.bottom) else say("base of fill")
        rows.append((gap.zone or "–", f"{gap.top:g} m", bottom, f"{gap.region.area:.0f}", f"{gap.volume:.0f}"))
        for point in base.roomiest(gap.region, canvas):
            canvas.label(say("{top:g} m to {bottom}", top=gap.top, bottom=bottom), point)
    base.draw_thickness(canvas, view, plan.shown)
    notes = [
        say("Depths count from the finished ground, and end at the base of the fill where that is shallower."),
        say("This fill keeps its untreated strength and stiffness in every check."),
    ]
    drawing.compose(
        plan.panels, notes, panels.side_table(title, _GAPS, rows, heading.translate), totals.of("untreated")
    )
    return drawing
