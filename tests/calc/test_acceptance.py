import math

import numpy as np
import pytest

from calc.acceptance.judging import judge_records
from calc.acceptance.load_tests import Criteria, read_load_test
from calc.acceptance.penetration import compare_soundings, judge_gain
from calc.acceptance.records import LoadTest, Sounding
from calc.acceptance.verdicts import judge_test, judge_zone, site_value
from calc.acceptance.zones import PlannedTest, Series, Target
from calc.checks import Clause
from calc.errors import InputError


def read(readings, kind="plate", width=1.0, criteria=None, **more):
    return read_load_test(LoadTest(name="T", kind=kind, readings=tuple(readings), width=width, **more), criteria)


def line(greatest, settlement):
    return [(greatest * step / 8, settlement * step / 8) for step in range(9)]


def failing(value, **more):
    return read([*line(2 * value, 8), (2.25 * value, 30)], **more)


def holding(value):
    return read(line(2 * value, 8))


def test_a_plunge_after_600_gives_300():
    found = failing(300, kind="pier")

    assert (found.ultimate, found.characteristic, found.settlement) == (600, 300, 4)
    assert found.reached_failure and not found.lower_bound
    assert found.ultimate_rule.clause.standing == "unconfirmed"


def test_a_plunge_that_builds_up_is_found():
    assert read([(100, 1), (200, 2), (300, 3), (400, 6), (500, 15), (600, 42)]).ultimate == 400


def test_a_small_jump_is_no_plunge():
    assert not read([(100, 0.5), (200, 0.55), (300, 1.5), (400, 2.5)]).reached_failure


@pytest.mark.parametrize(("at", "extra"), [(5, (301, 20)), (5, (310, 20)), (1, (10, 0))])
def test_a_drifting_jack_or_a_seating_load_makes_no_plunge(at, extra):
    straight = line(600, 40)
    found = read([*straight[:at], extra, *straight[at:]])

    assert (found.reached_failure, found.ultimate) == (False, 600)


def test_a_plunge_while_the_jack_drifts_up_belongs_to_the_step_being_held():
    assert read([*line(600, 8), (602, 50)]).ultimate == 525


def test_sinking_under_a_load_that_falls_away_is_failure():
    assert read([*line(800, 8), (760, 25), (700, 45), (0, 40)]).ultimate == 700


def test_a_gradual_curve_fails_at_the_limit_of_settlement():
    assert read(line(1000, 50), "pile", None).ultimate == pytest.approx(800)
    assert read(line(1000, 50), width=0.5).ultimate == pytest.approx(600)
    assert read(line(1000, 50), "pile", criteria=Criteria(pile_settlement=25)).ultimate == pytest.approx(500)
    assert "Settlement may govern" in read(line(1000, 50), width=0.5).warnings[0]


def test_holding_unloading_and_reloading_change_nothing():
    random = np.random.default_rng(1)
    for _ in range(100):
        first = list(zip(50.0 * np.arange(1, 11), np.cumsum(np.sort(random.lognormal(0.5, 1.2, 10))), strict=True))
        cycled = []
        for load, settlement in first:
            cycled += [(load, settlement - 0.05), (load, settlement)]
            if random.random() < 0.4:
                cycled += [(load / 2, 0.9 * settlement), (0, 0.6 * settlement), (load / 2, 0.8 * settlement)]
        assert read(cycled).curve == ((0, 0), *first)


def test_a_test_that_stopped_short_passes_only_what_it_proves():
    found = holding(150)

    assert (found.characteristic, found.at_most, found.lower_bound) == (150, math.inf, True)
    assert [judge_test(found, required=r).verdict for r in (150, 151)] == ["passed", "not proven"]
    assert judge_test(failing(150), required=151).verdict == "failed"


@pytest.mark.parametrize(
    ("settlement", "width", "value", "at_most"),
    [(20, 1, 120, 120), (8, 1, 200, 300), (5, 1, 200, math.inf), (30, 3, 160, 160)],
)
def test_composite_plate(settlement, width, value, at_most):
    found = read(line(400, settlement), "composite", width)

    assert (found.characteristic, found.at_most) == pytest.approx((value, at_most))


def test_a_composite_plate_that_stopped_short_can_still_fail_by_settlement():
    found = read(line(400, 8), "composite")

    assert [judge_test(found, required=r).verdict for r in (200, 250, 310)] == ["passed", "not proven", "failed"]
    assert failing(200, kind="composite").at_most == 200


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        ([(100, 2), (200, 1.5), (300, 2.2)], "total settlement"),
        ([(100, -2), (200, -4)], "positive"),
        (line(400, 8)[::-1], "fewer than two"),
        ([(0, 12), (100, 13), (200, 14)], "starts with"),
        (line(400, 0.008), "unit"),
        (line(400, 8000), "units"),
        (line(400_000, 8), "units"),
    ],
)
def test_records_that_make_no_curve(readings, words):
    with pytest.raises(InputError, match=words):
        read(readings)


def test_site_value():
    assert site_value([failing(v) for v in (170, 200, 230)]).value == pytest.approx(200)
    assert site_value([failing(v) for v in (169, 200, 231)]).value is None
    assert site_value([failing(200), failing(200), failing(200, stage="before")]).value is None
    assert site_value([failing(200), failing(200), holding(200)]).lower_bound
    with pytest.raises(InputError, match="pile and plate"):
        site_value([failing(200), failing(200, kind="pile")])


@pytest.mark.parametrize(
    ("failed", "held", "verdict"),
    [
        ((190, 205, 215), (), "passed"),
        ((), (200, 200, 200), "passed"),
        ((180, 190, 215), (), "failed"),
        ((120,), (), "failed"),
        ((), (), "not proven"),
        ((250, 250), (), "not proven"),
        ((150, 250, 300), (), "not proven"),
        ((), (150, 150, 150), "not proven"),
        ((190,), (210, 210), "not proven"),
    ],
)
def test_zones(failed, held, verdict):
    readings = [*map(failing, failed), *map(holding, held)]

    assert judge_zone(readings, subject="Z1", required=200).verdict == verdict


def sounding(stage, *metres, probe=""):
    readings = tuple((0.1 * (index + 1), blows) for index, blows in enumerate(np.repeat(metres, 10)))
    return Sounding(name="D", stage=stage, readings=readings, probe=probe)


def test_gain_and_evenness_by_depth():
    found = compare_soundings([sounding("before", 4, 5, 6), sounding("after", 10, 9, 6), sounding("after", 14, 11, 6)])

    assert [band.gain for band in found.bands] == pytest.approx([2, 1, 0])
    assert [band.after.variation for band in found.bands] == pytest.approx([8**0.5 / 12, 2**0.5 / 10, 0])
    assert found.bands[0].before.variation is None
    judged = judge_gain(found, subject="Z1", required=0.5)
    assert judged.verdict == "passed"
    assert [notice.text for notice in judged.findings.notices] == ["From 2.0 to 3.0 m the blow count did not rise."]


def test_gain_below_the_grouting_depth_counts_only_what_both_stages_reach():
    soundings = [sounding("before", 2, 4, 5), sounding("after", 20, 6, 6, 50)]
    found = compare_soundings(soundings, top=1.5)

    assert (found.before, found.after) == pytest.approx((7 / 1.5, 6))
    assert judge_gain(found, subject="G", required=0.3).verdict == "failed"
    assert judge_gain(compare_soundings(soundings, top=3), subject="G", required=0.3).verdict == "not proven"


def test_different_probes_are_not_compared():
    with pytest.raises(InputError, match="N120 and N63"):
        compare_soundings([sounding("before", 4, probe="N63.5"), sounding("after", 4, probe="N120")])


def judged(records, kind, target, depth=None, compared=None):
    """The one zone of a plan with three tests."""
    series = Series(
        zone="Z",
        treatment="grouting",
        kind=kind,
        day=28,
        rule="",
        clause=Clause("", "unconfirmed"),
        targets={"": target},
        tests=(PlannedTest(id="Z-1", point=(0, 0), target=target, depth=depth),) * 3,
        compared=compared,
    )
    return judge_records(records, [series], Criteria()).zones[0]


@pytest.mark.parametrize(("deep", "verdict"), [(1, "not proven"), (2, "not proven"), (3, "passed")])
def test_soundings_that_stop_above_the_grouting_do_not_count(deep, verdict):
    after = [sounding("after", 4, 4, 9, 9)] * deep + [sounding("after", 4, 4)] * (3 - deep)
    zone = judged([sounding("before", 4, 4, 4, 4), *after], "penetration", Target(0.5), 4.0, (2.0, math.inf))

    assert (zone.verdict, zone.value) == (verdict, pytest.approx(9 / 4 - 1))


def test_load_tests_before_the_treatment_alone_are_not_blamed_on_the_design():
    zone = judged([failing(200, stage="before").test], "plate", Target(200))

    assert (zone.verdict, zone.reason) == ("not judged", "No test was made after the treatment.")
