"""Readings that may be wrong on the unsafe side, and the settings that settle them."""

import pytest

from geometry.readers.ifc import read_ifc
from geometry.readers.reading import ReadOptions
from geometry.readers.schedule import read_schedule
from tests.support import surface_files
from tests.support.codes import doubts, noted
from tests.support.dxf_plans import Plan, corners, sides
from tests.support.ifc_models import Builder


def strip_through_marked_pads(plan):
    for number, x in enumerate((0, 8), 1):
        plan.box(x, 0, 3, 3)
        plan.text(f"J{number}", x - 0.2, 1)
    plan.box(4, 0, 8, 0.8)


def one_outline_with_two_marks(plan):
    plan.box(0, 0, 5, 3)
    plan.text("J1", -2, 0)
    plan.text("J2", 1.5, 0)


def pads_in_feet(plan):
    for x in range(0, 120, 30):
        plan.box(x, 0, 8, 8)


@pytest.mark.parametrize(
    ("draw", "code", "key", "value"),
    [
        (strip_through_marked_pads, "foundations-joined", "kind", "strip"),
        (one_outline_with_two_marks, "marks-uncertain", "kind", "pad"),
        (pads_in_feet, "unit-doubtful", "units", "ft"),
        (pads_in_feet, "unit-doubtful", "units", "m"),
    ],
)
def test_a_setting_settles_a_doubt_about_a_plan(tmp_path, draw, code, key, value):
    draw(plan := Plan(tmp_path))
    assert doubts(plan.read()) == {code: key}
    assert doubts(plan.read(**{key: value})) == {}


def test_one_wide_raft_in_the_unit_of_its_header_is_no_doubt(tmp_path):
    plan = Plan(tmp_path)
    plan.box(0, 0, 30, 20)
    assert doubts(plan.read()) == {}


@pytest.mark.parametrize(("drawn", "expected"), [(1, {}), (3, {"outline-open": ""})])
def test_loose_lines_are_a_doubt_only_if_they_look_like_an_outline(tmp_path, drawn, expected):
    plan = Plan(tmp_path)
    plan.box(0, 0, 2, 2)
    for side in sides(corners(10, 0, 2, 2))[:drawn]:
        plan.line(*side)
    reading = plan.read()
    assert noted(reading, "outline-open")
    assert doubts(reading) == expected


@pytest.mark.parametrize(("inner", "expected"), [(2.8, {"blinding-suspected": ""}), (2.0, {})])
def test_a_line_close_inside_a_pad_is_a_doubt_and_a_step_is_not(tmp_path, inner, expected):
    plan = Plan(tmp_path)
    plan.box(0, 0, 3, 3)
    plan.box(0, 0, inner, inner)
    assert doubts(plan.read(kind="pad")) == expected


def test_a_footing_that_cannot_be_measured_is_a_doubt_until_it_is_left_out(tmp_path):
    model = Builder(tmp_path)
    model.add("IfcFooting", "J1", model.box(0, 0, 3, 2))
    model.add("IfcFooting", "J2")
    assert doubts(model.read()) == {"foundation-skipped": "select"}
    assert doubts(model.read(select=("J1",))) == {}


def test_an_element_that_the_file_has_lost_is_a_doubt(tmp_path):
    model = Builder(tmp_path)
    pads = [model.add("IfcFooting", f"J{x}", model.box(x, 0, x + 3, 2)) for x in (0, 9)]
    model.rooted("IfcRelContainedInSpatialStructure", RelatingStructure=model.site, RelatedElements=pads)
    lost = f"#{pads[1].id()}="
    path = model.save(lambda text: "\n".join(line for line in text.split("\n") if not line.startswith(lost)))
    assert doubts(read_ifc(path, ReadOptions())) == {"damage-suspected": ""}


@pytest.mark.parametrize(("height", "expected"), [(4.0, {"level-assumed": ""}), (350.0, {})])
def test_a_small_height_that_a_model_may_already_hold_is_a_doubt(tmp_path, height, expected):
    model = Builder(tmp_path, origin=(478_000, 3_612_000, 0))
    model.add("IfcFooting", "J1", model.box(0, 0, 3, 2))
    model.georeference((478_000, 3_612_000, height))
    assert doubts(model.read()) == expected


def test_ground_that_is_not_typed_as_terrain_is_a_doubt_until_it_is_named(tmp_path):
    model = Builder(tmp_path)
    model.add("IfcGeographicElement", "Lot 7", model.box(0, 0, 40, 30))
    assert doubts(surface_files.read(model.save())) == {"ground-assumed": "name"}
    assert doubts(surface_files.read(model.save(), name="Lot 7")) == {}


@pytest.mark.parametrize(
    ("heading", "value", "expected"),
    [
        ("base_level", 98.5, {"unit-doubtful": ""}),
        ("base_level (m)", 98.5, {}),
        ("base_level", -1500, {}),
        ("base_levl", -1500, {"column-needed": ""}),
        ("rotaton", 30, {"column-needed": ""}),
        ("concrete", 30, {}),
    ],
)
def test_doubts_about_a_schedule(tmp_path, heading, value, expected):
    path = tmp_path / "s.csv"
    path.write_text(f"mark,easting,northing,length,width,{heading}\nF1,0,0,3000,2000,{value}\n")
    assert doubts(read_schedule(path, ReadOptions(units="mm", base_level=-1.0, thickness=0.5))) == expected
