import json
import tomllib
from dataclasses import replace
from functools import cache

import pytest

import geoplugin
from tests.support.graded_jobs import JOBS, graded_job

AWKWARD = 'a"\\b\n[[layers]]\r# {x} \x01 填土'


@pytest.fixture(scope="module")
def designed(tmp_path_factory):
    return cache(lambda name: geoplugin.design(geoplugin.load_project(graded_job(name, tmp_path_factory.mktemp(name)))))


def names_in(out):
    return {path.name for path in (out / "slopes").glob("*")}


@pytest.mark.parametrize("name", JOBS)
def test_the_command_finds_the_factor_of_the_design_in_each_file(designed, run, tmp_path, name):
    geoplugin.write(designed(name), tmp_path, only=["json", "slopes"])
    slopes = json.loads((tmp_path / "results.json").read_bytes())["slopes"]
    assert slopes and [slope["file"] for slope in slopes] == [f"slopes/S{n + 1}.toml" for n in range(len(slopes))]
    for slope in slopes:
        done = run("slope", tmp_path / slope["file"], "--json")
        found = json.loads(done.out)
        assert found["factor"] == pytest.approx(slope["factor"], abs=1e-4)
        assert (found["method"], found["required"]) == (slope["method"], slope["required"])
        assert done.status == (slope["factor"] < slope["required"])
        (east, north), _ = slope["line"]
        assert f"# It runs from E {east:z.3f}, N {north:z.3f} to" in (tmp_path / slope["file"]).read_text("utf-8")


def test_users_text_stays_text(tmp_path):
    project, quoted = graded_job("rock", tmp_path, "zh") / "project.toml", json.dumps(AWKWARD)
    text = project.read_text().replace('"Yard"', quoted).replace('"rock"', quoted).replace("\nrock =", f"\n{quoted} =")
    project.write_text(f"name = {quoted}\n{text}")
    first, *_ = geoplugin.write(geoplugin.design(geoplugin.load_project(project)), only=["slopes"]).files
    text = first.read_text(encoding="utf-8")
    assert [layer["name"] for layer in tomllib.loads(text)["layers"]] == ["fill", AWKWARD]
    assert AWKWARD in geoplugin.analyse_slope(first).name and "填方边坡" in text
    assert [line[0] for line in text.splitlines()[:5]] == [*"####f"]


def test_sections_of_an_earlier_design_go_and_the_users_stay(designed, tmp_path):
    geoplugin.write(designed("rock"), tmp_path, only=["slopes"])
    folder = tmp_path / "slopes"
    assert names_in(tmp_path) == {"S1.toml", "S2.toml", "S3.toml", "S4.toml"}
    (folder / "mine.toml").write_text("mine")
    (folder / "S3.toml").write_text("edited")
    assert geoplugin.write(designed("pit"), tmp_path, only=["json"]).outdated == (*sorted(folder.glob("S*")),)
    assert geoplugin.write(designed("pit"), tmp_path, only=["slopes"]).outdated == (folder / "S3.toml",)
    assert names_in(tmp_path) == {"S1.toml", "S3.toml", "mine.toml"}
    none = replace(designed("pit"), scheme=replace(designed("pit").scheme, slopes=()))
    geoplugin.write(none, tmp_path, only=["slopes"])
    assert {path.read_text() for path in folder.iterdir()} == {"mine", "edited"}


@pytest.mark.parametrize("ours", [True, False])
def test_a_file_that_was_changed_or_is_not_ours_is_kept_beside_the_new_one(designed, tmp_path, ours):
    first = tmp_path / "slopes" / "S1.toml"
    first.parent.mkdir()
    if ours:
        geoplugin.write(designed("pit"), tmp_path, only=["slopes"])
    first.write_text("a checker's work")
    (kept,) = set(geoplugin.write(designed("pit"), tmp_path, only=["slopes"]).files) - {first}
    assert geoplugin.write(designed("pit"), tmp_path, only=["slopes"]) == geoplugin.Written((first,), ())
    assert kept.read_text() == "a checker's work" and "[[layers]]" in first.read_text()
    assert names_in(tmp_path) == {"S1.toml", kept.name}
