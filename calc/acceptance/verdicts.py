"""The site value of several load tests, and whether they prove the design value."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from calc.acceptance.load_tests import Reading, Rule
from calc.checks import Check, Clause, Findings, Notice, NotMade, gather
from calc.errors import InputError
from calc.phrases import say

Verdict = Literal["passed", "failed", "not proven"]

SITE_VALUE = Clause(say("Site value of load tests"), "second-hand")
ACCEPTANCE = Clause(say("Acceptance by load test"), "unconfirmed")
"""A verdict is no better confirmed than the failure rule under it."""
FEWEST_TESTS, WIDEST_RANGE = 3, 0.3

_ROUNDING = 1e-7


@dataclass(frozen=True, kw_only=True)
class SiteValue:
    """The characteristic value of a zone."""

    value: float | None
    """None where the tests are too few or too scattered. The rule then says which."""
    lower_bound: bool
    count: int
    spread: float
    """The range of the tests over their mean."""
    rule: Rule


@dataclass(frozen=True)
class Judgement:
    """A verdict with its check, or with the reason why the check could not be made."""

    findings: Findings

    @property
    def verdict(self) -> Verdict:
        if not self.findings.passed:
            return "failed"
        return "passed" if self.findings.checks else "not proven"


def site_value(readings: Sequence[Reading]) -> SiteValue:
    """The mean of three or more tests whose range is within 30 % of it. Tests before treatment are left out."""
    readings = _after(readings)
    values = [reading.characteristic for reading in readings]
    spread = (max(values) - min(values)) / fmean(values) if values else 0.0
    facts = {"count": len(values), "spread": spread, "widest": WIDEST_RANGE}
    value = None
    if len(values) < FEWEST_TESTS:
        text = say("No site value: it takes {fewest} tests, not {count}.", fewest=FEWEST_TESTS, count=len(values))
    elif spread > WIDEST_RANGE + _ROUNDING:
        text = say(
            "No site value: the range of {count} tests is {spread:.1%} of their mean, over {widest:.0%}. Test further.",
            **facts,
        )
    else:
        value = fmean(values)
        text = say("The mean of {count} tests, whose range is {spread:.1%} of it and within {widest:.0%}.", **facts)
    lower_bound = any(reading.lower_bound for reading in readings)
    return SiteValue(
        value=value, lower_bound=lower_bound, count=len(values), spread=spread, rule=Rule(text, SITE_VALUE)
    )


def judge_test(reading: Reading, *, required: float) -> Judgement:
    """Whether one test proves the design's characteristic value."""
    name, unit = reading.test.name, reading.test.unit
    found: Check | NotMade
    if _reaches(reading.characteristic, required):
        found = _check(name, reading.characteristic, required, unit)
    elif not _reaches(reading.at_most, required):
        found = _check(name, reading.at_most, required, unit)
    else:
        reason = say(
            "The test stopped short: it proves {value:.1f} of the {required:.1f} {unit} required.",
            value=reading.characteristic,
            required=required,
            unit=unit,
        )
        found = NotMade(name, "load-test", reason)
    return Judgement(gather(found, *(Notice(name, text) for text in reading.warnings)))


def judge_zone(readings: Sequence[Reading], *, subject: str, required: float) -> Judgement:
    """Whether the tests of one kind in a zone prove the design's characteristic value.

    Lower bounds hide the true range of the tests, so among them the zone passes only if every test does.
    """
    readings, site = _after(readings), site_value(readings)
    below = [reading for reading in readings if not _reaches(reading.at_most, required)]
    found: Check | NotMade
    if readings and not _reaches(at_most := fmean(reading.at_most for reading in readings), required):
        found = _check(subject, at_most, required, readings[0].test.unit)
    elif site.value is None:
        found = NotMade(subject, "load-test", site.rule.text)
    elif site.lower_bound and not all(_reaches(reading.characteristic, required) for reading in readings):
        reason = say("Some tests stopped short, and not every test reaches the design value. Test further.")
        found = NotMade(subject, "load-test", reason)
    else:
        found = _check(subject, site.value, required, readings[0].test.unit)
    return Judgement(
        gather(
            found,
            *(Notice(reading.test.name, say("This test is below the design value.")) for reading in below),
            *(Notice(reading.test.name, text) for reading in readings for text in reading.warnings),
        )
    )


def _after(readings: Sequence[Reading]) -> list[Reading]:
    after = [reading for reading in readings if reading.test.stage == "after"]
    if len(kinds := sorted({reading.test.kind for reading in after})) > 1:
        raise InputError(f"{' and '.join(kinds)} tests cannot share a site value", mend="Judge each kind apart")
    return after


def _reaches(value: float, required: float) -> bool:
    return value * (1 + _ROUNDING) >= required


def _check(subject: str, value: float, required: float, unit: str) -> Check:
    return Check(
        subject=subject,
        name="load-test",
        title=say("Characteristic value by load test"),
        clause=ACCEPTANCE,
        formula=say("tested ≥ design"),
        substituted=f"{value:.1f} ≥ {required:.1f}",
        value=value,
        limit=required,
        unit=unit,
        relation=">=",
    )
