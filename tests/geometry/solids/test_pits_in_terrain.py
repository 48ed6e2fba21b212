from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial import Delaunay

from calc.ground.model import Ground, UniformStrata
from calc.ground.surfaces import Level
from calc.pits.slopes import SlopeStep
from geometry.solids.pit_elements import level_ground
from geometry.surfaces.tin import make_tin
from tests.support.codes import codes, refused
from tests.support.sites import CLAY, box, cushion, footing, frustum, shaped, site, solid, volumes

SHIFT = np.array([478_000.0, 3_612_000.0])
SETTINGS = cushion(thickness=1, bottom_width=4, bottom_length=4, slope=(SlopeStep(ratio=1),))
PAD = footing("F", box(2, 2, *SHIFT), base=98)


def terrain(level, seed=0, reach=30):
    rng = np.random.default_rng(seed)
    plan = reach * np.vstack([rng.uniform(-1, 1, (300, 2)), [(-1, -1), (1, -1), (1, 1), (-1, 1)]])
    return make_tin(np.c_[plan + SHIFT, level(*plan.T)], Delaunay(plan).simplices)


def dug(original, finished=None, settings=SETTINGS):
    strata = UniformStrata(((CLAY, 20),))
    on = Ground(original=original, finished=finished or original, strata=strata, fill=CLAY)
    return shaped(site(PAD, on=on, settings=settings))


def test_a_pit_in_a_plane_hillside_is_an_oblique_pyramid_less_its_tip():
    _, pits = dug(terrain(lambda x, y: 100 + 0.2 * x))
    # The sides meet at level 95, and the crest has its corners where they leave the plane.
    corners = [(x, y * abs(x)) for x, y in ((5 / 0.8, -1), (5 / 0.8, 1), (-5 / 1.2, 1), (-5 / 1.2, -1))]
    assert volumes(pits)["excavation"] == pytest.approx(shapely.Polygon(corners).area * 5 / 3 - 16 * 2 / 3)
    assert volumes(pits)["cushion"] == pytest.approx(frustum(4, 4, 1, 1))


@pytest.mark.parametrize("seed", range(5))
def test_a_pit_in_rough_ground_matches_columns_summed_over_a_grid(seed):
    ground = terrain(lambda x, y: 100.5 + np.sin(x / 3 + seed) + 0.1 * y, seed)
    _, (pit,) = dug(ground)
    plan = np.mgrid[-9.98:10:0.04, -9.98:10:0.04].reshape(2, -1).T
    depths = ground.levels(plan + SHIFT) - (97 + np.maximum(np.abs(plan).max(axis=1) - 2, 0))
    found = volumes([pit])
    assert found["excavation"] == pytest.approx(np.maximum(depths, 0).sum() * 0.04**2, rel=2e-4)
    assert found["backfill"] == pytest.approx(found["excavation"] - found["cushion"] - 2.4, rel=1e-6)
    assert all(solid(mesh).is_volume for mesh in (pit.excavation, pit.backfill, *pit.fills.values()))


def test_a_cushion_that_breaks_out_of_the_slope_leaves_its_side_support_open():
    scheme, pits = dug(terrain(lambda x, y: 98.5 + 0.3 * x))
    assert ("F", "side-support") in [(item.subject, item.name) for item in scheme.findings.not_made]
    assert volumes(pits)["cushion"] < frustum(4, 4, 1, 1)


def test_under_an_embankment_the_ground_is_first_made_up_to_the_base():
    scheme, pits = dug(terrain(lambda x, y: 98 + 0.3 * x), Level(120), replace(SETTINGS, dig_from="original"))
    assert "fill-to-base" in codes(scheme.findings.notices)
    assert volumes(pits)["cushion"] == pytest.approx(frustum(4, 4, 1, 1))


def test_level_ground_is_shown_where_it_lies_and_not_at_the_base_that_it_is_made_up_to():
    _, pits = dug(Level(97.5), Level(120), replace(SETTINGS, dig_from="original"))
    assert pits[0].excavation.vertices[:, 2].max() == pytest.approx(98)
    ground = level_ground(pits, "project")
    assert ground.name == "Ground at level 97.500"
    assert ground.mesh.vertices[:, 2] == pytest.approx(97.5)


def test_a_pit_that_runs_off_the_survey_is_refused():
    with refused("off-terrain"):
        dug(terrain(lambda x, y: 100 + 0 * x, reach=4))


def test_default_sides_suit_the_weakest_soil_that_they_cut():
    hard, soft = (replace(CLAY, name=kind, kind=kind) for kind in ("hard-clay", "soft-clay"))
    original = terrain(lambda x, y: 100.2 - 0.6 * x)
    on = Ground(original=original, finished=Level(100), strata=UniformStrata(((hard, 20),)), fill=soft)
    scheme, _ = shaped(site(PAD, on=on, settings=replace(SETTINGS, slope=())))
    assert scheme.floors[0].side.rises[-1][2] == pytest.approx(1.5)
    too_steep, _ = shaped(site(PAD, on=on, settings=SETTINGS))
    assert [item.name for item in too_steep.findings.not_made if "soft-clay (1:1)" in item.reason] == [
        "slope-stability"
    ]
