import io
import math
import sys
from urllib.parse import unquote

import ezdxf
import numpy as np
import pytest

import geoplugin
from geometry.readers.surfaces import SurfaceOptions, read_surface, read_surfaces
from geometry.readers.tables import EASTING, NORTHING, read_table
from geoplugin.samples import FOLDER
from tests.support.output_readers import table
from tests.support.sheet_tools import texts

HALF = 1.2 + 1.5 * math.tan(math.radians(30))


def written(project, out, only="setting-out"):
    design = geoplugin.design(geoplugin.load_project(project))
    geoplugin.write(design, out, only=only)
    return design


def square(east, north, half, level):
    return [(east + x * half, north + y * half, level) for x in (-1, 1) for y in (-1, 1)]


def ordered(points):
    return np.array(sorted(np.round(points, 3).tolist()))


@pytest.mark.parametrize("language", ["en", "zh"])
def test_our_readers_find_the_corners_of_two_frustums_in_every_file(folder, edit, tmp_path, language):
    edit("footings.csv", "500003.5,3600001.5", "500012,3600000")
    edit("project.toml", "format = 1", f'format = 1\nlanguage = "{language}"')
    written(folder, tmp_path)
    files = tmp_path / "setting-out"
    corners = [
        p for x in (500000, 500012) for h, z in ((HALF, 97), (HALF + 1.5, 100)) for p in square(x, 3600000, h, z)
    ]
    for name in ("points-pnezd.csv", "points-cass.dat"):
        surface, _ = read_surface(files / name, SurfaceOptions())
        assert ordered(surface.mesh.vertices) == pytest.approx(ordered(corners), abs=1e-6)
    rows = read_table(files / "points.csv", (EASTING, NORTHING)).rows
    plan = [(row.numbers["easting"], row.numbers["northing"]) for row in rows]
    assert ordered(plan) == pytest.approx(ordered(np.array(corners)[:, :2]), abs=1e-6)
    pits = read_surfaces(files / "pits.xml", SurfaceOptions()).surfaces
    assert [pit.name for pit in pits] == ["F1", "F2"]
    assert ordered(np.concatenate([p.mesh.vertices for p in pits])) == pytest.approx(ordered(corners), abs=1e-6)


@pytest.mark.parametrize("slope", ["{ ratio = 0.5 }", "{ height = 1.0, ratio = 0, bench = 0.5 }, { ratio = 0.5 }"])
def test_the_surface_of_joined_pits_holds_the_dug_volume(folder, edit, tmp_path, slope):
    edit("project.toml", "{ ratio = 0.5 }", slope)
    edit("footings.csv", "3600001.5,2.4,2.4,0,98.5", "3600001.5,2.4,2.4,20,98.2")
    design = written(folder, tmp_path)
    mesh = read_surface(tmp_path / "setting-out" / "pits.xml", SurfaceOptions())[0].mesh
    a, b, c = (mesh.vertices - (500000, 3600000, 100))[mesh.faces].transpose(1, 0, 2)
    volume = -(np.abs(np.cross(b - a, c - a)[:, 2]) * (a + b + c)[:, 2]).sum() / 6
    assert volume == pytest.approx(design.quantities.excavation, rel=1e-5)
    rows = table(tmp_path / "setting-out" / "points.csv")
    assert {row["level"] for row in rows if row["id"].startswith("PC")} == {"100.000"}
    assert {row["level"] for row in rows if row["id"].startswith("PF")} >= {"97.000", "96.700"}


def test_the_plan_shows_every_corners_id(tmp_path):
    written(FOLDER / "culvert", tmp_path, "setting-out,dxf")
    ids = {row["id"] for row in table(tmp_path / "setting-out" / "points.csv")}
    drawing = ezdxf.readfile(tmp_path / "drawings" / "cushions.dxf")
    assert len(ids) == 8
    assert ids <= {text.dxf.text for text in drawing.modelspace().query("TEXT")}
    assert "Pit corners, m" in texts(drawing)


def test_users_text_survives_and_names_no_file(folder, edit, tmp_path):
    marks = ['=1+1,"桩"😀%2C', "<script>../x&"]
    for name in ("footings.csv", "loads.csv"):
        edit(name, "F1", '"' + marks[0].replace('"', '""') + '"')
        edit(name, "F2", marks[1])
    edit("footings.csv", "500003.5", "500030")
    edit("project.toml", 'under = ["*"]', 'under = ["<*"]')
    edit(
        "project.toml",
        "[ground]",
        '[[piles]]\nunder = "*"\nfcu = 6000\ncount = 4\ndiameter = 0.6\nlength = 7\n[ground]',
    )
    written(folder, tmp_path / "out")
    files = tmp_path / "out" / "setting-out"
    assert {f.name for f in files.iterdir()} == {
        "points.csv",
        "points-pnezd.csv",
        "points-cass.dat",
        "pits.xml",
        "notes.txt",
    }
    assert table(files / "points.csv")[0]["id"] == f"'{marks[0]}/1"
    for name, encoding in (("points-cass.dat", "gbk"), ("points-pnezd.csv", "utf-8")):
        id, *rest = (files / name).read_bytes().decode(encoding).split("\r\n")[0].split(",")
        assert (unquote(id), len(rest)) == (f"{marks[0]}/1", 4)
        assert id.startswith("%3D1+1%2C%22桩")
    assert read_surface(files / "pits.xml", SurfaceOptions())[0].name == marks[1]


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_progress_shows_on_a_terminal_and_nowhere_else(run, folder, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    assert "Writing" not in run("design", folder, "--only", "json").err
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    written(folder, None, "json")
    assert terminal.getvalue() == ""
    assert run("design", folder, "--only", "json", "--json").out.startswith("{")
    assert "Writing files" in terminal.getvalue()
