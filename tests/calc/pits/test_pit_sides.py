"""The sides of pits, checked and sized."""

import math

import pytest

from tests.support.sites import refused
from tests.support.slope_jobs import on_map, open_slopes, pit, slope_checks, survey

CLAY = "unit_weight = 18, c = 6, phi = 18"


def ratios(design):
    return [step.ratio for step in design.cushions[0].slope]


@pytest.mark.parametrize(("ratio", "number"), [(0, 3.83), (1 / math.tan(math.radians(60)), 5.24)])
def test_an_undrained_side_has_taylors_stability_number(tmp_path, ratio, number):
    design = pit(tmp_path, [(40, "unit_weight = 18, c = 30, phi = 0")], slope=f"[{{ ratio = {ratio} }}]")
    (slope,) = design.slopes
    assert (slope.subject, slope.kind, slope.height, slope.required) == ("P1", "pit", pytest.approx(4), 1.2)
    assert slope.factor == pytest.approx(number * 30 / (18 * 4), rel=0.01)


def test_a_sized_side_passes_and_one_step_steeper_does_not(tmp_path):
    sized = pit(tmp_path, [(40, CLAY)], stability="")
    (ratio,) = ratios(sized)
    steeper = pit(tmp_path, [(40, CLAY)], slope=f"[{{ ratio = {ratio - 0.05} }}]", stability="")
    assert [check.passed for design in (sized, steeper) for check in slope_checks(design)] == [True, False]
    assert ratio > ratios(pit(tmp_path, [(40, CLAY)]))[0]


def test_each_step_is_sized_for_its_own_soil(tmp_path):
    soils = [(2, "unit_weight = 18, c = 0, phi = 30"), (40, 'unit_weight = 19, c = 40, phi = 20, kind = "hard-clay"')]
    design = pit(tmp_path, soils, slope="[{ height = 2, bench = 1 }, {}]")
    # The sand needs 1.2/tan 30° = 2.08, and the clay is held to the table's steepest.
    steps = [(step.height, step.ratio, step.bench) for step in design.cushions[0].slope]
    assert steps == [pytest.approx((2, 0.75, 1)), pytest.approx((2, 2.1, 0))]


def test_a_given_step_stays_while_another_is_sized(tmp_path):
    design = pit(tmp_path, [(40, CLAY)], slope="[{ height = 1, ratio = 0.5, bench = 0.5 }, {}]")
    assert ratios(design)[0] == 0.5 and 1.2 <= design.slopes[0].factor < 1.25


def test_water_flattens_a_side(tmp_path):
    dry, wet = (ratios(pit(tmp_path, [(40, CLAY)], original=f"0.0\n{water}")) for water in ("", "water_level = -1"))
    assert wet[0] > dry[0] + 0.3


def test_without_strengths_the_table_stands_and_the_check_is_not_made(tmp_path):
    design = pit(tmp_path, [(40, 'unit_weight = 18, kind = "stiff-clay"')], slope="[{ height = 2, bench = 1 }, {}]")
    assert (ratios(design), open_slopes(design)) == ([1.25, 1.25], {("P1", "soils.s1.c")})


def test_a_side_with_neither_strength_nor_kind_cannot_be_sized(tmp_path):
    with refused("slope-missing", "cushions[1]"):
        pit(tmp_path, [(40, "unit_weight = 18")], slope="[{}]")


def test_a_side_steeper_than_the_table_stands_on_its_analysis(tmp_path):
    design = pit(tmp_path, [(40, 'unit_weight = 18, c = 40, phi = 20, kind = "stiff-clay"')], slope="[{ ratio = 0 }]")
    assert slope_checks(design)[0].passed and not open_slopes(design)
    assert "cut-beyond-table" in {each.code for each in design.notices}


def test_a_hillside_can_slide_into_a_pit_at_its_foot(tmp_path):
    """The side alone has a factor of 5.5·40/(18·4) = 3.1. With the hill the slope is 16 m high, and has under 1."""
    survey(tmp_path / "hill.csv", ((10, 0), (34, 12)))
    design = pit(tmp_path, [(60, "unit_weight = 18, c = 40, phi = 0")], slope="[{ ratio = 1 }]", original='"hill.csv"')
    (side,) = [slope for slope in design.slopes if slope.kind == "pit"]
    assert side.factor < 1 and side.slip.points[-1, 1] == pytest.approx(12)


@pytest.mark.parametrize(
    ("at", "left"), [*((at, {("X1", "")}) for at in ((11, 0), (-11, 0), (0, 11), (0, -11))), ((25, 0), set())]
)
def test_an_existing_footing_near_the_crest_leaves_the_check_open(tmp_path, at, left):
    (tmp_path / "old.csv").write_text("mark,E,N,L,B,base_level,thickness\nX1,{},{},2,2,-1,0.5".format(*on_map(*at)))
    old = '[[foundations]]\nfile = "old.csv"\nexisting = true'
    assert open_slopes(pit(tmp_path, [(40, CLAY)], old)) == left
