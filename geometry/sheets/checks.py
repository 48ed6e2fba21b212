"""The table of governing checks."""

from collections.abc import Callable

from calc.checks import Check, Findings
from calc.phrases import say
from geometry.sheets import panels
from geometry.sheets.drawing import Heading

_HEADER = (say("Mark"), say("Check"), say("Clause"), say("Value and limit"), say("Verdict"))
_SIGNS = {("<=", True): "≤", ("<=", False): ">", (">=", True): "≥", (">=", False): "<"}


def checks_table(heading: Heading, belongs: Callable[[Check], bool] = lambda _: True) -> list[panels.Panel]:
    """Every failed check, and of each other kind that `belongs` on the sheet the one nearest to failing."""
    shown = tuple(check for check in heading.findings.checks if belongs(check) or not check.passed)
    rows = [
        (
            check.subject,
            check.title,
            check.clause.reference,
            f"{check.value:.2f} {_SIGNS[check.relation, check.passed]} {check.limit:.2f} {check.unit}",
            say("passed") if check.passed else say("FAILED"),
        )
        for check in Findings(checks=shown).headline_checks
    ]
    return panels.side_table(say("Governing checks"), _HEADER, rows, heading.translate)
