import math

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
import shapely
import trimesh
from scipy.spatial import Delaunay
from shapely import affinity

from calc.ground.surfaces import Level
from geometry.surfaces.overlay import overlay
from geometry.surfaces.tidying import tidied
from geometry.surfaces.tin import Tin, make_tin

MAP = np.array([33_479_000.0, 3_612_000.0])
KINDS = ["scattered", "ragged", "derived", "lattice", "junctions", "steps"]


def placed(points, angle=0.0, shift=MAP):
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    points = np.array(points, dtype=float)
    points[..., :2] = points[..., :2] @ [[cos, sin], [-sin, cos]] + shift
    return points


def tin_of(triangles, angle=0.0, shift=MAP):
    points = placed(triangles, angle, shift).reshape(-1, 3)
    return make_tin(points, np.arange(len(points)).reshape(-1, 3))


def scattered(random, count):
    points = np.column_stack([random.uniform(0, 60, (count, 2)), random.normal(100, 4, count)])
    return points[Delaunay(points[:, :2]).simplices]


def lattice(random, step):
    plan = np.mgrid[0:61:step, 0:61:step].reshape(2, -1).T
    return np.column_stack([plan, random.integers(48, 53, len(plan)) * 2.0])[Delaunay(plan).simplices]


def quartered(triangles):
    a, b, c = triangles.transpose(1, 0, 2)
    ab, bc, ca = (a + b) / 2, (b + c) / 2, (c + a) / 2
    return np.concatenate([np.stack(part, 1) for part in ((a, ab, ca), (ab, b, bc), (ca, bc, c), (ab, bc, ca))])


def pair(kind, seed):
    """Loose local triangles of an original and a finished surface."""
    random = np.random.default_rng(seed)
    first, second = scattered(random, 40), scattered(random, 25)
    if kind == "ragged":
        first, second = first[random.random(len(first)) < 0.7], second[random.random(len(second)) < 0.7]
    elif kind == "derived":
        second = quartered(first)
        second[..., 2] += np.clip(second[..., 0] - 30, 0, 4) + np.clip(second[..., 0] - 12, -3, 0)
    elif kind == "lattice":
        first, second = lattice(random, 10), lattice(random, 15)
        first = first[random.random(len(first)) < 0.9]
    elif kind == "junctions":
        first, second = (np.concatenate([whole[::2], quartered(whole[1::2])]) for whole in (first, second))
    elif kind == "steps":
        second = lattice(random, 20)
        second[..., 2] = random.integers(49, 54, (len(second), 1)) * 2.0
        second = np.concatenate([second[::2], quartered(second[1::2])])
    return first, second


def by_shapely(first, second, region=None, top=0.0):
    """Cut, fill below `top`, and area: each pair of triangles is intersected, then split where the planes cross."""
    shapes = [shapely.polygons(triangles[..., :2]) for triangles in (first, second)]
    planes = [np.linalg.solve(np.insert(t[..., :2], 2, 1, axis=2), t[..., 2:])[..., 0] for t in (first, second)]
    i, j = shapely.STRtree(shapes[1]).query(shapes[0])
    pieces = shapely.intersection(shapes[0][i], shapes[1][j], grid_size=1e-10)
    pieces = pieces if region is None else shapely.intersection(pieces, region)
    real = shapely.area(pieces) > 1e-12
    pieces, gaps = pieces[real], (planes[1][j] - planes[0][i] - [0, 0, top])[real]

    def integral(shapes):
        solid = shapely.area(shapes) > 0
        centres = shapely.get_coordinates(shapely.centroid(shapes[solid]))
        return (shapely.area(shapes[solid]) * ((gaps[solid, :2] * centres).sum(axis=1) + gaps[solid, 2])).sum()

    gaps[np.hypot(gaps[:, 0], gaps[:, 1]) < 1e-11, :2] = [1e-11, 0]
    slope = np.hypot(gaps[:, 0], gaps[:, 1])[:, None]
    uphill = gaps[:, :2] / slope
    foot, along = uphill * np.clip(-gaps[:, 2:] / slope, -200, 200), uphill[:, ::-1] * [-500, 500]
    halves = shapely.polygons(np.stack([foot - along, foot + along, foot + 2000 * uphill], axis=1))
    fill = integral(shapely.intersection(pieces, halves))
    return fill - integral(pieces), fill, shapely.area(pieces).sum()


def solid_volume(mesh):
    """The volume of a mesh, which must be watertight once coincident vertices are merged."""
    if mesh is None:
        return 0.0
    solid = trimesh.Trimesh(mesh.vertices - mesh.vertices[0], mesh.faces, process=False)
    solid.merge_vertices(digits_vertex=5)
    assert solid.is_watertight
    assert solid.is_winding_consistent
    return solid.volume


@pytest.fixture(scope="module")
def valley():
    """200 m of a V with sides at 1:3, filled 40 m deep. Fill deeper than h is 6·(40 − h) wide."""
    points = [(x, y, 260 + abs(x) / 3) for y in (0, 200) for x in (-150, 0, 150)]
    return overlay(make_tin(placed(points, 30), [(0, 1, 4), (0, 4, 3), (1, 2, 5), (1, 5, 4)]), Level(300))


def test_valley_volumes(valley):
    assert (valley.cut, valley.fill, valley.area) == pytest.approx((60_000, 960_000, 60_000))
    assert valley.max_thickness == pytest.approx(40)
    assert valley.volume(top=15) == pytest.approx(600 * 25**2)
    assert valley.volume(top=11, bottom=15) == pytest.approx(600 * (29**2 - 25**2))
    assert valley.volume(top=45) == valley.volume(top=5, bottom=5) == 0


def test_valley_bands_and_lines(valley):
    for depth in (0, 4, 8, 14, 20, 30, 40):
        assert valley.deeper_than(depth).area == pytest.approx(1200 * (40 - depth))
    assert valley.cut_region.area == pytest.approx(12_000)
    assert [shapely.LineString(line).length for line in valley.zero_line] == pytest.approx([200, 200])
    assert valley.thickness(np.concatenate(valley.contours([10])[10])) == pytest.approx(10)
    assert valley.thickness(placed([(60, 5), (-135, 5), (151, 5)], 30)) == pytest.approx([20, -5, np.nan], nan_ok=True)


def test_valley_solids_are_plain_prisms(valley):
    assert solid_volume(valley.solid()) == pytest.approx(960_000)
    assert len(valley.solid().faces) == 8
    assert solid_volume(valley.cut_solid()) == pytest.approx(60_000)
    band = valley.deeper_than(0) - valley.deeper_than(4)
    assert solid_volume(valley.solid(band)) == pytest.approx(2 * 200 * 12 * 4 / 2)
    assert valley.solid(top=40) is None
    assert valley.solid(valley.cut_region) is None
    assert valley.solid(shapely.Polygon()) is None


def test_valley_grid(valley):
    grid = valley.grid(50, tuple(MAP), 30)
    assert grid.fill == pytest.approx(np.outer([20 * 20 / 6, 750, 4750 / 3, 4750 / 3, 750, 20 * 20 / 6], [50] * 4))
    assert grid.cut[:, 0] == pytest.approx([7500, 0, 0, 0, 0, 7500])
    assert grid.original[:, 2] == pytest.approx(260 + np.abs(np.arange(-150, 151, 50)) / 3)
    assert grid.corners[3, 0] == pytest.approx(MAP, abs=1e-6)


def test_published_grid_cell():
    """50 × 50 ft with corners at 87.6, 87.6, 87.6 and 88.6, filled to 90, holds 199 yd³ by the mean of its corners."""
    points = [(0, 0, 87.6), (50, 0, 87.6), (50, 50, 87.6), (0, 50, 88.6), (25, 25, 87.85)]
    grid = overlay(make_tin(points, [(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)]), Level(90)).grid(50)
    assert grid.fill.item() / 27 == pytest.approx(199.07, abs=0.005)
    assert (grid.finished - grid.original).mean() * 2500 == pytest.approx(grid.fill.item())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_volumes_agree_with_shapely_wherever_the_site_lies(kind, seed):
    first, second = pair(kind, seed)
    expected = by_shapely(first, second)
    areas = []
    for angle, shift in ((0, (0, 0)), (0, MAP), (37 + seed, MAP)):
        site = overlay(tin_of(first, angle, shift), tin_of(second, angle, shift))
        assert (site.cut, site.fill, site.area) == pytest.approx(expected, rel=1e-6)
        regions = [site.boundary, site.cut_region, site.deeper_than(0), site.deeper_than(4)]
        areas.append([measure for region in regions for measure in (region.area, region.length)])
    assert areas[1] == pytest.approx(areas[0], rel=1e-6, abs=1e-4)
    assert areas[2] == pytest.approx(areas[0], rel=1e-6, abs=1e-4)


@pytest.mark.parametrize(("angle", "seed"), [(0, 7), (23, 8)])
@pytest.mark.parametrize("kind", KINDS)
def test_bands_tile_the_fill_and_solids_match(kind, angle, seed):
    site = overlay(*(tin_of(triangles, angle) for triangles in pair(kind, seed)))
    depths = [0, 2, 4, 100]
    deeper = [site.deeper_than(depth) for depth in depths]
    points = placed(np.random.default_rng([seed, 1]).uniform(0, 60, (2000, 2)), angle)
    for depth, region in zip(depths, deeper, strict=True):
        assert region.is_valid
        assert (shapely.contains_xy(region, points) == (site.thickness(points) > depth + 1e-6)).all()
    assert (deeper[0] & site.cut_region).area < 1e-4
    bands = [deeper[i] - deeper[i + 1] for i in range(3)]
    assert sum(band.area for band in bands) == pytest.approx(deeper[0].area, abs=1e-4)
    assert sum(site.volume(band) for band in bands) == pytest.approx(site.fill, rel=1e-6)
    for region, top, bottom in [(None, 0, math.inf), (None, 2, 4), (None, 4, 9), *((band, 0, 3) for band in bands)]:
        expected = site.volume(region, top=top, bottom=bottom)
        assert solid_volume(site.solid(region, top=top, bottom=bottom)) == pytest.approx(expected, rel=1e-4, abs=2e-3)
    assert solid_volume(site.cut_solid()) == pytest.approx(site.cut, rel=1e-4)


@pytest.mark.parametrize("kind", KINDS)
def test_volume_over_a_ring_and_in_grid_cells(kind):
    first, second = pair(kind, 11)
    site = overlay(tin_of(first), tin_of(second))
    ring = shapely.Point(35, 30).buffer(30) - shapely.box(25, 20, 40, 30)
    expected = by_shapely(first, second, ring, top=1)[1] - by_shapely(first, second, ring, top=3)[1]
    assert site.volume(affinity.translate(ring, *MAP), top=1, bottom=3) == pytest.approx(expected, rel=1e-6)
    grid = site.grid(17, (3, 4), 20)
    assert (grid.cut.sum(), grid.fill.sum(), grid.area.sum()) == pytest.approx((site.cut, site.fill, site.area))
    cell = shapely.Polygon(grid.corners[[2, 3, 3, 2], [2, 2, 3, 3]] - MAP)
    assert (grid.cut[2, 2], grid.fill[2, 2], grid.area[2, 2]) == pytest.approx(by_shapely(first, second, cell))


@pytest.mark.parametrize("kind", KINDS)
def test_the_solid_on_a_ring_with_an_island_has_the_volume_of_its_pieces(kind):
    first, second = pair(kind, 12)
    site = overlay(tin_of(first), tin_of(second))
    region = (shapely.box(0, 5, 55, 70) - shapely.box(20, 20, 45, 40)) | shapely.Point(32, 30).buffer(8)
    expected = by_shapely(first, second, region, top=1)[1] - by_shapely(first, second, region, top=3)[1]
    on_map = affinity.translate(region, *MAP)
    assert site.volume(on_map, top=1, bottom=3) == pytest.approx(expected, rel=1e-6)
    assert solid_volume(site.solid(on_map, top=1, bottom=3)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("turn", range(4))
def test_a_flap_of_no_thickness_is_taken_off_a_solid(turn):
    # Corner 4 carries the edge from 0 to 1 on past the tetrahedron, and its three faces enclose nothing.
    vertices = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (2, 0, 0)], dtype=float)
    faces = np.array([(0, 1, 3), (1, 2, 3), (0, 3, 2), (0, 2, 4), (2, 1, 4), (1, 0, 4)])
    vertices, faces = tidied(vertices, np.roll(faces, turn, axis=1) if turn < 3 else faces[:, ::-1])
    solid = trimesh.Trimesh(vertices, faces)
    assert (len(faces), solid.is_watertight, abs(solid.volume)) == (4, True, pytest.approx(1 / 6))


@pytest.mark.parametrize("kind", KINDS)
def test_a_zone_is_still_closed_when_read_back_from_ifc(kind):
    site = overlay(*(tin_of(triangles, 11) for triangles in pair(kind, 1)))
    zone = site.deeper_than(0) - site.deeper_than(4)
    mesh, model = site.solid(zone, bottom=3), ifcopenshell.file(schema="IFC4")
    points = model.createIfcCartesianPointList3D((mesh.vertices - mesh.vertices[0]).tolist())
    faces = model.createIfcTriangulatedFaceSet(points, None, True, (mesh.faces + 1).tolist())
    shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), faces)
    read = trimesh.Trimesh(np.reshape(shape.verts, (-1, 3)), np.reshape(shape.faces, (-1, 3)))
    assert read.is_watertight
    assert read.volume == pytest.approx(site.volume(zone, bottom=3), rel=1e-4)


def test_a_plateau_at_the_threshold_is_left_out():
    triangles = scattered(np.random.default_rng(0), 30)
    site = overlay(tin_of(triangles, 10), tin_of(quartered(triangles) + np.array([0, 0, 4]), 10))
    assert site.deeper_than(4).is_empty
    assert site.solid(top=4) is None
    assert site.deeper_than(3.999).area == pytest.approx(site.area)


def test_a_surface_against_itself_or_a_neighbour_has_no_volume():
    tin = tin_of(scattered(np.random.default_rng(0), 30))
    same = overlay(tin, tin)
    assert (same.cut, same.fill, same.zero_line, same.solid(), same.cut_solid()) == (0, 0, [], None, None)
    assert same.area == pytest.approx(tin.plan_area)
    for west in (-10, 10, 50):
        apart = overlay(Tin.level(1, shapely.box(0, 0, 10, 10)), Tin.level(5, shapely.box(west, 0, west + 10, 10)))
        assert (apart.fill, apart.area, apart.max_thickness) == pytest.approx((0, 0, 0))
        assert apart.boundary.is_empty
        assert apart.deeper_than(0).is_empty
        assert apart.grid(5).fill.sum() == 0


def test_two_levels_are_refused():
    with pytest.raises(ValueError, match="Two levels"):
        overlay(Level(1), Level(2))


@pytest.mark.parametrize("angle", [0.0, 27.0])
@pytest.mark.parametrize("kind", KINDS)
def test_the_volume_in_a_region_is_that_between_surfaces_cut_to_it(kind, angle):
    original, finished = (tin_of(triangles, angle) for triangles in pair(kind, 3))
    whole = overlay(original, finished)
    turns = np.linspace(0, 2 * np.pi, 300, endpoint=False)
    star = 30 + np.c_[np.cos(turns), np.sin(turns)] * np.random.default_rng(3).uniform(12, 40, (300, 1))
    along_edges = [(0, 0), (30, 30), (60, 30), (60, 60), (10, 60), (10, 30), (0, 30)]
    regions = [
        shapely.Polygon(placed(star, angle), [placed([(25, 25), (35, 25), (30, 35)], angle)]),
        shapely.Polygon(placed(along_edges, angle)),
        shapely.Point(placed([31, 22], angle)).buffer(0.05),
        whole.deeper_than(1.0),
        whole.boundary,
    ]
    for region in regions:
        cut = overlay(original, finished.clipped(region))
        for depths in ({}, {"top": 1.0, "bottom": 3.0}):
            assert whole.volume(region, **depths) == pytest.approx(cut.volume(**depths), rel=1e-6, abs=1e-6)
