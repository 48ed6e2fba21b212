"""What the field tests came to: each test, each type, each zone and the whole."""

from collections import Counter
from dataclasses import dataclass
from typing import Literal

from calc.acceptance.load_tests import Reading
from calc.acceptance.penetration import Band
from calc.acceptance.records import Sounding
from calc.acceptance.thirds import Third
from calc.acceptance.verdicts import Judgement, Outcome, judge_test
from calc.acceptance.zones import Kind
from calc.core.checks import Findings, Notice
from calc.core.phrases import say

OUTCOMES: dict[Outcome, str] = {
    "passed": say("passed"),
    "failed": say("FAILED"),
    "not proven": say("NOT PROVEN"),
    "not judged": say("not judged"),
    "not tested": say("not tested"),
}
NO_DESIGN = Judgement("not judged", say("There is no design value to judge it against."), code="no-design-value")


@dataclass(frozen=True, kw_only=True)
class Tested:
    """One load test, and the value that it had to reach."""

    reading: Reading
    foundation: str
    required: float | None
    type: str | None = ""
    """None where it is not known."""
    set_aside: Notice | None = None
    """Why it does not count, if it does not."""

    @property
    def counted(self) -> bool:
        return self.reading.test.stage == "after" and not self.set_aside

    @property
    def verdict(self) -> Outcome:
        """A test that is set aside can fail, but cannot pass."""
        if self.required is None or self.reading.test.stage == "before":
            return "not judged"
        verdict = judge_test(self.reading, required=self.required)
        return "not proven" if verdict == "passed" and self.set_aside else verdict


@dataclass(frozen=True)
class Sounded:
    """One sounding."""

    sounding: Sounding
    set_aside: Notice | None = None
    """Why it is not one of the tests made, if it is not."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """The verdict on some tests."""

    judgement: Judgement
    made: int = 0
    """The tests after the treatment that count."""
    planned: int | None = None
    value: float | None = None
    """The site value, or the least gain in blow count of any third."""
    required: float | None = None
    relative: bool = False
    """Whether the tests have different design values, so that `value` is a share of them and `required` is 1."""
    lower_bound: bool = False
    modulus: float | None = None
    """The mean E0 of the plates, MPa."""

    @property
    def verdict(self) -> Outcome:
        return self.judgement.verdict


@dataclass(frozen=True, kw_only=True, eq=False)
class TypeResult(Result):
    """The load tests of one type of pile, pier or cushion in a zone."""

    type: str


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneResult(Result):
    """The tests of one kind in one zone. Where it has several types, its values are those of the worst."""

    zone: str
    kind: Kind
    types: tuple[TypeResult, ...] = ()
    """Empty for fill, which has no types."""
    tests: tuple[Tested, ...] = ()
    soundings: tuple[Sounded, ...] = ()
    bands: tuple[Band, ...] = ()
    thirds: tuple[tuple[Third, Outcome], ...] = ()
    notices: tuple[Notice, ...] = ()

    @property
    def by_eye(self) -> bool:
        """Whether the soundings of piers are all there, so that only the engineer's reading of them is left."""
        return self.judgement.code == "toes-to-be-read"


@dataclass(frozen=True, kw_only=True)
class Acceptance(Findings):
    """All the zones. Unlike a design, it does not pass while anything that was tested is left unproven."""

    zones: tuple[ZoneResult, ...]
    unread: bool = False
    """Whether a file has rows that look like readings and were not read. They could be of a test that failed."""

    @property
    def outcome(self) -> Outcome | Literal["incomplete"]:  # type: ignore[override]
        """The worst of the zones. It is "passed" only if none is left open."""
        ranked: tuple[Outcome, ...] = ("failed", "not proven", "passed")
        worst = next((each for each in ranked if any(zone.verdict == each for zone in self.zones)), None)
        return "incomplete" if worst == "passed" and (self._open or self.unread) else worst or "not judged"

    @property
    def _open(self) -> int:
        return sum(zone.verdict != "passed" and not zone.by_eye for zone in self.zones)

    @property
    def passed(self) -> bool:
        """Whether nothing failed and nothing is left unproven."""
        return self.outcome not in ("failed", "not proven")

    @property
    def verdict(self) -> str:
        count = Counter(zone.verdict for zone in self.zones)
        if self.outcome == "not judged":
            return say("NOT JUDGED: the tests are read, and compared with no design value.")
        if not self.passed:
            return say(
                "NOT ACCEPTED: {failed} failed, {unproven} not proven, {passed} passed.",
                failed=count["failed"],
                unproven=count["not proven"],
                passed=count["passed"],
            )
        if left := self._open:
            return say(
                "INCOMPLETE: {passed} passed, {left} not tested or not judged.", passed=count["passed"], left=left
            )
        if self.unread:
            return say("INCOMPLETE: the records have rows that were not read. See the warnings.")
        if any(zone.by_eye for zone in self.zones):
            return say("ACCEPTED, subject to the depth of the toes in the soundings.")
        return say("ACCEPTED: every zone passes its load and penetration tests.")
