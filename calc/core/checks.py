"""The findings of a design: checks, checks not made, waivers, warnings, and the defaults that were used."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal

from calc.core.phrases import listed, say

Standing = Literal["code text", "second-hand", "unconfirmed"]
Outcome = Literal["failed", "incomplete", "passed"]

_MOST_DIGITS = 10


@dataclass(frozen=True)
class Clause:
    """A rule, and how well its wording is confirmed."""

    reference: str
    standing: Standing


@dataclass(frozen=True, kw_only=True)
class Check:
    """One comparison of a value with its limit. A failed check is a result, not an error."""

    subject: str
    """The mark of what is checked."""
    name: str
    """A fixed key, such as "cushion-bottom"."""
    title: str
    clause: Clause
    formula: str
    substituted: str
    value: float
    limit: float
    unit: str
    relation: Literal["<=", ">="] = "<="
    advice: str = ""
    """What would make a failed check pass."""
    case: str = ""
    """The load case that governs. Blank where the load has no name, or plays no part."""
    easting: float | None = field(default=None, compare=False)
    northing: float | None = field(default=None, compare=False)
    level: float | None = field(default=None, compare=False)
    """`easting`, `northing` and `level` give the point in the ground at which a bearing check governs, m."""

    @property
    def utilisation(self) -> float:
        """Demand over capacity: above 1 fails."""
        demand, capacity = (self.value, self.limit) if self.relation == "<=" else (self.limit, self.value)
        return demand / capacity if capacity > 0 else math.inf

    @property
    def passed(self) -> bool:
        # The allowance is for rounding at survey coordinates, where a sized dimension equals its limit.
        return self.utilisation <= 1 + 1e-7

    @property
    def title_with_case(self) -> str:
        """The title, and the load case if it has one."""
        return say("{check} (case {case})", check=self.title, case=self.case) if self.case else self.title

    @property
    def figures(self) -> tuple[str, str]:
        """The value and the limit as text.

        The limit has at least three significant digits. A failed check gets as many more as tell the two apart.
        """
        fewest = 3 if self.unit == "m" else 2
        if 0 < abs(self.limit) < 1:
            fewest = max(fewest, 2 - math.floor(math.log10(abs(self.limit))))
        for digits in range(min(fewest, _MOST_DIGITS), _MOST_DIGITS + 1):
            value, limit = f"{self.value:z.{digits}f}", f"{self.limit:z.{digits}f}"
            if self.passed or value != limit:
                break
        return value, limit


def ends_of(subject: str) -> list[str]:
    """The marks in the subject of a check between two foundations, such as "J1 – J2"."""
    return subject.split(" – ")


@dataclass(frozen=True)
class NotMade:
    """A check that applies and could not be made. It leaves the verdict incomplete."""

    subject: str
    name: str
    """The name of the check: one of `calc.core.check_names.CHECKS`, unless this is a quantity."""
    reason: str
    key: str = ""
    """The key of the project file that would close it. Blank where only a waiver can."""
    needs: tuple[str, str] | None = None
    """The subject and name of another check not made, if this one waits only for it. Waiving that covers both."""
    quantity: bool = False
    """Whether it is a quantity that is not measured. That is no check, and has no part in the verdict."""

    @property
    def code(self) -> str:
        return f"{self.name}-not-measured" if self.quantity else f"{self.name}-not-made"


@dataclass(frozen=True, kw_only=True)
class Waiver:
    """The user's statement that a check is made elsewhere, and need not stay open here."""

    check: str
    under: tuple[str, ...]
    """Patterns for the subjects that it applies to, as in the project file."""
    reason: str
    covered: tuple[NotMade, ...] = ()
    """The checks not made that it covers, which would otherwise be open."""

    @property
    def reason_in_one_line(self) -> str:
        return " ".join("".join(each if each.isprintable() else " " for each in self.reason).split())


@dataclass(frozen=True)
class Notice:
    """A warning. What may make a design unsafe is never one: it is a `Check` or a `NotMade`."""

    subject: str
    """A mark, a file name, or blank for the whole project."""
    text: str
    code: str = ""
    """A fixed key, such as "dewatering". It stays when the wording changes."""


@dataclass(frozen=True)
class Remark:
    """A warning, with all the subjects that it applies to."""

    subjects: tuple[str, ...]
    text: str
    code: str = ""

    def line(self, most: int | None = None) -> str:
        """The warning as one line: its subjects, or the first `most` of them, and then its text."""
        if not self.subjects:
            return self.text
        return say("{subjects}: {text}", subjects=listed(self.subjects, most), text=self.text)


@dataclass(frozen=True)
class Default:
    """A value that was used although the user did not give it."""

    key: str
    value: float | str | bool
    source: str


@dataclass(frozen=True, kw_only=True)
class Findings:
    """The checks, checks not made, warnings, defaults and waivers of a design, or of a part of one."""

    checks: tuple[Check, ...] = ()
    not_made: tuple[NotMade, ...] = ()
    notices: tuple[Notice, ...] = ()
    defaults: tuple[Default, ...] = ()
    waivers: tuple[Waiver, ...] = ()

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @property
    def open_checks(self) -> tuple[NotMade, ...]:
        """The checks not made, without the quantities not measured."""
        return tuple(item for item in self.not_made if not item.quantity)

    @property
    def outcome(self) -> Outcome:
        """The verdict in one word."""
        if not self.passed:
            return "failed"
        return "incomplete" if self.open_checks else "passed"

    @property
    def warnings(self) -> list[Remark]:
        """The warnings and the checks not made. Those with the same text are joined into one `Remark`."""
        said = [(item.subject, item.reason, item.code) for item in self.not_made]
        said += [(notice.subject, notice.text, notice.code) for notice in self.notices]
        grouped: dict[str, tuple[str, dict[str, None]]] = {}
        for subject, text, code in said:
            grouped.setdefault(text, (code, {}))[1][subject] = None
        return [Remark(tuple(filter(None, named)), text, code) for text, (code, named) in grouped.items()]

    @property
    def warnings_alone(self) -> list[Remark]:
        """`warnings` without the open checks, for outputs that list those separately."""
        unmeasured = tuple(item for item in self.not_made if item.quantity)
        return Findings(not_made=unmeasured, notices=self.notices).warnings

    @property
    def headline_checks(self) -> list[Check]:
        """Every failed check, and for each name with no failure the check nearest to failing. The worst comes first."""
        ranked = sorted(self.checks, key=lambda check: -round(check.utilisation, 6))
        nearest = {check.name: check for check in reversed(ranked)}
        return [check for check in ranked if not check.passed or nearest[check.name] is check]

    @property
    def verdict(self) -> str:
        """The verdict in one sentence. `calc.core.verdict.stamp` adds what is open."""
        made, failed = len(self.checks), sum(not check.passed for check in self.checks)
        if failed:
            return say("FAILED: {failed} of {made} checks fail. Not for construction.", failed=failed, made=made)
        waived = _count(item for waiver in self.waivers for item in waiver.covered)
        if left := _count(self.open_checks):
            counts = {"open": left, "all": made + left + waived}
            if waived:
                return say("INCOMPLETE: {open} of {all} checks not made; {waived} waived.", waived=waived, **counts)
            return say("INCOMPLETE: {open} of {all} checks not made.", **counts)
        if waived and made:
            return say("PASSED: {made} of {made} checks hold; {waived} waived.", made=made, waived=waived)
        if waived:
            return say("PASSED on waivers alone: no check was made; {waived} waived.", waived=waived)
        if made:
            return say("PASSED: {made} of {made} checks hold.", made=made)
        return say("No check applies to this job, so none was made.")


def _count(items: Iterable[NotMade]) -> int:
    """The number of distinct checks. One that is open for several reasons counts once."""
    return len({(item.subject, item.name) for item in items})


Finding = Check | NotMade | Notice | Default | Findings


def gather(*found: Finding) -> Findings:
    """Merge findings of any kind into one `Findings`, keeping their order and dropping repeats."""
    flat: list[Finding] = []
    for item in found:
        flat += (*item.checks, *item.not_made, *item.notices, *item.defaults) if isinstance(item, Findings) else (item,)
    unique = dict.fromkeys(flat)
    waivers = tuple(waiver for item in found if isinstance(item, Findings) for waiver in item.waivers)
    return Findings(
        checks=tuple(item for item in unique if isinstance(item, Check)),
        not_made=tuple(item for item in unique if isinstance(item, NotMade)),
        notices=tuple(item for item in unique if isinstance(item, Notice)),
        defaults=tuple(item for item in unique if isinstance(item, Default)),
        waivers=waivers,
    )


def advised(findings: Findings, advice: str) -> Findings:
    """The findings, with advice on every failed check."""
    return replace(findings, checks=tuple(c if c.passed else replace(c, advice=advice) for c in findings.checks))


def governing(checks: Iterable[Check]) -> tuple[Check, ...]:
    """Of the checks that share a subject and a title, the one nearest to failing."""
    worst: dict[tuple[str, str], Check] = {}
    for check in checks:
        key = check.subject, check.title
        if key not in worst or check.utilisation > worst[key].utilisation + 1e-9:
            worst[key] = check
    return tuple(worst.values())
