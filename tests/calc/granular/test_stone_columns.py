"""Stone columns, against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.integrate import quad
from scipy.spatial.distance import cdist, pdist

from calc.acceptance.plan import plan_tests
from calc.acceptance.zones import AcceptanceSettings
from calc.granular.settings import StoneColumnSettings
from calc.ground.soils import Soil
from calc.ground.surfaces import Level
from calc.structure.floor_loads import floor
from calc.structure.foundations import Load, LoadCase
from geometry.surfaces.tin import make_tin
from tests.support.random_sites import ROCK
from tests.support.sites import box, check, failures, footing, ground, left_open, on_columns, piles_by, refused, site

CLAY = Soil(name="clay", unit_weight=18, fak=100, Es=6, eta_b=0, eta_d=1, c=25, phi=12, qs=20, qp=400)
MUD = replace(CLAY, name="mud", fak=45, Es=2, c=10, phi=3)
PAD, RAFT = footing("P", box(3, 3)), footing("R", box(20, 20), kind="raft")
SECTION = math.pi * 0.4**2
GIVEN = StoneColumnSettings(spacing=1.5, length=6, stress_ratio=3, pattern="square")
SIZED = StoneColumnSettings(stress_ratio=3)


def design(*foundations, settings=GIVEN, layers=((CLAY, 40),), pressure=130, load=None, **more):
    load = load or Load(pressure=pressure)
    return on_columns(*foundations, settings=settings, load=load, on=ground(*layers), **more)


@pytest.mark.parametrize(("pattern", "factor"), [("square", 1.13), ("staggered", 1.05)])
def test_a_raft_has_the_capacity_of_its_grid(pattern, factor):
    scheme = design(RAFT, settings=replace(GIVEN, pattern=pattern))
    (group,), m = scheme.column_groups, (0.8 / (factor * 1.5)) ** 2
    assert (group.replacement_ratio, group.fspk) == pytest.approx((m, 100 * (1 + 2 * m)))
    assert check(scheme, "base-pressure").limit == pytest.approx(100 * (1 + 2 * m) + 18 * (1.5 - 0.5))
    assert pdist(group.points).min() == pytest.approx(1.5)


def test_a_small_raft_is_credited_only_with_the_stone_under_it():
    raft = footing("R", box(5.5, 5.5), kind="raft")
    (group,) = design(raft, settings=replace(GIVEN, spacing=2.0)).column_groups
    assert group.count - group.guards == 4
    assert group.replacement_ratio == pytest.approx(4 * SECTION / 5.5**2)


def test_guards_may_stand_off_the_survey():
    corners = [(x, y, 100.0) for x in (-1.6, 1.6) for y in (-1.6, 1.6)]
    survey = make_tin(np.array(corners), np.array([(0, 2, 1), (1, 2, 3)]))
    on = replace(ground((CLAY, 40)), original=survey, finished=survey)
    (group,) = on_columns(PAD, settings=GIVEN, load=Load(pressure=130), on=on).column_groups
    assert group.lengths == pytest.approx([6] * 16)


def test_a_pad_is_credited_with_the_lesser_of_its_grid_and_the_stone_under_it():
    (small,) = design(footing("P", box(2.6, 2.6))).column_groups
    assert small.replacement_ratio == pytest.approx((0.8 / 1.13 / 1.5) ** 2)
    (wide,) = design(footing("P", box(3.4, 3)), settings=replace(GIVEN, pattern="staggered", spacing=1.7)).column_groups
    assert wide.replacement_ratio < (0.8 / 1.05 / 1.7) ** 2
    discs = shapely.multipoints(wide.points[~wide.outside]).buffer(0.4, quad_segs=200)
    assert wide.replacement_ratio == pytest.approx(discs.intersection(box(3.4, 3)).area / 10.2, rel=1e-3)


def test_a_narrow_strip_stands_on_one_row_along_its_middle():
    (group,) = design(footing("S", box(20, 1.2)), settings=replace(GIVEN, spacing=1.25, diameter=0.5)).column_groups
    assert group.points[~group.outside, 1] == pytest.approx(np.zeros(16), abs=1e-9)


def test_settlement_is_the_layer_sum_on_moduli_that_grow_with_fspk():
    """Under the centre, to rock at 6.3 m: s' = p0·∫α dz/(ξ·Es)."""

    def alpha(z):
        diagonal = math.sqrt(200 + z**2)
        return 2 / math.pi * (math.atan(100 / (z * diagonal)) + 200 * z / (100 + z**2) / diagonal)

    scheme = design(RAFT, layers=((CLAY, 7.8), (ROCK, 20)))
    xi, settled = 1 + 2 * (0.8 / 1.13 / 1.5) ** 2, scheme.settlements["R"].settled
    factors = settled.sums.factor[0, 0] * settled.sums.rigid_base[0, 0]
    assert settled.values[0, 0] / factors == pytest.approx((130 - 27) * quad(alpha, 0, 6.3)[0] / (xi * 6), rel=1e-3)
    assert settled.sums.factor[0, 0] == pytest.approx(np.interp(xi * 6, (7, 15), (0.7, 0.4)), rel=1e-3)


@pytest.mark.parametrize("rows", [1, 2, 3])
@pytest.mark.parametrize("foundation", [PAD, RAFT, footing("S", box(17, 1.6))], ids=lambda each: each.kind)
def test_each_side_has_its_guard_rows_wholly_outside(foundation, rows):
    (group,) = design(foundation, settings=replace(GIVEN, guard_rows=rows)).column_groups
    for axis, edge in enumerate(foundation.outline.bounds[2:]):
        for side in (-1, 1):
            lines = np.unique(side * group.points[:, axis].round(6))
            assert (lines > edge + 0.4 - 1e-6).sum() == rows


@pytest.mark.parametrize("pattern", ["square", "staggered"])
@pytest.mark.parametrize("spacing", [1.3, 1.7, 2.2])
def test_the_columns_of_a_pad_are_balanced_about_its_centre(pattern, spacing):
    pad = footing("P", box(3.6, 2.7, 50, 20, turn=25))
    (group,) = design(pad, settings=replace(GIVEN, pattern=pattern, spacing=spacing)).column_groups
    assert group.points[~group.outside].mean(axis=0) == pytest.approx((50, 20))


def test_neighbours_share_the_guard_row_between_them():
    """Alone, each has 4 × 4 columns. Their guard rows would both stand at 2.25 m."""
    first, second = design(PAD, footing("Q", box(3, 3, east=4.5 + 0.6))).column_groups
    assert (first.count, second.count) == (16, 12)
    assert cdist(first.points, second.points).min() >= 1.2


def test_a_column_that_stands_in_for_a_guard_goes_as_deep():
    deep = footing("Q", box(3, 3, east=5.1), base=97.5)
    first, second = design(PAD, deep, settings={"P": GIVEN, "Q": replace(GIVEN, length=8)}).column_groups
    shared = first.points[:, 0] > 2
    assert (first.heads - first.lengths)[shared] == pytest.approx([97.5 - 0.3 - 8] * 4)
    assert first.lengths[~shared] == pytest.approx([6] * 12)
    assert second.count == 12


def test_no_guard_stands_under_or_beside_another_footing():
    bare, old = footing("B", box(2, 3, east=3.4)), footing("Old", box(3, 2, north=3.4))
    scheme = design(PAD, bare, settings={"P": GIVEN}, existing=(old,))
    (group,) = scheme.column_groups
    centres = shapely.points(group.points[group.outside])
    assert min(shapely.distance(each.outline, centres).min() for each in (bare, old)) >= 0.9 - 1e-3
    assert group.count - group.guards == 4
    assert left_open(scheme, "vibration") == [("Old", "")]


def test_guards_give_way_to_piles():
    piles = piles_by("cfg", fcu=15000, count=4, diameter=0.4, length=8)
    scheme = design(PAD, footing("Q", box(2, 2, east=4.2)), settings={"P": replace(GIVEN, guard_rows=2), "Q": piles})
    stone, piled = sorted(scheme.column_groups, key=lambda group: group.foundation.mark)
    assert piled.lengths == pytest.approx([8] * 4)
    assert cdist(stone.points, piled.points).min() >= 1.5 * 0.6


def test_a_floor_keeps_its_columns_clear_of_its_footings_and_of_theirs():
    slab = floor("Slab", box(15, 12), Level(100))
    scheme = design(PAD, floor_loads=(slab,), load={"P": Load(pressure=130), "Slab": Load(pressure=40)})
    groups = {group.foundation.mark: group for group in scheme.column_groups}
    assert shapely.distance(PAD.outline, shapely.multipoints(groups["Slab"].points)) >= 0.9 - 1e-3
    assert cdist(groups["P"].points, groups["Slab"].points).min() >= 1.2 - 1e-6
    assert groups["Slab"].heads == pytest.approx(99.7)


def test_the_heads_follow_the_fall_of_a_culvert_and_the_toes_stop_on_rock():
    culvert = footing("C", box(20, 3), base=98, kind="culvert", height=1.5, gradient=(0.02, 0.0))
    (group,) = design(culvert, layers=((CLAY, 6), (ROCK, 20))).column_groups
    assert group.heads == pytest.approx(culvert.base_at(np.zeros((1, 2))) + 0.02 * group.points[:, 0] - 0.3)
    into_rock = 94 - (group.heads - group.lengths)
    assert into_rock.min() > -1e-6 and into_rock.max() < 0.1


def test_soil_under_a_seam_of_rock_is_not_counted_as_treated():
    """The columns stop on the seam, though they are given a length that passes it."""
    weak = replace(CLAY, name="weak", fak=60)
    scheme = design(RAFT, layers=((CLAY, 4), (ROCK, 0.5), (weak, 3), (CLAY, 30)), settings=replace(GIVEN, length=10))
    assert scheme.column_groups[0].lengths == pytest.approx(2.2)
    assert check(scheme, "weaker-layer").limit == pytest.approx(60 + (18 * 4 + 24 * 0.5) / 4.5 * (4.5 - 0.5))
    assert ("R", "weaker-layer") in failures(scheme)


def test_a_sized_layout_is_the_least_stone_that_passes():
    layers = ((CLAY, 9), (ROCK, 20))
    scheme = design(PAD, settings=SIZED, layers=layers, pressure=160)
    given = (
        replace(SIZED, spacing=s / 10, length=length)
        for s in (*range(12, 20), *range(20, 31, 2))
        for length in (4, 4.5, 5)
    )
    tried = [design(PAD, settings=each, layers=layers, pressure=160) for each in given]
    least = min(each.column_groups[0].volume for each in tried if each.findings.outcome == "passed")
    assert (scheme.findings.outcome, scheme.column_groups[0].volume) == ("passed", pytest.approx(least))


def test_a_footing_that_needs_none_gets_none_and_one_past_help_fails():
    assert design(PAD, settings=SIZED, pressure=90).column_groups == ()
    assert ("P", "base-pressure") in failures(design(PAD, settings=SIZED, pressure=260))


def test_the_case_that_governs_sizes_the_columns():
    usual = Load(Fk=900)
    windy = Load(cases=(LoadCase(name="calm", Fk=900), LoadCase(name="wind", Fk=900, My=280)))
    calm, blown = (design(PAD, settings=SIZED, load=load) for load in (usual, windy))
    edge = check(blown, "edge-pressure")
    assert (edge.case, edge.passed, edge.value) == ("wind", True, pytest.approx(100 + 30 + 280 / 4.5))
    assert blown.column_groups[0].replacement_ratio > calm.column_groups[0].replacement_ratio


def test_very_soft_clay_is_refused_for_sizing_and_fails_a_given_layout():
    layers = ((CLAY, 3), (MUD, 3), (CLAY, 30))
    with refused("soil-unsuitable", "stone_columns") as error:
        design(PAD, settings=SIZED, layers=layers)
    assert "mud" in error.value.problem
    assert ("P", "column-soil") in failures(design(PAD, layers=layers))


def test_sized_columns_stop_above_very_soft_clay():
    (group,) = design(PAD, settings=SIZED, layers=((CLAY, 7), (MUD, 3), (CLAY, 30)), pressure=150).column_groups
    assert (group.heads - group.lengths).min() >= 93


@pytest.mark.parametrize(
    ("soil", "changes", "key"),
    [
        ({"kind": "soft-clay", "c": None}, {}, "soils.clay.c"),
        ({"c": 12, "phi": None}, {}, "soils.clay.phi"),
        ({"c": None, "phi": 2}, {}, "soils.clay.c"),
        ({}, {"stress_ratio": 4.5}, "stone_columns.stress_ratio"),
        ({"kind": "sand"}, {"stress_ratio": 3.5}, "stone_columns.stress_ratio"),
        ({}, {"guard_rows": 0}, "stone_columns.guard_rows"),
        ({}, {"spacing": 4}, "stone_columns.spacing"),
    ],
)
def test_what_the_code_does_not_cover_cannot_pass(soil, changes, key):
    scheme = design(RAFT, settings=replace(GIVEN, **changes), layers=((replace(CLAY, **soil), 40),), pressure=70)
    assert (scheme.findings.outcome, left_open(scheme, "column-soil")) == ("incomplete", [("R", key)])


def test_a_length_past_the_rig_is_left_open():
    scheme = design(PAD, settings=replace(GIVEN, length=18))
    assert left_open(scheme, "pile-length") == [("P", "stone_columns.max_length")]


def test_sizing_needs_fak():
    with refused("soil-parameter-missing", "soils.clay"):
        design(PAD, settings=SIZED, layers=((replace(CLAY, fak=None), 40),))


def test_plates_stand_under_the_base_and_hold_the_share_of_stone_that_is_counted_on():
    pad = footing("P", box(5, 4.2))
    scheme = design(pad, settings=replace(GIVEN, spacing=1.4))
    (group,), (plates, _) = scheme.column_groups, plan_tests(site(pad), scheme, AcceptanceSettings())
    assert all(pad.outline.contains(shapely.Point(test.point)) for test in plates.tests)
    assert [SECTION / test.target.plate_area for test in plates.tests] == pytest.approx([group.replacement_ratio] * 3)
