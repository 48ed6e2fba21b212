"""Checks in words, as the sheets and the book print them, and the table of governing checks."""

from collections.abc import Callable

from calc.checks import Check, Findings, Standing
from calc.phrases import say
from geometry.sheets import panels
from geometry.sheets.drawing import Heading

STANDINGS: dict[Standing, str] = {
    "code text": say("Read in the code"),
    "second-hand": say("Second-hand: confirm against the code"),
    "unconfirmed": say("Unconfirmed: confirm before use"),
}
"""From the surest down."""
_HEADER = (say("Mark"), say("Check"), say("Clause"), say("Value and limit"), say("Verdict"))
_SIGNS = {("<=", True): "≤", ("<=", False): ">", (">=", True): "≥", (">=", False): "<"}


def comparison(check: Check) -> str:
    """Value and limit, with enough digits to show why a check fails."""
    for digits in range(3 if check.unit == "m" else 2, 9):
        value, limit = f"{check.value:z.{digits}f}", f"{check.limit:z.{digits}f}"
        if check.passed or value != limit:
            break
    return f"{value} {_SIGNS[check.relation, check.passed]} {limit} {check.unit}"


def checks_table(heading: Heading, belongs: Callable[[Check], bool] = lambda _: True) -> list[panels.Panel]:
    """Every failed check, and of each other kind that `belongs` on the sheet the one nearest to failing."""
    shown = tuple(check for check in heading.findings.checks if belongs(check) or not check.passed)
    rows = [
        (
            check.subject,
            check.title,
            check.clause.reference,
            comparison(check),
            say("passed") if check.passed else say("FAILED"),
        )
        for check in Findings(checks=shown).headline_checks
    ]
    return panels.side_table(say("Governing checks"), _HEADER, rows, heading.translate)
