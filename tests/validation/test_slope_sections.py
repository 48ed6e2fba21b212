"""Published sections, with Slide2's factors, and closed forms. Each section file names its source."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import minimize

import geoplugin
from calc.stability.endless import endless_factor
from calc.stability.given import analyse_line
from calc.stability.search import analyse, critical_circle
from geoplugin.sections.reading import read_section
from tests.support.slope_sections import line, mirrored, plain_factor, plain_slope

SECTIONS = Path(__file__).parent / "sections"


@pytest.mark.parametrize(
    ("name", "bishop", "spencer"),
    [
        ("acads-1a", 0.987, 0.986),
        ("acads-1d", 1.016, 0.991),
        ("acads-3b", None, 1.277),
        ("arai-tagyo-3", 1.118, 1.118),
        ("fredlund-krahn-dry", 2.079, 2.075),
        ("fredlund-krahn-ru", 1.763, 1.760),
        ("low-undrained", 1.439, 1.439),
    ],
)
def test_published_sections(name, bishop, spencer):
    found = geoplugin.analyse_slope(SECTIONS / f"{name}.toml")
    assert found.spencer.factor == pytest.approx(spencer, rel=0.005)
    assert found.bishop is None if bishop is None else found.bishop.factor == pytest.approx(bishop, rel=0.005)


def worst_wedge():
    """ACADS 3(a), among slides of three straight pieces whose middle one runs from the seam's bottom to its top."""
    section = read_section(SECTIONS / "acads-3a.toml").section

    def factor(x):
        points = line((min(x[0], 43), 27.75), (x[1], 26.5), (x[2], 27), (x[3], 40))
        slip = analyse_line(section, points).spencer
        return 10.0 if slip is None else slip.factor

    return minimize(factor, [40, 44.5, 61, 73], method="Nelder-Mead", options={"xatol": 0.05, "fatol": 1e-4}).fun


def test_a_wedge_on_the_weak_seam_has_the_published_factor():
    assert worst_wedge() == pytest.approx(1.255, rel=0.013)


@pytest.mark.parametrize("facing", [lambda section: section, mirrored])
def test_the_weak_seam_is_found_unaided(facing):
    """A line that bends within the seam is worse than the published wedge, which bounds the least factor from above."""
    section = read_section(SECTIONS / "acads-3a.toml").section
    slip = analyse(facing(section), broken=True).governing
    assert 0.97 * 1.255 < slip.factor < 1.255
    assert sum(each.width for each in slip.slices if each.soil == "weak seam") > 18
    if slip.direction == "left":
        assert plain_factor(section, slip) == pytest.approx(slip.factor, rel=1e-3)


def test_an_endless_slope_in_an_earthquake():
    assert endless_factor(beta=35, phi=30, kh=0.1) == pytest.approx(0.67, abs=0.005)
    section = plain_slope(run=10 / math.tan(math.radians(35)), c=0, phi=30, kh=0.1)
    found = analyse(section, broken=True)
    assert found.endless.factor == pytest.approx(0.671, abs=0.0005)
    assert (found.bishop.factor, found.spencer.factor) == pytest.approx((0.671, 0.671), rel=0.005)


@pytest.mark.parametrize(("angle", "number"), [(90, 0.261), (75, 0.219), (60, 0.191)])
def test_taylors_stability_numbers(angle, number):
    """c/(F·γ·H) of toe circles in clay with φ = 0."""
    section = plain_slope(run=round(10 / math.tan(math.radians(angle)), 9), c=50, phi=0)
    assert 50 / (critical_circle(section).factor * 20 * 10) == pytest.approx(number, abs=0.001)


def test_taylors_number_for_a_deep_slide():
    """On a flat slope over very deep clay, it is 0.181."""
    section = replace(plain_slope(c=50, phi=0, base=-150), ground=line((-300, 0), (0, 0), (20, 10), (320, 10)))
    assert 50 / (critical_circle(section).factor * 20 * 10) == pytest.approx(0.181, abs=0.001)


@pytest.mark.parametrize(("ru", "crack"), [(0, 0), (0.3, 0), (0, 2)])
def test_a_plane_wedge(ru, crack):
    """F = (c·L + (W·cosα − U)·tanφ) / (W·sinα), with or without a tension crack."""
    section = plain_slope(run=5, c=12, phi=28, ru=ru)
    alpha, weight = np.arctan2(10 - crack, 14), 20 * (14 * 10 - 25 - 14 * (10 - crack) / 2)
    normal = weight * np.cos(alpha) - ru * weight / np.cos(alpha)
    expected = (12 * 14 / np.cos(alpha) + normal * np.tan(np.radians(28))) / (weight * np.sin(alpha))
    points = line((0, 0), (14, 10 - crack), *[(14, 10)] * bool(crack))
    assert analyse_line(section, points).spencer.factor == pytest.approx(expected, rel=1e-5)
