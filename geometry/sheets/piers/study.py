"""The parameter study of each typical pier, as plots and a table."""

from calc.core.phrases import say, say_in
from calc.design.site import Scheme
from calc.piers.groups import typical_piers
from calc.piers.study import Sweep
from geometry.drafting import panels
from geometry.drafting.charts import Trace, chart
from geometry.drafting.drawing import Drawing, Heading
from geometry.drafting.layers import DASHED, Pen
from geometry.drafting.panels import Panel

ULTIMATE = Pen("GEO-PLOT-ULTIMATE", colour=1, weight=35, legend=say("Ultimate capacity Pp"), sides=16)
PLANE_STRAIN = Pen("GEO-PLOT-PLANE-STRAIN", colour=5, weight=35, legend=say("Plane-strain value"), sides=4)
OWN = Pen("GEO-PLOT-DESIGN", weight=25, linetype=DASHED, legend=say_in("parameter", "As designed"))

_HEADER = (say("Parameter"), say_in("parameter", "Value"), "Pp, kPa", say("Plane strain, kPa"), say("Change in Pp"))


def study_sheet(heading: Heading, scheme: Scheme) -> Drawing:
    drawing = Drawing(heading, title=say("Pier parameter study"), number="PS")
    contents: list[Panel] = []
    notes: list[str] = [
        say("One parameter changes at a time, over the range of the Nanchang study. The others are as designed."),
        say("A pier with R + r over 1.4 m takes the Pp of the similar pier of that size."),
    ]
    for name, group in typical_piers(scheme.pier_groups).items():
        sweeps = group.sweeps
        contents += [_plot(name, sweep) for sweep in sweeps]
        rows = [row for sweep in sweeps for row in _rows(sweep)]
        contents += panels.table(say("Pier {id}", id=name), _HEADER, rows, heading.translate, room=128, fill=True)
        settings, soil = group.settings, group.soil
        values = (
            f"R = {settings.top_radius:g} m, r = {settings.toe_radius:g} m, h = {group.length:.2f} m, "
            f"c = {soil.c:.1f} kPa, φ = {soil.phi:.1f}°, γ = {soil.gamma:.1f} kN/m³, "
            f"φp = {settings.phi:g}°, δ = {settings.delta:g}°"
        )
        notes.append(say("Pier {name}, under {mark}: {values}.", name=name, mark=group.foundation.mark, values=values))
    drawing.uses(ULTIMATE, PLANE_STRAIN, OWN)
    drawing.compose(contents, notes, subjects=[group.foundation.mark for group in scheme.pier_groups])
    return drawing


def _plot(name: str, sweep: Sweep) -> Panel:
    own = dict(sweep.points)[sweep.own]
    traces = [
        Trace([(value, capacity.ultimate.Pp) for value, capacity in sweep.points], ULTIMATE),
        Trace([(value, capacity.plane_strain.Pp) for value, capacity in sweep.points], PLANE_STRAIN),
        Trace([(sweep.own, 0.0), (sweep.own, max(own.ultimate.Pp, own.plane_strain.Pp))], OWN),
    ]
    title = say("{work}: {text}", work=say("Pier {id}", id=name), text=sweep.title)
    return chart(title, traces, x=say("{name}, {unit}", name=sweep.title, unit=sweep.unit), y="Pp, kPa")


def _rows(sweep: Sweep) -> list[list[str]]:
    own = dict(sweep.points)[sweep.own].ultimate.Pp
    return [
        [
            "" if number else say("{name}, {unit}", name=sweep.title, unit=sweep.unit),
            f"{value:.2f}",
            f"{capacity.ultimate.Pp:.1f}",
            f"{capacity.plane_strain.Pp:.1f}",
            "–" if value == sweep.own else f"{capacity.ultimate.Pp / own - 1:+z.1%}",
        ]
        for number, (value, capacity) in enumerate(sweep.points)
    ]
