"""The lines of the take-off, which the tables and the drawings share."""

from collections.abc import Iterator
from dataclasses import dataclass

from calc.core.phrases import say, say_in
from calc.fills.compaction import zone_title
from geometry.elements import Work
from geoplugin.run import Design

BANK, COMPACTED = say("bank"), say("compacted")
IN_PLACE = say("in place")
_UNITS = {"m2": "m²", "m3": "m³", "no.": say("no.")}
_PILE_COUNT = say_in("piles", "no.")
_ITEMS = {
    Work.CUT: (say("Site cut"), BANK),
    Work.FILL: (say("Site fill"), COMPACTED),
    Work.COMPACTED: (say("Fill within the tamping depth"), IN_PLACE),
    Work.GROUTED: (say("Grouted fill"), IN_PLACE),
    Work.UNTREATED: (say("Fill neither tamped nor grouted"), IN_PLACE),
    Work.EXCAVATION: (say("Pit excavation, as dug"), BANK),
    Work.CUSHION: (say("Replacement cushion, buildable form"), COMPACTED),
    Work.BACKFILL: (say("Backfill, less the foundations"), COMPACTED),
    Work.PILE: (say("DJP piles"), IN_PLACE),
    Work.PIER: (say("Rock in replacement piers"), IN_PLACE),
    Work.BEDDING: (say("Bedding layer"), COMPACTED),
}


@dataclass(frozen=True, kw_only=True)
class Line:
    """One quantity. Only the lines of one `kind` may be added up."""

    kind: str
    item: str = ""
    """A fixed key, the same in every language."""
    description: str
    material: str = ""
    quantity: float | None = None
    unit: str = "m3"
    state: str = ""
    marks: tuple[str, ...] = ()
    id: str = ""


@dataclass(frozen=True, kw_only=True)
class PileTotal:
    """All the piles of one diameter, in metres."""

    diameter: float
    title: str
    count: int
    length: float
    empty_bore: float


def pile_totals(design: Design) -> Iterator[PileTotal]:
    """From the thinnest up."""
    for diameter in sorted({group.diameter for group in design.pile_groups}):
        groups = [group for group in design.pile_groups if group.diameter == diameter]
        yield PileTotal(
            diameter=diameter,
            title=say("φ{diameter:.0f} piles", diameter=1000 * diameter),
            count=sum(group.count for group in groups),
            length=sum(float(group.lengths.sum()) for group in groups),
            empty_bore=sum(group.empty_bore for group in groups),
        )


def printed_unit(item: str, unit: str) -> str:
    """The unit of an item, as a reader sees it."""
    return _PILE_COUNT if unit == "no." and item.startswith("pile_") else _UNITS.get(unit, unit)


def element_lines(design: Design) -> list[Line]:
    """A line for each solid."""
    return [
        Line(
            kind=say("element"),
            item=element.work.value,
            description=element.name,
            material=element.material,
            quantity=element.volume,
            state=_ITEMS[element.work][1],
            marks=element.marks,
            id=element.id,
        )
        for element in design.elements
        if element.work in _ITEMS
    ]


def total_lines(design: Design) -> list[Line]:
    """A total for each kind of work and material, then the code form for comparison."""
    elements, lines = element_lines(design), []
    for work, (description, state) in _ITEMS.items():
        totals: dict[str, float] = {}
        for line in elements:
            if line.item == work:
                totals[line.material] = totals.get(line.material, 0.0) + (line.quantity or 0.0)
        lines += [
            Line(kind=say("total"), item=work.value, description=description, material=of, quantity=total, state=state)
            for of, total in totals.items()
        ]
    lines += [*_compaction_lines(design), *_grouting_lines(design), *_pile_lines(design), *_pier_lines(design)]
    if design.cushions:
        code_form, built = design.quantities.cushion_code_form, design.quantities.cushion
        lines += [
            Line(kind=say("comparison"), item=item, description=description, quantity=quantity, state=COMPACTED)
            for item, description, quantity in (
                ("cushion_code_form", say("For comparison: cushion in the code form"), code_form),
                ("cushion_difference", say("For comparison: buildable less code form"), built - code_form),
            )
        ]
    return lines


def _total(item: str, description: str, quantity: float, unit: str) -> Line:
    return Line(kind=say("total"), item=item, description=description, quantity=quantity, unit=unit)


def _compaction_lines(design: Design) -> Iterator[Line]:
    for zone in design.compaction:
        of = zone_title(zone)
        yield _total("compaction_area", say("{zone}: tamped area", zone=of), zone.area, "m2")
        for number, points in enumerate(zone.pass_points, 1):
            description = say("{zone}: points of pass {number}", zone=of, number=number)
            yield _total("compaction_points", description, len(points), "no.")
        if ironing := zone.band.ironing_passes:
            description = say("{zone}: ironing, {passes} × the area", zone=of, passes=ironing)
            yield _total("compaction_ironing", description, ironing * zone.area, "m2")


def _grouting_lines(design: Design) -> Iterator[Line]:
    if grouting := design.grouting:
        yield _total("grouting_area", say("Grouted area"), grouting.area, "m2")
        yield _total("grouting_holes", say("Grout holes"), grouting.holes, "no.")
        yield _total("grouting_drilled", say("Drilled length"), grouting.drilled_length, "m")
        yield _total("grouting_grouted", say("Grouted length"), grouting.grouted_length, "m")
        yield _total("grouting_empty", say("Empty bore"), grouting.drilled_length - grouting.grouted_length, "m")
        if grouting.grout_volume is not None:
            yield _total("grouting_grout", say("Grout"), grouting.grout_volume, "m3")


def _pile_lines(design: Design) -> Iterator[Line]:
    for piles in pile_totals(design):
        yield _total("pile_count", piles.title, piles.count, "no.")
        yield _total("pile_length", say("{piles}: length", piles=piles.title), piles.length, "m")
        yield _total("pile_empty", say("{piles}: empty bore", piles=piles.title), piles.empty_bore, "m")
    if costs := [group.cost for group in design.pile_groups if group.cost is not None]:
        yield _total("pile_cost", say("Cost of piles"), sum(costs), "")


def _pier_lines(design: Design) -> Iterator[Line]:
    if groups := design.pier_groups:
        yield _total("pier_count", say("Replacement piers"), sum(group.count for group in groups), "no.")
        yield _total("pier_length", say("Length of piers"), sum(g.count * g.length for g in groups), "m")
        if all(group.settings.loose_factor for group in groups):
            loose = sum(group.volume * (group.settings.loose_factor or 0.0) for group in groups)
            yield _total("pier_loose", say("Rock to deliver for piers, loose"), loose, "m3")
