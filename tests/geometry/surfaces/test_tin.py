import numpy as np
import pytest
import shapely
import trimesh
from shapely import affinity

from geometry.surfaces.tin import Tin, make_tin
from tests.support.codes import refused

MAP = np.array([33_479_000.0, 3_612_000.0])
SQUARE = [(0, 0, 0), (10, 0, 0), (10, 10, 0), (0, 10, 0)]


def on_map(shape):
    return affinity.translate(shape, *MAP)


def volume(mesh):
    solid = trimesh.Trimesh(mesh.vertices - mesh.vertices[0], mesh.faces)
    assert solid.is_volume
    return solid.volume


@pytest.fixture(scope="module")
def pyramid():
    """20 m square and 5 m high, standing at level 100."""
    points = np.array([(-10, -10, 0), (10, -10, 0), (10, 10, 0), (-10, 10, 0), (0, 0, 5)]) + np.append(MAP, 100)
    return make_tin(points, [(0, 1, 4), (2, 1, 4), (2, 3, 4), (0, 3, 4)], name="Pyramid")


def test_loose_triangles_are_welded_turned_up_and_weeded():
    points = [*SQUARE, (10, 10 + 1e-8, 0), (0, 0, 7), (5, 0, 0), (99, 99, 99)]
    tin = make_tin(points, [(0, 1, 2), (0, 3, 4), (2, 1, 0), (0, 1, 5), (0, 6, 1), (1, 1, 2)])
    assert (len(tin.vertices), len(tin.faces), tin.plan_area) == (4, 2, 100)
    assert (trimesh.Trimesh(tin.mesh.vertices, tin.mesh.faces).face_normals[:, 2] == 1).all()


def test_a_junction_rounded_to_the_millimetre_leaves_no_crack():
    tin = make_tin([*SQUARE, (3.333, 3.334, 0)], [(0, 1, 2), (0, 4, 3), (4, 2, 3)])
    assert tin.plan_area == pytest.approx(100)
    assert tin.boundary.equals(shapely.box(0, 0, 10, 10))


@pytest.mark.parametrize(("points", "faces"), [(SQUARE, [(0, 1, 4)]), ([*SQUARE[:2], (1, 1, np.nan)], [(0, 1, 2)])])
def test_broken_triangles_are_refused(points, faces):
    with refused("surface-invalid"):
        make_tin(points, faces)


def test_faces_over_one_another_are_noticed(pyramid):
    box = trimesh.creation.box((4, 4, 4))
    assert make_tin(box.vertices, box.faces).overlaps_itself
    assert make_tin([*SQUARE, (6, 1, 3), (8, 1, 3), (8, 2, 3)], [(0, 1, 2), (4, 5, 6)]).overlaps_itself
    assert not pyramid.overlaps_itself


def test_levels_include_the_edge(pyramid):
    points = np.random.default_rng(0).uniform(-10, 10, (30_000, 2))
    assert np.allclose(pyramid.levels(points + MAP), 105 - np.abs(points).max(axis=1) / 2, rtol=0, atol=1e-8)
    edge = np.array([(10, 3), (-10, -10), (10.001, 0), (np.nan, 0)]) + MAP
    assert pyramid.levels(edge) == pytest.approx([100, 100, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("region", "expected"),
    [
        (shapely.box(-1, -1, 1, 2), (104, 105)),
        (shapely.box(2, -9, 3, 9), (100.5, 104)),
        (shapely.box(-50, -50, 50, 50) - shapely.box(-4, -4, 4, 4), (100, 103)),
        (shapely.LineString([(-30, 6), (30, 6)]), (100, 102)),
        (shapely.Point(2, 0), (104, 104)),
        (shapely.box(11, 0, 12, 1), (np.nan, np.nan)),
    ],
)
def test_level_range(pyramid, region, expected):
    assert pyramid.level_range(on_map(region)) == pytest.approx(expected, nan_ok=True)


def test_clipping_keeps_levels_and_holes(pyramid):
    region = on_map(shapely.Point(3, 0).buffer(9) - shapely.box(-1, -1, 1, 1))
    part = pyramid.clipped(region)
    assert part.boundary.symmetric_difference(region & pyramid.boundary).area < 1e-4
    assert part.vertices[:, 2] == pytest.approx(pyramid.levels(part.vertices))
    assert len(pyramid.clipped(shapely.box(0, 0, 1, 1)).faces) == 0


def test_contours_close(pyramid):
    contours = pyramid.contours([102, 105, 110])
    (ring,) = contours[102]
    assert (ring[0] == ring[-1]).all()
    assert shapely.Polygon(ring).equals(on_map(shapely.box(-6, -6, 6, 6)))
    assert contours[105] == contours[110] == []


def test_profile_has_gaps_and_follows_edges(pyramid):
    holed = pyramid.clipped(on_map(shapely.box(-20, -20, 20, 20) - shapely.box(4, -1, 6, 1)))
    west, east = holed.profile(MAP - (15, 0), MAP + np.array((15, 0)))
    assert np.interp([5, 15, 19], *west.T, left=0, right=0) == pytest.approx([100, 105, 103])
    assert east[[0, -1]] == pytest.approx(np.array([(21, 102), (25, 100)]))
    (ridge,) = pyramid.profile(MAP - 10, MAP + 10)
    assert ridge == pytest.approx(np.array([(0, 100), (200**0.5, 105), (800**0.5, 100)]))


def test_a_wall_is_a_step_in_profile_and_block():
    tin = make_tin([*SQUARE[:3], (0, 0, 2), (10, 10, 2), (0, 10, 2)], [(0, 1, 2), (3, 4, 5)])
    assert tin.profile((0, 5), (10, 5))[0] == pytest.approx(np.array([(0, 2), (5, 2), (5, 0), (10, 0)]))
    assert volume(tin.block(None, -1)) == pytest.approx(200, rel=1e-4)


def test_blocks(pyramid):
    assert volume(pyramid.block(None, 99)) == pytest.approx(400 + 400 * 5 / 3)
    assert volume(pyramid.block(on_map(shapely.box(-2, -2, 2, 2)), 100)) == pytest.approx(16 * 4 + 16 / 3)
    assert volume(pyramid.block(None, 104)) == pytest.approx(16 / 3)
    assert len(pyramid.block(None, 106).faces) == 0


def test_a_level_surface_over_a_ring():
    tin = Tin.level(7.3, on_map(shapely.box(0, 0, 10, 10) - shapely.box(2, 2, 4, 4)))
    assert volume(tin.block(None, 6.3)) == pytest.approx(96)
    assert tin.levels(np.array([MAP + 1]))[0] == 7.3
    assert np.isnan(tin.levels(np.array([MAP + 3]))[0])
