"""The cap on the floor levels of a shared pit, and one pit under a building."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely

from calc.design.site import design_site
from calc.pits.levels import choose_levels
from calc.structure.foundations import Load
from tests.support.sites import CLAY, box, cushion, failures, footing, frustum, ground, notices, shaped, site, volumes

OVER = "pit-levels-over-cap"


def row(*widths, gap=4.0):
    return [footing(f"P{index}", box(b, b, gap * index)) for index, b in enumerate(widths)]


def thicknesses(scheme):
    return [each.thickness for each in scheme.cushions]


def margin(b, z):
    """Of gravel, by JGJ 79 table 4.2.2."""
    return z * math.tan(math.radians(min(30, max(20, 20 + 40 * (z / b - 0.25)))))


@pytest.mark.parametrize("seed", range(40))
def test_the_levels_are_those_of_exhaustive_search(seed):
    random = np.random.default_rng(seed)
    levels, most = [float(level) for level in range(9)], int(random.integers(1, 4))
    costs = [
        {z: area * (own - z) for z in levels if z == own or (own - 6 < z < own and random.random() > 0.25)}
        for own, area in zip(random.choice(levels, 8).tolist(), random.uniform(1, 9, 8).tolist(), strict=True)
    ]

    def least(count):
        sets = combinations(levels, count)
        return min(sum(min(own.get(z, math.inf) for z in used) for own in costs) for used in sets)

    count = next(count for count in range(most, 10) if least(count) < math.inf)
    chosen = choose_levels(costs, most)
    assert len(set(chosen)) <= count
    assert sum(own[z] for own, z in zip(costs, chosen, strict=True)) == pytest.approx(least(count))


@pytest.mark.parametrize("seed", range(6))
def test_a_pit_is_capped_at_the_least_added_volume(seed):
    random = np.random.default_rng(seed)
    widths, most = random.uniform(1.6, 2.6, 6).round(1).tolist(), 2 + seed % 2
    pads = row(*widths)
    loads = {pad.mark: Load(pressure=pk) for pad, pk in zip(pads, random.uniform(200, 260, 6), strict=True)}
    needed = thicknesses(design_site(site(*pads, load=loads)))
    scheme, pits = shaped(site(*pads, load=loads, settings=cushion(max_levels=most)))

    def volume(built):
        return sum(z * (b + 2 * margin(b, z)) ** 2 for b, z in zip(widths, built, strict=True))

    sets = (used for used in combinations(sorted(set(needed)), most) if used[-1] == max(needed))
    least = min(volume([min(z for z in used if z >= own) for own in needed]) for used in sets)
    assert (len(pits), failures(scheme), notices(scheme, OVER)) == (1, set(), [])
    assert len(set(thicknesses(scheme))) == most < len(set(needed))
    assert volume(thicknesses(scheme)) == pytest.approx(least)
    assert [each.thickened_from or each.thickness for each in scheme.cushions] == needed


def test_a_thickened_cushion_is_checked_as_if_its_thickness_were_given():
    pads, on = row(1.8, 2.4), ground((replace(CLAY, Es=15), 25))
    pads[0] = replace(pads[0], base_level=98.613)
    capped = design_site(site(*pads, on=on, settings=cushion(Es=25, max_levels=1)))
    built = {each.foundation.mark: cushion(Es=25, thickness=each.thickness) for each in capped.cushions}
    assert capped.cushions[0].thickness == pytest.approx(capped.cushions[1].thickness + 0.113)
    assert capped.findings.checks == design_site(site(*pads, on=on, settings=built)).findings.checks


@pytest.mark.parametrize(("seed", "Es"), [(1, 8), (3, 9), (4, 10)])
def test_where_settlement_governs_one_level_is_the_highest_at_which_all_pass(seed, Es):
    pads = row(*np.random.default_rng(seed).uniform(1.6, 2.6, 4).round(1).tolist(), gap=3.8)

    def designed(**more):
        on = ground((replace(CLAY, Es=Es), 25))
        return design_site(site(*pads, on=on, load=Load(pressure=200), settings=cushion(Es=25, **more)))

    least = next(z / 100 for z in range(50, 301, 5) if designed(thickness=z / 100).findings.passed)
    assert thicknesses(designed(max_levels=1)) == [least] * 4


def test_a_design_that_fails_anyway_is_capped_and_gains_no_failure():
    pads = row(1.6, 2.6, 2.0)
    free, capped = (design_site(site(*pads, settings=cushion(fak=100, max_levels=n))) for n in (None, 1))
    assert failures(capped) == failures(free) == {(pad.mark, "base-pressure") for pad in pads}
    assert thicknesses(capped) == [max(thicknesses(free))] * 3 != thicknesses(free)


def test_pits_that_do_not_meet_keep_their_own_levels():
    pads = row(1.6, 2.6, gap=20)
    found = design_site(site(*pads, settings=cushion(max_levels=1)))
    assert thicknesses(found) == thicknesses(design_site(site(*pads)))
    assert len(set(thicknesses(found))) == 2
    assert not notices(found, OVER)


def test_a_pit_that_a_thickened_cushion_comes_to_meet_is_capped_with_it():
    pads = [footing("A", box(2, 2)), footing("B", box(2, 2, 5)), footing("C", box(2, 2, 11))]
    settings = {"A": cushion(thickness=2.5), "B": cushion(), "C": cushion()}
    assert len(shaped(site(*pads, settings=settings))[1]) == 2
    scheme, pits = shaped(site(*pads, settings=settings | {"B": cushion(max_levels=1)}))
    assert (thicknesses(scheme), len(pits)) == ([2.5] * 3, 1)


def test_given_thicknesses_stand_and_the_warning_counts_the_levels():
    settings = {"P0": cushion(thickness=1), "P1": cushion(max_levels=1), "P2": cushion(thickness=1.5)}
    scheme = design_site(site(*row(2, 2, 2), settings=settings))
    assert thicknesses(scheme) == [1, 1, 1.5]
    assert notices(scheme, OVER) == ["P0", "P1", "P2"]
    assert all("has 2 floor levels" in each.text for each in scheme.findings.notices if each.code == OVER)


def test_no_cushion_is_thickened_past_3_m():
    pads = [footing("A", box(2, 2), base=96), footing("B", box(2, 2, 5))]
    scheme = design_site(site(*pads, settings={"A": cushion(thickness=1), "B": cushion(max_levels=1)}))
    assert (scheme.cushions[1].thickened_from, notices(scheme, OVER)) == (None, ["A", "B"])


def test_a_cushion_is_not_taken_down_to_a_level_at_which_it_fails():
    """Its weight grows faster than its load spreads, over a soft layer that the light pad beside it does not tax."""
    on = ground((replace(CLAY, name="crust", fak=160), 4.5), (replace(CLAY, name="mud", fak=20), 20))
    pads, loads = row(2, 2, gap=5), {"P0": Load(pressure=30), "P1": Load(pressure=60)}
    settings = {"P0": cushion(thickness=2.9), "P1": cushion(unit_weight=22, max_levels=1)}
    forced = settings | {"P1": cushion(unit_weight=22, thickness=2.9)}
    assert failures(design_site(site(*pads, on=on, load=loads, settings=forced)))
    scheme = design_site(site(*pads, on=on, load=loads, settings=settings))
    assert (failures(scheme), thicknesses(scheme), notices(scheme, OVER)) == (set(), [2.9, 0.5], ["P0", "P1"])


def test_a_cushion_is_not_thickened_to_undercut_an_existing_base():
    pads, old = row(2, 2, 2), (footing("E", box(2, 2, 11.6)),)
    settings = {"P0": cushion(thickness=2), "P1": cushion(max_levels=1), "P2": cushion()}
    assert thicknesses(design_site(site(*pads, settings=settings))) == [2, 2, 2]
    scheme = design_site(site(*pads, settings=settings, existing=old))
    assert (failures(scheme), len(set(thicknesses(scheme))), len(notices(scheme, OVER))) == (set(), 2, 3)


def test_a_falling_culvert_keeps_its_steps_and_they_are_not_counted():
    culvert = footing("C", box(30, 2, 0, 4), kind="culvert", gradient=(0.04, 0.0))
    free, capped = (design_site(site(culvert, *row(1.6, 2.6), settings=cushion(max_levels=n))) for n in (None, 1))
    steps = [[floor.level for floor in scheme.cushions[0].floors] for scheme in (free, capped)]
    assert (steps[0], len(steps[1]), notices(capped, OVER)) == (steps[1], 3, [])
    assert thicknesses(capped)[1:] == [max(thicknesses(free)[1:])] * 2


@pytest.mark.parametrize("turn", [0, 25])
def test_a_building_has_one_pit_of_the_closed_form(turn):
    grid = [shapely.affinity.rotate(box(2, 2, 9 * i, 8 * j), turn, (0, 0)) for i in range(3) for j in range(2)]
    pads = [footing(f"P{index}", outline) for index, outline in enumerate(grid)]
    scheme, pits = shaped(site(*pads, settings=cushion(thickness=1.5, pit="building")))
    length, width = (span + 2 * margin(2, 1.5) + 0.02 for span in (20, 10))
    dug, filled, found = frustum(length, width, 3, 0.5), frustum(length, width, 1.5, 0.5), volumes(pits)
    assert (len(pits), failures(scheme)) == (1, set())
    assert (found["excavation"], found["cushion"]) == pytest.approx((dug, filled), rel=1e-5)
    assert found["backfill"] == pytest.approx(dug - filled - 6 * 4 * 0.6, rel=1e-5)


def test_each_building_has_its_own_level_and_a_culvert_its_own_pit():
    far = [footing("Q0", box(1.6, 1.6, 80)), footing("Q1", box(1.6, 1.6, 90))]
    culvert = footing("C", box(12, 2, 5, 15), kind="culvert")
    scheme, pits = shaped(site(*row(1.6, 2.6, gap=10), *far, culvert, settings=cushion(pit="building")))
    first, second, third, fourth, _ = thicknesses(scheme)
    assert [pit.marks for pit in pits] == [("P0", "P1"), ("Q0", "Q1"), ("C",)]
    assert first == second > third == fourth


def test_a_footing_with_no_cushion_fails_over_a_buildings_pit():
    settings = dict.fromkeys(("P0", "P2"), cushion(pit="building"))
    scheme = design_site(site(*row(2, 2, 2, gap=8), load=Load(pressure=120), settings=settings))
    assert failures(scheme) == {("P1", "undermined")}


def test_the_weight_of_a_buildings_cushion_settles_its_footings():
    def settlement(pit, weight):
        pads = [footing(f"P{i}{j}", box(2, 2, 8 * i, 8 * j)) for i in range(3) for j in range(3)]
        settings = cushion(thickness=2, Es=25, unit_weight=weight, pit=pit)
        return (
            design_site(site(*pads, on=ground((replace(CLAY, Es=6), 25)), settings=settings)).settlements["P11"].value
        )

    assert settlement("building", 18) == pytest.approx(settlement("separate", 18))
    assert settlement("building", 22) > settlement("separate", 22) > settlement("separate", 18)
