"""A project, an issue record and results of release 0.2.0 still serve."""

import json
import math
import shutil
from pathlib import Path

import pytest

from geoplugin.revisions.store import read_record
from tests.support.output_readers import table

RELEASED = Path(__file__).parent / "released"
RECORD = json.loads((RELEASED / "project.issues" / "001.json").read_bytes())
ISSUED = {
    id: (points["kind"], points["stage"], (east, north))
    for points in RECORD["points"]
    for id, east, north in zip(points["ids"], points["easting"], points["northing"], strict=True)
}


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASED, tmp_path / "released")


def placed(run, folder):
    """The id of each point that today's design sets out, with its position."""
    done = run("design", folder, "--only", "setting-out")
    assert done.status in (0, 1), done.err
    rows = table(folder / "out" / "setting-out" / "points.csv")
    return {row["id"]: (float(row["easting"]), float(row["northing"])) for row in rows}


def unmoved(points):
    """The issued ids whose positions are still set out, and those of them that still have their id."""
    there = {id for id, (*_, old) in ISSUED.items() if any(math.dist(old, new) < 0.002 for new in points.values())}
    return there, {id for id in there if id in points and math.dist(points[id], ISSUED[id][2]) < 0.002}


def keys(data, path=""):
    """The path of every key, with those of a list's items together."""
    if isinstance(data, list):
        return {key for item in data for key in keys(item, f"{path}[]")}
    if isinstance(data, dict):
        return {found for key, item in data.items() for found in (f"{path}.{key}", *keys(item, f"{path}.{key}"))}
    return set()


def test_the_record_is_read_whole():
    read = read_record(RELEASED / "project.toml", 1).model_dump(mode="json")
    assert {key: read[key] for key in RECORD.keys() - {"sha256"}} == {k: v for k, v in RECORD.items() if k != "sha256"}


def test_every_output_is_written_with_every_released_key_and_the_record_stays(run, folder):
    done = run("design", folder, "--json")
    assert done.status in (0, 1), done.err
    results, released = json.loads(done.out), json.loads((RELEASED / "results.json").read_bytes())
    assert keys(released) - keys(results) == set()
    assert results["revision"]["name"] in ("A", "A+")
    assert [(f["id"], f["mark"], f["pk"]) for f in results["foundations"]] == [
        (f["id"], f["mark"], pytest.approx(f["pk"])) for f in released["foundations"]
    ]
    assert json.loads((folder / "project.issues" / "001.json").read_bytes()) == RECORD


def test_points_that_have_not_moved_keep_their_ids(run, folder):
    there, kept = unmoved(placed(run, folder))
    assert kept == there
    assert {ISSUED[id][0] for id in kept} == {kind for kind, *_ in ISSUED.values()}


def test_they_keep_them_when_the_site_grows_and_would_be_numbered_afresh(run, folder, edit):
    edit("ground.csv", "3599985", "3599970")
    there, kept = unmoved(placed(run, folder))
    assert kept == there
    assert len(kept) > 0.9 * len(ISSUED)
    shutil.rmtree(folder / "project.issues")
    assert len(unmoved(placed(run, folder))[1]) < len(kept) / 2
