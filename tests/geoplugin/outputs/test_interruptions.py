"""Runs that are killed, that meet a full disk, or that meet one another."""

import errno
import itertools
import json
import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest

import geoplugin
from geoplugin import run as running
from geoplugin.disk import files, scratch
from geoplugin.disk.scratch import alone_in
from geoplugin.outputs.staging import replace_set
from geoplugin.outputs.writing import OUTPUTS
from geoplugin.samples import FOLDER
from tests.support.dying import NEW, OLD, write
from tests.support.paths import ROOT

pytestmark = pytest.mark.slow


MINE = {"mine.txt": "mine"}


def contents(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def visible(folder):
    return {name: data.decode() for name, data in contents(folder).items() if not name.startswith(".")}


def litter(folder):
    return [path.name for path in folder.glob(".*") if path.name != ".geoplugin.json"]


def deaths(tmp_path, *how):
    """The folder of each run that was stopped, from the earliest step to the last."""
    subprocess.run([sys.executable, "-m", "tests.support.dying", tmp_path, *how], cwd=ROOT, check=True)
    return sorted(tmp_path.glob("*/out"))[:-1]


def whole(folder):
    """Which set a folder holds. Its manifest and the record of the issue must agree."""
    found = visible(folder)
    assert found in (OLD | MINE, NEW | MINE)
    manifest = json.loads((folder / ".geoplugin.json").read_text())
    assert {name: entry["sha256"] for name, entry in manifest.items()} == {
        name: files.digest(folder / name) for name in found.keys() - MINE.keys()
    }
    if found == OLD | MINE:
        return "old"
    assert (folder.parent / "issues" / "001.json").read_bytes() == b"record"
    return "new"


@pytest.mark.parametrize("quirks", [(), ("no-links",), ("locked",)])
def test_after_a_kill_at_any_step_no_file_is_missing_and_the_next_run_makes_the_set_whole(tmp_path, quirks):
    ends = []
    for folder in deaths(tmp_path, "kill", *quirks):
        found = visible(folder)
        assert all(found[name] in (OLD[name], NEW[name]) for name in OLD.keys() & NEW.keys())
        with alone_in(folder):
            ends.append(whole(folder))
        assert not litter(folder)
        if "locked" not in quirks:
            assert (folder.parent / "issues" / "001.json").exists() == (ends[-1] == "new")
    assert [end for end, _ in itertools.groupby(ends)] == ["old", "new", "old"][: 2 + ("locked" in quirks)]


def test_the_finisher_makes_the_set_whole_with_no_further_run(tmp_path):
    folders, deadline = deaths(tmp_path, "kill", "finisher"), time.monotonic() + 60
    while any(map(litter, folders)) and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not any(map(litter, folders))
    assert set(map(whole, folders)) == {"old", "new"}


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_request_to_stop_waits_for_the_swap(tmp_path, name):
    assert {whole(folder) for folder in deaths(tmp_path, name)} == {"old", "new"}


def test_a_file_that_was_edited_after_a_kill_is_kept(tmp_path):
    folder = next(each for each in deaths(tmp_path, "kill") if visible(each)["a.txt"] == "new a")
    (folder / "sub" / "b.txt").write_text("edited")
    os.utime(folder / "sub" / "b.txt", (1e9, 1e9))
    write(folder, {"e.txt": "e"}, complete=False)
    assert visible(folder) == NEW | MINE | {"sub/b.txt": "edited", "e.txt": "e"}


def test_a_half_replaced_set_is_taken_back_if_its_record_is_not_found(tmp_path):
    folder = next(each for each in deaths(tmp_path, "kill") if visible(each)["a.txt"] == "new a")
    (folder.parent / "issues").rename(folder.parent / "moved")
    with alone_in(folder):
        assert whole(folder) == "old"


def test_a_journal_reaches_nothing_outside_its_folder(tmp_path):
    left = tmp_path / "out" / ".geoplugin-run-0123abcd"
    left.mkdir(parents=True)
    (tmp_path / "mine.txt").write_text("mine")
    stamps = {"../mine.txt": None, str(tmp_path / "mine.txt"): None}
    (left / "back").write_text(json.dumps({"stamps": stamps, "retired": [], "receipt": None}))
    write(tmp_path / "out", OLD)
    assert (tmp_path / "mine.txt").exists()
    assert not left.exists()


def test_a_file_that_can_be_moved_but_not_replaced_is_replaced(tmp_path, monkeypatch):
    write(tmp_path, OLD)
    move = Path.replace

    def as_on_windows(source, target):
        if source != target and target == tmp_path / "a.txt" and target.exists():
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        return move(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    write(tmp_path, NEW)
    assert (visible(tmp_path), litter(tmp_path)) == (NEW, [])


def test_only_the_scratch_folders_of_dead_runs_are_removed(tmp_path):
    for name in (".geoplugin-old_0001/new", ".geoplugin-live0001/new", ".geoplugin-my_notes/notes"):
        (tmp_path / name).mkdir(parents=True)
    for name in (".geoplugin-old_0001", ".geoplugin-my_notes"):
        os.utime(tmp_path / name, (1e9, 1e9))

    def render(new):
        (new / "a.txt").write_text("slow")
        write(tmp_path, OLD)

    replace_set(tmp_path, render, design_id="slow", complete=True, inputs=())
    assert visible(tmp_path) == {"a.txt": "slow"}
    assert sorted(litter(tmp_path)) == [".geoplugin-live0001", ".geoplugin-my_notes"]


def test_runs_into_one_folder_at_once_leave_one_of_their_sets(tmp_path):
    sets = [{"a.txt": str(n), "sub/b.txt": str(n), f"{n}.txt": ""} for n in range(12)]
    with ThreadPoolExecutor(6) as pool:
        list(pool.map(lambda each: write(tmp_path, each), sets))
    assert visible(tmp_path) in sets
    assert not litter(tmp_path)


def test_a_folder_that_stays_taken_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(scratch, "_WAIT", 0.05)
    with alone_in(tmp_path), pytest.raises(geoplugin.InputError) as refused:
        write(tmp_path, OLD)
    assert refused.value.code == "output-locked"


def test_two_designs_cannot_take_one_issue(folder, edit):
    first = geoplugin.design(geoplugin.load_project(folder), issue="A")
    edit("loads.csv", "F1,860", "F1,850")
    second = geoplugin.design(geoplugin.load_project(folder), issue="A")
    geoplugin.write(first, only=["json"])
    geoplugin.write(first, folder / "copy", only=["json"])
    before = contents(folder)
    with pytest.raises(geoplugin.InputError) as refused:
        geoplugin.write(second, only=["json"])
    assert refused.value.code == "issue-not-recorded"
    assert contents(folder) == before


@contextmanager
def room_for(size):
    """The system refuses to let any file grow past a size, as it does on a full disk."""
    resource = pytest.importorskip("resource", reason="needs a limit on file size, which Windows lacks")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize("kind", OUTPUTS)
def test_every_writer_reports_a_full_disk(run, folder, edit, kind):
    if kind == "slopes":
        edit("project.toml", "fak = 110", "fak = 110\nc = 30\nphi = 20")
    assert run("design", folder, "--only", kind).status == 0
    edit("project.toml", "thickness = 1.5", "thickness = 2.0")
    before = contents(folder)
    design = geoplugin.design(geoplugin.load_project(folder), issue="A")
    room = max(map(len, contents(folder / "out").values())) * 3 // 4
    with room_for(room), pytest.raises(geoplugin.InputError) as refused:
        geoplugin.write(design, only=[kind])
    assert (refused.value.code, ".geoplugin" in str(refused.value)) == ("disk-full", False)
    assert contents(folder) == before


def test_the_other_commands_leave_nothing_half_written(run, folder):
    before = contents(folder)
    for words in (
        ("init", folder / "footings.csv", "--out", folder / "new"),
        ("accept", FOLDER / "culvert" / "synthetic-load-tests.csv", "--out", folder / "new"),
        ("sample", "culvert", folder / "new"),
        ("inspect", folder / "footings.csv", "--picture", folder / "plan.png"),
    ):
        with room_for(500):
            done = run(*words)
        assert done.status == 2 and done.code in ("disk-full", "file-unwritable")
        assert contents(folder) == before


def test_a_full_disk_is_seen_through_the_error_of_a_library(tmp_path):
    def render(new):
        raise RuntimeError("cannot save") from OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(geoplugin.InputError) as refused:
        replace_set(tmp_path, render, design_id="", complete=True, inputs=())
    assert refused.value.code == "disk-full"


@pytest.mark.parametrize("error", [MemoryError(), RuntimeError("std::bad_alloc")])
def test_a_lack_of_memory_is_no_fault(run, folder, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(running, "design", fail)
    done = run("design", folder)
    assert (done.status, "not enough memory" in done.err, "Traceback" in done.err) == (2, True, False)
