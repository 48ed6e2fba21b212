"""Worked examples of stone columns, mixing piles and rigid piles, from exam banks."""

import numpy as np
import pytest
from scipy.optimize import brentq

from calc.composite.block import Composite
from calc.composite.layouts import rectangular_grid_ratio
from calc.granular import capacity as stone
from calc.ground.soils import Soil
from calc.piles.capacity import composite_capacity, section
from calc.structure.foundations import Load
from tests.support.sites import box, check, footing, ground, on_columns, piles_by


def test_stone_columns_on_a_rectangular_grid():
    """d = 1 on 1.4 × 1.6 m; 250 kPa on the columns and 110 on the soil; Es = 5.5. Published 0.35, 159 and 8.0."""
    m, n = rectangular_grid_ratio(d=1, s1=1.4, s2=1.6), 250 / 110
    xi = Composite(np.zeros(1), np.array([stone.stress_gain(m=m, n=n)])).xi(np.array([110.0]))
    assert m == pytest.approx(0.35, abs=0.005)
    assert stone.composite_capacity(m=m, n=n, fsk=110) == pytest.approx(159, abs=0.5)
    assert 5.5 * xi.item() == pytest.approx(8.0, abs=0.06)


def mixing_piles(**given):
    """A pad of 2 × 4 m, 2 m deep, with water at 1 m and pk = 150. fcu is such that the body gives Ra = 110 kN."""
    clay = Soil(name="clay", unit_weight=18, fak=70, Es=5, qs=20, qp=100)
    firm = Soil(name="firm", unit_weight=19, fak=300, Es=25, qs=40, qp=900)
    settings = piles_by("mixing", fcu=110 / 0.25 / section(d=0.5), diameter=0.5, length=8, beta=0.5, bedding=0, **given)
    on = ground((clay, 10), (firm, 20), water_level=99)
    return on_columns(footing("F", box(4, 2), base=98), settings=settings, load=Load(pressure=150), on=on)


def test_the_replacement_ratio_that_mixing_piles_need():
    """Published m ≥ 0.18, which is 8 piles."""
    scheme = mixing_piles(count=8)
    (group,), base = scheme.pile_groups, check(scheme, "base-pressure")
    needed = base.value - (base.limit - group.fspk)
    m = brentq(lambda m: composite_capacity(m=m, Ra=110, Ap=section(d=0.5), beta=0.5, fsk=70) - needed, 0, 1)
    assert group.Ra == pytest.approx(110)
    assert m == pytest.approx(0.18, abs=0.005)


def test_eight_mixing_piles_are_sized_and_seven_fail():
    assert mixing_piles().pile_groups[0].count == 8
    assert not check(mixing_piles(count=7), "base-pressure").passed


def test_the_capacity_that_a_rigid_pile_needs():
    """d = 0.5, m = 0.2, λ = 1, β = 0.4 and fsk = 80, for fspk = 180. Published 151 kN, which is rounded down."""
    Ra = brentq(lambda Ra: composite_capacity(m=0.2, Ra=Ra, Ap=section(d=0.5), beta=0.4, fsk=80) - 180, 0, 1000)
    assert Ra == pytest.approx(151, abs=1)
