import math

import numpy as np
import pytest

from calc.acceptance.load_tests import Criteria, confined_modulus, read_load_test
from calc.acceptance.penetration import compare_soundings
from calc.acceptance.records import LoadTest, Sounding
from calc.acceptance.verdicts import judge_site_value, judge_test, site_value
from calc.core.errors import InputError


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


@pytest.mark.parametrize("kind", ["plate", "pier"])
@pytest.mark.parametrize(
    ("settlement", "width", "value", "at_most"),
    [(40, 1, 100, 100), (16, 1, 200, 250), (8, 1, 200, math.inf), (50, 3, 160, 160)],
)
def test_a_plate_is_held_to_a_hundredth_of_its_width(kind, settlement, width, value, at_most):
    found = read(line(400, settlement), kind, width)

    assert (found.characteristic, found.at_most) == pytest.approx((value, at_most))


def test_the_modulus_of_a_plate_is_that_of_a_rigid_punch():
    """Boussinesq's rigid round punch settles by s = P·(1 − μ²)/(E·d)."""
    d, E = 1.6, 25_000
    area = math.pi * d**2 / 4
    settlement = 1000 * 400 * area * (1 - 0.3**2) / (E * d)

    assert read(line(400, settlement), width=d, area=area).modulus == pytest.approx(25)
    assert read(line(400, 8), "pile", None).modulus is None
    assert confined_modulus(E0=25) == pytest.approx(25 * (1 - 0.3) / ((1 + 0.3) * (1 - 2 * 0.3)))


def test_few_steps_are_warned_of():
    assert [notice.code for notice in read(line(400, 8)[::2]).notices] == ["load-steps-few"]
    assert read(line(400, 8)).notices == ()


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
    assert [judge_test(found, required=r) for r in (150, 151)] == ["passed", "not proven"]
    assert judge_test(failing(150), required=151) == "failed"


@pytest.mark.parametrize(
    ("settlement", "width", "value", "at_most"),
    [(20, 1, 120, 120), (8, 1, 200, 300), (5, 1, 200, math.inf), (30, 3, 160, 160)],
)
def test_composite_plate(settlement, width, value, at_most):
    found = read(line(400, settlement), "composite", width)

    assert (found.characteristic, found.at_most) == pytest.approx((value, at_most))


def test_a_composite_plate_that_stopped_short_can_still_fail_by_settlement():
    found = read(line(400, 8), "composite")

    assert [judge_test(found, required=r) for r in (200, 250, 310)] == ["passed", "not proven", "failed"]
    assert failing(200, kind="composite").at_most == 200


@pytest.mark.parametrize(
    ("readings", "code"),
    [
        ([(100, 2), (200, 1.5), (300, 2.2)], "settlement-not-total"),
        ([(100, -2), (200, -4)], "value-out-of-range"),
        (line(400, 8)[::-1], "load-steps-too-few"),
        ([(0, 12), (100, 13), (200, 14)], "readings-out-of-order"),
        (line(400, 0.008), "value-out-of-range"),
        (line(400, 8000), "value-out-of-range"),
        (line(400_000, 8), "value-out-of-range"),
    ],
)
def test_records_that_make_no_curve(readings, code):
    with pytest.raises(InputError) as error:
        read(readings)
    assert error.value.code == code


def test_site_value():
    assert site_value([failing(v) for v in (170, 200, 230)]).value == pytest.approx(200)
    assert site_value([failing(v) for v in (169, 200, 231)]).value is None
    assert site_value([failing(200), failing(200), failing(200, stage="before")]).value is None
    assert site_value([failing(200), failing(200), holding(200)]).lower_bound
    with pytest.raises(InputError) as error:
        site_value([failing(200), failing(200, kind="pile")])
    assert error.value.code == "test-kinds-mixed"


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

    assert judge_site_value(readings, required=200).verdict == verdict


def sounding(stage, *metres, probe=""):
    readings = tuple((0.1 * (index + 1), blows) for index, blows in enumerate(np.repeat(metres, 10)))
    return Sounding(name="D", stage=stage, readings=readings, probe=probe)


def test_gain_and_evenness_by_depth():
    found = compare_soundings([sounding("before", 4, 5, 6), sounding("after", 10, 9, 6), sounding("after", 14, 11, 6)])

    assert [band.gain for band in found] == pytest.approx([2, 1, 0])
    assert [band.after.variation for band in found] == pytest.approx([8**0.5 / 12, 2**0.5 / 10, 0])
    assert found[0].before.variation is None


def test_a_band_ends_where_either_stage_does():
    found = compare_soundings([sounding("before", 2, 4, 5), sounding("after", 20, 6, 6, 50)], top=1.5)

    assert [band.bottom for band in found] == pytest.approx([2.5, 3, 3.5, 4])
    assert [band.gain for band in found] == pytest.approx([6 / 4.5 - 1, 6 / 5 - 1, None, None])


def test_different_probes_are_not_compared():
    with pytest.raises(InputError) as error:
        compare_soundings([sounding("before", 4, probe="N63.5"), sounding("after", 4, probe="N120")])
    assert error.value.code == "probes-mixed"
