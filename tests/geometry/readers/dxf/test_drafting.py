"""Plans as offices draw them, with much on the footing layer that is no footing. All are synthetic."""

import math

import numpy as np
import pytest
from pytest import approx

from tests.support.codes import codes, doubts, noted, refused
from tests.support.dxf_plans import Plan, areas, by_mark, corners, sides

AXES = (0, 6, 12)


@pytest.fixture
def plan(tmp_path):
    return Plan(tmp_path)


def nine_pads(plan, *, marked=True, loose=True):
    for x in AXES:
        for y in AXES:
            plan.box(x, y, 2, 2, loose=loose)
            plan.box(x, y, 0.5, 0.5, loose=loose)
            if marked:
                plan.text("J1", x + 1.1, y + 1.1)


def grid_to_the_outer_pads(plan):
    for at in AXES:
        plan.line((0, at), (12, at))
        plan.line((at, 0), (at, 12))


def grid_with_bubbles(plan):
    for number, at in enumerate(AXES, start=1):
        for way in (1, -1):
            plan.line((-4, at)[::way], (15, at)[::way])
            x, y = (-4.4, at)[::way]
            plan.space.add_circle((x, y), 0.4, dxfattribs=plan.on)
            plan.text(str(number), x - 0.1, y - 0.15, height=0.35)


def slab_edge(plan):
    plan.box(6, 6, 12.5, 12.5)


def tie_beams(plan):
    for at in AXES:
        for middle in (3, 9):
            plan.box(middle, at, 5.5, 0.3, loose=True)
            plan.box(at, middle, 0.3, 5.5)


def schedule(plan):
    for row in range(4):
        plan.line((20, 0.8 * row), (28, 0.8 * row))
    for column in range(5):
        plan.line((20 + 2 * column, 0), (20 + 2 * column, 2.4))
    for row, cells in enumerate(("J2 2400 2400 500", "J1 2000 2000 500", "编号 A B H")):
        for column, cell in enumerate(cells.split()):
            plan.text(cell, 20.3 + 2 * column, 0.8 * row + 0.2, height=0.3)


def detail_at_a_larger_scale(plan):
    plan.box(30, 0, 8, 8)
    plan.text("J1", 29.5, -5.5, height=0.7)
    plan.text("1:25", 31, -5.5, height=0.4)


def section_titled_with_the_mark(plan):
    plan.box(30, 0, 2, 0.6)
    plan.text("J1 SECTION", 29.5, -1.2, height=0.3)


@pytest.mark.parametrize("loose", [True, False])
@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (grid_to_the_outer_pads, "annotation-skipped"),
        (grid_with_bubbles, "annotation-skipped"),
        (slab_edge, "annotation-skipped"),
        (tie_beams, "tie-beams-skipped"),
        (schedule, "annotation-skipped"),
        (detail_at_a_larger_scale, 'annotation-skipped: "1:25"'),
        (section_titled_with_the_mark, 'annotation-skipped: "J1 SECTION"'),
    ],
)
def test_what_else_is_on_the_layer_is_listed_and_left_out(plan, draw, expected, loose):
    nine_pads(plan, loose=loose)
    draw(plan)
    reading = plan.read()
    assert [(f.mark, f.area) for f in reading.foundations] == [("J1", approx(4))] * 9
    assert noted(reading, expected)
    assert doubts(reading) == {}


def test_the_setting_that_a_warning_names_gives_the_other_reading(tmp_path):
    for draw, kind, area in ((tie_beams, "strip", 36 + 12 * 4 * 0.3), (slab_edge, "raft", 12.5**2 + 4 * 2.4375 + 6)):
        plan = Plan(tmp_path)
        nine_pads(plan)
        draw(plan)
        assert sum(areas(plan.read(kind=kind))) == approx(area)


def test_unmarked_pads_in_a_border_or_on_beams_are_a_stated_doubt(tmp_path):
    for draw, code in ((tie_beams, "foundations-joined"), (lambda plan: plan.box(6, 6, 40, 30), "raft-assumed")):
        plan = Plan(tmp_path)
        nine_pads(plan, marked=False)
        draw(plan)
        assert doubts(plan.read()) == {code: "kind"}
        assert doubts(plan.read(kind="strip" if draw is tie_beams else "raft")) == {}


@pytest.mark.parametrize("loose", [True, False])
def test_a_strip_through_pads_is_not_taken_for_grid_lines(plan, loose):
    plan.box(0, 0, 12.6, 9.6, loose=loose)
    plan.box(0, 0, 11.4, 8.4, loose=loose)
    for x, y in corners(0, 0, 12, 9):
        plan.box(x, y, 2, 2)
        plan.text("F1", x + 1.1, y + 1.1)
    assert sum(areas(plan.read())) == approx(4 * 4 + 0.6 * 2 * (10 + 7))


@pytest.mark.parametrize("arrows", [False, True])
def test_an_exploded_dimension_does_not_enlarge_a_pad(plan, arrows):
    plan.box(0, 0, 2, 2, loose=True)
    plan.line((-1, -1.6), (1, -1.6))
    for x in (-1, 1):
        plan.line((x, -1), (x, -1.7))
        if arrows:
            plan.space.add_solid([(x, -1.6), (0.8 * x, -1.57), (0.8 * x, -1.63)], dxfattribs=plan.on)
        else:
            plan.line((x - 0.07, -1.67), (x + 0.07, -1.53))
    assert plan.only().area == approx(4)


def test_a_tag_is_no_pad_but_a_numbered_pier_is(plan):
    plan.box(0, 0, 2, 2)
    plan.box(2, 2, 0.9, 0.45)
    plan.text("F1", 1.8, 1.9, height=0.25)
    plan.space.add_circle((10, 0), 0.5, dxfattribs=plan.on)
    plan.text("P1", 9.8, -0.1, height=0.3)
    assert by_mark(plan.read()) == approx({"F1": 4, "P1": math.pi / 4}, rel=5e-4)


@pytest.mark.parametrize("style", ["leader", "lines", "polyline"])
def test_a_mark_follows_its_leader_past_a_nearer_pad(plan, style):
    plan.box(0, 0, 2, 2)
    plan.box(6, 0, 2, 3)
    points = [(1, 1), (3, 2), (4.8, 2)]
    if style == "leader":
        plan.space.add_leader([*points[:2], (4, 2)])
    elif style == "polyline":
        plan.space.add_lwpolyline(points)
    else:
        for side in sides(points)[:2]:
            plan.line(*side, layer="NOTES")
    plan.text("J1", 4, 2.05, height=0.25)
    assert by_mark(plan.read()) == approx({"J1": 4, "": 6})


def test_a_polyline_as_wide_as_its_strip(plan):
    plan.box(0, 0, 12, 9, const_width=0.6)
    widths = {"default_start_width": 0.4, "default_end_width": 0.4}
    plan.document.blocks.new("L").add_polyline2d([(0, 0), (5, 0), (5, 4)], dxfattribs=widths)
    plan.space.add_blockref("L", (20, 0), plan.on).set_scale(2)
    plan.space.add_lwpolyline([(49.5, 0, 1), (50.5, 0, 1)], "xyb", close=True, dxfattribs=plan.on | {"const_width": 1})
    plan.box(60, 0, 2, 2, const_width=0.3)
    assert areas(plan.read()) == approx([math.pi, 4, 18 * 0.8, 42 * 0.6], rel=5e-4)


@pytest.mark.parametrize(
    ("layer", "outer", "inner", "text", "area"),
    [
        ("筏板", (30, 20), (29, 19), "", 600),
        ("FOOTING", (30, 20), (29, 19), "RAFT 600 THK", 600),
        ("独基", (8, 8), (5.6, 5.6), "", 64),
        ("FOOTING", (8, 8), (5.6, 5.6), "DJj01", 64),
        ("FOOTING", (12, 9), (10, 7), "J1", 38),
        ("墙下条基", (4, 4), (2.8, 2.8), "", 16 - 2.8**2),
    ],
)
def test_a_name_tells_a_step_from_a_void(tmp_path, layer, outer, inner, text, area):
    plan = Plan(tmp_path, layer=layer)
    plan.box(0, 0, *outer)
    plan.box(0, 0, *inner)
    plan.text(text, 0, 0)
    assert plan.only().area == approx(area)


def test_a_stepped_pad_under_two_columns(plan):
    plan.box(0, 0, 7, 4)
    plan.box(0, 0, 5.8, 2.8)
    for x in (-1.8, 1.8):
        plan.box(x, 0, 0.5, 0.5)
    assert plan.only().area == approx(28)


def test_a_sloped_pad_that_lacks_a_side_is_not_read_smaller(plan):
    plan.space.delete_entity(plan.box(0, 0, 3, 3, loose=True)[0])
    plan.box(0, 0, 0.6, 0.6)
    for start, end in zip(corners(0, 0, 3, 3), corners(0, 0, 0.6, 0.6), strict=True):
        plan.line(start, end)
    reading = plan.read()
    assert (areas(reading), noted(reading, "outline-open")) == ([], True)


def test_wing_walls_are_pointed_out(tmp_path):
    plan = Plan(tmp_path, layer="涵洞")
    plan.box(0, 0, 30, 3.8)
    for way in (-1, 1):
        plan.space.add_lwpolyline(
            [(15 * way, 1.9), (19 * way, 4), (19 * way, -4), (15 * way, -1.9)], dxfattribs=plan.on
        )
    reading = plan.read()
    assert (areas(reading), noted(reading, "culvert-irregular")) == (approx([114 + 4 * 11.8]), True)


@pytest.mark.parametrize(("style", "pattern", "area"), [(0, "SOLID", 38), (2, "SOLID", 108), (0, "EARTH", 38)])
def test_hatches_with_islands_and_hatched_ground(plan, style, pattern, area):
    hatch = plan.space.add_hatch(dxfattribs=plan.on | {"hatch_style": style})
    hatch.paths.add_polyline_path(corners(0, 0, 10, 7), flags=16)
    if pattern == "EARTH":
        hatch.set_pattern_fill(pattern)
        plan.box(0, 0, 12, 9)
    else:
        hatch.paths.add_polyline_path(corners(0, 0, 12, 9))
    assert plan.only().area == approx(area)


def test_a_closed_spline_through_points_on_a_circle(plan):
    points = [(math.cos(angle), math.sin(angle)) for angle in np.arange(12) * math.pi / 6]
    plan.space.add_spline(points, dxfattribs=plan.on).closed = True
    assert plan.only().area == approx(math.pi, rel=1e-3)


@pytest.mark.parametrize(("header", "side", "unit"), [(4, 480, "in"), (6, 14, "ft")])
def test_texts_in_feet_put_a_metric_header_in_doubt(tmp_path, header, side, unit):
    plan = Plan(tmp_path, units=header)
    plan.box(0, 0, side, side)
    assert noted(plan.read(), "unit-assumed: `units`")
    plan.text("40'-0\"", 0, side)
    with refused(f'unit-ambiguous: "{unit}"'):
        plan.read()


def test_nothing_on_the_layer_goes_unlisted(plan):
    plan.box(0, 0, 2, 2)
    plan.box(10, 0, 2, 2, invisible=1)
    plan.document.paperspace().add_lwpolyline(corners(0, 0, 2, 2), close=True, dxfattribs=plan.on)
    plan.space.add_circle((20, 0), 0, dxfattribs=plan.on)
    plan.document.blocks.new("B").add_circle((0, 0), 1, dxfattribs={"layer": "X"})
    plan.space.add_blockref("B", (30, 0), plan.on)
    for side in sides(corners(40, 0, 2, 2)):
        plan.line(*side, linetype="DASHDOT")
    reading = plan.read()
    assert areas(reading) == approx([4])
    assert sorted(codes(reading.notes)) == ["annotation-skipped", *["entities-skipped"] * 4]
    assert noted(reading, 'entities-skipped: block "B"')
    assert (doubts(reading), doubts(plan.read(layers=("FOOTING",)))) == ({"entities-skipped": "layers"}, {})


@pytest.mark.parametrize(
    ("layer", "read"),
    [
        *((name, True) for name in ("S-FOOT", "墙下条基", "柱基", "COLUMN_FOUNDATION", "CIMENTACIÓN", "Фундамент")),
        *(
            (name, False)
            for name in ("FOOT-PATH", "FOOTING-PCC", "基础引线", "基础表", "FOUNDATION-DRAIN", "MON-FOUND")
        ),
    ],
)
def test_layer_names(plan, layer, read):
    plan.box(0, 0, 2, 2, layer=layer)
    assert bool(plan.read().foundations) == read


def test_numbered_rooms_between_strips_are_no_table(plan):
    plan.box(6, 3, 13, 7)
    for x in (2, 6, 10):
        for y in (1.5, 4.5):
            plan.box(x, y, 3, 2)
            plan.text("101", x, y, height=0.35)
    assert plan.only().area == approx(13 * 7 - 6 * 3 * 2)


def test_a_raft_whose_bays_hold_sizes_is_kept_by_its_kind(plan):
    for x in (0, 3, 6):
        for y in (0, 3):
            plan.box(x, y, 3, 3)
            plan.text("600", x, y, height=0.5)
    assert noted(plan.read(), 'annotation-skipped: kind = "raft"')
    assert plan.only(kind="raft").area == approx(9 * 6)


def test_ticks_on_its_corners_do_not_take_a_side_from_a_pad(plan):
    plan.box(0, 0, 3, 3, loose=True)
    for x in (-1.5, 1.5):
        plan.line((x - 0.1, 1.4), (x + 0.1, 1.6))
    assert plan.only().area == approx(9)


def test_a_level_written_under_a_strip_is_no_title(plan):
    plan.box(0, 0, 20, 1)
    plan.text("TOP OF FOOTING ELEVATION 100", -2, -1.5, height=0.3)
    assert plan.only().area == approx(20)


def pads_in_rows(plan, rows, *, loose):
    for column in range(3):
        for y in rows:
            plan.box(6 * column, y, 2.4, 2.4, loose=loose)
            plan.text(f"J{column + 1}", 6 * column - 0.3, y + 0.5)


@pytest.mark.parametrize("loose", [True, False])
def test_a_strip_through_marked_pads_is_not_cut_into_small_pads(plan, loose):
    pads_in_rows(plan, [0], loose=loose)
    plan.box(6, 0, 16, 0.9, loose=loose)
    whole = 3 * 2.4**2 + 0.9 * (16 - 3 * 2.4)
    reading = plan.read()
    assert areas(reading) == approx([whole])
    assert noted(reading, 'foundations-joined: kind = "pad"')
    assert plan.only(kind="strip").area == approx(whole)
    assert by_mark(plan.read(kind="pad")) == approx(dict.fromkeys(["J1", "J2", "J3"], 2.4**2))


@pytest.mark.parametrize("loose", [True, False])
def test_a_tie_beam_through_a_row_of_marked_pads_is_left_out(plan, loose):
    pads_in_rows(plan, [0], loose=loose)
    plan.box(6, 0, 12, 0.3, loose=loose)
    reading = plan.read()
    assert areas(reading) == approx([2.4**2] * 3)
    assert noted(reading, 'tie-beams-skipped: kind = "strip"')


@pytest.mark.parametrize("width", [0.4, 0.8])
def test_the_ground_in_a_ring_of_beams_is_not_made_a_pad_by_its_kind(plan, width):
    pads_in_rows(plan, [0, 6], loose=False)
    for grown in (width, -width):
        plan.box(6, 3, 12 + grown, 6 + grown)
    assert areas(plan.read(kind="pad")) == approx([2.4**2] * 6)


@pytest.mark.parametrize("loose", [True, False])
def test_a_marked_pad_on_the_edge_of_a_raft_is_not_cut_in_two(plan, loose):
    pads_in_rows(plan, [0, 6], loose=loose)
    plan.box(6, 3, 12, 6, loose=loose)
    assert plan.only(kind="raft").area == approx(12 * 6 + (4 * 3 / 4 + 2 / 2) * 2.4**2)
