import numpy as np
import pytest
import shapely
from shapely import affinity

from calc.ground.surfaces import Level
from geometry.surfaces.grading import Platform, Slope, grade
from geometry.surfaces.overlay import overlay
from geometry.surfaces.triangulate import triangulate
from tests.support.codes import refused

MAP = np.array([33_479_000.0, 3_612_000.0])
PAD = shapely.box(-20, -10, 20, 10)


def platform(outline=PAD, level=100.0, *, name="A", cut=None, fill=None):
    outline = affinity.translate(outline, *MAP)
    return Platform(name=name, outline=outline, level=level, cut=cut or Slope(1), fill=fill or Slope(2))


def terrain(level, step=20):
    x, y = np.mgrid[-120:121:step, -120:121:step].reshape(2, -1)
    return triangulate(np.column_stack([x + MAP[0], y + MAP[1], level(x, y)])).tin


def frustum(length, width, height, ratio):
    return (length + ratio * height) * (width + ratio * height) * height + ratio**2 * height**3 / 3


def length_of(lines):
    return sum(shapely.LineString(line).length for line in lines)


def test_published_pit():
    """A 2 × 2 m bottom, 2.5 m deep at 1:0.3, is published as 19.4 m³."""
    grading = grade(Level(102.5), [platform(shapely.box(0, 0, 2, 2), cut=Slope(0.3))])
    site = overlay(Level(102.5), grading.surface)
    assert (site.cut, site.fill) == pytest.approx((19.375, 0))
    assert (length_of(grading.toes), length_of(grading.crests)) == pytest.approx((8, 14))


@pytest.mark.parametrize("angle", [0, 31])
def test_benched_fill_on_level_ground(angle):
    grading = grade(Level(90), [platform(affinity.rotate(PAD, angle), fill=Slope(1.5, 6, 2))])
    assert overlay(Level(90), grading.surface).fill == pytest.approx(frustum(40, 20, 6, 1.5) + frustum(62, 42, 4, 1.5))
    assert grading.extent.area == pytest.approx(74 * 54)
    lines = grading.crests, grading.benches, grading.toes, grading.daylight
    assert [length_of(kind) for kind in lines] == pytest.approx([120, 192 + 208, 256, 256])
    for kind, level in zip(lines, (100, 94, 90, 90), strict=True):
        assert np.concatenate(kind)[:, 2] == pytest.approx(level)
    assert len(grading.faces) == 8
    for face in grading.faces:
        middle = np.array(face.outline.centroid.coords[0])
        here, below = grading.surface.levels(np.array([middle, middle + face.downhill]))
        assert (here - below, face.cut) == (pytest.approx(1 / 1.5, rel=1e-5), False)


def test_a_platform_across_a_plane():
    ground = terrain(lambda x, y: 100 + x / 10)
    grading = grade(ground, [platform()])
    site = overlay(ground, grading.surface)

    def expected(ratio):
        # At height h from the platform the section runs from x = 10h to 20 + ratio·h, and is 20 + 2·ratio·h wide.
        section = np.polynomial.Polynomial([20, ratio - 10]) * np.polynomial.Polynomial([20, 2 * ratio])
        return section.integ()(20 / (10 - ratio))

    assert (site.cut, site.fill, site.area) == pytest.approx((expected(1), expected(2), 240**2))
    assert (site.cut_region | site.deeper_than(0)).area == pytest.approx(grading.extent.area)
    assert {face.cut for face in grading.faces if face.outline.centroid.x > MAP[0]} == {True}


def test_a_concave_platform_with_a_courtyard_is_mitred():
    outline = shapely.box(0, 0, 60, 60) - shapely.box(40, 40, 60, 60) - shapely.box(10, 10, 30, 30)
    grading = grade(Level(97), [platform(outline)])
    # Offset by d, its area is 2800 + 320d: four more outer corners than inner, less the courtyard's four.
    assert overlay(Level(97), grading.surface).fill == pytest.approx(2800 * 3 + 320 * 2 * 3**2 / 2)


def test_a_sharp_corner_ends_square():
    grading = grade(Level(99), [platform(shapely.Polygon([(0, -2), (50, 0), (0, 2)]))])
    assert grading.extent.bounds[2] - MAP[0] == pytest.approx(52)


def test_a_slope_ends_where_it_first_meets_the_terrain():
    ground = terrain(lambda x, y: np.where(x >= 60, 190, 102))
    assert overlay(ground, grade(ground, [platform()]).surface).cut == pytest.approx(frustum(40, 20, 2, 1))


def test_fill_slopes_of_two_platforms_meet():
    lower = platform(shapely.box(32, -10, 60, 10), 98, name="B")
    surface = grade(Level(90), [platform(), lower]).surface
    x = np.linspace(0, 90, 181)
    expected = np.interp(x, [20, 28, 32, 60, 76], [100, 96, 98, 98, 90])
    assert surface.levels(np.column_stack([x, 0 * x]) + MAP) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(4))
def test_rough_ground_is_graded_as_the_distance_from_the_platforms_says(seed):
    random = np.random.default_rng(seed)
    ground = terrain(lambda x, y: 100 + 5 * np.sin(x / 30 + seed) + y / 15 + random.normal(0, 0.5, len(x)), 10)
    pads = [(-32, 101.0), (30, 98.0)]
    slopes = {"cut": Slope(1, 3, 2), "fill": Slope(1.5)}
    platforms = [platform(affinity.translate(PAD, x), level, name=str(x), **slopes) for x, level in pads]
    surface = grade(ground, platforms).surface
    points = random.uniform(-70, 70, (3000, 2))
    expected = ground.levels(points + MAP)
    for x, level in pads:
        distance = np.maximum((np.abs(points - (x, 0)) - (20, 10)).max(axis=1), 0)
        expected = np.clip(expected, level - distance / 1.5, level + distance // 5 * 3 + np.minimum(distance % 5, 3))
    assert surface.levels(points + MAP) == pytest.approx(expected, abs=1e-5)
    assert surface.boundary.equals(ground.boundary)
    assert surface.plan_area == pytest.approx(ground.plan_area)


def test_faces_that_only_graze_do_not_hide_one_another():
    """Terraced ground on which a floating-point intersection once lost a whole face."""
    x, y = np.stack(np.meshgrid(*[np.arange(-200, 201, 10.0)] * 2)).reshape(2, -1)
    z = 100 + 6 * np.sin(x / 30 + 227) + 5 * np.cos(y / 23) + np.random.default_rng(227).normal(0, 1, len(x))
    ground = triangulate(np.column_stack([x + MAP[0], y + MAP[1], np.round(z / 2) * 2])).tin
    slopes = {"cut": Slope(1, 4, 2), "fill": Slope(1.5, 4, 2)}
    west = platform(shapely.box(-100, -20, -90, 10) | shapely.box(-90, -30, -40, 30), 101, **slopes)
    east = platform(shapely.box(-30, -20, 20, 20) | shapely.box(20, -20, 30, 10), 103, name="B", **slopes)
    surface = grade(ground, [west, east]).surface
    assert surface.levels(np.array([[-39, 25]]) + MAP) == pytest.approx(101 - 1 / 1.5)


@pytest.mark.parametrize("ground", [90, 97, 110])
def test_platforms_too_close_for_the_slope_between_them_are_refused(ground):
    with refused("platforms-too-close: 6.00"):
        grade(Level(ground), [platform(), platform(shapely.box(23, -10, 60, 10), 94, name="B")])


def test_platforms_at_one_level_may_touch():
    surface = grade(Level(97), [platform(), platform(shapely.box(20, -10, 60, 10), name="B")]).surface
    assert overlay(Level(97), surface).fill == pytest.approx(frustum(80, 20, 3, 2))


@pytest.mark.parametrize(
    ("platforms", "expected"),
    [
        ([platform(), platform(shapely.box(10, 0, 30, 10), name="B")], "platforms-overlap: A and B; 100"),
        ([platform(shapely.box(90, 0, 115, 10), 104)], "off-terrain: 1.50"),
        ([platform(shapely.box(110, 0, 130, 10))], "off-terrain: 100.0"),
        ([platform(level=-200)], "surfaces-apart: platform A"),
        ([platform(shapely.Polygon([(0, 0), (9, 9), (9, 0), (0, 9)]))], "outline-invalid"),
        ([platform(cut=Slope(0))], "setting-invalid: 1:0"),
        ([platform(fill=Slope(2, bench=2))], "setting-invalid"),
        ([], "setting-invalid"),
    ],
)
def test_what_cannot_be_built_is_refused(platforms, expected):
    with refused(expected):
        grade(terrain(lambda x, y: 100 + 0 * x), platforms)
