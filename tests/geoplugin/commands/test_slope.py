"""`geoplugin slope`, and the section files that it reads."""

import json
import subprocess
import sys
from dataclasses import fields, replace

import numpy as np
import pytest

import geoplugin
from calc.stability.search import analyse
from calc.stability.section import Section
from geoplugin.sections.reading import read_section
from geoplugin.sections.writing import section_text
from tests.support.codes import refused
from tests.support.slope_sections import line, random_section

TEXT = """format = 1
ground = [[0, 0], [20, 0], [40, 10], [70, 10]]
base = -10

[[layers]]
name = "fill"
unit_weight = 19
c = 10
phi = 25

[[layers]]
name = "clay"
unit_weight = 20
c = 25
phi = 18
top = [[0, 2], [70, 2]]

[surface]
search = "circle"
"""
SEARCH = 'search = "circle"'


@pytest.fixture
def file(tmp_path):
    def file(old="", new=""):
        assert old in TEXT
        path = tmp_path / "边坡 1.toml"
        path.write_text(TEXT.replace(old, new, 1), encoding="utf-8")
        return path

    return file


@pytest.mark.parametrize(("required", "status", "words"), [(1.2, 0, "1.2 is met"), (3, 1, "3 is NOT MET")])
def test_the_status_says_whether_the_required_factor_is_met(run, file, required, status, words):
    done = run("slope", file("base =", f"required = {required}\nbase ="))
    assert (done.status, words in done.out, done.err) == (status, True, "")


def test_the_json_is_what_the_function_gives(run, file):
    done, found = run("slope", file(), "--json"), geoplugin.analyse_slope(file())
    data = json.loads(done.out)
    assert (done.status, data["bishop"], data["spencer"]) == (0, found.bishop.factor, found.spencer.factor)
    assert (data["factor"], data["endless"], data["passed"]) == (min(data["bishop"], data["spencer"]), None, None)
    surface = data["surfaces"]["bishop"]
    assert np.hypot(*(np.array(surface["points"]) - surface["centre"]).T) == pytest.approx(surface["radius"])
    resisting, driving = (sum(each[key] for each in surface["slices"]) for key in ("resisting", "driving"))
    assert resisting / driving == pytest.approx(data["bishop"], rel=1e-4)


def test_no_factor_is_said_and_does_not_pass(run, file):
    path = file(SEARCH, 'direction = "right"')
    path.write_text("required = 1.2\n" + path.read_text("utf-8"), "utf-8")
    done = run("slope", path, "--json")
    data = json.loads(done.out)
    assert (done.status, data["factor"], data["bishop"], data["passed"]) == (1, None, None, False)
    assert {notice["code"] for notice in data["notices"]} == {"slip-not-converged"}


def test_a_search_that_is_stopped_by_the_base_says_so(file):
    found = geoplugin.analyse_slope(file("phi = 18", "phi = 0"))
    assert [(each.code, "the base" in each) for each in found.warnings] == [("slip-at-limit", True)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("[40, 10]", "[19, 10]", "line-doubles-back: ground[3]; [19, 10]"),
        ("[40, 10]", "[20, 10], [20, 8]", "line-doubles-back: ground[4]"),
        ("[70, 2]", "[50, 2]", "section-gap: layers[2].top; 50; 70"),
        ("phi = 25", "phi = 25\ntop = [[0, 5], [70, 5]]", "section-gap: layers[1].top; fill"),
        ("base =", "water = [[10, 0], [70, 5]]\nbase =", "section-gap: water"),
        ("top = [[0, 2], [70, 2]]", "", "key-missing: layers[2].top"),
        ("c = 25\nphi = 18", "", "strength-missing: layers[2]; clay"),
        ("phi = 18", "", "strength-missing: no phi"),
        ("phi = 18", "pih = 18", 'key-unknown: layers[2].pih; "phi"'),
        ("phi = 18", "phi = nan", "setting-invalid: layers[2].phi"),
        ("phi = 18", "phi = 180", "value-out-of-range: layers[2].phi"),
        ("base = -10", "base = 10", "value-out-of-range: base"),
        ("[70, 10]", "[70000, 10]", "value-out-of-range: ground; metres"),
        ("format = 1", "format = 2", "format-newer"),
        (SEARCH, "circle = [30, 40, 10]", "slip-misses-ground: surface.circle"),
        (SEARCH, "circle = [10, 40, 45]", "slip-misses-ground: surface.circle"),
        (SEARCH, "circle = [30, 12, 24]", "slip-invalid: surface.circle; base"),
        (SEARCH, "points = [[20, 0], [35, 2], [45, 8]]", "slip-misses-ground: surface.points"),
        (SEARCH, "points = [[20, 1], [45, 14]]", "slip-misses-ground: surface.points"),
        (SEARCH, "points = [[80, 1], [95, 14]]", "slip-misses-ground: surface.points"),
        (SEARCH, "points = [[20, 0], [24, 1], [28, 6], [32, 4], [45, 10]]", "slip-misses-ground"),
        (SEARCH, f"{SEARCH}\ncircle = [25, 20, 21]", "setting-invalid: surface"),
        (SEARCH, "entry = [80, 90]", "value-out-of-range: surface.entry"),
    ],
)
def test_bad_input_is_refused_with_its_place(file, old, new, expected):
    with refused(expected, "边坡 1.toml"):
        geoplugin.analyse_slope(file(old, new))


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("[[0, 0], [20, 0], [40, 10], [70, 10]]", "[[70, 10], [40, 10], [20, 0], [0, 0]]"),
        ("[[0, 2], [70, 2]]", "[[24, 2], [70, 2]]"),
        ("c = 10", "c ＝ １０"),
    ],
)
def test_other_ways_to_write_a_section_give_its_factor(file, old, new):
    assert geoplugin.analyse_slope(file(old, new)).factor == pytest.approx(geoplugin.analyse_slope(file()).factor)


def test_a_given_line_is_trimmed_to_the_ground(file):
    exact = geoplugin.analyse_slope(file(SEARCH, "points = [[20, 0], [34, 1], [44, 10]]"))
    longer = geoplugin.analyse_slope(file(SEARCH, "points = [[54, 19], [34, 1], [20, 0], [10, 3]]"))
    assert (longer.bishop, longer.factor) == (None, pytest.approx(exact.factor))


@pytest.mark.parametrize("seed", range(8))
def test_a_written_section_reads_back_the_same(tmp_path, seed):
    name = '粉质黏土 "2-1" \\n\n[surface] # \x1b\x7f “x” ＝ C:\\new'
    section = random_section(seed)
    left, right = section.ground[[0, -1], 0]
    layers = (replace(section.layers[0], name=name), *section.layers[1:])
    section = replace(section, layers=layers, entry=(left, right - 1), exit=(left + 1, right), least_depth=0.5)
    section = replace(section, direction="right" if seed % 2 else "left", unloaded_depth=0.7, water_unit_weight=10.0)
    path = tmp_path / "section.toml"
    path.write_text(section_text(section, broken=seed < 2, name=name, required=1.35), encoding="utf-8")
    read = read_section(path)
    assert (read.name, read.required, read.broken) == (name, 1.35, seed < 2)
    for field in fields(Section):
        if field.name != "layers":
            np.testing.assert_equal(getattr(read.section, field.name), getattr(section, field.name))
    np.testing.assert_equal([vars(each) for each in read.section.layers], [vars(each) for each in section.layers])
    assert geoplugin.analyse_slope(path).factor == analyse(section, broken=seed < 2).governing.factor


def test_short_lines_are_written_across_the_section(tmp_path):
    section = replace(random_section(0), water=line((1, -1), (2, 0)))
    (tmp_path / "a.toml").write_text(section_text(section, broken=False), encoding="utf-8")
    assert geoplugin.analyse_slope(tmp_path / "a.toml").factor == analyse(section, broken=False).governing.factor


def test_names_cannot_command_the_terminal(run, file):
    done = run("slope", file('"fill"', '"[red]fill\\u001b[2J"'))
    assert "[red]fill [2J" in done.out


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")])
def test_the_picture(run, file, tmp_path, suffix, start):
    picture = tmp_path / "new" / f"slope.{suffix}"
    assert run("slope", file('"fill"', '"填土 $\\\\x$"'), "--picture", picture).status == 0
    assert picture.read_bytes().startswith(start)
    assert run("slope", file(), "--picture", tmp_path / "slope.txt").code == "output-format"


def test_the_command_loads_no_heavy_library(file):
    command = [sys.executable, "-X", "importtime", "-m", "geoplugin", "slope", file()]
    log = subprocess.run(command, capture_output=True, check=True).stderr.decode()
    loaded = {row.rpartition("|")[2].strip() for row in log.splitlines()}
    assert "numpy" in loaded
    assert loaded & {"scipy", "shapely", "matplotlib", "ezdxf", "ifcopenshell"} == set()
