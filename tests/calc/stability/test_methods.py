"""The solvers on arrays against plain statics, and against what physics requires."""

import math
from dataclasses import replace

import pytest

from calc.stability.given import analyse_circle, analyse_line
from calc.stability.search import analyse, endless_slope
from calc.stability.section import SectionLayer, Surcharge
from tests.support.slope_sections import line, mirrored, plain_factor, plain_slope, random_section

CIRCLE = (6.0, 22.0, 24.0)


def factors(section, circle=CIRCLE):
    found = analyse_circle(section, circle)
    return found.bishop.factor, found.spencer.factor


@pytest.mark.parametrize("seed", range(0, 24, 2))
def test_the_arrays_agree_with_the_statics_of_one_slice_at_a_time(seed):
    section = replace(random_section(seed), direction="left")
    found = analyse(section, broken=True)
    for slip in (found.bishop, found.spencer):
        assert slip.resisting / slip.driving == pytest.approx(slip.factor, rel=1e-4)
        if all(each.m_alpha > 0.2 or each.angle > 0 for each in slip.slices):
            assert plain_factor(section, slip) == pytest.approx(slip.factor, rel=0.004)


def test_the_table_can_be_worked_by_hand():
    section = plain_slope(ru=0.2, surcharges=(Surcharge(21, 40, 20),))
    slip = analyse_circle(section, CIRCLE).bishop
    driving = resisting = 0
    for s in slip.slices:
        alpha, tan = math.radians(s.angle), math.tan(math.radians(s.phi))
        m_alpha = math.cos(alpha) + math.sin(alpha) * tan / slip.factor
        driving += (s.weight + s.load) * math.sin(alpha)
        resisting += (s.c * s.width + (s.weight + s.load - s.u * s.width) * tan) / m_alpha
    assert resisting / driving == pytest.approx(slip.factor, rel=1e-5)
    assert sum(s.load for s in slip.slices) == pytest.approx(20 * (6 + math.sqrt(24**2 - 12**2) - 21))


def test_a_slope_under_still_water_acts_at_its_buoyant_weight():
    flooded = plain_slope(water=line((-30, 12), (50, 12)), water_unit_weight=10)
    buoyant = replace(plain_slope(), layers=(SectionLayer("soil", 10, 10, 25),))
    assert factors(flooded) == pytest.approx(factors(buoyant), rel=0.004)
    assert factors(mirrored(flooded), (-6, 22, 24)) == pytest.approx(factors(flooded))


def test_a_buried_load_acts_only_on_bases_below_it():
    def loaded(level):
        return factors(plain_slope(surcharges=(Surcharge(21, 23, 100, level),)))

    assert loaded(8.5) == pytest.approx(loaded(None), rel=1e-3)
    assert loaded(2.0) == pytest.approx(factors(plain_slope()), rel=1e-3)
    assert loaded(8.5) < loaded(2.0)


def test_a_shallow_surface_takes_no_load():
    section, points = plain_slope(surcharges=(Surcharge(20, 30, 200),)), line((17, 8.5), (20, 9.2), (22, 10))
    assert sum(each.load for each in analyse_line(section, points).spencer.slices) == 0
    every = analyse_line(replace(section, unloaded_depth=0), points).spencer
    assert sum(each.load for each in every.slices) == pytest.approx(400)


def test_a_surface_on_a_boundary_takes_the_weaker_soil():
    top = line((-30, -15), (0, 0), (25, 10), (50, 10))
    weak, strong = SectionLayer("weak", 20, 5, 15), SectionLayer("strong", 20, 30, 35)
    for upper, lower in ((weak, strong), (strong, weak)):
        section = replace(plain_slope(), layers=(upper, replace(lower, top=top)))
        assert {each.soil for each in analyse_line(section, top[1:3]).spencer.slices} == {"weak"}


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, 2),
        ({"ru": 0.2}, (1 - 0.2 * 1.25) * 2),
        ({"water": line((-30, 0), (0, 0), (20, 10), (50, 10)), "water_unit_weight": 10}, (1 - 0.5 * 1.25) * 2),
        ({"water": line((-30, 11), (50, 11))}, 2),
    ],
)
def test_the_endless_slope(more, expected):
    """On 1:2, 1/cos²β is 1.25, and F = (1 − ru/cos²β)·tanφ/tanβ."""
    slip = endless_slope(plain_slope(c=0, phi=35, **more))
    assert slip.factor == pytest.approx(expected * math.tan(math.radians(35)))
    assert slip.resisting / slip.driving == pytest.approx(slip.factor)
    assert endless_slope(plain_slope(c=1, phi=35, **more)) is None


def test_equations_with_no_root_give_no_factor():
    """On a plane in sand no interslice force acts, so none can balance the moment of the seismic force."""
    assert analyse_line(plain_slope(c=0, kh=0.2), line((0, 0), (30, 10))).governing is None
    assert analyse_circle(plain_slope(direction="right"), CIRCLE).governing is None
