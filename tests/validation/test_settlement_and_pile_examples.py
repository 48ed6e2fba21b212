"""Worked examples from a foundation-engineering textbook and exam banks, and GB 50007-2011 Appendix K."""

import math

import numpy as np
import pytest
import shapely

from calc.composite.block import Composite
from calc.composite.layouts import grid_ratio
from calc.design.site import design_site
from calc.ground.soils import Soil
from calc.piles.capacity import body_capacity, composite_capacity, section, soil_capacity
from calc.settlement.stress import stress_integral
from calc.settlement.summation import natural_factor
from calc.structure.foundations import Load
from tests.support.sites import box, check, footing, ground, site

MEAN_ALPHA = {
    0.4: (0.2474, 0.2484, 0.2485, 0.2485),
    1: (0.2252, 0.2340, 0.2352, 0.2353),
    2: (0.1746, 0.1958, 0.2012, 0.2018),
    3: (0.1369, 0.1619, 0.1715, 0.1733),
    4: (0.1114, 0.1362, 0.1485, 0.1516),
    5: (0.0935, 0.1169, 0.1304, 0.1348),
    6: (0.0805, 0.1021, 0.1161, 0.1216),
    12: (0.0435, 0.0573, 0.0690, 0.0774),
    20: (0.0269, 0.0359, 0.0444, 0.0524),
}
ALPHA = {
    1: (0.175, 0.200, 0.205),
    2: (0.084, 0.120, 0.137),
    3: (0.045, 0.073, 0.099),
    4: (0.027, 0.048, 0.076),
    5: (0.018, 0.033, 0.061),
    10: (0.005, 0.009, 0.028),
}


def at_corner(length, *depths):
    return stress_integral(outline=shapely.box(0, 0, length, 1), point=(0, 0), z=np.array(depths))


@pytest.mark.parametrize("z", MEAN_ALPHA)
def test_appendix_k_mean_coefficients(z):
    assert [at_corner(length, z)[0] / z for length in (1, 2, 4, 10)] == pytest.approx(MEAN_ALPHA[z], abs=0.51e-4)


@pytest.mark.parametrize("z", ALPHA)
def test_appendix_k_coefficients(z):
    slopes = [np.diff(at_corner(length, z - 1e-4, z + 1e-4))[0] / 2e-4 for length in (1, 2, 10)]
    assert slopes == pytest.approx(ALPHA[z], abs=0.51e-3)


def test_settlement_of_a_long_footing_step_by_step():
    first, second = 232.49 * stress_integral(outline=box(23.5, 2.7), point=(0, 0), z=np.array([5.1, 5.7]))
    raw = first / 12.3 + (second - first) / 41.6
    factor = natural_factor(Es=second / raw, p0_over_fak=232.49 / 230)
    assert (raw, second / raw, factor, factor * raw) == pytest.approx((61.40, 12.8, 0.565, 34.69), rel=0.006)


def test_settlement_of_the_same_footing_as_a_design():
    layers = (
        (Soil(name="fill", unit_weight=18.5), 1.8),
        (Soil(name="clay", unit_weight=20, Es=12.3, fak=230, eta_d=1.6), 5.3),
        (Soil(name="gravel", unit_weight=20, Es=41.6, fak=400), 20),
    )
    strip = footing("S", box(23.5, 2.7), base=98)
    scheme = design_site(site(strip, on=ground(*layers), load=Load(Fk=14580), settings={}))
    assert scheme.settlements["S"].value == pytest.approx(34.69, rel=0.01)
    assert check(scheme, "base-pressure").limit == pytest.approx(274.76, abs=0.01)


def test_one_layer_under_a_raft():
    """The source offers 10.0 mm among coarse choices; its own table gives 9.67."""
    integrals = stress_integral(outline=box(40, 40), point=(0, 0), z=np.array([7.0, 8.0]))
    assert 160 * np.diff(integrals)[0] / 16 == pytest.approx(10.0, rel=0.035)


def test_cfg_capacity_and_modulus():
    m = grid_ratio(d=0.4, s=1.86, pattern="staggered")
    assert m == pytest.approx(0.042, abs=1e-4)
    assert composite_capacity(m=m, Ra=6600.0, Ap=1, beta=0.95, fsk=140) == pytest.approx(404.6, rel=1e-3)
    assert 8 * Composite(np.array([6600 * m]), np.array([0.95 * (1 - m)])).xi(140)[0] == pytest.approx(23.1, abs=0.01)


def test_calculation_sheet():
    fspk = composite_capacity(m=0.0711, Ra=135.952, Ap=0.13, beta=0.85, fsk=90)
    assert (fspk, 4.5 * fspk / 90) == pytest.approx((145.412, 7.271), rel=1e-4)


def test_mixing_pile_capacity():
    assert soil_capacity(d=0.6, shaft=129.0, qp=200.0, alpha_p=0.4) == pytest.approx(265.6, rel=1e-3)
    assert body_capacity(d=0.6, fcu=800, eta=0.3) == pytest.approx(67.8, rel=1e-3)


def test_mixing_piles_with_a_count():
    m, Ra = grid_ratio(d=0.5, s=1.05, pattern="staggered"), body_capacity(d=0.5, fcu=2000, eta=0.3)
    assert (m, m * 13852.67 / section(d=0.5)) == pytest.approx((0.205676, 14518), rel=6e-4)
    assert composite_capacity(m=m, Ra=Ra, Ap=section(d=0.5), beta=0.3, fsk=250) == pytest.approx(184, rel=0.006)


@pytest.mark.parametrize(
    ("d", "s", "pattern", "pile", "fsk", "fspk"),
    [
        (0.8, 1.5, "staggered", 300, 75, 133.1),
        (1.2, 1.8, "square", 450, 120, 235),
        (0.9, 1.26, "square", 300, 100, 180),
    ],
)
def test_granular_piles_are_the_case_of_beta_one(d, s, pattern, pile, fsk, fspk):
    m = grid_ratio(d=d, s=s, pattern=pattern)
    assert composite_capacity(m=m, Ra=pile, Ap=1, beta=1, fsk=fsk) == pytest.approx(fspk, rel=1e-3)


def test_ratio_of_a_square_grid():
    assert grid_ratio(d=0.36, s=1.2, pattern="square") == pytest.approx(0.070, abs=5e-4)


def test_ordinary_pile():
    published = 670.78 * math.pi / 3.14
    assert soil_capacity(d=0.5, shaft=8 * 8 + 2 * 30 + 2 * 36.0, qp=1850.0) == pytest.approx(published, rel=1e-4)
