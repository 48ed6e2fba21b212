"""Checks in words, as the sheets and the book print them, and the table of governing checks."""

from collections.abc import Callable

from calc.core.checks import Check, Findings, Standing
from calc.core.phrases import say
from calc.core.verdict import STATUS
from geometry.drafting import panels
from geometry.drafting.drawing import Heading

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
    value, limit = check.figures
    return f"{value} {_SIGNS[check.relation, check.passed]} {limit} {check.unit}".rstrip()


def variant_verdict(passed: bool | None, findings: Findings) -> str:
    """Of one treatment in the comparison. What is open in the design is open in each of them."""
    if passed is None:
        return say("not checked")
    if not passed:
        return say("would fail")
    return STATUS["incomplete" if findings.open_checks else "passed"]


def checks_table(heading: Heading, belongs: Callable[[Check], bool] = lambda _: True) -> list[panels.Panel]:
    """Every failed check, and of each other kind that `belongs` on the sheet the one nearest to failing."""
    shown = tuple(check for check in heading.findings.checks if belongs(check) or not check.passed)
    rows = [
        (
            check.subject,
            check.title_with_case if heading.several_cases else check.title,
            check.clause.reference,
            comparison(check),
            say("passed") if check.passed else say("FAILED"),
        )
        for check in Findings(checks=shown).headline_checks
    ]
    return panels.side_table(say("Governing checks"), _HEADER, rows, heading.translate)
