"""The lines of the take-off, which the tables and the drawings share."""

from dataclasses import dataclass

from calc.phrases import say
from geometry.elements import Work
from geoplugin.run import Design

_BANK, _COMPACTED = say("bank"), say("compacted")
_ITEMS = {
    Work.EXCAVATION: (say("Pit excavation, as dug"), _BANK),
    Work.CUSHION: (say("Replacement cushion, buildable form"), _COMPACTED),
    Work.BACKFILL: (say("Backfill, less the foundations"), _COMPACTED),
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
    if design.cushions:
        code_form, built = design.quantities.cushion_code_form, design.quantities.cushion
        lines += [
            Line(kind=say("comparison"), item=item, description=description, quantity=quantity, state=_COMPACTED)
            for item, description, quantity in (
                ("cushion_code_form", say("For comparison: cushion in the code form"), code_form),
                ("cushion_difference", say("For comparison: buildable less code form"), built - code_form),
            )
        ]
    return lines
