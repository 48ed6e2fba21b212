from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from calc.design.site import design_site
from calc.ground.soils import Soil
from calc.piles.settings import LevellingSettings, PileSettings, PileType
from calc.selection.optimiser import Choices, level
from calc.settlement.pairs import Pair
from calc.structure.foundations import Load
from calc.structure.limits import TABLED, Limit, Limits
from geometry.surfaces.tin import Tin
from tests.support.sites import box, cushion, footing, ground, notices, refused, site

FILL = Soil(name="fill", unit_weight=20, fak=140, Es=6, qs=15)
CLAY = Soil(name="clay", unit_weight=19, fak=180, Es=8, qs=25, qp=300)
ROCK = Soil(name="rock", unit_weight=25, fak=900, qs=80, qp=900, rock=True)
PILES = PileSettings(fcu=6000, beta=0.5)


@pytest.mark.parametrize("seed", range(40))
def test_random_tables_are_solved_as_exhaustive_search_solves_them(seed):
    rng = np.random.default_rng(seed)
    choices = [
        Choices(
            cost=rng.uniform(0, 9, 4),
            shortfall=rng.choice([0, 0, 0, 0.5], 4),
            settlement=rng.uniform(0, 30, (4, 2)),
            kind=np.r_[0, rng.choice([0.6, 0.8, 1.0], 3)],
        )
        for _ in range(5)
    ]
    ratio, most = Limit(0.002, TABLED), (None, 1, 2)[seed % 3]
    pairs = [
        Pair(first=(a, rng.integers(2)), second=(b, 0), kind="differential", length=rng.uniform(2, 7), ratio=ratio)
        for a, b in combinations(range(5), 2)
        if rng.random() < 0.6
    ]

    def merit(picks):
        def at(place):
            return choices[place[0]].settlement[picks[place[0]], place[1]]

        chosen = list(zip(choices, picks, strict=True))
        if len({each.kind[pick] for each, pick in chosen} - {0}) > (most or 3):
            return (np.inf,) * 3
        return (
            sum(each.shortfall[pick] for each, pick in chosen),
            round(sum(max(abs(at(pair.first) - at(pair.second)) - pair.limit, 0) for pair in pairs), 9),
            sum(each.cost[pick] for each, pick in chosen),
        )

    assert merit(level(choices, pairs, most)) == pytest.approx(min(map(merit, product(range(4), repeat=5))))


def hillside(rng, piles=PILES, **more):
    """Three pads over fill that deepens eastwards."""
    corners = np.array([(-9, -9), (30, -9), (30, 9), (-9, 9.0)])
    levels = 100 - rng.uniform(2.5, 4) - rng.uniform(0.1, 0.5) * (corners[:, 0] + 4)
    slope = Tin("slope", np.c_[corners, np.minimum(levels, 100)], np.array([(0, 1, 2), (0, 2, 3)]))
    on = replace(ground((CLAY, rng.uniform(1, 3)), (ROCK, 30), fill=FILL), original=slope)
    pads = [footing(mark, box(2, 2, 6 * number)) for number, mark in enumerate("ABC")]
    loads = {pad.mark: Load(Fk=rng.uniform(300, 900)) for pad in pads}
    more.setdefault("limits", dict.fromkeys("ABC", Limits(differential=0.001)))
    return site(*pads, on=on, load=loads, settings={}, piles=dict.fromkeys("ABC", piles), **more)


@pytest.mark.parametrize("seed", range(3))
def test_a_levelled_building_is_the_least_of_all_that_pass_when_given(seed):
    catalogue = (PileType(diameter=0.6, longest=25),)
    sized = hillside(
        np.random.default_rng(seed), replace(PILES, min_count=3), levelling=LevellingSettings(catalogue=catalogue)
    )
    every = [replace(PILES, count=0)]
    every += [replace(PILES, count=n, diameter=0.6, toe=toe) for n in (3, 4) for toe in ("rock", "through-fill")]
    designs = (
        design_site(replace(sized, piles=dict(zip("ABC", each, strict=True)))) for each in product(every, repeat=3)
    )
    volumes = [sum(group.volume for group in scheme.pile_groups) for scheme in designs if scheme.findings.passed]
    levelled = design_site(sized)
    assert levelled.findings.passed == bool(volumes)
    if volumes:
        assert sum(group.volume for group in levelled.pile_groups) == pytest.approx(min(volumes))


def test_rates_a_cap_and_a_fixed_footing_steer_the_choice():
    def chosen(fixed=None, **levelling):
        base = hillside(np.random.default_rng(1), limits={}, levelling=LevellingSettings(**levelling))
        scheme = design_site(replace(base, piles=base.piles | (fixed or {})))
        assert scheme.findings.passed
        return {group.foundation.mark: group.diameter for group in scheme.pile_groups}

    for cheap, dear in ((0.6, 1.0), (1.0, 0.6)):
        catalogue = (PileType(diameter=cheap, longest=30, rate=1), PileType(diameter=dear, longest=30, rate=100))
        assert set(chosen(catalogue=catalogue).values()) == {cheap}
    fixed = {"A": replace(PILES, count=1, diameter=0.9, toe="rock")}
    assert set(chosen(fixed).values()) > {0.9}
    with refused("too-many-pile-types", "levelling.max_pile_types"):
        chosen(fixed | {"B": replace(PILES, count=4, diameter=0.6)}, max_pile_types=1)
    fixed = {"A": replace(PILES, count=1, diameter=1.0, toe="rock")}
    assert set(chosen(fixed, max_pile_types=1).values()) == {1.0}


def test_a_conflict_is_named_and_the_nearest_design_is_kept():
    base = hillside(np.random.default_rng(1), limits={})
    idle = replace(base, loads=base.loads | {"A": Load(Fk=1)}, limits={"A": Limits(differential=0.0001)})
    scheme = design_site(idle)
    assert [check.subject for check in scheme.findings.checks if not check.passed] == ["A – B"]
    assert notices(scheme, "levelling-conflict") == ["A – B"]
    assert scheme.settlements["B"].value < design_site(base).settlements["B"].value


def test_a_cushion_is_thickened_where_piles_cannot_follow_it_down():
    pads = footing("A", box(2, 2)), footing("B", box(2, 2, 6))
    piles = {"B": replace(PILES, count=4, diameter=0.6, toe="rock")}
    on, load, settings = ground((CLAY, 12), (ROCK, 9)), Load(pressure=220), {"A": cushion(Es=40)}
    loose, tight = (
        design_site(site(*pads, on=on, load=load, settings=settings, piles=piles, limits={"A": Limits(differential=d)}))
        for d in (0.002, 0.0005)
    )
    assert tight.findings.passed
    assert tight.cushions[0].thickness > loose.cushions[0].thickness
