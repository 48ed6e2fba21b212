"""The pier layout: plan, group details, typical sections and schedules."""

from collections.abc import Sequence

from calc.core.phrases import say, say_in
from calc.design.site import Scheme, Site
from calc.piers.groups import PierGroup
from geometry.drafting import panels
from geometry.drafting.drawing import Drawing, Heading, Totals
from geometry.drafting.layers import Pen
from geometry.sheets.columns import column_plan, compose_layout, positions_table
from geometry.sheets.piers.section import draw_pier_section

TOP = Pen("GEO-PIER", colour=1, weight=25, legend=say("Top of a pier"), sides=16)

_MOST_SECTIONS = 6
_GROUPS = (
    say("Mark"),
    say("Type"),
    say("Pier type"),
    say_in("count", "Piers"),
    say("Spacing"),
    "R",
    "r",
    "h",
    "c, kPa",
    "φ, °",
    "γ, kN/m³",
    "Pp, kPa",
    say("Plane strain, kPa"),
    say("Design value, kPa"),
    say("Ratio m"),
    "fspk, kPa",
    "smax, mm",
)
_POSITIONS = (say_in("id", "Pier"), "X", "Y", say_in("pier", "Top level"), say("Level of the toe"), "h")


def pier_types(groups: Sequence[PierGroup]) -> dict[PierGroup, str]:
    """A name for each group's pier, which it shares with those of the same size and rock."""
    names: dict[tuple, str] = {}
    keys = ((g, (g.settings.place, round(g.length, 3))) for g in groups)
    return {group: names.setdefault(key, f"P{len(names) + 1}") for group, key in keys}


def typical_piers(groups: Sequence[PierGroup]) -> dict[str, PierGroup]:
    """Of the first few types, the group with the least capacity."""
    types = pier_types(groups)
    return {
        name: min((group for group in groups if types[group] == name), key=lambda group: group.failure.Pp)
        for name in list(dict.fromkeys(types.values()))[:_MOST_SECTIONS]
    }


def pier_sheet(heading: Heading, site: Site, scheme: Scheme, totals: Totals) -> Drawing:
    groups = scheme.pier_groups
    drawing = Drawing(heading, title=say("Replacement pier layout"), number="RP")
    views, layouts = column_plan(drawing, say("Pier layout"), site, groups, TOP)
    sections = [draw_pier_section(drawing, name, group, scheme) for name, group in typical_piers(groups).items()]
    rows = [_row(group, layouts[group], name, scheme) for group, name in pier_types(groups).items()]
    schedule = panels.table(say("Pier schedule, m"), _GROUPS, rows, heading.translate)
    positions = positions_table(say("Pier positions, m"), _POSITIONS, groups, heading.translate)
    notes = _notes(groups) + [say("The position of every pier is in results.json.")] * (not positions)
    contents = [*views, *sections, *schedule, *positions]
    compose_layout(drawing, contents, notes, totals.of("pier", "bedding"), groups=groups, scheme=scheme)
    return drawing


def _row(group: PierGroup, layout: str, pier: str, scheme: Scheme) -> list[str]:
    settings, soil, settlement = group.settings, group.soil, scheme.settlements.get(group.foundation.mark)
    sizes = group.layout.spacing, settings.top_radius, settings.toe_radius, group.length
    capacities = group.ultimate_capacity, group.plane_strain_capacity, group.characteristic_capacity
    return [
        *(group.foundation.mark, layout, pier, str(group.count)),
        *("–" if size is None else f"{size:.2f}" for size in sizes),
        *(f"{value:.1f}" for value in (soil.c, soil.phi, soil.gamma, *capacities)),
        f"{group.replacement_ratio:.3f}",
        f"{group.fspk:.1f}",
        f"{settlement.values.max():.1f}" if settlement else "–",
    ]


def _notes(groups: Sequence[PierGroup]) -> list[str]:
    notes: list[str] = [
        say("Dimensions are in millimetres; levels and coordinates are in metres. X is north and Y is east."),
        say("Piers are numbered within each footing. Their length counts from the underside of the top cushion."),
        say(
            "Pp is the ultimate capacity by the log-spiral model, on the mean hammer area π·(R² + r²)/2. "
            "c, φ and γ are those of the weakest place along the pier, where the section shows the bulge. "
            "The section shows one pier, without its neighbours."
        ),
        say("Drive each pier down to firm soil, and report any that stops above or below its toe level."),
    ]
    if any(group.capacity.confinement for group in groups):
        notes.append(say("Where the bulge lies below the top, Pp includes the confinement by the ground above it."))
    for settings in dict.fromkeys(group.settings for group in groups):
        basis = say("the plane-strain value") if settings.design_on == "plane-strain" else "Pp"
        notes.append(
            say(
                "The design value is half of {basis}, with φp = {phi:g}° and δ = {delta:g}°. "
                "fspk = m × design value + (1 − m) × {fsk:g} kPa.",
                basis=basis,
                phi=settings.phi,
                delta=settings.delta,
                fsk=settings.fsk,
            )
        )
        if settings.bedding:
            text = say(
                "Lay {thickness:.0f} mm of compacted graded sand and gravel on the tops, and as far past the base.",
                thickness=1000 * settings.bedding,
            )
            notes.append(text)
    return list(dict.fromkeys(notes))
