"""quantities.csv: totals, a line for each solid, the verdict and the warnings."""

from pathlib import Path

from calc.phrases import say
from geoplugin.language import translator
from geoplugin.outputs.cells import cell_text, write_csv
from geoplugin.run import Design
from geoplugin.takeoff import Line, element_lines, total_lines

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


def write_quantities(design: Design, path: Path) -> None:
    translate = translator(design.project.language)

    lines = [
        *total_lines(design),
        *element_lines(design),
        Line(kind=say("verdict"), description=design.findings.verdict, unit=""),
        *(Line(kind=say("warning"), description=w.text, unit="", marks=w.subjects) for w in design.findings.warnings),
    ]
    status = say("passed") if design.passed else say("FAILED")
    rows = [
        (x.kind, x.item, x.description, x.material, x.quantity, x.unit, x.state, "; ".join(x.marks), x.id, status)
        for x in lines
    ]
    write_csv(path, ([cell_text(value, translate) for value in row] for row in (_HEADER, *rows)))
