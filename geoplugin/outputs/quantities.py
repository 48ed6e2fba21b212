"""quantities.csv: totals, a line for each solid, the verdict, what is open or waived, and the warnings."""

from pathlib import Path

from calc.core.phrases import say
from calc.core.verdict import STATUS, open_groups, stamp, waiver_lines
from geoplugin.language import translator
from geoplugin.outputs.cells import cell_text, write_csv
from geoplugin.quantities.takeoff import Line, element_lines, total_lines
from geoplugin.run import Design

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
    translate, findings = translator(design.project.language), design.findings
    lines = [
        *total_lines(design),
        *element_lines(design),
        Line(kind=say("verdict"), description=stamp(findings), unit=""),
        *(
            Line(kind=say("open"), item=group.name, description=group.closing, unit="", marks=group.subjects)
            for group in open_groups(findings)
        ),
        *(Line(kind=say("waiver"), description=text, unit="") for text in waiver_lines(findings)),
        *(Line(kind=say("warning"), description=w.text, unit="", marks=w.subjects) for w in findings.warnings),
    ]
    status = STATUS[design.verdict]
    rows = [
        (x.kind, x.item, x.description, x.material, x.quantity, x.unit, x.state, "; ".join(x.marks), x.id, status)
        for x in lines
    ]
    write_csv(path, ([cell_text(value, translate) for value in row] for row in (_HEADER, *rows)))
