"""The pier model against the Nanchang study, closed forms, and textbook examples of granular piles."""

import math

import numpy as np
import pytest
import shapely
from scipy.optimize import minimize_scalar

from calc.piers.capacity import pier_capacity
from calc.piers.composite import composite_capacity
from calc.piers.shape import mean_area
from tests.support.pier_table import FIELD, table


def test_field_case():
    found = pier_capacity(**FIELD)

    assert found.ultimate.Pp == pytest.approx(571.4, rel=0.005)
    assert (found.ultimate.theta0, found.ultimate.theta1) == pytest.approx((80.8, 79.7), abs=2.5)
    assert found.ultimate.characteristic < 300  # What the load test gave.
    assert mean_area(R=1.0, r=0.4) == pytest.approx(1.82, abs=0.005)
    assert found.warnings == ()


def test_field_case_against_a_separate_implementation_of_the_formulas():
    found = pier_capacity(**FIELD)

    assert (found.ultimate.Pp, found.plane_strain.Pp) == pytest.approx((570.2544, 308.6448), rel=1e-5)


def test_published_table():
    errors = np.array([pier_capacity(**pier).ultimate.Pp / published - 1 for pier, published in table()])

    assert len(errors) == 48
    assert np.abs(errors).max() < 0.10
    assert np.abs(errors).mean() < 0.04


def test_the_swarm_agrees_with_the_grid():
    for seed, pier in enumerate([FIELD, *(pier for pier, _ in table())]):
        grid, swarm = pier_capacity(**pier), pier_capacity(**pier, seed=seed)
        assert swarm.ultimate.Pp == pytest.approx(grid.ultimate.Pp, rel=0.005)
        assert swarm.plane_strain.Pp == pytest.approx(grid.plane_strain.Pp, rel=0.005)


@pytest.mark.parametrize(("R", "c", "phi", "phi_p"), [(0.5, 12, 0, 38), (1.2, 30, 0, 42), (0.5, 8, 20, 35)])
def test_a_smooth_cylinder_in_plane_strain_is_rankine(R, c, phi, phi_p):
    pier, soil = (math.tan(math.radians(45 + angle / 2)) for angle in (phi_p, phi))
    found = pier_capacity(R=R, r=R, h=8, c=c, phi=phi, gamma=17, phi_p=phi_p, delta=0).plane_strain
    H = 2 * R * pier

    assert found.Pp == pytest.approx((17 * H / 2 * soil**2 + 2 * c * soil) * pier**2, rel=1e-4)
    assert found.theta0 == pytest.approx(45 - phi / 2, abs=0.1)


def test_without_friction_the_spiral_is_a_circle():
    """Moments taken on a drawn polygon in metres, for circles about a pole at the level of the pier's top."""
    R, r, h, c, gamma = 1.0, 0.4, 5.0, 12.0, 16.5
    alpha, phi_p, delta = math.atan2(h, R - r), math.radians(38), math.radians(5)
    H, sin = 1.4 * math.tan(math.radians(64)), math.sin
    root = math.sqrt(sin(phi_p + delta) * sin(phi_p) / sin(alpha + delta) / sin(alpha))
    Kp = (sin(alpha - phi_p) / sin(alpha) / (1 - root)) ** 2 / sin(alpha + delta)

    def pressure(theta):
        radius, angles = H / sin(theta), np.linspace(theta, 0, 2000)
        arc = radius * np.column_stack([np.cos(angles), np.sin(angles)])
        rim = np.array([arc[0, 0] + H / math.tan(alpha), 0])
        wedge, (jx, jy) = shapely.Polygon([rim, *arc]), (rim + arc[0]) / 2
        moment = gamma * wedge.area * wedge.centroid.x + c * theta * radius**2
        return Kp * moment / radius / math.cos(math.pi - alpha - delta - math.atan2(jy, jx))

    found = pier_capacity(**FIELD | {"phi": 0}).ultimate.Pp
    assert found == pytest.approx(minimize_scalar(pressure, bounds=(1, 2)).fun, rel=1e-4)
    assert found == pytest.approx(pier_capacity(**FIELD | {"phi": 1e-6}).ultimate.Pp, rel=1e-6)


@pytest.mark.parametrize(
    ("d", "cell", "pile", "fsk", "published"),
    [(0.8, 1.5**2 * math.sqrt(3) / 2, 4 * 75, 75, 133.1), (1.2, 1.8**2, 450, 120, 235)],
)
def test_granular_piles(d, cell, pile, fsk, published):
    m = mean_area(R=d / 2, r=d / 2) / cell

    assert composite_capacity(m=m, Pp=2 * pile, fsk=fsk) == pytest.approx(published, rel=0.002)


def test_spacing_of_granular_piles_for_a_target():
    closer, wider = (
        composite_capacity(m=mean_area(R=0.45, r=0.45) / spacing**2, Pp=2 * 3 * 100, fsk=100)
        for spacing in (1.26 - 0.005, 1.26 + 0.005)
    )

    assert closer > 180 > wider
