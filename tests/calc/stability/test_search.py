"""The searches against brute force, and against slides that they must find unaided."""

from dataclasses import replace

import numpy as np
import pytest

from calc.stability.given import analyse_circle, analyse_line
from calc.stability.search import analyse, critical_circle, critical_surface
from calc.stability.section import Section, SectionLayer
from tests.support.slope_sections import brute_force, line, mirrored, plain_slope, random_section

SOIL = SectionLayer("soil", 19, 15, 24)
BENCHED = Section(line((-30, 0), (0, 0), (16, 8), (22, 8), (23, 12), (27, 12), (43, 20), (80, 20)), -15, (SOIL,))


@pytest.mark.parametrize(
    "seed", [0, 1, 6, 46, 158, 161, 394, *(pytest.param(n, marks=pytest.mark.slow) for n in range(10, 30))]
)
def test_the_search_is_within_one_percent_of_brute_force(seed):
    section = random_section(seed)
    assert critical_circle(section).factor == pytest.approx(brute_force(section).factor, rel=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_a_mirrored_section_has_the_same_factors(seed):
    section = random_section(seed)
    one, other = analyse(section, broken=True), analyse(mirrored(section), broken=True)
    assert one.bishop.factor == pytest.approx(other.bishop.factor, rel=0.003)
    assert one.spencer.factor == pytest.approx(other.spencer.factor, rel=0.01)
    assert {one.bishop.direction, other.bishop.direction} == {"left", "right"}


def test_the_circle_that_is_found_has_its_factor_when_it_is_given():
    section = plain_slope(run=4)
    slip = critical_circle(section)
    assert slip.centre[0] < 0 and slip.points[0] == pytest.approx((0, 0), abs=1e-6)
    wide = replace(section, ground=line((-100, 0), *section.ground[1:]))
    assert analyse_circle(wide, (*slip.centre, slip.radius)).bishop.factor == pytest.approx(slip.factor, rel=1e-4)


def test_one_steep_step_governs_a_benched_slope():
    section = replace(BENCHED, layers=(replace(SOIL, c=8, phi=32),))
    alone = replace(section, ground=line((16, 8), (22, 8), (23, 12), (27, 12)))
    assert critical_circle(section).factor == pytest.approx(critical_circle(alone).factor, rel=0.002)


def test_limits_confine_the_search():
    found = analyse(replace(BENCHED, entry=(10, 21), exit=(-5, 3)), broken=True)
    for slip in (found.bishop, found.spencer):
        assert -5 <= slip.points[0, 0] <= 3 and 10 <= slip.points[-1, 0] <= 21 + 1e-6
    assert critical_circle(plain_slope(c=0, least_depth=2)).depth == pytest.approx(2, abs=0.02)


def test_each_face_of_an_embankment_can_be_searched():
    section = Section(line((-30, 0), (0, 0), (20, 10), (40, 10), (50, 0), (80, 0)), -10, (SOIL,))
    left, right = (critical_circle(replace(section, direction=way)) for way in ("left", "right"))
    for slip, run in ((left, 20), (right, 10)):
        assert slip.factor == pytest.approx(
            critical_circle(replace(plain_slope(run=run), layers=(SOIL,))).factor, rel=0.002
        )
    assert critical_circle(section).factor == pytest.approx(right.factor, rel=0.002)


def test_rock_is_not_entered():
    top = line((-30, -4), (5, -1), (12, 2), (50, -3))
    layers = SectionLayer("clay", 20, 30, 0), SectionLayer("rock", 24, top=top, impenetrable=True)
    found = analyse(replace(plain_slope(), layers=layers), broken=True)
    for slip in (found.bishop, found.spencer):
        x = np.linspace(*slip.points[[0, -1], 0], 500)
        assert -1e-3 < (np.interp(x, *slip.points.T) - np.interp(x, *top.T)).min() < 0.05


def test_a_dipping_seam_two_centimetres_thick_is_found():
    top = line((-30, -4), (50, 4))
    seam, under = SectionLayer("seam", 19, 0, 9, top=top), replace(SOIL, top=top - (0, 0.02))
    section = replace(plain_slope(), layers=(SOIL, seam, under))
    wedge = analyse_line(section, line((-0.5, 0), (1, -0.91), (16, 0.59), (24, 10))).spencer
    assert critical_surface(section).factor < wedge.factor < 0.8 * critical_circle(section).factor


def test_a_fill_slides_on_its_contact_with_the_hillside():
    hill = line((-30, -6), (0, 0), (15, 3), (30, 8), (50, 20), (80, 30))
    layers = SectionLayer("fill", 19, 5, 15), SectionLayer("hill", 22, 80, 35, top=hill)
    section = Section(line(*hill[:2], (30, 20), *hill[4:]), -20, layers)
    along = analyse_line(section, line((0, 0), (15, 3), (24, 6), (37, 20))).spencer
    slip = critical_surface(section)
    assert slip.factor <= along.factor
    assert {each.soil for each in slip.slices} == {"fill"}


@pytest.mark.parametrize(
    "section",
    [
        replace(plain_slope(), ground=line((0, 0), (30, 0))),
        replace(plain_slope(), layers=(SectionLayer("rock", 24, impenetrable=True),)),
        plain_slope(direction="right"),
        plain_slope(c=0, entry=(-30, -20), exit=(5, 10)),
    ],
)
def test_a_section_in_which_nothing_can_slide_has_no_factor(section):
    assert analyse(section, broken=True).governing is None
