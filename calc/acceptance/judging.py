"""Field tests, zone by zone, against the design."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from calc.acceptance.load_tests import Criteria, Reading, read_load_test
from calc.acceptance.matching import kind_of, locate, required_of
from calc.acceptance.penetration import Comparison, compare_soundings, judge_gain
from calc.acceptance.records import LoadTest, Record, Sounding
from calc.acceptance.verdicts import FEWEST_TESTS, Verdict, judge_test, judge_zone, site_value
from calc.acceptance.zones import KINDS, Kind, Series
from calc.checks import Findings, Notice, gather
from calc.phrases import say
from calc.soils import LEVEL_TOLERANCE

Outcome = Verdict | Literal["not judged", "not tested"]

OUTCOMES: dict[Outcome, str] = {
    "passed": say("passed"),
    "failed": say("FAILED"),
    "not proven": say("NOT PROVEN"),
    "not judged": say("not judged"),
    "not tested": say("not tested"),
}
_NO_DESIGN = say("There is no design value to judge it against.")


@dataclass(frozen=True)
class Tested:
    """One load test, and the value that it had to reach."""

    reading: Reading
    foundation: str
    required: float | None

    @property
    def verdict(self) -> Outcome:
        if self.required is None or self.reading.test.stage == "before":
            return "not judged"
        return judge_test(self.reading, required=self.required).verdict


@dataclass(frozen=True, kw_only=True, eq=False)
class ZoneResult:
    """The tests of one kind in one zone."""

    zone: str
    kind: Kind
    verdict: Outcome
    reason: str
    made: int = 0
    """Tests after the treatment."""
    planned: int | None = None
    value: float | None = None
    """The site value, or the gain in blow count."""
    required: float | None = None
    relative: bool = False
    """Whether the tests have different design values, so that `value` is a share of them and `required` is 1."""
    lower_bound: bool = False
    tests: tuple[Tested, ...] = ()
    soundings: tuple[Sounding, ...] = ()
    comparison: Comparison | None = None
    by_eye: bool = False
    """Whether the soundings of piers are all there, so that only the engineer's reading of them is left."""
    notices: tuple[Notice, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Acceptance(Findings):
    """All the zones. Unlike a design, it does not pass while anything that was tested is left unproven."""

    zones: tuple[ZoneResult, ...]

    @property
    def outcome(self) -> Outcome | Literal["incomplete"]:
        """The worst of the zones. It is "passed" only if none is left open."""
        ranked: tuple[Outcome, ...] = ("failed", "not proven", "passed")
        worst = next((each for each in ranked if any(zone.verdict == each for zone in self.zones)), None)
        return "incomplete" if worst == "passed" and self._open else worst or "not judged"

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
        if any(zone.by_eye for zone in self.zones):
            return say("ACCEPTED, subject to the depth of the toes in the pier soundings.")
        return say("ACCEPTED: every zone passes its load and penetration tests.")


def judge_records(records: Sequence[Record], plan: Sequence[Series] | None, criteria: Criteria) -> Acceptance:
    """Judge each zone of a plan. Without one, the records are only read, in the zones that they name."""
    placed: dict[tuple[str, Kind], list[tuple[Record, str]]] = {}
    planned: dict[tuple[str, Kind], Series] = {
        (series.zone, series.kind): series for series in plan or () if series.kind != "density"
    }
    for record in records:
        zone, mark = record.zone, record.foundation
        if plan is not None:
            found, mark = locate(record, plan)
            zone = found.zone
        placed.setdefault((zone, kind_of(record)), []).append((record, mark))
    zones = []
    for zone, kind in planned or placed:
        series, own = planned.get((zone, kind)), placed.get((zone, kind), [])
        result = ZoneResult(
            zone=zone,
            kind=kind,
            verdict="not judged" if own else "not tested",
            reason=_NO_DESIGN if own else say("No record was given."),
            made=sum(record.stage == "after" for record, _ in own),
            planned=len(series.tests) if series else None,
        )
        if loads := [(record, mark) for record, mark in own if isinstance(record, LoadTest)]:
            result = _loaded(result, loads, series, criteria)
        elif own:
            result = _sounded(result, [record for record, _ in own if isinstance(record, Sounding)], series)
        if own and result.made < (result.planned or 0):
            text = say(
                "Only {made} of the {planned} planned tests were made.", made=result.made, planned=result.planned
            )
            result = replace(result, notices=(*result.notices, Notice(zone, text)))
            if result.verdict == "passed" and result.made < FEWEST_TESTS:
                result = replace(result, verdict="not proven", reason=text)
        if series and result.verdict in ("not tested", "not judged"):
            text = say("{work}: {text}", work=KINDS[kind], text=result.reason)
            result = replace(result, notices=(*result.notices, Notice(zone, text)))
        zones.append(result)
    unread = say("The density tests of the cushions are not read here. Check them apart.")
    notices = [notice for zone in zones for notice in zone.notices]
    notices += [Notice(series.zone, unread) for series in plan or () if series.kind == "density"]
    return Acceptance(zones=tuple(zones), notices=gather(*notices).notices)


def _loaded(
    result: ZoneResult, loads: Sequence[tuple[LoadTest, str]], series: Series | None, criteria: Criteria
) -> ZoneResult:
    tests, notices = [], []
    for test, mark in loads:
        required, said = required_of(test, series, mark) if series else (None, [])
        tests.append(Tested(reading := read_load_test(test, criteria), mark, required))
        notices += [*said, *(Notice(test.name, text) for text in reading.warnings)]
    after = [test for test in tests if test.reading.test.stage == "after"]
    result, readings = replace(result, tests=tuple(tests)), [test.reading for test in after]
    wanted = [test.required for test in after if test.required]
    if not after:
        result = replace(result, reason=say("No test was made after the treatment."))
    elif len(wanted) == len(after):
        if relative := not math.isclose(min(wanted), max(wanted), rel_tol=1e-6):
            readings = [
                replace(reading, characteristic=reading.characteristic / own, at_most=reading.at_most / own)
                for reading, own in zip(readings, wanted, strict=True)
            ]
        required = 1.0 if relative else max(wanted)
        judged = judge_zone(readings, subject=result.zone, required=required)
        reason = next((item.reason for item in judged.findings.not_made), site_value(readings).rule.text)
        if judged.verdict == "failed":
            reason = say("The mean is below the design value, and no further loading could raise it enough.")
        result = replace(result, verdict=judged.verdict, reason=reason, required=required, relative=relative)
        notices += judged.findings.notices
    site = site_value(readings)
    return replace(result, value=site.value, lower_bound=site.lower_bound, notices=tuple(notices))


def _sounded(result: ZoneResult, soundings: Sequence[Sounding], series: Series | None) -> ZoneResult:
    top, bottom = (series and series.compared) or (0.0, math.inf)
    comparison = compare_soundings(soundings, top=top, bottom=bottom)
    gain = None if comparison.gain == math.inf else comparison.gain
    result = replace(result, soundings=tuple(soundings), comparison=comparison, value=gain)
    after = [sounding for sounding in soundings if sounding.stage == "after"]
    if not series:
        return result
    if not series.compared:
        toe = min(test.depth or 0.0 for test in series.tests)
        through = [s for s in after if any(depth >= toe for depth, _ in s.readings)]
        if len(through) < min(FEWEST_TESTS, len(series.tests)):
            return replace(result, reason=say("Too few soundings reach the toes, at {depth:.1f} m.", depth=toe))
        return replace(result, by_eye=True, reason=say("Read the depth of each toe from its profile."))
    if (required := series.targets[""].value) is None:
        return replace(result, reason=say("Give {key} to have it judged.", key=f"acceptance.{series.treatment}_gain"))
    judged = judge_gain(comparison, subject=result.zone, required=required)
    verdict, reason = judged.verdict, next((item.reason for item in judged.findings.not_made), comparison.rule.text)
    reached = max((band.bottom for band in comparison.bands if band.gain is not None), default=top)
    if verdict == "passed" and reached < (depth := max(test.depth or 0.0 for test in series.tests)) - 1.0:
        verdict = "not proven"
        reason = say("The soundings stop at {reached:.1f} m, short of {depth:.1f} m.", reached=reached, depth=depth)
    within = sum(any(top < at - LEVEL_TOLERANCE <= bottom for at, _ in s.readings) for s in after)
    if verdict == "passed" and within < min(FEWEST_TESTS, len(after)):
        verdict = "not proven"
        reason = say("Only {count} of the soundings have blow counts in the treated depth.", count=within)
    return replace(result, verdict=verdict, reason=reason, required=required, notices=judged.findings.notices)
