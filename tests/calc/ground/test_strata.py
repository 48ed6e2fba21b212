import numpy as np
import pytest
import shapely
from scipy.interpolate import LinearNDInterpolator

from calc.core.errors import InputError
from calc.ground.boreholes import Borehole
from calc.ground.soils import Soil
from calc.ground.strata import BoreholeStrata

SOILS = {name: Soil(name=name, unit_weight=19.0) for name in ("clay", "sand", "silt", "rock")}
MAP = np.array([33_478_000.0, 3_612_000.0])


def hole(name, point, log):
    """The log is written as "clay 2 rock 10", with depths."""
    words = log.split()
    return Borehole(name, tuple(point), None, tuple(zip(words[::2], map(float, words[1::2]), strict=True)), "row 7")


def in_line(*logs):
    """Holes 10 m apart, going east."""
    return BoreholeStrata([hole(f"H{i}", (10 * i, 0), log) for i, log in enumerate(logs)], SOILS)


def column(strata, point):
    return " ".join(f"{soil.name} {round(thickness, 6):g}" for soil, thickness in strata.at(point))


def random_holes(rng, points):
    holes = []
    for i, point in enumerate(points):
        soils = np.cumsum(rng.integers(1, 4, rng.integers(1, 6))) % 4
        depths = np.cumsum(rng.uniform(0.5, 5, len(soils)))
        layers = tuple((list(SOILS)[soil], depth) for soil, depth in zip(soils, depths, strict=True))
        holes.append(Borehole(f"H{i}", tuple(point), None, layers))
    return holes


def layout(kind, rng):
    turns = np.arange(12) * np.pi / 6
    return {
        "scattered": rng.uniform(0, 100, (25, 2)),
        "grid": np.array(list(np.ndindex(5, 6))) * (25.0, 20.0),
        "ring": 50 + 50 * np.column_stack([np.cos(turns), np.sin(turns)]),
        "line": np.outer(rng.permutation(8), (12.0, 5.0)),
    }[kind]


def turned(points, angle):
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


LAYOUTS = pytest.mark.parametrize("kind", ["scattered", "grid", "ring", "line"])


@pytest.mark.parametrize(
    ("logs", "east", "expected"),
    [
        (["clay 2 rock 10"], 500, "clay 2 rock 8"),
        (["clay 1 clay 2 rock 10"], 0, "clay 2 rock 8"),
        (["clay 2 rock 10", "clay 6 rock 20"], 2.5, "clay 3 rock 9.5"),
        (["clay 2 rock 10", "clay 6 rock 20", "clay 1 rock 9"], 15, "clay 3.5 rock 11"),
        (["clay 2 sand 6 rock 10", "clay 2 rock 10"], 7.5, "clay 2 sand 1 rock 7"),
        (["clay 2 sand 6 rock 10", "clay 2 rock 10"], 10, "clay 2 rock 8"),
        (["clay 2 sand 3 clay 7 rock 9", "clay 4 sand 7 clay 9 rock 11"], 5, "clay 3 sand 2 clay 3 rock 2"),
        (["clay 2 sand 4 clay 8 rock 10", "sand 2 clay 8 rock 10"], 5, "clay 1 sand 2 clay 5 rock 2"),
        (["clay 2 sand 4 rock 10", "sand 2 clay 4 rock 10"], 5, "clay 1 sand 2 clay 1 rock 6"),
        # Bedrock is not taken for the boulder next door.
        (["clay 2 rock 3 clay 5 rock 20", "clay 2 rock 8"], 5, "clay 2 rock 0.5 clay 1 rock 10.5"),
        # Short holes neither thin the layers below them nor claim to know more depth.
        (["clay 4 sand 7 rock 20", "clay 2"], 5, "clay 4 sand 3 rock 4"),
        (["clay 4 sand 7 rock 20", "clay 2"], 8, "clay 4 sand 1.6"),
        (["clay 4 sand 7 rock 20", "clay 2"], 10, "clay 2"),
        (["clay 4 sand 7 rock 20", "clay 8"], 5, "clay 6 sand 3 rock 5"),
        (["clay 4 sand 7 clay 20", "clay 2"], 5, "clay 4 sand 3 clay 4"),
        (["clay 2 rock 30", "clay 1", "clay 6 rock 30"], 5, "clay 3 rock 12.5"),
        (["clay 2 rock 30", "clay 3", "clay 10"], 5, "clay 4 rock 12.5"),
        (["clay 1 sand 3", "clay 3 sand 9", "clay 2 sand 20 rock 30"], 5, "clay 2 sand 4"),
    ],
)
def test_columns_worked_by_hand(logs, east, expected):
    assert column(in_line(*logs), (east, 0)) == expected


def test_logs_that_agree_on_the_order_give_each_soil_once():
    strata = in_line("clay 1 rock 9", "sand 8 rock 9", "sand 1 silt 2", "silt 8 clay 9")
    assert [soil.name for soil in strata.sequence] == ["sand", "silt", "clay", "rock"]


def test_a_linear_field_is_reproduced_in_map_coordinates():
    rng = np.random.default_rng(1)
    points, probes = np.vstack([layout("grid", rng), layout("scattered", rng)]), rng.uniform(0, 100, (300, 2))

    def field(points):
        return points @ [[0.01, -0.02, 0.0], [0.03, 0.01, -0.05]] + [1, 3, 9]

    logs = [tuple(zip(("clay", "sand", "clay"), depths, strict=True)) for depths in field(points).cumsum(axis=1)]
    holes = [Borehole(str(i), tuple(points[i] + MAP), None, log) for i, log in enumerate(logs)]
    assert BoreholeStrata(holes, SOILS).thicknesses(probes + MAP) == pytest.approx(field(probes), abs=1e-8)


def test_holes_that_all_reach_rock_agree_with_scipy_and_shapely():
    rng = np.random.default_rng(2)
    points, probes = layout("scattered", rng), rng.uniform(-30, 130, (400, 2))
    thicknesses = rng.uniform(1, 5, (25, 3)) * (rng.random((25, 3)) < (0.7, 0.7, 1))
    holes = []
    for i, row in enumerate(thicknesses):
        layers = zip(("clay", "sand", "rock"), row.cumsum(), row, strict=True)
        holes.append(Borehole(str(i), tuple(points[i]), None, tuple((s, d) for s, d, t in layers if t)))
    strata, hull = BoreholeStrata(holes, SOILS), shapely.MultiPoint(points).convex_hull
    lines = shapely.shortest_line(hull, shapely.points(probes))
    nearest = 50 + (shapely.get_coordinates(lines)[::2] - 50) * (1 - 1e-11)
    assert strata.thicknesses(probes) == pytest.approx(LinearNDInterpolator(points, thicknesses)(nearest), abs=1e-6)
    assert strata.beyond(probes) == pytest.approx(shapely.length(lines))


@LAYOUTS
@pytest.mark.parametrize("seed", range(3))
def test_any_logs_are_exact_at_their_holes(kind, seed):
    rng = np.random.default_rng(seed)
    holes = random_holes(rng, turned(layout(kind, rng), seed) + MAP)
    strata = BoreholeStrata(holes, SOILS)
    for borehole in holes:
        soils, thicknesses = zip(*strata.at(borehole.point), strict=True)
        assert [soil.name for soil in soils] == [name for name, _ in borehole.layers]
        assert np.cumsum(thicknesses) == pytest.approx([depth for _, depth in borehole.layers])
    assert not strata.beyond(np.array([borehole.point for borehole in holes])).any()


@LAYOUTS
@pytest.mark.parametrize("seed", range(4))
def test_moving_turning_and_reordering_change_nothing(kind, seed):
    rng = np.random.default_rng(seed)
    points, probes, angle = layout(kind, rng), rng.uniform(-20, 120, (300, 2)), rng.uniform(0, 7)
    here = random_holes(np.random.default_rng(seed), points)
    there = random_holes(np.random.default_rng(seed), turned(points, angle) + MAP)
    moved = BoreholeStrata(rng.permutation(there), SOILS).thicknesses(turned(probes, angle) + MAP)
    assert np.abs(moved - BoreholeStrata(here, SOILS).thicknesses(probes)).max() < 1e-5


@LAYOUTS
def test_thicknesses_have_no_jumps(kind):
    rng = np.random.default_rng(5)
    strata = BoreholeStrata(random_holes(rng, layout(kind, rng)), SOILS)
    walk = np.linspace((-20, 3), (120, 90), 20_000)
    assert np.abs(np.diff(strata.thicknesses(walk), axis=0)).max() < 0.1


def test_a_hole_rounded_to_just_inside_the_rim_still_governs_the_ground_beside_it():
    logs = {(0, 0): 1, (30, 0.01): 8, (60, 0): 1, (30, 30): 1}
    strata = BoreholeStrata([hole(str(p), p, f"clay {depth} rock 20") for p, depth in logs.items()], SOILS)
    assert strata.at((30, -1))[0][1] == pytest.approx(8, abs=0.01)


def test_distance_from_one_hole_and_from_a_line():
    assert in_line("clay 2").beyond(np.array([(3, 4), (0, 0)])) == pytest.approx([5, 0])
    line = in_line("clay 2", "clay 3", "clay 4")
    assert line.beyond(np.array([(15, 0), (15, -2), (23, 4)])) == pytest.approx([0, 2, 5])
    assert line.thicknesses(np.empty((0, 2))).shape == (0, 1)


def test_the_deeper_of_two_coincident_holes_is_used_and_the_other_is_named():
    strata = BoreholeStrata([hole("A", (0, 0), "clay 2"), hole("B", (0, 0), "clay 3 rock 9")], SOILS)
    assert column(strata, (0, 0)) == "clay 3 rock 6"
    (unused,) = strata.notes
    assert (unused.split()[0], unused.code, unused.doubt) == ("A", "borehole-repeated", False)


@pytest.mark.parametrize("log", ["silt 2", "clay 5", "clay 1 rock 4", "clay 3 silt 4"])
def test_coincident_holes_whose_logs_differ_are_a_doubt(log):
    (unused,) = BoreholeStrata([hole("A", (0, 0), log), hole("B", (0, 0), "clay 3 rock 9")], SOILS).notes
    assert (unused.code, unused.doubt) == ("boreholes-disagree", True)


def test_a_hole_weighs_less_with_distance_and_nothing_beyond_the_next():
    strata = in_line("clay 2", "clay 3", "clay 4")
    assert strata.share("H0", np.array([(0, 0), (2.5, 0), (15, 0)])) == pytest.approx([1, 0.75, 0])


@pytest.mark.parametrize("log", ["clay 2 sand 2", "clay nan", ""])
def test_bad_logs_are_refused(log):
    with pytest.raises(InputError) as refusal:
        in_line(log)
    assert (refusal.value.code, refusal.value.place) == ("log-out-of-order", "row 7")


def test_no_holes_are_refused():
    with pytest.raises(InputError) as refusal:
        in_line()
    assert refusal.value.code == "boreholes-missing"
