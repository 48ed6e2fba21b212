"""Several load cases on one footing: each check finds its own worst, and sizing meets them all."""

import re
from dataclasses import replace

import numpy as np
import pytest

from calc.core.check_names import SETTLEMENT
from calc.design.site import design_site
from calc.ground.soils import Soil
from calc.piers.settings import PierSettings
from calc.piles.settings import PileSettings
from calc.structure.foundations import Load, LoadCase
from tests.support.sites import box, check, cushion, failures, footing, ground, refused, site
from tests.support.uneven_ground import CLAY, ROCK, bare, on_rock_at

PAD = footing("P", box(3, 3))
"""1.5 m deep, so that Gk/A = 30 kPa."""
HEAVY = LoadCase(name="heavy", Fk=1350, My=90)
WINDY = LoadCase(name="windy", Fk=630, My=720)
BOTH = Load(cases=(WINDY, HEAVY))
SOFT = Soil(name="soft", unit_weight=18, fak=100, Es=6, qs=20, qp=300, c=12, phi=9)
FIRM = Soil(name="firm", unit_weight=20, fak=300, Es=20, qs=50, qp=1500, c=30, phi=20)
WEAK = replace(SOFT, name="weak", fak=70, Es=3)
ON_ROCK = ground((CLAY, 4.5), (ROCK, 5))


def governs(scheme, name):
    found = check(scheme, name)
    return found.case, found.value


def test_the_light_case_governs_the_edge_and_the_heavy_one_the_mean():
    scheme = bare(PAD, on=ON_ROCK, load=BOTH)
    assert scheme.footings[0].pk == pytest.approx(180)
    assert governs(scheme, "base-pressure") == ("heavy", pytest.approx(1350 / 9 + 30))
    # N = 900 kN and e = 0.8 m, so pkmax = 2N/(3·l·a). GB 50007 5.2.2.
    assert governs(scheme, "edge-pressure") == ("windy", pytest.approx(2 * 900 / (3 * 3 * 0.7)))
    assert governs(scheme, "overturning") == ("windy", pytest.approx(900 * 1.5 / 720))
    assert governs(scheme, "settlement") == ("heavy", pytest.approx(1.5 * on_rock_at(PAD.outline, (0, 0), 3, 3), 1e-3))


@pytest.mark.parametrize(
    ("lasting", "name"), [({"quasi_permanent": LoadCase(name="long", Fk=900)}, "long"), ({"Fq": 900}, "Fq")]
)
def test_settlement_takes_the_quasi_permanent_case(lasting, name):
    scheme = bare(PAD, on=ON_ROCK, load=replace(BOTH, **lasting))
    assert governs(scheme, "settlement") == (name, pytest.approx(on_rock_at(PAD.outline, (0, 0), 3, 3), 1e-3))
    assert {each.case for each in scheme.findings.checks if each.name in SETTLEMENT} == {name}
    assert governs(scheme, "base-pressure") == ("heavy", pytest.approx(180))


def test_cases_may_be_pressures():
    cases = LoadCase(name="empty", pressure=60), LoadCase(name="full", pressure=190)
    scheme = bare(PAD, on=ON_ROCK, load=Load(cases=cases, quasi_permanent=LoadCase(name="long", pressure=130)))
    assert governs(scheme, "base-pressure") == ("full", 190)
    assert governs(scheme, "settlement") == ("long", pytest.approx(on_rock_at(PAD.outline, (0, 0), 3, 3), 1e-3))


@pytest.mark.parametrize(("lasting", "name", "weight"), [(900, "windy", 630), (450, "long", 450)])
def test_the_lightest_case_governs_uplift(lasting, name, weight):
    load = replace(BOTH, quasi_permanent=LoadCase(name="long", Fk=lasting))
    scheme = bare(PAD, on=ground((CLAY, 20), water_level=99.5), load=load)
    assert governs(scheme, "uplift") == (name, pytest.approx((weight / 9 + 30) / 10))


def test_a_raft_is_tilted_by_the_moment_of_its_quasi_permanent_case_alone():
    raft, gust = footing("R", box(12, 12)), LoadCase(name="gust", Fk=15000, My=9000)

    def tilt(**load):
        return check(bare(raft, on=ON_ROCK, load=Load(**load)), "tilt").value

    assert tilt(cases=(gust,), quasi_permanent=LoadCase(name="long", Fk=15000)) == pytest.approx(0, abs=1e-9)
    leaning = tilt(cases=(gust,), quasi_permanent=LoadCase(name="long", Fk=15000, My=3000))
    assert leaning == pytest.approx(tilt(Fk=15000, My=3000)) and leaning > 1e-5


def test_neighbours_count_with_their_heaviest_cases_even_if_those_differ():
    pads, on = (footing("A", box(3, 3, -1.6)), footing("B", box(3, 3, 1.6))), ground((FIRM, 4), (WEAK, 20))
    east, west = LoadCase(name="east", Fk=600), LoadCase(name="west", Fk=600)
    loads = {"A": Load(cases=(east, replace(west, Fk=1500))), "B": Load(cases=(replace(east, Fk=1500), west))}
    scheme, envelope = bare(*pads, on=on, load=loads), bare(*pads, on=on, load=Load(Fk=1500))
    for mark, name in (("A", "west"), ("B", "east")):
        assert check(scheme, "weaker-layer-group", mark) == replace(
            check(envelope, "weaker-layer-group", mark), case=name
        )
    assert check(scheme, "differential-settlement").case == "west, east"


def test_the_advised_base_passes_in_every_case():
    on = ground((replace(CLAY, fak=150), 20))
    advice = check(bare(PAD, on=on, load=BOTH), "base-pressure").advice
    side = float(re.search(r"[\d.]+", advice)[0]) ** 0.5
    assert failures(bare(footing("P", box(side, side)), on=on, load=BOTH)) == set()
    assert failures(bare(footing("P", box(side - 0.01, side - 0.01)), on=on, load=BOTH)) == {("P", "edge-pressure")}


def test_a_cushion_is_sized_for_the_heavy_case_and_its_top_is_checked_for_the_windy_one():
    def designed(*cases, fak=250):
        settings = cushion(fak=fak, slope=())
        return design_site(site(PAD, on=ground((SOFT, 20)), load=Load(cases=cases), settings=settings))

    both, heavy, windy = designed(WINDY, HEAVY), designed(HEAVY), designed(WINDY)
    assert both.cushions[0].thickness == heavy.cushions[0].thickness > windy.cushions[0].thickness
    assert failures(both) == set() and check(both, "cushion-bottom").case == "heavy"
    assert failures(designed(HEAVY, fak=200)) == set()
    assert failures(designed(WINDY, HEAVY, fak=200)) == {("P", "edge-pressure")}


def test_sized_piles_meet_each_case():
    on = ground((SOFT, 9), (FIRM, 20))

    def designed(cases, **given):
        return bare(PAD, on=on, load=Load(cases=cases), piles={"P": PileSettings(fcu=9000, **given)})

    def as_built(scheme):
        (group,) = scheme.pile_groups
        return {"count": group.count, "diameter": group.diameter, "length": group.length}

    both = designed((WINDY, HEAVY))
    assert failures(both) == set() and check(both, "pile-moment").case == "windy"
    for case in (WINDY, HEAVY):
        assert failures(designed((case,), **as_built(both))) == set()
    assert ("P", "edge-pressure") in failures(designed((WINDY, HEAVY), **as_built(designed((HEAVY,)))))


TREATMENTS = {
    "none": {"settings": {}},
    "cushion": {"settings": cushion(thickness=1.0)},
    "piles": {"settings": {}, "piles": {"P": PileSettings(fcu=9000, count=4, diameter=0.5, length=5)}},
    "piers": {"settings": {}, "piers": {"P": PierSettings(count=1, length=4)}},
}


@pytest.mark.parametrize("treatment", TREATMENTS)
@pytest.mark.parametrize("seed", range(6))
def test_each_check_is_the_worst_of_the_cases_taken_alone(seed, treatment):
    """Settlement is not an envelope: it is that of the heaviest case."""
    random = np.random.default_rng(seed)
    pad = footing("P", box(*random.uniform(3, 4.5, 2), turn=random.uniform(0, 90)), gradient=(0.02 * (seed % 2), 0))
    on = ground((SOFT, random.uniform(3, 5)), (WEAK, 1), (FIRM, 25), water_level=random.choice([None, 99.4]))
    cases = [
        LoadCase(name=f"C{n}", Fk=random.uniform(200, 2500), Mx=Mx, My=My)
        for n, (Mx, My) in enumerate(random.uniform(-700, 700, (4, 2)) * random.choice([0, 1, 1], (4, 1)))
    ]

    def checks(*cases):
        scheme = design_site(site(pad, on=on, load=Load(cases=cases), **TREATMENTS[treatment]))
        return {each.title: each for each in scheme.findings.checks}

    together, alone = checks(*cases), {case.name: checks(case) for case in cases}
    assert set(together) == {title for each in alone.values() for title in each}
    for title, found in together.items():
        among = [max(cases, key=lambda case: case.Fk)] if found.name in SETTLEMENT else cases
        worst = max(alone[case.name][title].utilisation for case in among if title in alone[case.name])
        assert found.utilisation == pytest.approx(worst, abs=1e-9), title
        if found.case:
            assert found.substituted == alone[found.case][title].substituted
        else:
            assert len({each[title].substituted for each in alone.values()}) == 1, title


def test_a_load_with_no_cases_names_none():
    assert {each.case for each in bare(PAD, on=ON_ROCK, load=Load(Fk=900, My=50, Fq=700)).findings.checks} == {""}


@pytest.mark.parametrize(
    "load",
    [
        {"cases": (HEAVY,), "Fk": 900},
        {"cases": (HEAVY, HEAVY)},
        {"cases": (HEAVY, LoadCase(name="full", pressure=100))},
        {"cases": (HEAVY,), "quasi_permanent": LoadCase(name="long")},
        {"Fk": 900, "Fq": 700, "quasi_permanent": HEAVY},
    ],
)
def test_a_load_that_can_be_read_two_ways_is_refused(load):
    with refused("load-ambiguous", "loads"):
        Load(**load)
