"""The tables of a first project file."""

import re
from collections import Counter
from collections.abc import Sequence

from calc.structure.foundations import Foundation
from geoplugin.commands.init.detected_inputs import Finds, Source
from geoplugin.commands.init.draft import BLANK, Draft, toml
from geoplugin.commands.init.levels import write_levels
from geoplugin.project.schema import FORMAT
from geoplugin.project.soil_tables import tables_wanted
from geoplugin.treatments.registry import COLUMNS

LOADS_FILE = "loads.csv"


def write_tables(draft: Draft, finds: Finds, foundations: Sequence[Foundation]) -> None:
    """Everything that the files tell. No soil parameter or load is ever given a value."""
    draft.lines += [
        f'# Replace each "{BLANK}" with a number, check each line marked ASSUMED, and run: geoplugin design .',
        "# Lengths and levels are in metres. Paths start at this file.",
        f"format = {FORMAT}",
    ]
    draft.set("name", draft.folder.resolve().name or "Project", "on drawings and tables")
    draft.set("language", "en", 'or "zh"')
    for source in finds.sources:
        _source(draft, source)
    if foundations:
        _loads(draft, finds, len(foundations))
    draft.table("[ground]")
    has_fill = write_levels(draft, finds, foundations)
    soils = _profile(draft, finds, needed=bool(foundations))
    if has_fill:
        fill = "new-fill"
        while fill in map(str.casefold, soils):
            fill += "-2"
        draft.set("fill", fill, "the soil that raises the ground")
        soils.append(fill)
    draft.offer(f'water_level = "{BLANK}"', "ASSUMED: dry ground, until this is given")
    draft.assumed.append("the ground is dry: give water_level if it is not")
    _soils(draft, soils)
    if foundations:
        _cushions(draft)
        _columns(draft)
    if has_fill:
        _fill_treatments(draft)


def _source(draft: Draft, source: Source) -> None:
    options, foundations, name = source.options, source.reading.foundations, source.path.name
    kinds = ", ".join(f"{count} {kind}" for kind, count in Counter(f.kind for f in foundations).items())
    low, high = (pick(f.base_level for f in foundations) for pick in (min, max))
    levels = f"{low:.3f}" if high - low < 0.001 else f"{low:.3f} to {high:.3f}"
    found = f"{kinds}, based at {levels}" if source.reading.levels_known else f"{kinds}, in plan only"
    draft.found.append(f"{name}: {found}")
    draft.table("[[foundations]]", found)
    draft.set("file", draft.path(source.path))
    for key in ("select", "layers"):
        if patterns := getattr(options, key):
            draft.set(key, patterns)
    if options.units and source.reading.unit and source.reading.unit.assumed:
        draft.assume("units", options.units, f"the unit of {name}, judged by the size of its foundations")
    elif options.units:
        draft.set("units", options.units)
    wanted = {}
    if options.width:
        wanted = {"width": "outer width of the culvert", "thickness": "of its base slab"}
    elif not source.reading.levels_known:
        # A base_level would override the levels that outlines are drawn at, and flatten their fall.
        if not all(f.base_level or any(f.gradient) for f in foundations):
            wanted["base_level"] = "level of the underside"
        wanted["thickness"] = "of the footings, or of a culvert's base slab"
    if wanted and any(f.kind == "culvert" for f in foundations):
        wanted["height"] = "of the culvert, from its underside to the top of its barrel"
    for key, meaning in wanted.items():
        draft.ask(key, f"{meaning}, m")
    if wanted:
        why = "gives a culvert only as an axis" if options.width else "is a flat drawing"
        draft.wanted.append(f"{', '.join(wanted)} in [[foundations]], because {name} {why}")


def _loads(draft: Draft, finds: Finds, count: int) -> None:
    draft.table("[loads]")
    columns = "Fk, kN: the whole characteristic load on each mark. Mx, My (kN·m) and Fq may be blank"
    draft.set("file", draft.path(finds.loads) if finds.loads else LOADS_FILE, columns)
    draft.offer(f'pressure = "{BLANK}"', "base pressure of the foundations with no row, kPa")
    draft.offer("includes_self_weight = true", "if Fk holds the footing and its backfill")
    if finds.loads:
        draft.found.append(f"{finds.loads.name}: loads")
    else:
        draft.wanted.append(f"Fk in {LOADS_FILE}, in kN: the whole load on each foundation ({count} in all)")


def _profile(draft: Draft, finds: Finds, *, needed: bool) -> list[str]:
    """The key of a table for each natural soil, or for each stratum where the logs number them."""
    if finds.boreholes:
        holes, files = finds.boreholes.boreholes, [draft.path(path) for path in finds.borehole_files]
        soils = tables_wanted(holes, {})
        draft.set("boreholes", files[0] if len(files) == 1 else files, f"{len(holes)} holes")
        draft.found.append(f"{finds.boreholes.file.name}: {len(holes)} boreholes, {len(soils)} soils")
        return soils
    if not needed:
        return []
    layers = [{"soil": "soil-1", "thickness": BLANK}]
    draft.set("layers", layers, "FILL IN: each soil from the original ground down, to well below the foundations")
    draft.wanted.append("layers in [ground]: the thickness of each soil")
    return ["soil-1"]


def _soils(draft: Draft, names: Sequence[str]) -> None:
    for name in names:
        draft.table(f"[soils.{name if re.fullmatch('[A-Za-z0-9_-]+', name) else toml(name)}]")
        draft.ask("unit_weight", "kN/m³")
        draft.ask("fak", "characteristic bearing capacity, kPa; delete the line if it has none")
        draft.offer(f'Es = "{BLANK}"', "constrained modulus, MPa; settlement is not checked without it, except in rock")
        draft.offer(f'c = "{BLANK}"', "cohesion, kPa")
        draft.offer(f'phi = "{BLANK}"', "angle of friction, degrees")
        draft.offer(f'kind = "{BLANK}"', "gravel, sand, silt, hard-clay, stiff-clay or soft-clay; or rock = true")
    if names:
        draft.wanted.append(f"unit_weight and fak in [soils] of: {', '.join(names)}")


def _cushions(draft: Draft) -> None:
    draft.table("[[cushions]]", "thickness and width are sized; delete the table to check the bare ground")
    draft.assume("under", ["*"], "every foundation gets a replacement cushion")
    draft.assume("material", "gravel", "the material of the cushions")
    draft.assume("slope", [{"ratio": 1.0}], "pit sides of 1:1; delete the line to take them from the soils' kinds")
    # These stay comments, because scripts that fill in drafts answer only the keys that a design cannot do without.
    draft.offer(f'fak = "{BLANK}"', "of the cushion, kPa; its own bearing is not checked without it")
    draft.offer(f'Es = "{BLANK}"', "of the cushion, MPa; settlement is not checked without it")
    draft.wanted.append("fak and Es in [[cushions]], and Es in [soils]: without them, the verdict is INCOMPLETE")


def _columns(draft: Draft) -> None:
    draft.lines += ["", "# For columns in place of cushions, take the # from the start of a table's lines."]
    for name, treatment in COLUMNS.items():
        draft.offer(f"[[{name}]]", treatment.offered_as)
        draft.offer('under = ["*"]', "take these foundations out of [[cushions]]")
        for key, meaning in treatment.asks_for:
            draft.offer(f'{key} = "{BLANK}"', meaning)
        draft.lines.append("")
    draft.lines.pop()


def _fill_treatments(draft: Draft) -> None:
    draft.lines += ["", "# There is fill. To treat it, take the # from the start of a table's lines."]
    draft.offer("[compaction]", "dynamic compaction, with the published energy for each thickness of fill")
    draft.lines.append("")
    draft.offer("[grouting]", "a grid of grout holes in the deep fill")
