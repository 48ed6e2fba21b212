import math

import numpy as np
import pytest

from calc.errors import InputError
from calc.piers.capacity import pier_capacity
from calc.piers.search import by_swarm
from calc.piers.shape import bulging_depth, frustum_volume, hammer_parts
from calc.piers.soil import bulge_soil
from calc.piers.spiral import Mechanism
from calc.piers.study import parameter_study
from calc.soils import Layer, Soil, SoilColumn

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
    assert [text.split()[0] for text in large.warnings] == ["R", "r", "h", "Being"]


def test_the_slip_surface_runs_from_the_foot_of_the_bulge_to_the_top():
    found = pier_capacity(**FIELD)
    H = 1.4 * math.tan(math.radians(64))
    for failure in (found.ultimate, found.plane_strain):
        points = np.array(failure.surface)
        assert points[0] == pytest.approx((1 - 0.6 * H / 5, H))
        assert points[-1, 1] == 0
        assert (points[1:, 0] > 1 - 0.12 * points[1:, 1]).all()


@pytest.mark.parametrize(
    ("change", "place", "words"),
    [
        ({"h": 2.8}, "piers[0].length", "shorter than its bulge.*2.88 m"),
        ({"r": 1.1}, "piers[0].toe_radius", "wider than the top"),
        ({"R": math.nan}, "piers[0].top_radius", "above zero"),
        ({"c": 0, "phi": 0}, "piers[0]", "no strength"),
        ({"c": -1}, "piers[0]", "c = -1"),
        ({"gamma": 0}, "piers[0]", "effective weight"),
        ({"phi_p": 0}, "piers[0].phi", "phi is 0"),
        ({"delta": 20}, "piers[0].delta", "0 to 19°"),
        ({"R": 0.4, "c": 0, "phi": 1}, "piers[0].delta", "no answer"),
    ],
)
def test_refusals(change, place, words):
    with pytest.raises(InputError, match=words) as error:
        pier_capacity(**FIELD | change, place="piers[0]")
    assert error.value.place == place


def test_a_rough_interface_is_warned_of_and_not_refused():
    found = pier_capacity(**FIELD, delta=15)

    # From a separate dense scan of the formulas.
    assert (found.ultimate.Pp, found.plane_strain.Pp) == pytest.approx((757.5, 544.4), rel=1e-3)
    assert any("overstates" in text for text in found.warnings)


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
    assert len(found.warnings) == 1
    assert bulge_soil(column(MUD, MUD), top=19, depth=3).warnings == ()


@pytest.mark.parametrize(
    ("below", "top", "words"),
    [
        ([Soil(name="sand", unit_weight=20, phi=30)], 20, "soils.sand: .*has no c"),
        ([Soil(name="ooze", unit_weight=14, c=0, phi=0)], 20, "soils.ooze: .*no strength"),
        ([Soil(name="granite", unit_weight=24, rock=True)], 20, "soils.granite: the rock"),
        ([], 20, "not known all through"),
        ([MUD], 20.5, "above the finished ground"),
    ],
)
def test_ground_that_cannot_be_averaged(below, top, words):
    with pytest.raises(InputError, match=words):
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
    with pytest.raises(InputError, match="shorter"):
        parameter_study(**FIELD | {"h": 2})
