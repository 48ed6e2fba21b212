"""The table of governing checks."""

from calc.phrases import say
from geometry.sheets import panels
from geometry.sheets.drawing import Heading

_HEADER = (say("Mark"), say("Check"), say("Clause"), say("Value and limit"), say("Verdict"))
_SIGNS = {("<=", True): "≤", ("<=", False): ">", (">=", True): "≥", (">=", False): "<"}


def checks_table(heading: Heading) -> list[panels.Panel]:
    """Every failed check, and of each other kind the one nearest to failing."""
    rows = [
        (
            check.subject,
            check.title,
            check.clause.reference,
            f"{check.value:.2f} {_SIGNS[check.relation, check.passed]} {check.limit:.2f} {check.unit}",
            say("passed") if check.passed else say("FAILED"),
        )
        for check in heading.findings.headline_checks
    ]
    return panels.side_table(say("Governing checks"), _HEADER, rows, heading.translate)
