"""Marks, layers, units and levels in a DXF plan."""

import pytest
from ezdxf.math import Vec2
from ezdxf.render.mleader import ConnectionSide
from pytest import approx

from geometry.readers.dxf import read_dxf
from geometry.readers.reading import ReadOptions
from tests.support.codes import noted, refused
from tests.support.dxf_plans import Plan, areas, by_mark, corners


@pytest.fixture
def plan(tmp_path):
    return Plan(tmp_path)


@pytest.mark.parametrize(
    ("written", "mark"),
    [("DJ-2", "DJ-2"), ("DJj01,300/200", "DJj01"), ("%%uF3", "F3"), ("Ｊ１", "J1"), ("C1", "C1"), ("承台2", "承台2")],
)
def test_a_mark_beside_an_outline_beats_other_text_inside_it(plan, written, mark):
    plan.box(0, 0, 3, 3)
    for other in ("3000", "-1.500", "C30", "KZ1", "EL 98.5", "A", "SEE NOTE 4", "N12@200"):
        plan.text(other, -0.5, 0)
    plan.text(written, 1.6, 1.6)
    assert plan.only().mark == mark


def test_a_text_serves_one_outline_and_bubbles_none(plan):
    plan.box(0, 0, 2, 2)
    plan.box(3, 0, 2, 3)
    plan.space.add_mtext(r"{\fSimSun|b0;J1}\P2000x2000", {"insert": (1.05, 0), "char_height": 0.2})
    plan.text("A2", 4.5, 0)
    plan.space.add_circle((4.6, 0.1), 0.4)
    assert by_mark(plan.read()) == approx({"J1": 4, "": 6})


def test_attributes_and_leaders_belong_to_what_they_point_at(plan):
    plan.document.blocks.new("PAD").add_lwpolyline(corners(0, 0, 2, 2), close=True)
    plan.space.add_blockref("PAD", (0, 0), plan.on).add_attrib("MARK", "J7", (5, 0), {"height": 0.2})
    plan.box(5, 0, 2, 3)
    leader = plan.space.add_multileader_mtext("Standard")
    leader.set_content("J8", char_height=0.2)
    leader.add_leader_line(ConnectionSide.left, [Vec2(6, 1)])
    leader.build(insert=Vec2(20, 20))
    assert by_mark(plan.read()) == approx({"J7": 4, "J8": 6})


@pytest.mark.parametrize(
    ("version", "encoding", "page"),
    [
        ("R2000", "gbk", "ANSI_936"),
        ("R2000", "cp1252", "ANSI_1252"),
        ("R2000", "gbk", "ANSI_1252"),
        ("R2010", "utf-8", "ANSI_936"),
    ],
)
def test_chinese_in_every_encoding(tmp_path, version, encoding, page):
    plan = Plan(tmp_path, layer="基础", version=version)
    plan.box(0, 0, 2, 2)
    plan.text("承台1", 0, 0)
    plan.document.saveas(plan.path, encoding=encoding)
    plan.path.write_bytes(plan.path.read_bytes().replace(b"ANSI_1252", page.encode()))
    (pad,) = read_dxf(plan.path, ReadOptions()).foundations
    assert (pad.mark, pad.aliases) == ("承台1", ("基础",))


def test_select(plan):
    for x, mark in enumerate(("J1", "J1", "J2")):
        plan.box(5 * x, 0, 2, 2)
        plan.text(mark, 5 * x, 0)
    assert [f.mark for f in plan.read(select=("j1",)).foundations] == ["J1", "J1"]
    with refused('selection-empty: "J3"'):
        plan.read(select=("J1", "J3"))


def test_layers_are_recognised_by_name_or_chosen(plan):
    layers = ["site$0$S-FNDN", "承台", "DRAFT", "S-FNDN-TEXT", "foundation$0$WALL", "OLD-FOOTING"]
    for number, layer in enumerate(layers, start=1):
        plan.box(10 * number, 0, number, 1, layer=layer)
    plan.document.layers.add("OLD-FOOTING").freeze()
    assert areas(plan.read()) == approx([1, 2])
    assert areas(plan.read(layers=("s-fndn", "DR*"))) == approx([1, 3])
    assert areas(plan.read(layers=("OLD*",))) == approx([6])
    with refused('selection-empty: "DRAFT"'):
        plan.read(layers=("DRAFTS",))


def test_with_no_recognisable_layer_the_layers_are_listed(plan):
    plan.box(0, 0, 2, 2, layer="L7")
    reading = plan.read()
    assert not reading.foundations
    assert "L7" in reading.skipped[0].what
    assert "--layer" in reading.skipped[0].reason


@pytest.mark.parametrize(
    ("header", "length", "width", "area", "doubt"),
    [
        (4, 3000, 2000, 6, False),
        (2, 10, 5, 50 * 0.3048**2, False),
        (6, 3000, 2000, 6, True),
        (0, 3000, 2000, 6, True),
        (4, 5, 3.8, 19, True),
        (6, 40, 30, 1200, True),
    ],
)
def test_the_header_unit_is_a_hint(tmp_path, header, length, width, area, doubt):
    plan = Plan(tmp_path, units=header)
    plan.box(0, 0, length, width, loose=True)
    reading = plan.read()
    assert areas(reading) == approx([area])
    assert noted(reading, "unit-assumed: `units`") == doubt


@pytest.mark.parametrize(("header", "side"), [(4, 4), (4, 48), (1, 2000), (4, 45.3)])
def test_an_ambiguous_unit_is_refused_until_given(tmp_path, header, side):
    plan = Plan(tmp_path, units=header)
    plan.box(0, 0, side, side)
    with refused("unit-ambiguous: `units`"):
        plan.read()
    assert plan.only(units="ft").area == approx((side * 0.3048) ** 2)


def test_a_flat_drawing_has_no_levels(plan):
    plan.box(0, 0, 2, 2)
    for options in ({}, {"thickness": 0.5}, {"base_level": 0.0}):
        reading = plan.read(**options)
        assert (reading.levels_known, reading.foundations[0].volume) == (False, None)
    assert plan.read(base_level=0.0, thickness=0.5).levels_known


def test_elevation_gives_the_level(tmp_path):
    plan = Plan(tmp_path, units=4)
    plan.box(0, 0, 2000, 2000, elevation=98500)
    plan.box(0, 0, 2000, 2000, elevation=99100)
    plan.box(0, 0, 500, 500, elevation=99100)
    reading = plan.read(thickness=0.6)
    assert (reading.foundations[0].base_level, reading.levels_known) == (approx(98.5), True)
    assert noted(reading, "level-assumed")
    assert plan.only(base_level=97.0).base_level == 97


@pytest.mark.parametrize("warp", [0, 0.5])
def test_a_plane_outline_gives_its_fall_and_a_warped_one_no_level(plan, warp):
    points = [(x, y, 100 - 0.02 * x + warp * (x * y > 0)) for x, y in corners(0, 0, 30, 4)]
    plan.space.add_polyline3d(points, close=True, dxfattribs=plan.on)
    reading = plan.read(thickness=0.6)
    (strip,) = reading.foundations
    assert (strip.base_level, *strip.gradient) == approx((0, 0, 0) if warp else (100, -0.02, 0))
    assert reading.levels_known == (not warp)
