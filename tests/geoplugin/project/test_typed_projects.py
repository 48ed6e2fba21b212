import os
import re
import socket
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import geoplugin
from geoplugin import InputError
from geoplugin.project.files import InputFiles
from geoplugin.project.parsing import parse
from geoplugin.project.typed import as_toml


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("a\u00a0=\u3000１２．５　＃ 说明", {"a": 12.5}),
        ('a ＝ “换填，垫层”\nb = ‘x’\nc = ”y“\nd = “z"', {"a": "换填，垫层", "b": "x", "c": "y", "d": "z"}),
        ("【t】\na = ［－1，2］\nb = ｛c = 1｝", {"t": {"a": [-1, 2], "b": {"c": 1}}}),
        ("[soils.②粉土（稍密）]\n\u200bfak = 1", {"soils": {"②粉土（稍密）": {"fak": 1}}}),
        (
            r'original = { name = "a\tb", file = "D:\new\图.dxf" }',
            {"original": {"name": "a\tb", "file": "D:/new/图.dxf"}},
        ),
        ('boreholes = [\n"a\\b.csv", # x = 1\n"a\\\\t.csv"]', {"boreholes": ["a/b.csv", "a/t.csv"]}),
        (r"loads.file = “C:\users\a.csv”", {"loads": {"file": "C:/users/a.csv"}}),
    ],
)
def test_what_is_typed_has_its_plain_meaning(typed, meant):
    assert tomllib.loads(as_toml(typed)) == meant


def test_valid_toml_is_left_alone():
    text = 'a = "“１”，\\" # ＝" # it\'s “x\n"b．" = \'‘１’\\\'\n'
    text += 'c = """\n"１" ""\\\n＝"""\nd = \'\'\'it\'s\n１\'\'\'\ne = [1.5, 2]\n'
    assert tomllib.loads(text).keys() == {"a", "b．", "c", "d", "e"}
    assert as_toml(text) == text


@pytest.mark.parametrize(
    ("line", "code", "place", "shown"),
    [
        ("name = ['a'、'b']", "project-syntax", "line 2", "U+3001"),
        ("name = “a", "project-syntax", "line 2", "U+201C"),
        ("name = " + "[" * 5000, "size-limit", "line 2", "32"),
        ("a" + ".a" * 5000 + " = 1", "size-limit", "line 2", "32"),
        ("name = 0x" + "f" * 5000, "size-limit", "line 2", "200"),
        ("#" * 3_000_000, "size-limit", "", "2 MB"),
        ('[ground]\noriginal = 1.0\nwater_level = "1.5"', "number-in-quotes", "ground.water_level", '"1.5"'),
    ],
    ids=range(7),
)
def test_what_cannot_be_read_is_named(tmp_path, line, code, place, shown):
    (tmp_path / "a.toml").write_text(f"format = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=re.escape(shown)) as refusal:
        parse(tmp_path / "a.toml")
    assert (refusal.value.code, refusal.value.file) == (code, tmp_path / "a.toml")
    assert refusal.value.place.startswith(place)


def test_a_guessed_code_page_is_told(folder):
    path = folder / "project.toml"
    path.write_bytes(path.read_text(encoding="utf-8").replace("Two pads", "Склад металла").encode("cp1251"))
    design = geoplugin.design(geoplugin.load_project(folder))
    assert design.project.name == "Склад металла"
    assert "Cyrillic" in str(design.warnings)


def test_a_soil_is_found_in_any_case_or_width(folder, edit):
    edit("project.toml", "[soils.clay]", "[soils.Clay（软）]")
    edit("project.toml", '"clay"', '"CLAY(软)"')
    assert geoplugin.load_project(folder).site.ground.strata.at((0, 0))[0][0].name == "Clay（软）"
    (folder / "holes.csv").write_text("hole,E,N,depth,soil\nA,500000,3600000,12,ｃｌａｙ(软)\n", encoding="utf-8")
    edit("project.toml", 'layers = [{ soil = "CLAY(软)", thickness = 12.0 }]', 'boreholes = "holes.csv"')
    assert geoplugin.load_project(folder).boreholes[0].layers == (("Clay（软）", 12),)


def test_marks_that_differ_only_in_form_keep_their_own_loads(folder, edit):
    edit("footings.csv", "F2", "F①")
    edit("loads.csv", "F2,860", "F①,500")
    assert {mark: load.Fk for mark, load in geoplugin.load_project(folder).site.loads.items()} == {"F1": 860, "F①": 500}


@pytest.mark.parametrize(
    "name", ["https://a.invalid/a.csv", r"\\a.invalid\share\a.csv", "//a.invalid/s/a.csv", r"\\?\UNC\a.invalid\s\a.csv"]
)
def test_a_file_on_the_network_is_refused_with_no_connection(folder, name, monkeypatch):
    monkeypatch.delattr(socket, "socket")
    with pytest.raises(InputError) as refusal:
        InputFiles(folder / "project.toml").find(name, "loads.file")
    assert (refusal.value.code, refusal.value.place) == ("file-on-network", "loads.file")


def test_a_server_that_the_user_names_is_looked_for_like_any_folder(folder, monkeypatch):
    monkeypatch.setenv("GEOPLUGIN_SERVERS", "other, A.invalid")
    monkeypatch.setattr(Path, "is_file", lambda path: path.name == "a.csv")
    assert InputFiles(folder / "project.toml").find(r"\\a.invalid\share\a.csv", "loads.file").name == "a.csv"


def test_a_gbk_console_shows_chinese_paths_and_survives_other_signs(folder):
    path = folder / "基础 表.csv"
    path.write_text("mark,E,N,L,B,base_level,thickness,面积 m²\n基1,0,0,2,2,9,0.5,4\n", encoding="utf-8")
    command = [sys.executable, "-m", "geoplugin", "inspect", path]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "gbk"}, check=True)
    assert "基1" in done.stdout.decode("gbk")
    assert "面积" in done.stderr.decode("gbk")
