"""What a waiver covers, and how a check's numbers are printed."""

import pytest

from calc.core.checks import Check, Clause, Findings, NotMade, Waiver
from calc.core.verdict import open_groups
from calc.design.waivers import waive


def check(value, limit, unit="", relation="<=", subject="P", name="tilt"):
    words = {"title": "", "formula": "", "substituted": "", "clause": Clause("", "unconfirmed")}
    return Check(subject=subject, name=name, value=value, limit=limit, unit=unit, relation=relation, **words)


def waived(unmade, *waivers, checks=()):
    given = [Waiver(check=name, under=(pattern,), reason="Elsewhere") for name, pattern in waivers]
    return waive(Findings(checks=checks, not_made=tuple(unmade)), given, foundations=(), others=("P", "Q", "R"))


def left(findings):
    return [(item.subject, item.name) for item in findings.not_made]


def test_settlement_covers_the_checks_that_need_it_and_no_others():
    unmade = [NotMade(mark, name, "") for mark in "PQ" for name in ("settlement", "tilt", "base-pressure")]
    found = waived(unmade, ("settlement", "P"))
    assert left(found) == [("P", "base-pressure"), ("Q", "settlement"), ("Q", "tilt"), ("Q", "base-pressure")]
    assert left(waived(unmade[:2], ("tilt", "P"))) == [("P", "settlement")]


def test_a_neighbour_stays_open_until_all_that_it_waits_for_is_waived():
    unmade = [NotMade(mark, "settlement", "") for mark in "PR"]
    unmade += [NotMade("Q", "differential-settlement", "", needs=(mark, "settlement")) for mark in "PR"]
    assert left(waived(unmade, ("settlement", "P"))) == [("R", "settlement"), ("Q", "differential-settlement")]
    both = waived(unmade, ("settlement", "P"), ("settlement", "R"))
    assert (both.outcome, [len(waiver.covered) for waiver in both.waivers]) == ("passed", [2, 2])
    assert "3 waived" in both.verdict


def test_waiting_is_followed_from_check_to_check():
    unmade = [
        NotMade("R", "tilt", "", needs=("Q", "settlement")),
        NotMade("Q", "settlement", "", needs=("P", "soil-parameters")),
        NotMade("P", "soil-parameters", ""),
    ]
    assert left(waived(unmade, ("soil-parameters", "P"))) == []


def test_only_a_waiver_of_everything_covers_the_whole_project():
    unmade = [NotMade("", "ground-coverage", "")]
    assert waived(unmade, ("ground-coverage", "P")).outcome == "incomplete"
    assert waived(unmade, ("ground-coverage", "*")).outcome == "passed"


@pytest.mark.parametrize(("pattern", "outcome"), [("clay", "passed"), ("soils.clay", "passed"), ("P", "incomplete")])
def test_a_soil_is_named_with_or_without_its_table(pattern, outcome):
    assert waived([NotMade("soils.clay", "soil-parameters", "")], ("soil-parameters", pattern)).outcome == outcome


def test_a_failed_difference_is_not_waived_with_the_settlement_of_one_end():
    found = waived([], ("settlement", "Q"), checks=(check(9, 8, subject="P – Q", name="differential-settlement"),))
    assert (found.outcome, [notice.code for notice in found.notices]) == ("failed", ["waiver-of-failed-check"])


def test_open_checks_are_grouped_by_key_unless_each_has_its_own_for_one_reason():
    unmade = [NotMade(f"J{n}", "input-reading", "No load.", key=f"loads.marks.J{n}") for n in range(1000)]
    unmade += [NotMade("P", "settlement", f"No Es of {soil}.", key=f"soils.{soil}.Es") for soil in ("clay", "silt")]
    groups = open_groups(Findings(not_made=tuple(unmade)))
    assert [len(group.keys) for group in groups] == [1000, 1, 1]
    assert "loads.marks.J0" in groups[0].closing and len(groups[0].closing) < 200


def test_a_job_with_no_check_is_not_said_to_hold_any():
    assert (Findings().outcome, "PASSED" in Findings().verdict) == ("passed", False)


@pytest.mark.parametrize(
    ("given", "printed"),
    [
        ((0.0042, 0.004), ("0.00420", "0.00400")),
        ((0.004001, 0.004), ("0.004001", "0.004000")),
        ((1.0496, 1.05, "", ">="), ("1.0496", "1.0500")),
        ((207.2249, 321.12, "kPa"), ("207.22", "321.12")),
        ((0.3, 0, "m²"), ("0.30", "0.00")),
    ],
)
def test_the_digits_tell_value_and_limit_apart(given, printed):
    assert check(*given).figures == printed
