"""quantities.csv: totals, then a line for each solid, then what was not made."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from calc.phrases import say
from geometry.elements import Work
from geoplugin.language import translator
from geoplugin.run import Design

_BANK, _COMPACTED = say("bank"), say("compacted")
_ITEMS = {
    Work.EXCAVATION: (say("Pit excavation, as dug"), _BANK),
    Work.CUSHION: (say("Replacement cushion, buildable form"), _COMPACTED),
    Work.BACKFILL: (say("Backfill, less the foundations"), _COMPACTED),
}
_HEADER = (
    say("line"),
    say("item"),
    say("description"),
    say("material"),
    say("quantity"),
    say("unit"),
    say("state"),
    say("foundations"),
    "GlobalId",
    say("status"),
)


class _Line(NamedTuple):
    line: str
    item: str
    description: str
    material: str = ""
    quantity: float | None = None
    unit: str = ""
    state: str = ""
    foundations: str = ""
    id: str = ""


def write_quantities(design: Design, path: Path) -> None:
    translate = translator(design.project.language)

    def cell(value: str | float | None) -> str:
        if not isinstance(value, str):
            return "" if value is None else f"{value:.3f}"
        text = translate(value)
        # A spreadsheet would run text that starts like a formula.
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    status = say("passed") if design.passed else say("FAILED")
    # Excel reads UTF-8 only after a byte-order mark.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        rows = [_HEADER, *((*line, status) for line in _lines(design))]
        csv.writer(file).writerows([cell(value) for value in row] for row in rows)


def _lines(design: Design) -> Iterator[_Line]:
    solids = [element for element in design.elements if element.work in _ITEMS]
    for work, (description, state) in _ITEMS.items():
        for material in dict.fromkeys(element.material for element in solids if element.work is work):
            total = sum(e.volume or 0.0 for e in solids if (e.work, e.material) == (work, material))
            yield _Line(say("total"), work.value, description, material, total, "m3", state)
    if design.cushions:
        code_form, built = design.quantities.cushion_code_form, design.quantities.cushion
        for item, description, quantity in (
            ("cushion_code_form", say("Cushion in the code form, which cannot be dug"), code_form),
            ("cushion_difference", say("Buildable form less code form"), built - code_form),
        ):
            yield _Line(say("comparison"), item, description, "", quantity, "m3", _COMPACTED)
    for e in solids:
        marks = " ".join(e.marks)
        yield _Line(say("element"), e.work.value, e.name, e.material, e.volume, "m3", _ITEMS[e.work][1], marks, e.id)
    yield _Line(say("verdict"), "", design.findings.verdict)
    for remark in design.findings.warnings:
        yield _Line(say("warning"), "", remark.text, foundations=" ".join(remark.subjects))
