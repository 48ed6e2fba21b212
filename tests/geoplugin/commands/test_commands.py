import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import geoplugin

FILES = {"results.json", "quantities.csv", "treatment.ifc", "treatment.glb", "drawings/cushions.dxf"}
FILES |= {"drawings/index.dxf", "drawings.pdf", "quantities.xlsx", "report.html", "report.docx"}
FILES |= {
    f"setting-out/{name}" for name in ("points.csv", "points-pnezd.csv", "points-cass.dat", "pits.xml", "notes.txt")
}
FILES |= {"test-plan.csv", "drawings/test-plan.dxf"}


def contents(out):
    return {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}


def test_design_writes_the_set_and_says_so(run, folder):
    done = run("design", folder)
    assert done.status == 0
    assert set(contents(folder / "out")) == FILES | {".geoplugin.json"}
    assert all(Path(name).name in done.out for name in FILES)
    assert "Cushion bottom on clay" in done.out
    assert "INCOMPLETE" in done.out


def test_json_is_alone_on_standard_output_and_equals_the_file(run, folder):
    done = run("design", folder / "project.toml", "--json", "--only", "json")
    found = json.loads(done.out)
    assert found == json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))
    assert "Open: " in done.err
    assert found["foundations"][0]["pk"] == pytest.approx(860 / 2.4**2 + 30)
    assert {"cushions[1].overhang", "soils.clay.eta_d"} <= {default["key"] for default in found["defaults"]}
    assert "cushions[1].round_to" not in {default["key"] for default in found["defaults"]}


def test_a_cushion_that_cannot_pass_exits_1_says_why_and_stamps_every_output(run, folder, edit):
    edit("project.toml", "fak = 110", "fak = 20")
    edit("project.toml", "thickness = 1.5\n", "")
    done = run("design", folder)
    assert done.status == 1
    written = contents(folder / "out")
    failed = [check for check in json.loads(written["results.json"])["checks"] if not check["passed"]]
    assert {check["subject"] for check in failed if check["name"] == "cushion-bottom"} == {"F1", "F2"}
    assert all(check["advice"] and check["advice"] in done.err for check in failed)
    assert json.loads(written["results.json"])["passed"] is False
    with zipfile.ZipFile(folder / "out" / "quantities.xlsx") as book:
        written["quantities.xlsx"] = book.read("xl/sharedStrings.xml")
    with zipfile.ZipFile(folder / "out" / "report.docx") as book:
        written["report.docx"] = book.read("word/header1.xml")
    assert all(b"FAILED" in written[name] for name in FILES - {"results.json"})


@pytest.mark.parametrize(
    ("name", "old", "new", "code", "words"),
    [
        ("project.toml", "footings.csv", "footing.csv", "file-missing", ["foundations[1].file", '"footings.csv"']),
        ("project.toml", "thickness = 1.5", "thicknes = 1.5", "key-unknown", ["cushions[1].thicknes", '"thickness"']),
        ("project.toml", "fak = 110", "FAK = 110", "key-unknown", ["soils.clay.FAK", '"fak"']),
        ("project.toml", 'soil = "clay"', 'soil = "cley"', "soil-unknown", ["ground.layers[1].soil", '"clay"']),
        ("project.toml", '"gravel"', '"gravle"', "setting-invalid", ["cushions[1].material", '"gravel"']),
        ("project.toml", "thickness = 12.0", "thickness = 2.0", "profile-too-short", ["ground", "98.00"]),
        (
            "project.toml",
            "thickness = 1.5",
            "thickness = 1500",
            "value-out-of-range",
            ["cushions[1].thickness", "1500"],
        ),
        ("project.toml", "fak = 110", "fak = nan", "setting-invalid", ["soils.clay.fak", "nan"]),
        ("project.toml", "fak = 110", "fak = 110,5", "decimal-comma", ["line 16", "110,5"]),
        ("project.toml", '"gravel"', '"gravel"。', "project-syntax", ["line 20", "U+3002"]),
        ("project.toml", "[[cushions]]", "[cushions]", "setting-invalid", ["[[cushions]]"]),
        ("project.toml", "unit_weight = 18.0\nfak = 110", "fak = 110", "key-missing", ["soils.clay.unit_weight"]),
        ("project.toml", '["*"]', '["G1"]', "selection-empty", ["cushions[1].under", "G1"]),
        ("project.toml", "{ ratio = 0.5 }", "{ ratio = 0 }, { ratio = 1 }", "setting-invalid", ["cushions[1].slope"]),
        ("project.toml", "format = 1", "format = 2", "format-newer", ["format 2"]),
        ("project.toml", "original = 100.0", "original = 100.0\nfinished = 101.0", "fill-not-named", ["ground.fill"]),
        ("project.toml", '[[foundations]]\nfile = "footings.csv"', "", "foundations-missing", []),
        ("project.toml", "[loads]", '[[foundations]]\nfile = "footings.csv"\n[loads]', "foundation-repeated", ["F1"]),
        ("loads.csv", "F2,", "F3,", "load-missing", ["F2", "F3"]),
        ("footings.csv", "2.4,2.4,0,98.5,0.6\nF2", "2.4,wide,0,98.5,0.6\nF2", "number-invalid", ["row 2", "wide"]),
    ],
)
def test_bad_input_exits_2_with_file_place_and_mend_and_keeps_earlier_output(
    run, folder, edit, name, old, new, code, words
):
    run("design", folder, "--only", "json,csv")
    before = contents(folder / "out")
    edit(name, old, new)
    done = run("design", folder, "--json")
    assert (done.status, done.out, done.code) == (2, "", code)
    assert [word for word in (name, *words) if word not in done.err] == []
    assert contents(folder / "out") == before


@pytest.mark.parametrize("words", [["design", "nowhere"], ["inspect", "nowhere.ifc"], ["inspect", "plan.dwg"]])
def test_a_missing_file_is_named(run, words):
    done = run(*words)
    assert done.status == 2
    assert words[1] in done.err


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_project_saved_by_notepad_gives_the_same_result(run, folder, encoding):
    clean = json.loads(run("design", folder, "--json", "--only", "json").out)
    (folder / "tables").mkdir()
    (folder / "footings.csv").rename(folder / "tables" / "footings.csv")
    text = (folder / "project.toml").read_text(encoding="utf-8").replace('"footings.csv"', '".\\tables\\footings.csv"')
    (folder / "project.toml").write_bytes(f"# 换填垫层设计\n{text}".replace("\n", "\r\n").encode(encoding))
    assert json.loads(run("design", folder, "--json", "--only", "json").out) == clean


def test_a_locked_file_leaves_the_earlier_set_whole(run, folder, edit, monkeypatch):
    run("design", folder)
    assert {"drawings.pdf", "quantities.xlsx", "report.docx"} <= {path.name for path in (folder / "out").iterdir()}
    before, move = contents(folder / "out"), Path.replace

    def locked(source, target):
        if source == folder / "out" / "treatment.ifc":
            raise PermissionError(13, "Permission denied", str(source))
        return move(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    edit("project.toml", "thickness = 1.5", "thickness = 2.0")
    done = run("design", folder)
    assert done.status == 2
    assert "treatment.ifc" in done.err
    assert contents(folder / "out") == before


def test_only_our_own_files_are_retired_and_stale_ones_are_pointed_out(run, folder, edit):
    run("design", folder)
    (folder / "out" / "mine.txt").write_text("mine")
    (folder / "out" / "treatment.glb").write_text("edited")
    assert "drawings.pdf" not in run("design", folder, "--only", "json").err
    edit("project.toml", "thickness = 1.5", "thickness = 2.0")
    assert "drawings.pdf, cushions.dxf" in run("design", folder, "--only", "json").err

    text = (folder / "project.toml").read_text(encoding="utf-8")
    edit("project.toml", text[text.index("[[cushions]]") :], "")
    run("design", folder)
    assert set(contents(folder / "out")) == {
        "results.json",
        "quantities.csv",
        "quantities.xlsx",
        "report.html",
        "report.docx",
        "mine.txt",
        "treatment.glb",
        ".geoplugin.json",
    }


def test_an_output_never_replaces_an_input(run, folder, edit):
    (folder / "loads.csv").rename(folder / "quantities.csv")
    edit("project.toml", "loads.csv", "quantities.csv")
    assert run("design", folder, "--out", folder, "--only", "csv").status == 2
    assert (folder / "quantities.csv").read_text().startswith("mark,Fk")


def test_a_fall_runs_towards_the_named_end(folder, edit):
    edit("footings.csv", "F1,500000,3600000,2.4,2.4,0", "F1,500000,3599980,20,2.4,80")
    edit("project.toml", '"footings.csv"', '"footings.csv"\nselect = "F1"\nfall = 0.02\nfalls_to = "south"')
    (found,) = geoplugin.design(geoplugin.load_project(folder)).foundations
    assert found.gradient == pytest.approx((0.02 * 0.173648, 0.02 * 0.984808), abs=1e-7)


def test_inspect_shows_the_foundations(run, folder):
    found = json.loads(run("inspect", folder / "footings.csv", "--select", "F2", "--json").out)
    assert [(f["mark"], f["kind"], f["area"]) for f in found["foundations"]] == [("F2", "pad", pytest.approx(5.76))]
    assert "500003.500" in run("inspect", folder / "footings.csv").out


def test_sample_never_replaces_an_edited_file(run, tmp_path):
    assert run("sample", "culvert", tmp_path).status == 0
    assert run("sample", "culvert", tmp_path).status == 0
    (tmp_path / "loads.csv").write_text("mine")
    assert run("sample", "culvert", tmp_path).code == "file-exists"
    assert (tmp_path / "loads.csv").read_text() == "mine"
    misspelt = run("sample", "culvret")
    assert (misspelt.code, '"culvert"' in misspelt.err) == ("sample-unknown", True)


def test_the_command_runs_on_a_gbk_console(folder):
    words = [sys.executable, "-m", "geoplugin", "design", folder, "--only", "json"]
    done = subprocess.run(words, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "gbk"}, check=False)
    assert done.returncode == 0
    assert "某 工程" in done.stdout.decode("gbk")


def test_every_public_name_loads():
    assert [name for name in geoplugin.__all__ if getattr(geoplugin, name).__name__ != name] == []


@pytest.mark.parametrize("name", ["absent.toml", "footings.csv"])
def test_what_is_no_project_file_leads_to_init(run, folder, name):
    assert "geoplugin init" in run("design", folder / name).err


def test_loads_by_mark_come_before_the_rows_of_the_table(run, folder, edit):
    edit("project.toml", "[ground]", "[loads.marks]\nf2 = { Fk = 500 }\n\n[ground]")
    done = run("design", folder, "--only", "json", "--json")
    # pk = Fk/A + 20·d
    assert [f["pk"] for f in json.loads(done.out)["foundations"]] == pytest.approx([860 / 5.76 + 30, 500 / 5.76 + 30])
    notices = geoplugin.load_project(folder).findings.notices
    assert [(notice.subject, notice.code) for notice in notices] == [("F2", "load-overridden")]
