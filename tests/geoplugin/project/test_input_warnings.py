"""Inputs that may make a design unsafe leave a check not made. Harmless ones stay warnings."""

import json
import math

import numpy as np
import pytest

import geoplugin
from calc.core.phrases import note
from calc.design.assembly import prepare
from geoplugin.project.files import InputFiles
from geoplugin.samples import FOLDER

EAST, NORTH = 500_000, 3_600_000
LAYERS = 'layers = [{ soil = "clay", thickness = 12.0 }]'


def not_made(folder):
    return {(item.subject, item.name, item.key) for item in geoplugin.load_project(folder).findings.not_made}


def warned(folder):
    return {(notice.subject, notice.code) for notice in geoplugin.load_project(folder).findings.notices}


def slopes(folder):
    found = prepare(geoplugin.load_project(folder).site).scheme.findings
    return {item.subject for item in found.not_made if item.name == "slope-stability"}


def test_a_readers_doubt_is_a_check_not_made_and_its_other_notes_keep_their_codes(folder):
    files = InputFiles(folder / "project.toml")
    notes = [note("a", code="unit-assumed", doubt=True, key="units"), note("b", code="column-unknown")]
    files.report(folder / "plan.dxf", notes, table="foundations[2]")
    doubt, other = files.findings
    assert (doubt.subject, doubt.name, doubt.key) == ("plan.dxf", "input-reading", "foundations[2].units")
    assert (other.subject, other.code) == ("plan.dxf", "column-unknown")


def test_the_common_pressure_is_in_doubt_only_beside_a_load_that_fits_nothing(folder, edit):
    edit("project.toml", "[loads]", "[loads]\npressure = 50")
    edit("loads.csv", "F2,", "FZ,")
    assert not_made(folder) == {("F2", "input-reading", "loads.marks.F2"), ("loads.csv", "input-reading", "loads.file")}
    edit("loads.csv", "FZ,860\n", "")
    assert (not_made(folder), warned(folder)) == (set(), {("F2", "common-pressure")})


def test_a_load_with_no_foundation_is_in_doubt_unless_foundations_were_selected(folder, edit):
    edit("loads.csv", "F2,", "F3,900\nF2,")
    assert not_made(folder) == {("loads.csv", "input-reading", "loads.file")}
    edit("project.toml", '"footings.csv"', '"footings.csv"\nselect = "F1"')
    assert not_made(folder) == set()
    assert ("loads.csv", "load-rows-unused") in warned(folder)
    edit("project.toml", "[ground]", "[loads.marks]\nFI = { Fk = 2000 }\n[ground]")
    assert not_made(folder) == {("loads.marks", "input-reading", "loads.marks")}


def test_the_load_of_an_existing_footing_fits(folder, edit):
    (folder / "old.csv").write_text(f"mark,E,N,L,B,base_level,thickness\nX1,{EAST - 50},{NORTH},2,2,99,0.5\n")
    edit("project.toml", "[loads]", '[[foundations]]\nfile = "old.csv"\nexisting = true\n[loads]')
    edit("loads.csv", "F2,", "X1,900\nF2,")
    assert not_made(folder) == set()


@pytest.mark.parametrize(
    ("apart", "loads", "open_"),
    [(1.8, 'file = "loads.csv"', True), (2.35, 'file = "loads.csv"', False), (1.8, "pressure = 150", False)],
)
def test_bases_that_share_ground_under_their_own_loads(folder, edit, apart, loads, open_):
    edit("footings.csv", "500003.5,3600001.5", f"{EAST + apart},{NORTH}")
    edit("project.toml", 'file = "loads.csv"', loads)
    assert not_made(folder) == ({("F1", "base-pressure", "foundations")} if open_ else set())
    assert warned(folder) == (set() if open_ else {("F1", "foundations-overlap")})


def test_a_base_far_below_the_ground_may_be_on_another_datum(folder, edit):
    edit("project.toml", "original = 100.0", "original = 109.0")
    assert not_made(folder) == {("F1", "input-reading", ""), ("F2", "input-reading", "")}


@pytest.mark.parametrize(
    ("row", "open_", "warnings"),
    [
        (f"C,{EAST - 9},{NORTH},104,12,clay", {("C", "input-reading", "ground.original")}, set()),
        (f"C,{EAST + 90},{NORTH},104,12,clay", set(), {("C", "collar-off-ground")}),
        ("C,,,100,12,clay", {("holes.csv", "input-reading", "ground.boreholes")}, {("holes.csv", "items-passed-over")}),
        (f"C,{EAST + 90},{NORTH},100,,", set(), {("holes.csv", "items-passed-over")}),
    ],
    ids=["high collar near", "high collar beyond the next hole", "log with no position", "position with no log"],
)
def test_a_borehole_is_in_doubt_if_the_ground_under_a_base_depends_on_it(folder, edit, row, open_, warnings):
    sound = [f"{name},{EAST + x},{NORTH},100,12,clay" for name, x in (("A", -30), ("B", 30))]
    (folder / "holes.csv").write_text("\n".join(["hole,E,N,level,depth,soil", *sound, row]))
    edit("project.toml", LAYERS, 'boreholes = "holes.csv"')
    assert (not_made(folder), warned(folder)) == (open_, warnings)


def survey(path, section, turn=0.0):
    """Ground that follows (distance, level) pairs, in a direction turned from east about the first footing."""
    along, levels = np.array([(-80, section[0][1]), *section, (80, section[-1][1])]).T
    cos, sin = math.cos(turn), math.sin(turn)
    rows = [
        f"{EAST + x * cos - y * sin:.4f},{NORTH + x * sin + y * cos:.4f},{np.interp(x, along, levels):.4f}"
        for x in sorted({*along, *range(-80, 80, 4)})
        for y in range(-40, 41, 4)
    ]
    path.write_text("\n".join(["easting,northing,level", *rows]))


@pytest.mark.parametrize("turn", [0.0, 2.0])
@pytest.mark.parametrize(
    ("section", "found"),
    [
        ([(20, 100), (23, 98)], True),
        ([(20, 100), (28, 102)], True),
        ([(20, 100), (21, 99), (23, 99), (24, 98)], True),
        ([(20, 100), (22, 98.6)], False),
        ([(20, 100), (50, 95)], False),
        ([(20, 100), (21, 99), (41, 99), (42, 98)], False),
    ],
    ids=["fill", "cut at 1:4", "benched", "low", "gentle", "two low steps far apart"],
)
def test_a_graded_slope_of_a_surface_file(folder, edit, section, found, turn):
    survey(folder / "finished.csv", section, turn)
    edit("project.toml", "original = 100.0", 'original = 97.0\nfinished = "finished.csv"\nfill = "clay"')
    assert slopes(folder) == ({"ground.finished"} if found else set())


def test_ground_outside_the_boundary_and_the_boundary_itself_are_no_slope(folder, edit):
    survey(folder / "finished.csv", [(20, 100), (26, 96)])
    square = [[EAST + 15 * x, NORTH + 15 * y] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    ground = f'original = 96.0\nfinished = "finished.csv"\nfill = "clay"\nboundary.outline = {square}'
    edit("project.toml", "original = 100.0", ground)
    assert slopes(folder) == set()


def test_a_hillside_that_both_surfaces_share_is_not_graded(folder, edit):
    survey(folder / "original.csv", [(-20, 99), (20, 99), (40, 100), (50, 105)])
    survey(folder / "finished.csv", [(-20, 100), (40, 100), (50, 105)])
    edit("project.toml", "original = 100.0", 'original = "original.csv"\nfinished = "finished.csv"\nfill = "clay"')
    assert slopes(folder) == set()


@pytest.mark.parametrize(("original", "found"), [(98.4, {"P1"}), (98.5, set()), (101.4, set()), (102, {"P1"})])
def test_a_platform_needs_a_check_only_with_a_slope_over_the_limit(folder, edit, original, found):
    square = [[EAST + 15 * x, NORTH + 15 * y] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    platform = f"platforms = [{{ outline = {square}, level = 100, cut.ratio = 1, fill.ratio = 1.5 }}]"
    edit("project.toml", "original = 100.0", f'original = {original}\nfill = "clay"\n{platform}')
    assert slopes(folder) == found


@pytest.mark.parametrize(
    ("section", "found"),
    [
        # The bases reach 1.2 m and 4.7 m east.
        ([(8, 100), (18, 95)], {"F2"}),
        ([(8, 100), (24, 108)], {"F2"}),
        ([(11, 100), (21, 95)], set()),
        ([(30, 100), (70, 70)], {"F2"}),
        ([(5, 100), (45, 90)], set()),
        ([(5, 100), (6, 98.7)], set()),
    ],
    ids=["crest", "toe", "clear", "far but high", "gentle", "low"],
)
def test_a_natural_slope_is_named_after_the_nearest_foundation_within_its_height(folder, edit, section, found):
    survey(folder / "original.csv", section)
    edit("project.toml", "original = 100.0", 'original = "original.csv"')
    assert slopes(folder) == found


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*/*.toml")), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_no_input_of_a_sample_is_in_doubt(path):
    assert {name for _, name, _ in not_made(path)}.isdisjoint({"input-reading", "soil-parameters", "base-pressure"})


def test_inspect_and_volume_give_a_notice_for_each_warning(run, folder):
    (folder / "points.csv").write_text("easting,northing,level\n0,0,1\n50,0,1\n0,50,2\n50,50,1\n")
    (folder / "holes.csv").write_text("hole,depth,soil\nA,2,clay\n")
    for words in (("inspect", folder / "holes.csv"), ("volume", folder / "points.csv", 20)):
        found = json.loads(run(*words, "--json").out)
        assert found["warnings"] == [": ".join([*one["subjects"], one["text"]]) for one in found["notices"]]
        assert found["notices"] and all(one["code"] for one in found["notices"])
