"""CFG and cement-mixing piles, against closed forms."""

import math
from dataclasses import replace

import pytest
from scipy.spatial.distance import pdist

from calc.ground.soils import Soil
from calc.structure.foundations import Load
from tests.support.random_sites import ROCK
from tests.support.sites import box, footing, ground, left_open, notices, on_columns, piles_by

CLAY = Soil(name="clay", unit_weight=18, fak=110, Es=7, eta_b=0, eta_d=1, qs=20, qp=400)
PAD, AP = footing("P", box(3, 3)), math.pi * 0.25**2
GIVEN = {"count": 4, "diameter": 0.5, "length": 8}


def design(method, foundation=PAD, layers=((CLAY, 40),), pressure=150, **given):
    settings = piles_by(method, **{"fcu": 15000 if method == "cfg" else 2500} | given)
    return on_columns(foundation, settings=settings, load=Load(pressure=pressure), on=ground(*layers))


def test_cfg_piles_take_their_own_factors():
    (group,) = design("cfg", **GIVEN).pile_groups
    Ra = math.pi * 0.5 * 20 * 8 + 400 * AP
    assert (group.Ra, group.fspk) == pytest.approx((Ra, 0.8 * 4 * Ra / 9 + 0.9 * (1 - 4 * AP / 9) * 110))


def test_a_weak_cfg_body_just_meets_the_rule_with_the_depth_correction():
    (group,) = design("cfg", fcu=3000, **GIVEN).pile_groups
    assert 4 * 0.8 * group.Ra / AP * (1 + 18 / (group.fspk + 18)) == pytest.approx(3000)


@pytest.mark.parametrize(("fcu", "Ra"), [(2500, 0.25 * 2500 * AP), (8000, math.pi * 0.5 * 20 * 8 + 0.4 * 400 * AP)])
def test_a_mixing_pile_takes_the_lesser_of_its_body_and_the_soil(fcu, Ra):
    scheme = design("mixing", fcu=fcu, **GIVEN | {"count": 9})
    (group,) = scheme.pile_groups
    assert (group.Ra, group.fspk) == pytest.approx((Ra, Ra + 0.1 * (1 - AP) * 110))
    assert scheme.findings.not_made == ()


@pytest.mark.parametrize(
    ("soil", "given", "name", "key"),
    [
        ({}, {"eta": 0.4}, "pile-strength", "piles.eta"),
        ({}, {"beta": 0.9}, "column-soil", "piles.beta"),
        ({"kind": "soft-clay"}, {"beta": 0.5}, "column-soil", "piles.beta"),
        ({}, {"length": 24}, "pile-length", "levelling.catalogue"),
    ],
)
def test_mixing_piles_past_the_code_cannot_pass(soil, given, name, key):
    scheme = design("mixing", layers=((replace(CLAY, **soil), 40),), **GIVEN | {"count": 9} | given)
    assert left_open(scheme, name) == [("P", key)]


@pytest.mark.parametrize(
    ("method", "changes"),
    [
        ("cfg", {"fak": 40}),
        ("cfg", {"c": 10, "phi": 3}),
        ("mixing", {"kind": "gravel"}),
        ("mixing", {"kind": "hard-clay"}),
    ],
)
def test_a_soil_that_does_not_suit_the_method_is_left_open(method, changes):
    layers = ((CLAY, 4), (replace(CLAY, name="band", **changes), 2), (CLAY, 30))
    assert left_open(design(method, layers=layers, **GIVEN), "column-soil") == [("P", "piles.method")]
    assert left_open(design("djp", layers=layers, **GIVEN), "column-soil") == []


def test_sized_mixing_piles_stop_above_gravel():
    scheme = design("mixing", layers=((CLAY, 7), (replace(CLAY, name="gravel", kind="gravel", fak=300, Es=30), 30)))
    (group,) = scheme.pile_groups
    assert scheme.findings.outcome == "passed"
    assert (group.heads - group.lengths).min() >= 93 - 0.1


@pytest.mark.parametrize("method", ["cfg", "mixing"])
def test_piles_stand_on_rock_with_no_socket(method):
    (group,) = design(method, layers=((CLAY, 7.7), (ROCK, 20)), toe="rock").pile_groups
    assert group.lengths == pytest.approx(6.0)


@pytest.mark.parametrize("side", [2.6, 3, 4.5, 7])
def test_sized_cfg_piles_stand_three_to_five_diameters_apart(side):
    scheme = design("cfg", footing("P", box(side, side), kind="pad"), pressure=135, diameter=0.4)
    (group,) = scheme.pile_groups
    assert pdist(group.points).min() >= 3 * 0.4 - 1e-3
    assert side**2 / group.count <= (5 * 0.4) ** 2
    assert notices(scheme, "few-piles") == ["P"] * (group.count < 4)


def test_a_large_pad_takes_more_mixing_piles_than_a_group_holds():
    scheme = design("mixing", footing("P", box(6, 6), kind="pad"), pressure=170, diameter=0.5)
    (group,) = scheme.pile_groups
    assert (scheme.findings.outcome, group.replacement_ratio) == ("passed", pytest.approx(group.count * AP / 36))
    assert group.count > 16
