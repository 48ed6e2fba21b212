import math

import numpy as np
import pytest

from geometry.readers.dxf.areas import read_outlines
from tests.support.codes import codes, noted, refused, says
from tests.support.dxf_plans import Plan
from tests.support.surface_files import (
    CORNERS,
    EAST,
    GRID,
    NORTH,
    assert_plane,
    damaged,
    on_plane,
    one,
    outcomes,
    read,
    refusal,
)


@pytest.fixture
def plan(tmp_path):
    return Plan(tmp_path, layer="0")


def on(layer, **more):
    return {"dxfattribs": {"layer": layer, **more}}


def contours(space, layer="DGX", levels=(100, 101, 102, 103, 104)):
    """Straight, 10 m apart and 30 m long."""
    for step, level in enumerate(levels):
        space.add_lwpolyline([(EAST + 10 * step, NORTH + y) for y in range(0, 31, 5)], **on(layer, elevation=level))


def level_at(tin, x, y=15):
    return tin.levels(np.array([[EAST + x, NORTH + y]]))[0]


def triangles(space):
    space.add_3dface(CORNERS[:3])
    space.add_3dface([CORNERS[0], CORNERS[3], CORNERS[2]])


def polygon_mesh(space):
    mesh = space.add_polymesh((5, 4))
    for index, point in enumerate(GRID):
        mesh.set_mesh_vertex(divmod(index, 4), point)


def notched_mesh(space):
    with space.add_mesh().edit_data() as data:
        data.add_face([*CORNERS[:3], on_plane(20, 10), CORNERS[3]])


@pytest.mark.parametrize(
    ("draw", "area"),
    [
        (triangles, 1200),
        (lambda space: space.add_3dface(CORNERS), 1200),
        (lambda space: space.add_3dface([CORNERS[1], CORNERS[2], CORNERS[3], on_plane(30, 20)]), 350),
        (lambda space: space.add_polyface().append_faces([CORNERS[::-1]]), 1200),
        (polygon_mesh, 1200),
        (notched_mesh, 800),
    ],
)
def test_faces_of_every_kind(plan, draw, area):
    draw(plan.space)
    reading = read(plan.save())
    assert_plane(*reading.surfaces, area)
    assert reading.notes == ()


def test_each_layer_is_a_surface_unless_named_layers_fit_together(plan):
    plan.space.add_3dface(CORNERS[:3], **on("A1"))
    plan.space.add_3dface([CORNERS[0], *CORNERS[2:]], **on("A2"))
    plan.space.add_3dface(CORNERS, **on("B"))
    path = plan.save()
    assert says(refusal(path), 'selection-ambiguous: "A1", "A2", "B"')
    assert_plane(one(path, name="a1"), 600)
    assert_plane(one(path, layers=("A*",)))
    assert len(read(path, layers=("A1", "B")).surfaces) == 2
    assert says(refusal(path, layers=("C",)), "selection-empty")


def test_faces_that_overlap_are_not_ground(plan):
    plan.space.add_3dface(CORNERS)
    plan.space.add_3dface([(x, y, z - 5) for x, y, z in CORNERS])
    assert says(refusal(plan.save()), "surface-empty")


def test_faces_come_before_contours_unless_they_are_some_small_object(plan):
    contours(plan.space)
    roof = plan.space.add_3dface([on_plane(0, 0), on_plane(5, 0), on_plane(5, 5)])
    assert [tin.name for tin in read(plan.save()).surfaces] == ["0", "DGX"]
    plan.space.delete_entity(roof)
    plan.space.add_3dface(CORNERS)
    assert_plane(one(plan.save()))


@pytest.mark.parametrize("layer", ["0", "FOOTING", "S-PLAN"])
def test_a_foundation_plan_is_not_ground(plan, layer):
    for index in range(12):
        x, y, level = 6 * (index % 4), 6 * (index // 4), -1.5 - 0.5 * (index % 3)
        plan.box(x, y, 2, 2, layer=layer, elevation=level)
        plan.space.add_point((x, y, level), **on(layer))
        plan.space.add_3dface([(x, y, level), (x + 1, y, level), (x, y + 1, level)], **on(layer))
    reading = read(plan.save())
    assert (reading.surfaces, reading.notes) == ((), ())
    assert reading.skipped


def test_contours_of_every_kind_with_a_frame_and_trees_at_zero(plan):
    space = plan.space
    contours(space, levels=[100])
    space.add_polyline3d([(EAST + 10, NORTH + y, 0 if y == 10 else 101) for y in (0, 5, 10, 15, 30)], **on("DGX"))
    space.add_spline([(EAST + 20, NORTH + y, 102) for y in (0, 10, 20, 30)], **on("DGX"))
    space.add_polyline2d([(EAST + 30, NORTH + y) for y in (0, 30)], **on("DGX", elevation=(0, 0, 103)))
    space.add_line((EAST + 40, NORTH, 104), (EAST + 40, NORTH + 30, 104), **on("DGX"))
    plan.box(EAST + 20, NORTH + 15, 60, 50, layer="DGX")
    plan.document.blocks.new("S1").add_circle((0, 0), 1)
    space.add_blockref("S1", (EAST + 5, NORTH + 15, 93), **on("DGX"))
    space.add_point((EAST + 15, NORTH + 15, 0), **on("GCD"))
    space.add_point((EAST + 25, NORTH + 15, 104.5), **on("TREE-POINTS"))
    for options in ({}, {"layers": ("DGX", "GCD")}):
        reading = read(plan.save(), **options)
        (tin,) = reading.surfaces
        assert tin.vertices[:, 2] == pytest.approx(100 + (tin.vertices[:, 0] - EAST) / 10)
        assert tin.plan_area == pytest.approx(1200)
        assert noted(reading, "points-unlevelled")


def test_contours_all_at_zero_are_not_ground(plan):
    contours(plan.space, levels=[0, 0, 0])
    assert says(refusal(plan.save()), "surface-empty")


def test_the_contour_zero_of_a_shore_is_kept(plan):
    contours(plan.space, levels=[0, 1, 2, 3])
    assert level_at(one(plan.save()), 5) == pytest.approx(0.5)


def test_a_cone_on_an_unnamed_layer(plan):
    for radius in (10, 20, 30):
        plan.space.add_circle((EAST, NORTH, 60 - radius / 2), radius)
    tin = one(plan.save())
    assert tin.plan_area == pytest.approx(math.pi * 30**2, rel=1e-3)
    assert level_at(tin, 15, 0) == pytest.approx(52.5, abs=0.01)


def test_a_survey_bound_as_one_block(plan):
    contours(plan.document.blocks.new("base map"), "base$0$DGX")
    plan.space.add_blockref("base map", (5, 0, 20))
    assert level_at(one(plan.save()), 10) == pytest.approx(120.5)


@pytest.mark.parametrize(("raised", "labelled"), [(True, True), (True, False), (False, True)])
def test_cass_height_blocks(plan, raised, labelled):
    plan.document.blocks.new("gc200").add_circle((0, 0), 0.25)
    plan.document.blocks.new("gc143").add_point((0, 0))
    plan.space.add_blockref("gc143", (EAST + 5, NORTH + 5, 103), **on("GCD")).add_attrib("height", "12")
    for x, y, z in GRID:
        block = plan.space.add_blockref("gc200", (x, y, z if raised else 0), **on("GCD", xscale=0.5, yscale=0.5))
        if labelled:
            block.add_attrib("height", f"{z:.2f}", (x + 1, y))
    assert_plane(one(plan.save()))


def test_breaklines_and_a_boundary(plan):
    for point in CORNERS:
        plan.space.add_point(point, **on("SPOT"))
    plan.space.add_line((EAST + 20, NORTH, 110), (EAST + 20, NORTH + 30, 110), **on("CREST"))
    plan.on = {"layer": "EDGE"}
    plan.box(EAST + 20, NORTH + 15, 20, 10, loose=True)
    tin = one(plan.save(), breaklines=("CREST",), boundary=("EDGE",))
    assert (tin.plan_area, level_at(tin, 20)) == pytest.approx((200, 110))


def test_existing_and_proposed_contours_are_never_mixed(plan):
    contours(plan.space, "CONTOUR-A")
    lines = [
        plan.space.add_line((EAST - 1, NORTH + y, y), (EAST + 41, NORTH + y, y), **on("CONTOUR-B")) for y in (4, 9)
    ]
    assert says(refusal(plan.save()), "surface-empty")
    for line in lines:
        line.dxf.layer = "CONTOUR-PROPOSED"
    assert [tin.name for tin in read(plan.save()).surfaces] == ["CONTOUR-A", "CONTOUR-PROPOSED"]


def test_a_frozen_layer_gives_way(plan):
    plan.document.layers.add("OLD").freeze()
    plan.space.add_3dface(CORNERS[:3], **on("OLD"))
    assert_plane(one(plan.save()), 600)
    plan.space.add_3dface(CORNERS)
    assert_plane(one(plan.save()))


@pytest.mark.parametrize(("code", "unit"), [(4, 0.001), (4, 1), (0, 1), (6, 0.001), (2, 0.3048), (21, 1200 / 3937)])
def test_the_header_unit_is_only_a_hint(tmp_path, code, unit):
    plan = Plan(tmp_path, units=code)
    plan.space.add_3dface((np.array(CORNERS) / unit).tolist())
    assert_plane(one(plan.save()))


def test_metres_on_an_inch_template_must_be_confirmed(tmp_path):
    plan = Plan(tmp_path, units=1)
    plan.space.add_3dface([on_plane(0, 0), on_plane(400, 0), on_plane(0, 300)])
    assert says(refusal(plan.save()), "unit-ambiguous: `units`")
    assert_plane(one(plan.path, units="m"), 60_000)


def test_damage_never_gives_a_traceback(tmp_path):
    path = tmp_path / "a.dxf"
    plan = Plan(tmp_path, version="R12")
    triangles(plan.space)
    plan.space.add_polyface(**on("FG")).append_faces([CORNERS])
    plan.space.add_polyline3d(CORNERS, **on("DGX"))
    data = plan.save().read_bytes()
    head, body = b"0\nSECTION\n2\nENTITIES", data.partition(b"ENTITIES")[2]
    assert outcomes(path, [head + body[:end] for end in range(0, len(body) - 4, 97)]) == {"refused"}
    assert outcomes(path, (head + copy for copy in damaged(body, 3, 60)), name="0") == {"read", "refused"}


def test_outlines_closed_loose_hatched_and_nested(plan):
    outer = plan.box(EAST, NORTH, 40, 30, layer="PAD")
    plan.space.add_hatch(**on("PAD")).paths.add_polyline_path(outer.get_points("xy"))
    plan.box(EAST, NORTH, 10, 10, layer="PAD")
    plan.on = {"layer": "PAD"}
    plan.box(EAST + 100, NORTH, 20, 10, loose=True)
    plan.box(EAST, NORTH, 500, 500, layer="FRAME")
    notes = []
    outlines = read_outlines(plan.save(), ["pad"], None, notes=notes)
    assert [outline.area for outline in outlines] == pytest.approx([1100, 200])
    assert outlines[1].centroid.coords[0] == pytest.approx((EAST + 100, NORTH), abs=1e-6)
    assert codes(notes) == ["voids-assumed"]
    assert read_outlines(plan.path, ["FRAME"], "ft")[0].area == pytest.approx(152.4**2)


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([(50, 0), (70, 0), (70, 10), (50, 10), (50, 1)], "outline-open"),
        ([(50, 0), (70, 0)], "outline-open"),
        ([(50, 0), (70, 10), (70, 0), (50, 10), (50, 0)], "outline-invalid"),
    ],
)
def test_an_outline_is_never_lost_silently(plan, points, expected):
    plan.box(0, 0, 40, 30)
    plan.space.add_lwpolyline(points)
    with refused(expected):
        read_outlines(plan.save(), ["0"], "m")
