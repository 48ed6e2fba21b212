"""Hazards at edges, joints and neighbours, each beside a design that may pass."""

import math
from dataclasses import replace

import numpy as np
import pytest

from calc.composite.moments import moment_capacity
from calc.ground.model import Ground, UniformStrata
from calc.ground.soils import Soil
from calc.ground.surfaces import Level
from calc.piers.settings import PierSettings
from calc.piles.settings import PileSettings
from calc.structure.floor_loads import floor
from calc.structure.foundations import Load
from tests.support.sites import box, check, failures, footing, ground, left_open, refused
from tests.support.uneven_ground import CLAY, FILL, ROCK, bare, fill_on_rock, on_rock_at, section

STEP = ((-50, 100), (0.7, 100), (1.2, 98), (50, 98))
"""Rock, with 2 m of fill on its east."""


def floors(*outlines, on, pressure=40, **more):
    slabs = tuple(floor(f"F{number}", outline, Level(100)) for number, outline in enumerate(outlines))
    return bare(on=on, load={slab.mark: Load(pressure=pressure) for slab in slabs}, floor_loads=slabs, **more)


def steepest(scheme, name):
    return max((each for each in scheme.findings.checks if each.name == name), key=lambda each: each.utilisation)


def test_a_floor_among_piled_pads_is_as_steep_as_it_is_alone():
    slab = floor("Store", box(48, 24), Level(100))
    pads = [footing(f"P{x}{y}", box(2.5, 2.5, 7.5 * x + 2, 7.5 * y), 99.5) for x in range(-3, 3) for y in (-1, 0, 1)]
    scheme = bare(
        *pads,
        on=fill_on_rock(*STEP),
        load={pad.mark: Load(pressure=200) for pad in pads} | {"Store": Load(pressure=40)},
        floor_loads=(slab,),
        piles={pad.mark: PileSettings(fcu=9000, count=4, diameter=0.6, length=4) for pad in pads},
    )
    assert check(scheme, "floor-slope").value == pytest.approx(1.26 * 40 * 2 / 4, rel=0.01)


def test_a_floor_in_two_bays_is_checked_across_its_joint():
    scheme = floors(box(24, 24, -11.3), box(24, 24, 13.2), on=fill_on_rock(*STEP))
    assert check(scheme, "floor-slope", "F0 – F1").value == pytest.approx(1.26 * 40 * 2 / 4, rel=0.01)
    assert failures(scheme) == {("F0 – F1", "floor-slope")}


def test_an_even_floor_settles_the_same_in_two_bays_as_whole():
    on = ground((CLAY, 8), (ROCK, 5))
    whole, bays = floors(box(60, 30), on=on), floors(box(30, 30, -15), box(30, 30, 15), on=on)
    assert steepest(bays, "settlement").value == pytest.approx(steepest(whole, "settlement").value, rel=0.01)
    assert failures(bays) == failures(whole) == set()


def test_the_lengths_of_a_culvert_are_compared_across_their_joint():
    west, east = (footing(mark, box(10, 3, at), kind="culvert") for mark, at in (("W", -5), ("E", 5)))
    scheme = bare(west, east, on=fill_on_rock((-50, 100), (-0.1, 100), (0, 96.5), (50, 96.5)))
    assert check(scheme, "local-tilt", "W – E").value == pytest.approx(on_rock_at(east.outline, (5, 0), 2, 3), rel=0.02)
    assert failures(scheme) == {("W – E", "local-tilt")}


@pytest.mark.parametrize("kind", ["strip", "culvert"])
def test_a_wall_along_the_edge_of_a_fill_tilts_across_its_width(kind):
    wall = footing("W", box(4, 24), kind=kind)
    scheme = bare(wall, on=fill_on_rock((-50, 100), (0.2, 100), (0.7, 95.5), (50, 95.5)))
    side = on_rock_at(wall.outline, (1.48, 0), 3, 4)
    assert check(scheme, "settlement").value == pytest.approx(side, rel=2e-3)
    assert check(scheme, "tilt").value == pytest.approx(side / 2960, rel=2e-3)
    assert failures(scheme) == {("W", "tilt")}


def test_a_raft_over_a_ridge_bends_although_it_does_not_tilt():
    raft = footing("R", box(40, 12))
    scheme = bare(raft, on=fill_on_rock((-50, 96.5), (-5, 96.5), (-4, 100), (4, 100), (5, 96.5), (50, 96.5)))
    assert check(scheme, "local-tilt").value == pytest.approx(on_rock_at(raft.outline, (14.8, 4.44), 2, 12), rel=0.01)
    assert failures(scheme) == {("R", "local-tilt")}


def test_a_raft_on_an_even_wedge_of_soil_tilts_and_does_not_bend():
    scheme = bare(footing("R", box(40, 40)), on=fill_on_rock((-50, 98.5), (50, 93.5)))
    assert check(scheme, "tilt").value == pytest.approx(1.26 * 100 / 4 * 0.05 / 1000, rel=0.05)
    assert check(scheme, "local-tilt").value < 0.5


@pytest.mark.parametrize(("under_the_toe", "qp"), [(0.05, 100), (0.55, 100), (0.65, 1000)])
def test_a_toe_needs_a_diameter_of_its_bearing_layer_under_it(under_the_toe, qp):
    on = ground((FILL, 7.7), (ROCK, under_the_toe), (replace(FILL, name="deep"), 30))
    piles = {"P": PileSettings(fcu=20_000, count=4, diameter=0.6, length=6)}
    (group,) = bare(footing("P", box(3, 3)), on=on, piles=piles).pile_groups
    assert group.Ra_soil == pytest.approx(math.pi * 0.6 * 15 * 6 + qp * math.pi * 0.09)


LOOSE = Soil(name="loose", unit_weight=18, fak=60, Es=3, c=12, phi=9)
MUCK = Soil(name="muck", unit_weight=17, fak=65, Es=2.5)
FIRM = Soil(name="firm", unit_weight=20, fak=250, Es=15)


@pytest.mark.parametrize(("soil", "is_open"), [(MUCK, True), (replace(MUCK, fak=130, Es=7), False)])
def test_a_soft_layer_with_no_strength_leaves_the_piers_unproven(soil, is_open):
    on = ground((LOOSE, 5.5), (soil, 2), (FIRM, 20))
    scheme = bare(footing("P", box(4.2, 4.2)), on=on, piers={"P": PierSettings(length=5.5)})
    assert left_open(scheme, "pier-capacity") == [("P", "soils.muck.c")] * is_open


def test_sized_piers_do_not_stop_on_muck():
    muck, piers = replace(MUCK, c=6, phi=2), {"P": PierSettings()}
    (group,) = bare(
        footing("P", box(4.2, 4.2)), on=ground((LOOSE, 5.5), (muck, 2), (FIRM, 20)), piers=piers
    ).pier_groups
    assert group.length == pytest.approx(5.5)
    with refused("toe-out-of-reach"):
        bare(footing("P", box(4.2, 4.2)), on=ground((LOOSE, 5.5), (muck, 20)), piers=piers)


def test_one_pier_takes_a_moment_as_a_round_base_does():
    """With no help from the soil, M = (1.2·Ra − N)·r/4 until the rim lifts."""
    (pad,) = bare(footing("P", box(2, 2)), on=ground((CLAY, 20)), load=Load(pressure=100, My=10)).footings
    found = moment_capacity(pad, np.zeros((1, 2)), case=pad.load.heaviest, pk=100, fs=0, Ra=500, radius=0.8)
    assert found.total == pytest.approx((600 - 400) * 0.8 / 4)


@pytest.mark.parametrize(("moment", "fails"), [(5, False), (80, True)])
def test_a_moment_on_one_pier_is_checked(moment, fails):
    scheme = bare(
        footing("P", box(2, 2)),
        on=ground((LOOSE, 7), (FIRM, 20)),
        load=Load(pressure=120, My=moment),
        piers={"P": PierSettings(count=1)},
    )
    assert failures(scheme) == ({("P", "pile-moment")} if fails else set())


@pytest.mark.parametrize(("east", "is_open"), [(5.5, True), (25, False)])
def test_ramming_piers_beside_an_existing_structure_is_left_open(east, is_open):
    on, old = ground((LOOSE, 7), (FIRM, 20)), footing("OLD", box(2, 2, east))
    scheme = bare(footing("P", box(4.2, 4.2)), on=on, piers={"P": PierSettings()}, existing=(old,))
    assert left_open(scheme, "vibration") == [("OLD", "")] * is_open


@pytest.mark.parametrize(("edge", "passed"), [(1.2, False), (2.2, True)])
def test_grading_may_not_undercut_an_existing_base(edge, passed):
    """The cut goes 0.9 m below the old base."""
    finished = section((-50, 100), (edge, 100), (edge + 0.01, 98.6), (50, 98.6))
    on = Ground(original=Level(100), finished=finished, strata=UniformStrata(((CLAY, 20),)))
    scheme = bare(footing("P", box(2, 2, 30), 97), on=on, existing=(footing("OLD", box(2, 2), 99.5),))
    found = check(scheme, "undercut")
    assert (found.value, found.limit, found.passed) == (pytest.approx(edge - 1, rel=0.15), pytest.approx(0.9), passed)


def test_a_fill_that_has_finished_settling_has_settled_its_older_neighbour():
    bank = section((-300, 104), (-8, 104), (-2, 100), (300, 100))
    on = Ground(original=Level(100), finished=bank, strata=UniformStrata(((CLAY, 12), (ROCK, 5))), fill=FILL)
    stated, denied = (
        bare(footing("P", box(2, 2, 200)), on=replace(on, fill_settled=each), existing=(footing("OLD", box(2, 2)),))
        for each in (True, False)
    )
    assert stated.existing_settlements["OLD"].value == denied.existing_settlements["OLD"].value > 20


@pytest.mark.parametrize(("gap", "is_open"), [(0.1, True), (5, False)])
def test_a_shallow_base_beside_a_deep_one_may_stand_on_its_backfill(gap, is_open):
    scheme = bare(footing("R", box(20, 20), 94), footing("P", box(2, 2, 11 + gap), 99), on=ground((CLAY, 60)))
    assert left_open(scheme, "undermined") == [("P", "")] * is_open


def beside_a_drop(edge):
    surface = section((-50, 100), (edge, 100), (edge + 0.01, 97.6), (50, 97.6))
    return Ground(original=surface, finished=surface, strata=UniformStrata(((CLAY, 20),)))


@pytest.mark.parametrize("outline", [box(2, 2, -1), box(20, 1.5, -10)])
@pytest.mark.parametrize(("edge", "is_open"), [(0.2, True), (4, False)])
def test_a_base_at_a_drop_has_no_depth_correction_and_is_left_open(outline, edge, is_open):
    scheme = bare(footing("P", outline), on=beside_a_drop(edge))
    assert check(scheme, "base-pressure").limit == pytest.approx(200 if is_open else 220)
    assert left_open(scheme, "side-support") == [("P", "")] * is_open


def test_a_hollow_barrel_is_not_weighed_as_solid_against_uplift():
    barrel = footing("C", box(20, 4), 96, 0.4, kind="culvert", height=3.8)
    scheme = bare(barrel, on=ground((CLAY, 30), water_level=100), load=Load(Fk=100))
    assert left_open(scheme, "uplift") == [("C", "loads.includes_self_weight")]
