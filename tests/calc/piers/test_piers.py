import math
from dataclasses import replace

import numpy as np
import pytest

from calc.design.site import design_site
from calc.ground.soils import Layer, Soil, SoilColumn
from calc.piers.capacity import pier_capacity
from calc.piers.search import by_swarm
from calc.piers.settings import PierSettings
from calc.piers.shape import bulging_depth, frustum_volume, hammer_parts
from calc.piers.soil import bulge_soil
from calc.piers.spiral import Mechanism
from calc.piers.study import parameter_study
from calc.structure.foundations import Load
from tests.support.sites import box, footing, ground, left_open, refused, site

FIELD = {"R": 1.0, "r": 0.4, "h": 5.0, "c": 12.0, "phi": 8.8, "gamma": 16.5}
MUD = Soil(name="mud", unit_weight=16, c=10, phi=6)


def mechanism(*, R, r, h, c, phi, gamma, delta=5, plane_strain=False):
    angles = {"phi_p": math.radians(38), "delta": math.radians(delta), "phi": math.radians(phi)}
    H = bulging_depth(R=R, r=r, phi_p=38)
    return Mechanism(alpha=math.atan2(h, R - r), H=H, c=c, gamma=gamma, plane_strain=plane_strain, **angles)


def column(*soils, water_level=None):
    layers = tuple(Layer(soil, 20 - 2 * index, 18 - 2 * index) for index, soil in enumerate(soils))
    return SoilColumn(layers=layers, original=20, finished=20, water_level=water_level)


def test_no_spiral_of_a_dense_scan_is_weaker_than_the_one_found():
    random = np.random.default_rng(5)
    theta0, share = np.meshgrid(np.linspace(0.01, 3.1, 200), np.linspace(0.05, 1, 60))
    for _ in range(40):
        R, r, h, c, phi, gamma, delta = random.uniform((0.5, 0.2, 3, 4, 0, 6, 0), (0.9, 0.5, 10, 50, 30, 20, 8))
        pier = {"R": R, "r": r, "h": h, "c": c, "phi": phi, "gamma": gamma, "delta": delta}
        found = pier_capacity(**pier)
        for failure, plane_strain in ((found.ultimate, False), (found.plane_strain, True)):
            scanned = mechanism(**pier, plane_strain=plane_strain).pressure(theta0, theta0 * share).min()
            assert 0.995 * scanned < failure.Pp <= scanned * (1 + 1e-9)


def test_a_seed_repeats_its_search():
    pressure = mechanism(**FIELD).pressure

    assert by_swarm(pressure, seed=3) == by_swarm(pressure, seed=3)


def test_a_large_pier_takes_the_capacity_of_the_tested_size():
    tested, large = pier_capacity(**FIELD), pier_capacity(**FIELD | {"R": 2, "r": 0.8, "h": 10})
    # In plane strain, doubling the size is the same as doubling the weight.
    heavy = pier_capacity(**FIELD | {"gamma": 33})

    assert (large.scale, large.ultimate.Pp) == pytest.approx((0.5, tested.ultimate.Pp))
    assert large.plane_strain.Pp == pytest.approx(heavy.plane_strain.Pp)
    assert np.array(large.ultimate.surface) == pytest.approx(2 * np.array(tested.ultimate.surface), abs=1e-4)
    assert (len(large.warnings), tested.warnings) == (2, ())


def test_the_slip_surface_runs_from_the_foot_of_the_bulge_to_the_top():
    found = pier_capacity(**FIELD)
    H = 1.4 * math.tan(math.radians(64))
    for failure in (found.ultimate, found.plane_strain):
        points = np.array(failure.surface)
        assert points[0] == pytest.approx((1 - 0.6 * H / 5, H))
        assert points[-1, 1] == 0
        assert (points[1:, 0] > 1 - 0.12 * points[1:, 1]).all()


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"h": 2.8}, "piers[0].length"),
        ({"r": 1.1}, "piers[0].toe_radius"),
        ({"R": math.nan}, "piers[0].top_radius"),
        ({"c": 0, "phi": 0}, "piers[0]"),
        ({"c": -1}, "piers[0]"),
        ({"gamma": 0}, "piers[0]"),
        ({"phi_p": 0}, "piers[0].phi"),
        ({"delta": 20}, "piers[0].delta"),
        ({"R": 0.4, "c": 0, "phi": 1}, "piers[0].delta"),
    ],
)
def test_refusals(change, place):
    with refused("outside-pier-model") as error:
        pier_capacity(**FIELD | change, place="piers[0]")
    assert error.value.place == place


def test_a_rough_interface_is_not_refused():
    found = pier_capacity(**FIELD, delta=15)

    # From a separate dense scan of the formulas.
    assert (found.ultimate.Pp, found.plane_strain.Pp) == pytest.approx((757.5, 544.4), rel=1e-3)


def test_the_hammers_parts_fill_the_frustum():
    parts = hammer_parts(R=1, r=0.4, h=5)
    cones = math.pi / 3 * (1**2 * 5 / 0.6 - 0.4**2 * 2 / 0.6)

    assert frustum_volume(R=1, r=0.4, h=5) == pytest.approx(cones)
    assert sum(part.volume for part in parts) == pytest.approx(cones)
    assert (parts[-1].hammer, parts[-1].bottom, parts[-1].bottom_radius) == pytest.approx(("column", 5, 0.4))


def test_soil_is_averaged_over_the_bulge_and_buoyant_below_water():
    clay, unknown = Soil(name="clay", unit_weight=19, c=22, phi=18), Soil(name="sand", unit_weight=20)
    found = bulge_soil(column(MUD, clay, unknown, water_level=18.5), top=19, depth=3)

    assert (found.c, found.phi, found.gamma) == pytest.approx((18, 14, (16 + 2 * 19 - 2.5 * 10) / 3))


@pytest.mark.parametrize(
    ("below", "top", "code", "place"),
    [
        ([Soil(name="sand", unit_weight=20, phi=30)], 20, "soil-parameter-missing", "soils.sand"),
        ([Soil(name="ooze", unit_weight=14, c=0, phi=0)], 20, "outside-pier-model", "soils.ooze"),
        ([Soil(name="granite", unit_weight=24, rock=True)], 20, "outside-pier-model", "soils.granite"),
        ([], 20, "profile-too-short", "ground"),
        ([MUD], 20.5, "base-above-ground", "ground"),
    ],
)
def test_ground_that_cannot_be_averaged(below, top, code, place):
    with refused(code, place):
        bulge_soil(column(MUD, *below), top=top, depth=3)


def test_every_parameter_of_the_study_raises_the_capacity():
    sweeps = parameter_study(**FIELD)

    assert [sweep.parameter for sweep in sweeps] == ["R", "h", "c", "phi", "delta"]
    for sweep in sweeps:
        assert (np.diff([capacity.ultimate.Pp for _, capacity in sweep.points]) > 0).all()
        assert dict(sweep.points)[sweep.own].ultimate.Pp == pytest.approx(571.4, rel=0.005)


def test_the_study_leaves_out_piers_that_are_too_short():
    lengths = parameter_study(**FIELD | {"R": 1.2, "r": 0.8})[1]

    assert [h for h, _ in lengths.points] == [4.5, 5.0]
    with refused("outside-pier-model", "piers.length"):
        parameter_study(**FIELD | {"h": 2})


CRUST = Soil(name="crust", unit_weight=18, fak=110, Es=5, c=22, phi=14)
MUCK = Soil(name="muck", unit_weight=16, fak=50, Es=2, c=6, phi=4)
SAND = Soil(name="sand", unit_weight=20, fak=250, Es=22)


def piered(*layers, **settings):
    """The tops are 2 m down."""
    piers = {"P": PierSettings(**settings)}
    on = ground(*layers, (SAND, 15))
    return design_site(site(footing("P", box(4, 4)), on=on, load=Load(pressure=100), settings={}, piers=piers))


@pytest.mark.parametrize("share", [1.0, 0.0])
def test_a_pier_bulges_in_muck_under_a_crust_and_is_held_by_the_overburden(share):
    (group,) = piered((CRUST, 5), (MUCK, 3), overburden_share=share).pier_groups
    a, p, d = math.atan2(6, 0.6), math.radians(38), math.radians(5)
    root = math.sqrt(math.sin(p + d) * math.sin(p) / (math.sin(a + d) * math.sin(a)))
    Kp = math.sin(a - p) ** 2 / (math.sin(a) ** 2 * math.sin(a + d) * (1 - root) ** 2)
    in_muck, in_crust = (pier_capacity(R=1, r=0.4, h=6, c=s.c, phi=s.phi, gamma=s.unit_weight) for s in (MUCK, CRUST))
    assert group.ultimate_capacity == pytest.approx(in_muck.ultimate.Pp + share * Kp * 18 * 3)
    assert group.plane_strain_capacity == pytest.approx(in_muck.plane_strain.Pp + share * Kp * 18 * 3)
    assert group.ultimate_capacity < in_crust.ultimate.Pp


def test_a_mean_does_not_hide_a_weak_layer_at_the_top_of_a_pier():
    (group,) = piered((MUCK, 3.2), (CRUST, 4), length=5.2).pier_groups
    assert (group.soil.c, group.soil.phi) == pytest.approx((6, 4))


@pytest.mark.parametrize(
    ("layers", "settings", "key"),
    [
        ([(CRUST, 5), (replace(MUCK, c=None), 3)], {}, "soils.muck.c"),
        ([(MUCK, 7)], {"delta": 15}, "piers.delta"),
        ([(MUCK, 7)], {"fsk": 60}, "piers.fsk"),
        ([(MUCK, 7)], {"length": 4}, "piers.length"),
        ([(MUCK, 7)], {"embedment": 1}, None),
    ],
)
def test_a_capacity_that_the_model_cannot_show_is_left_open(layers, settings, key):
    assert left_open(piered(*layers, **settings), "pier-capacity") == [("P", key)] * bool(key)
