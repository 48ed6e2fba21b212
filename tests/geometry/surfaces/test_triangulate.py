import numpy as np
import pytest
import shapely

from geometry.surfaces.triangulate import triangulate
from tests.support.codes import refused, says

MAP = np.array([33_479_000.0, 3_612_000.0, 0.0])


def grid(east=10, north=10):
    """100 m square, on a plane that rises 1 in 10 to the east."""
    x, y = np.mgrid[0:101:east, 0:101:north].reshape(2, -1)
    return np.column_stack([x, y, 50 + x / 10]) + MAP


def level_at(tin, x, y):
    return tin.levels(np.array([[x, y]]) + MAP[:2])[0]


@pytest.mark.parametrize(
    "points", [grid(), grid(2, 50), grid(100, 100), [*grid(100, 100), *(grid() - MAP) / 10 + MAP + 45]]
)
def test_plain_surveys_stay_whole(points):
    tin, notes = triangulate(points)
    assert (tin.plan_area, notes) == (pytest.approx(10_000), ())


def test_a_turned_grid_written_to_the_millimetre_has_no_slivers_along_its_edge():
    turn = np.array([[0.8253356, 0.5646425, 0], [-0.5646425, 0.8253356, 0], [0, 0, 1]])
    tin, notes = triangulate(np.round((grid() - MAP) @ turn + MAP, 3))
    assert (len(tin.faces), notes) == (200, ())


def test_sparse_contours_stay_whole():
    contours = [[MAP + np.array([x, y, y / 10]) for x in range(101)] for y in (0, 2, 4, 6, 70, 72, 74)]
    tin, notes = triangulate([], breaklines=contours)
    assert (tin.plan_area, notes) == (pytest.approx(7400), ())


def test_a_valley_floor_that_runs_off_the_map_stays():
    arc = np.linspace(0, np.pi, 80)
    contours = [np.column_stack([r * np.cos(arc), r * np.sin(arc), np.full(80, r)]) + MAP for r in (40, 42, 44, 46)]
    tin, notes = triangulate([], breaklines=contours)
    assert (tin.plan_area, notes) == (pytest.approx(79 * 46**2 * np.sin(np.pi / 79) / 2), ())


def test_a_bay_is_bridged_only_when_asked():
    points = grid(5, 5)
    points = points[((points - MAP)[:, :2] <= 40).any(axis=1)]
    tin, (note,) = triangulate(points)
    assert 6400 <= tin.plan_area < 6400 + 15 * 15 / 2
    assert "long triangles" in note
    assert triangulate(points, max_edge=7).tin.plan_area == pytest.approx(6400)
    assert triangulate(points, max_edge=1000).tin.plan_area == pytest.approx(8200)
    assert triangulate(points, boundary=shapely.MultiPoint(points).convex_hull).tin.plan_area == pytest.approx(8200)


def test_boundary_and_holes_trim_but_never_extend():
    ring = np.array([(-10, 0), (55, 0), (55, 100), (-10, 100)]) + MAP[:2]
    tin, (note,) = triangulate(grid(), boundary=ring, holes=[shapely.box(*MAP[:2] + 12, *MAP[:2] + 17)])
    assert tin.plan_area == pytest.approx(5500 - 25)
    assert says(note, "surface-gap: 1,000.0 m²")


@pytest.mark.parametrize("seed", range(6))
def test_breaklines_become_edges_even_where_they_cross(seed):
    random = np.random.default_rng(seed)
    shots = grid() + np.outer(random.normal(0, 1, 121), [0, 0, 1])
    lines = random.uniform(0, 100, (6, 4, 3))
    lines = (lines.round(-1) if seed % 2 else lines) * [1, 1, 0] + MAP + [0, 0, 55]
    tin, _ = triangulate(shots, breaklines=lines, max_edge=200)
    assert tin.plan_area == pytest.approx(10_000)
    assert not tin.overlaps_itself
    for line in lines:
        assert tin.level_range(shapely.LineString(line[:, :2])) == pytest.approx((55, 55), abs=0.02)


def test_breaklines_that_cross_at_two_levels_are_noted():
    lines = np.array([[(0, 0, 10), (10, 10, 10)], [(0, 10, 12), (10, 0, 12)]]) + MAP
    tin, (note,) = triangulate([], breaklines=lines)
    assert level_at(tin, 5, 5) == pytest.approx(11)
    assert says(note, "levels-conflict: 2.000 m")


def test_repeats_merge_and_the_likelier_level_is_kept():
    points = grid()
    assert triangulate([*points, *points]).notes == ()
    tin, (note,) = triangulate([points[60] + [0, 0, 3], *points])
    assert (len(tin.vertices), level_at(tin, 50, 50)) == (121, pytest.approx(55))
    assert says(note, "levels-conflict: 3.000 m")


@pytest.mark.parametrize("wild", [MAP + np.array([53, 52, 135]), MAP + np.array([3, 2, -30]), (0, 0, 55)])
def test_a_wild_shot_is_left_out(wild):
    tin, (note,) = triangulate([*grid(), wild])
    assert len(tin.vertices) == 121
    assert note.code == "points-wild"


def test_a_summit_is_not_wild():
    points = grid()
    points[:, 2] = 200 - np.hypot(*(points - MAP - 50)[:, :2].T)
    assert level_at(triangulate(points).tin, 50, 50) == pytest.approx(200)


@pytest.mark.parametrize("points", [[], grid()[:2], grid()[:11]])
def test_points_in_a_line_are_refused(points):
    with refused("surface-empty"):
        triangulate(points)
