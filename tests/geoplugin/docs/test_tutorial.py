"""The tutorial, followed block by block as a reader would."""

import json
import re

import pytest
from pypdf import PdfReader

from tests.support.doc_pages import blocks, commands

pytestmark = pytest.mark.slow


def with_tables(text, block):
    """A project file in which the tables of a block replace those of the same name."""
    headers = set(re.findall(r"(?m)^\[\S+\]", block))
    tables = re.split(r"(?m)^(?=\[)", text)
    return "".join(table for table in tables if table.split()[0] not in headers) + "\n" + block


def missing(shown, printed):
    printed = " ".join(printed.split())
    return [line for line in shown.splitlines() if " ".join(line.split()) not in printed]


def test_the_tutorial_from_start_to_end(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    project, out = tmp_path / "job" / "project.toml", tmp_path / "job" / "out"
    printed, failed = "", []
    for language, code in blocks("docs/tutorial.md"):
        if language == "sh":
            done = [run(*words) for words in commands(code)]
            assert len(done) == len(code.splitlines())
            assert [each.status for each in done] == [int("FAILED" in each.out + each.err) for each in done], done
            printed = "".join(each.out + each.err for each in done)
            failed += re.findall(r"(?m)^Failed: .*", printed)
        elif language == "toml":
            project.write_text(with_tables(project.read_text(encoding="utf-8"), code), encoding="utf-8")
        else:
            source = printed if language == "text" else (out / "setting-out" / "changes.csv").read_text("utf-8")
            assert missing(code, source) == []

    # What the prose says.
    assert failed and all(re.search("ettlement: |Tilt: |Slope of the floor: ", line) for line in failed)
    results = json.loads((out / "results.json").read_text(encoding="utf-8"))
    assert len({item["subject"] for item in results["waivers"][0]["covered"]}) == 21
    counts = {group["foundation"]: group["count"] for group in results["pile_groups"]}
    assert counts["B7"] == 5
    changes = (out / "setting-out" / "changes.csv").read_text(encoding="utf-8")
    assert set(re.findall(r"(?m)^\w+,([^,/]+)", changes)) == {"B7"}
    assert "Clouds mark what has changed" in PdfReader(out / "drawings.pdf").pages[0].extract_text()
    for name in ("plan.png", "job/project.issues/002.json", "job/out/test-plan.csv", "job/acceptance/acceptance.pdf"):
        assert (tmp_path / name).is_file()
