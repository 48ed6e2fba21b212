"""Which outlines the DXF reader makes of a plan."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

from tests.support.codes import noted
from tests.support.dxf_plans import Plan, areas, by_mark, corners, sides


@pytest.fixture
def plan(tmp_path):
    return Plan(tmp_path)


def test_a_closed_polyline_keeps_its_corners_and_handle(plan):
    drawn = plan.box(38574210.1234567, 2841365.7654321, 3.1234567, 2)
    pad = plan.only(base_level=98.5, thickness=0.6, height=2.0)
    assert set(pad.outline.exterior.coords) == set(corners(38574210.1234567, 2841365.7654321, 3.1234567, 2))
    assert (pad.id, pad.kind, pad.base_level, pad.height) == (drawn.dxf.handle, "pad", 98.5, None)
    assert pad.volume == approx(3.1234567 * 2 * 0.6)


def test_curves(plan):
    plan.space.add_circle((0, 0), 1, dxfattribs=plan.on)
    plan.space.add_ellipse((10, 0), (2, 0), 0.5, dxfattribs=plan.on)
    plan.space.add_lwpolyline([(20, 0, 0), (24, 0, 1), (24, 2, 0), (20, 2, 1)], "xyb", close=True, dxfattribs=plan.on)
    plan.space.add_polyline2d([(30, 0, 0), (36, 0, 0), (36, 4, -1), (30, 4, 0)], "xyb", close=True, dxfattribs=plan.on)
    plan.space.add_arc((-50, 0), 3, 0, 180, dxfattribs=plan.on | {"extrusion": (0, 0, -1)})
    plan.line((47, 0), (53, 0))
    assert areas(plan.read()) == approx(
        sorted([math.pi, 2 * math.pi, 8 + math.pi, 24 - 4.5 * math.pi, 4.5 * math.pi]), rel=5e-4
    )


def test_a_spline_bounds_the_area_of_its_parabola(plan):
    plan.space.add_open_spline([(0, 0), (2, 6), (4, 0)], degree=2, dxfattribs=plan.on)
    plan.line((0, 0), (4, 0))
    assert plan.only().area == approx(2 / 3 * 4 * 3, rel=5e-4)


@pytest.mark.parametrize("boundary", [False, True])
def test_a_hatch_counts_once(plan, boundary):
    plan.space.add_hatch(dxfattribs=plan.on).paths.add_edge_path().add_arc((0, 0), 2)
    plan.space.add_hatch(dxfattribs=plan.on).paths.add_polyline_path(corners(10, 0, 3, 2))
    if boundary:
        plan.space.add_circle((0, 0), 2, dxfattribs=plan.on)
        plan.box(10, 0, 3, 2)
    assert areas(plan.read()) == approx([6, 4 * math.pi], rel=5e-4)


@pytest.mark.parametrize("seed", range(12))
def test_moving_turning_mirroring_and_exploding_change_nothing(plan, seed):
    random = np.random.default_rng(seed)
    angle, mirror = random.uniform(0, math.tau), random.choice([-1, 1])
    matrix = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]]) * [[mirror], [1]]
    shift = random.uniform(0, 4e7, 2) * (seed % 3 > 0)
    ell = [(20, 0), (30, 0), (30, 1), (21, 1), (21, 8), (20, 8)]
    figures = [corners(0, 0, 12, 9), corners(0, 0, 10, 7), corners(1, 1, 2, 1.5), ell]
    figures += [corners(40, 0, 3, 3), corners(40, 0, 0.5, 0.5), corners(50, 0, 2, 2), corners(52.5, 0, 3, 3)]
    for figure in figures:
        points = np.array(figure) @ matrix + shift
        if seed % 4 == 0:
            plan.space.add_lwpolyline(points, close=True, dxfattribs=plan.on)
            continue
        for start, end in sides(list(points)):
            along = (end - start) / np.linalg.norm(end - start)
            slips = random.uniform(-0.012, 0.012, 2) * (seed % 4 > 1)
            plan.line(start + slips[0] * along, end + slips[1] * along)
    for mark, point in {
        "TJ1": (5.5, 0),
        "J1": (1, 1),
        "TJ2": (25, 0.5),
        "J2": (41, 1),
        "J3": (50, 0),
        "J4": (53, 0),
    }.items():
        plan.text(mark, *(np.array(point) @ matrix + shift), height=0.1)
    reading = plan.read()
    assert by_mark(reading) == approx({"TJ1": 38, "J1": 3, "TJ2": 17, "J2": 9, "J3": 4, "J4": 9}, abs=1e-4)
    assert len({foundation.id for foundation in reading.foundations}) == 6
    assert not reading.skipped


def test_gaps_of_every_sort_are_closed_and_noted(plan):
    plan.space.add_lwpolyline([(0.01, 0), (3, 0), (3, 2), (0, 2), (0, 0.01)], dxfattribs=plan.on)
    plan.space.add_lwpolyline([(11, 0), (10, 0), (10, 2), (14.1, 2)], dxfattribs=plan.on)
    plan.space.add_lwpolyline([(11.015, 0), (14, 0), (14, 1.99)], dxfattribs=plan.on)
    reading = plan.read()
    assert areas(reading) == approx([6, 8])
    assert noted(reading, "gaps-closed: 3")


def test_lines_that_do_not_close_are_reported_with_their_place(plan):
    plan.box(0, 0, 2, 2)
    plan.space.add_lwpolyline([(9, 4.05), (9, 6), (11, 6), (11, 4), (9, 4)], dxfattribs=plan.on)
    reading = plan.read()
    assert areas(reading) == approx([4])
    assert "(10.01, 5.01)" in reading.skipped[0].what
    assert noted(reading, "outline-open")


@pytest.mark.parametrize(("closed", "opened"), [(12, 10), (10, 12), (0.5, 3)])
def test_an_open_line_does_not_leave_a_false_foundation(plan, closed, opened):
    plan.box(0, 0, closed, closed)
    points = corners(0, 0, opened, opened)
    plan.space.add_lwpolyline([*points, (points[0][0], points[0][1] + 0.1)], dxfattribs=plan.on)
    reading = plan.read(units="m")
    assert not reading.foundations
    assert noted(reading, "outline-open")


def test_a_ring_is_a_strip_unless_kind_says_otherwise(plan):
    plan.box(0, 0, 12, 9)
    plan.box(0, 0, 10, 7)
    ring = plan.only()
    assert (ring.kind, ring.area, ring.width) == ("strip", approx(38), approx(1))
    assert plan.only(kind="raft").area == approx(108)


def test_wall_lines_on_a_ring(plan):
    for margin in (0, 0.76, 1.24, 2):
        plan.box(0, 0, 12 - margin, 9 - margin)
    assert plan.only().area == approx(38)


@pytest.mark.parametrize("style", ["voids", "crossing", "loose"])
def test_a_grid_of_strips(plan, style):
    if style == "voids":
        plan.box(6, 6, 13, 13)
        for x, y in corners(6, 6, 6, 6):
            plan.box(x, y, 5, 5)
    else:
        for at in (0, 6, 12):
            plan.box(6, at, 13, 1, loose=style == "loose")
            plan.box(at, 6, 1, 13, loose=style == "loose")
    for at in (0, 6, 12):
        plan.text("TJ1", at - 0.2, 3)
    grid = plan.only()
    assert (grid.kind, grid.area) == ("strip", approx(169 - 100))


def test_a_narrow_room_and_a_room_crossed_by_a_line_are_voids(plan):
    plan.box(0, 0, 13.6, 9.6)
    plan.box(-1, 0, 10, 8)
    plan.box(5.4, 0, 1.2, 8)
    plan.line((-1, -4), (-1, 4))
    assert plan.only().area == approx(13.6 * 9.6 - 80 - 9.6)


@pytest.mark.parametrize("diagonals", [False, True])
@pytest.mark.parametrize("steps", [(3, 0.5), (3, 2.2), (3.2, 3, 2, 0.6), (7, 5, 0.8), (8, 6, 4, 1)])
def test_a_pad_with_its_steps_and_column_is_one(plan, steps, diagonals):
    for side in steps:
        plan.box(0, 0, side, side)
    if diagonals:
        for start, end in zip(corners(0, 0, steps[0], steps[0]), corners(0, 0, steps[-1], steps[-1]), strict=True):
            plan.line(start, end)
    plan.text("J1", 1, 0)
    plan.text("KZ1", -1.2, 0)
    reading = plan.read()
    assert by_mark(reading) == approx({"J1": steps[0] ** 2})
    assert noted(reading, "inner-lines")
    assert noted(reading, "blinding-suspected") == (steps[0] == 3.2 and not diagonals)


def test_kind_makes_a_small_ring(plan):
    plan.box(0, 0, 3, 3)
    plan.box(0, 0, 2, 2)
    assert plan.only(kind="strip").area == approx(5)


def test_a_culvert_with_walls_joints_and_centre_line_is_one(tmp_path):
    plan = Plan(tmp_path, layer="涵洞")
    plan.box(0, 0, 30, 3.8, loose=True)
    for y in (-1.4, -1, 1, 1.4):
        plan.line((-15, y), (15, y))
    for x in (-5, 5):
        plan.line((x, -1.9), (x, 1.9))
    plan.line((-18, 0), (18, 0))
    plan.text("C1", 0, 0.3)
    plan.text("C1", 10, 0.3)
    for options in ({}, {"width": 2.0}):
        culvert = plan.only(height=2.9, **options)
        assert (culvert.mark, culvert.kind, culvert.area, culvert.height) == ("C1", "culvert", approx(114), 2.9)


@pytest.mark.parametrize("loose", [False, True])
def test_touching_pads_stay_two_only_with_a_mark_each(plan, loose):
    for x in (0, 3):
        plan.box(x, 0, 3, 3, loose=loose)
        plan.box(x, 0, 0.5, 0.5, loose=loose)
        for start, end in zip(corners(x, 0, 3, 3), corners(x, 0, 0.5, 0.5), strict=True):
            plan.line(start, end)
    plan.text("J1", -0.2, 1.7)
    assert by_mark(plan.read()) == approx({"J1": 18})
    plan.text("J2", 3, 1)
    assert by_mark(plan.read()) == approx({"J1": 9, "J2": 9})


@pytest.mark.parametrize("loose", [False, True])
def test_a_tie_beam_belongs_to_neither_pad(plan, loose):
    plan.box(3, 0, 4, 0.4, loose=loose)
    for x in (0, 6):
        plan.box(x, 0, 2, 2, loose=loose)
        plan.text(f"J{x}", x, 0)
    assert by_mark(plan.read()) == approx({"J0": 4, "J6": 4, "": 1.6})
    assert noted(plan.read(), "foundation-assumed: `select`")


def test_a_pit_does_not_make_a_raft_a_ring(plan):
    plan.box(0, 0, 30, 20)
    plan.box(12, 7, 4, 4)
    raft = plan.only()
    assert (raft.kind, raft.area) == ("raft", approx(600))


def test_grid_lines_and_a_border_on_the_layer_make_no_raft(plan):
    for number, (x, y) in enumerate(corners(0, 0, 8, 8)):
        plan.box(x, y, 2, 2)
        plan.text(f"J{number}", x + 0.2, y + 0.2)
    for at in (-4, 4):
        plan.line((at, -7), (at, 7))
        plan.line((-7, at), (7, at))
    assert areas(plan.read()) == approx([4] * 4)
    plan.box(0, 0, 20, 20)
    assert areas(plan.read()) == approx([4] * 4)
    assert areas(plan.read(kind="raft")) == approx([400])


def test_axes_take_the_given_width(plan):
    plan.line((0, 0, 100), (30, 40, 99), layer="CULVERT")
    plan.line((100, 0), (110, 0))
    plan.line((110.005, 0), (110, 8))
    culvert, strip = plan.read(width=2.0, thickness=0.5).foundations
    assert (culvert.kind, culvert.area, culvert.base_level) == ("culvert", approx(100), approx(99.5))
    assert culvert.gradient == approx((-0.012, -0.016))
    assert (strip.kind, strip.area) == ("strip", approx(36))


def test_nested_scaled_mirrored_and_arrayed_blocks(plan):
    pad = plan.document.blocks.new("PAD", base_point=(1, 1))
    pad.add_lwpolyline(corners(2, 1, 2, 1), close=True)
    pad.add_circle((2, 5), 1, dxfattribs={"layer": "OTHER"})
    plan.document.blocks.new("BAY").add_blockref("PAD", (10, 0), {"xscale": -2, "yscale": 3})
    array = plan.space.add_blockref("BAY", (100, 0), plan.on | {"rotation": 90})
    array.grid(size=(2, 2), spacing=(20, 30))
    plan.space.add_blockref("PAD", (50, 0), plan.on | {"extrusion": (0, 0, -1)})
    found = plan.read().foundations
    assert sorted((round(f.centre[0], 6), round(f.centre[1], 6), round(f.area, 6)) for f in found) == [
        (-51, 0, 2),
        (80, 8, 12),
        (80, 38, 12),
        (100, 8, 12),
        (100, 38, 12),
    ]
    assert len({f.id for f in found}) == 5
    assert len(plan.read(select=("bay",)).foundations) == 4


def test_sections_are_skipped_or_flagged(plan):
    plan.box(0, 0, 2, 2)
    plan.text("FOUNDATION PLAN", -1, -2)
    plan.box(20, 0, 2, 0.6)
    plan.text("SECTION A-A", 19, -1.5)
    plan.box(40, 0, 3, 1)
    plan.text("1-1", 40, -1.5)
    plan.box(60, 0, 2, 1, extrusion=(0, 1, 0))
    reading = plan.read()
    assert areas(reading) == approx([3, 4])
    assert len(reading.skipped) == 2
    assert noted(reading, 'foundation-assumed: "1-1"')


def test_two_thousand_loose_pads_are_all_read(plan):
    for number in range(2000):
        x, y = 6 * (number % 50), 6 * (number // 50)
        plan.box(x, y, 2, 3, loose=True)
        plan.text(f"J{number}", x, y)
    found = plan.read().foundations
    assert len(found) == 2000
    assert all(
        f.outline.equals(shapely.Polygon(corners(6 * (n % 50), 6 * (n // 50), 2, 3))) for n, f in enumerate(found)
    )
    assert [f.mark for f in found] == [f"J{number}" for number in range(2000)]
