import json
import re
import shutil

import ezdxf
import numpy as np
import pytest
import shapely

import geoplugin
from calc.plan.setting_out import SettingOutPoints, changes, keep_ids
from tests.support.output_readers import READERS, table
from tests.support.paths import FILES
from tests.support.sheet_tools import texts

TREATMENTS = """
[compaction]
[grouting]
spacing = 5.0

[[floors]]
name = "Yard"
outline = [[500010, 3599990], [500022, 3599990], [500022, 3600000], [500010, 3600000]]
pressure = 20

[[piles]]
under = "Yard"
fcu = 6000
spacing = 3.0
diameter = 0.6
length = 8

[soils.rockfill]
kind = "gravel"
unit_weight = 20.0
fak = 150
"""


def survey(folder, *, west=-30, sunk=0.0):
    """Ground that falls to the east, under a finished level of 100."""
    rows = (f"{500000 + x},{3600000 + y},{88 - sunk - x / 4}" for x in (west, 0, 30) for y in (-20, 0, 20))
    (folder / "ground.csv").write_text("\n".join(["easting,northing,level", *rows]))


@pytest.fixture
def site(folder, edit):
    survey(folder)
    edit("footings.csv", "500003.5,3600001.5", "499988,3600008")
    edit("project.toml", "original = 100.0", 'original = "ground.csv"\nfinished = 100.0\nfill = "rockfill"')
    edit("project.toml", "[[cushions]]", TREATMENTS + "\n[[cushions]]")
    return folder


@pytest.fixture
def design(run, folder):
    """Design, and give each id's kind, pass and place."""

    def design(*words, only="json,setting-out"):
        done = run("design", folder, "--only", only, *words)
        assert done.status == 0, done.err
        rows = table(folder / "out" / "setting-out" / "points.csv")
        assert len({row["id"] for row in rows}) == len(rows)
        return {row["id"]: (row["kind"], row["pass"], row["easting"], row["northing"]) for row in rows}

    return design


def revision(folder):
    return json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))["revision"]


def listed(folder, what):
    rows = table(folder / "out" / "setting-out" / "changes.csv")
    return {row["id"]: row["details"] for row in rows if row["change"] == what and row["id"]}


def test_a_larger_fill_and_floor_keep_their_grids_and_every_id(site, design, edit):
    first = design("--issue", "A")
    survey(site, west=-36.3, sunk=1.3)
    edit("project.toml", "[500022, 3599990], [500022, 3600000]", "[500026.4, 3599990], [500026.4, 3600000]")
    edit("project.toml", "[[500010, 3599990]", "[[500006.1, 3599990]")
    edit("project.toml", "[ground]", "[output]\nifc_points = true\n[ground]")
    second = design("--issue", "B", only="json,setting-out,dxf,ifc")
    assert first.items() <= second.items()
    added = second.keys() - first.keys()
    assert {second[id][0] for id in added} == {"Tamping point", "Grout hole", "DJP pile"}
    assert listed(site, "added").keys() == added
    changed = listed(site, "changed")
    for id in (id for id in first if id.startswith("G")):
        old, new = map(float, changed[id].removeprefix("depth ").split(" → "))
        assert new - old == pytest.approx(1.3)
    for name in ("DXF", "IFC", "CASS", "results.json"):
        read, kinds, _ = READERS[name]
        shown = {id: at[:2] for _, id, at in read(site / "out").points}
        assert len(shown) == sum(kind in kinds for kind, *_ in READERS["points.csv"][0](site / "out").points)
        assert np.array([*shown.values()]) == pytest.approx(np.array([second[id][2:] for id in shown], float), abs=1e-3)
    rezoned = {id: details.split("; ")[0][-1] for id, details in changed.items() if details.startswith("group")}
    points = ezdxf.readfile(site / "out" / "drawings" / "tamping-points.dxf").modelspace().query("INSERT")
    assert rezoned == {p.get_attrib_text("ID"): zone for p in points if (zone := p.get_attrib_text("ZONE"))} != {}


def test_a_moved_footing_gets_new_ids_and_clouds_and_nothing_else_does(site, design, edit):
    first = design("--issue", "A")
    edit("footings.csv", "499988,3600008,2.4,2.4,0", "499987,3600008,2.4,2.4,10")
    second = design(only="json,setting-out,dxf")
    assert revision(site) == {"name": "A+", "issued": False, "against": "A", "added": 8, "removed": 8, "changed": 0}
    assert (
        listed(site, "removed").keys()
        == first.keys() - second.keys()
        == {f"P{k}{n}" for k in "FC" for n in (5, 6, 7, 8)}
    )
    assert all(second[id] == first[id] for id in first.keys() & second.keys())

    def clouds(name):
        lines = ezdxf.readfile(site / "out" / "drawings" / f"{name}.dxf").modelspace().query("LWPOLYLINE")
        return shapely.union_all([shapely.Polygon(line.get_points("xy")) for line in lines if line.has_arc])

    drawn = clouds("cushions")
    assert {
        id for id, at in second.items() if id[0] == "P" and drawn.contains(shapely.Point(*map(float, at[2:])))
    } == second.keys() - first.keys()
    assert clouds("grouting").is_empty


def test_two_issues_share_no_name_of_a_type_of_group(site, design, edit):
    def types(issue):
        design("--issue", issue, only="setting-out,dxf")
        sheet = ezdxf.readfile(site / "out" / "drawings" / "piles.dxf")
        written = "\n".join(texts(sheet))
        assert "Types are numbered afresh in each revision" in written
        return set(re.findall(r"(?m)^Yard \((.+)\)$", written)), set(re.findall(r"(?m)^(G\d.*): \d+ ", written))

    assert types("A") == ({"G1 rev A"}, {"G1 rev A"})
    edit("project.toml", "spacing = 3.0", "spacing = 2.5")
    assert types("B") == ({"G1 rev B"}, {"G1 rev B"})


def test_a_retired_id_never_returns_though_only_the_last_record_is_left(folder, design, edit):
    edit("footings.csv", "500003.5", "500020")
    first = design("--issue", "A")
    edit("footings.csv", "500020", "500030")
    second = design("--issue", "B")
    issued = revision(folder)
    assert (design(), revision(folder)) == (second, issued)
    (folder / "project.issues" / "001.json").unlink()
    edit("footings.csv", "500030", "500020")
    third = design("--issue", "../C")
    assert set(third.values()) == set(first.values())
    assert len(third.keys() - first.keys() - second.keys()) == 8
    assert sorted(path.name for path in (folder / "project.issues").iterdir()) == ["002.json", "003.json"]


def test_other_loads_are_not_the_issued_design(folder, design, edit):
    edit("project.toml", "[ground]", '[output]\nrevision = "A"\n[ground]')
    design("--issue", "A")
    edit("loads.csv", "F1,860", "F1,850")
    design()
    assert (revision(folder)["name"], revision(folder)["issued"]) == ("A+", False)


def test_a_record_of_the_first_release_is_read(folder, design, edit):
    """It was issued as B, after F2 had moved from 500020 to 500030. The file must never be made again."""
    (folder / "project.issues").mkdir()
    shutil.copy(FILES / "issue-format-1.json", folder / "project.issues" / "002.json")
    edit("footings.csv", "500003.5", "500040")
    assert design().keys() == {f"P{kind}{n}" for kind in "FC" for n in (1, 2, 3, 4, 13, 14, 15, 16)}


@pytest.mark.parametrize("name", ["A", "a", "", "B+", "LONGER", "B 1"])
def test_a_used_or_bad_name_is_refused(run, folder, design, name):
    design("--issue", "A")
    before = (folder / "project.issues" / "001.json").read_bytes()
    done = run("design", folder, "--issue", name)
    assert done.status == 2
    assert "--issue" in done.err
    assert [path.read_bytes() for path in (folder / "project.issues").iterdir()] == [before]


@pytest.mark.parametrize(
    ("old", "new", "code"),
    [
        ('"format": 1', '"format": 2', "format-newer"),
        ('"PF1"', '"PF99"', "issue-record-damaged"),
        ("\n}", "", "issue-record-damaged"),
        ('"format": 1,', "", "issue-record-damaged"),
    ],
)
def test_a_damaged_or_newer_record_is_refused(run, folder, design, edit, old, new, code):
    design("--issue", "A")
    edit("project.issues/001.json", old, new)
    done = run("design", folder)
    assert done.status == 2
    assert "001.json" in done.err
    with pytest.raises(geoplugin.InputError) as refused:
        geoplugin.design(geoplugin.load_project(folder))
    assert refused.value.code == code


def test_nothing_is_issued_if_a_check_fails_or_the_set_cannot_be_written(run, folder, edit):
    assert run("design", folder, "--issue", "A", "--out", folder / "loads.csv").status == 2
    edit("loads.csv", "F1,860", "F1,8600")
    done = run("design", folder, "--issue", "A", "--only", "json,setting-out")
    assert done.status == 1
    notices = json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))["notices"]
    assert [notice["text"] in done.err for notice in notices if notice["code"] == "not-issued"] == [True]
    assert not list(folder.glob("*.issues/*"))
    assert revision(folder)["name"] is None
    assert (folder / "out" / "setting-out" / "points-cass.dat").read_bytes().startswith(b"PF1,FLOOR-FAILED,")


def test_points_over_each_other_keep_their_own_ids():
    def corners(ids, *points):
        return [SettingOutPoints(kind="pit-floor", group="", ids=ids, points=np.array(points, float), prefix="PF")]

    issued = corners(["PF1", "PF2", "PF3"], (0, 0, 1), (0, 0, 2), (5, 0, 1))
    now = keep_ids(corners(["a", "b", "c"], (0, 0, 2), (5.002, 0, 1), (0.0005, 0, 0.5)), issued, {"pit-floor": ["PF7"]})
    assert now[0].ids == ["PF2", "PF8", "PF1"]
    assert [(c.what, c.id) for c in changes(issued, now)] == [("added", "PF8"), ("changed", "PF1"), ("removed", "PF3")]
