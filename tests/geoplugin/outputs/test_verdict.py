"""The verdict of a design, read back from every output."""

import ast
import json
import re
import shutil
import struct
from pathlib import Path
from xml.etree import ElementTree

import docx
import ezdxf
import ifcopenshell
import pytest
from ifcopenshell.util.element import get_psets
from lxml import html
from python_calamine import CalamineWorkbook

import geoplugin
from calc.core.check_names import CHECKS, TITLES
from calc.core.checks import Findings, NotMade
from calc.core.verdict import stamp
from geometry.drafting.drawing import Heading
from geometry.georeference import MapConversion
from geometry.sheets.index import index_sheet
from geoplugin.hosts.engine import scene
from geoplugin.language import translator
from tests.support.doc_pages import quoted, rows, sections
from tests.support.output_readers import table
from tests.support.paths import FILES, ROOT
from tests.support.reports import docx_tables, docx_texts, html_tables, main_of
from tests.support.sheet_tools import overlapping_texts, pdf_texts, saved, texts

PROJECT = """format = 1
name = "Two pads"
[[foundations]]
file = "footings.csv"
[loads]
pressure = 170
[ground]
original = 100.0
layers = [{ soil = "clay", thickness = 40.0 }]
[soils.clay]
unit_weight = 18.0
fak = 160
qs = 25
qp = 300
Es = 12.0
[[piles]]
under = "F1"
fcu = 6000
count = 4
diameter = 0.6
length = 8
"""
FOOTINGS = "mark,easting,northing,length,width,base_level,thickness\nF1,0,0,3.6,3.6,98.5,0.6\nF2,8,0,3,3,98.5,0.6\n"
REASON = "=1+1 <b>&amp; [/i] {name} 第6节"
WITHOUT_ES = PROJECT.replace("Es = 12.0\n", "")


def waiver(check="settlement", under='"*"', reason=REASON):
    return f'[[waivers]]\ncheck = "{check}"\nunder = {under}\nreason = "{reason}"\n'


JOBS = {
    "failed": (WITHOUT_ES.replace("pressure = 170", "pressure = 400"), "failed"),
    "incomplete": (WITHOUT_ES, "incomplete"),
    "waived": (WITHOUT_ES + waiver(), "passed"),
    "passed": (PROJECT, "passed"),
}


def put(folder, project):
    (folder / "project.toml").write_text(project, encoding="utf-8")
    (folder / "footings.csv").write_text(FOOTINGS, encoding="utf-8")
    return folder


def designed(folder, project, **options):
    return geoplugin.design(geoplugin.load_project(put(folder, project)), **options)


def results(out):
    return json.loads((out / "results.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The folder of each job's whole set."""
    folders = {}
    for name, (project, _) in JOBS.items():
        folders[name] = tmp_path_factory.mktemp(name) / "out"
        geoplugin.write(designed(folders[name].parent, project))
    return folders


def stamps(out):
    """The text of each place that carries the whole stamp."""
    found = {"results.json": results(out)["stamp"]}
    found["quantities.csv"] = next(r["description"] for r in table(out / "quantities.csv") if r["line"] == "verdict")
    book = CalamineWorkbook.from_path(out / "quantities.xlsx")
    found |= {f"xlsx {name}": book.get_sheet_by_name(name).to_python()[2][0] for name in book.sheet_names}
    found["notes.txt"] = (out / "setting-out" / "notes.txt").read_text(encoding="utf-8-sig").splitlines()[1]
    model = ifcopenshell.open(str(out / "treatment.ifc"))
    for each in (*model.by_type("IfcProject"), *model.by_type("IfcElement")):
        found[f"ifc {each.GlobalId}"] = get_psets(each)["Geoplugin_Design"]["DesignStatus"]
    glb = (out / "treatment.glb").read_bytes()
    found["glb"] = json.loads(glb[20 : 20 + struct.unpack_from("<I", glb, 12)[0]])["scenes"][0]["extras"]["status"]
    for path in (out / "drawings").iterdir():
        for page in (page for page in ezdxf.readfile(path).layouts if page.is_any_paperspace):
            (block,) = page.query('INSERT[name=="GEO-TITLE"]')
            words = [block.get_attrib_text("STATUS"), *(text.dxf.text for text in page.query("TEXT"))]
            found[f"dxf {page.name}"] = " ".join(words)
    found |= {f"pdf {number}": text for number, text in enumerate(pdf_texts(out / "drawings.pdf"))}
    found["html"] = html.parse(out / "report.html").find(".//thead").text_content()
    found["docx"] = docx.Document(out / "report.docx").sections[0].header.paragraphs[0].text
    return found


@pytest.mark.slow
@pytest.mark.parametrize("job", JOBS)
def test_every_output_has_the_stamp_of_its_verdict_and_no_other(written, job):
    out, verdict = written[job], JOBS[job][1]
    assert (results(out)["verdict"], results(out)["passed"]) == (verdict, verdict != "failed")
    found = stamps(out)
    assert {name.split()[0] for name in found} >= {"xlsx", "ifc", "dxf", "pdf"}
    words = {name: set(re.findall("PASSED|FAILED|INCOMPLETE", text)) for name, text in found.items()}
    assert words == {name: {verdict.upper()} for name in found}
    status = {row["status"] for name in ("quantities.csv", "setting-out/points.csv") for row in table(out / name)}
    status |= {row["design checks"] for row in table(out / "test-plan.csv")}
    assert status == {"passed" if verdict == "passed" else verdict.upper()}
    for path in (out / "drawings").iterdir():
        assert overlapping_texts(ezdxf.readfile(path)) == []


@pytest.mark.slow
def test_every_stamp_of_an_incomplete_set_says_what_is_open_and_what_closes_it(written):
    out = written["incomplete"]
    assert {(item["name"], item["key"]) for item in results(out)["not_made"] if not item["quantity"]} == {
        ("settlement", "soils.clay.Es")
    }
    assert [
        name for name, text in stamps(out).items() if not ("Settlement (2)" in text and "soils.clay.Es" in text)
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("job", "verdicts"),
    [
        ("failed", {"FAILED"}),
        ("incomplete", {"INCOMPLETE"}),
        ("waived", {"passed; 1 waived"}),
        ("passed", {"passed"}),
    ],
)
@pytest.mark.parametrize("tables", [html_tables, docx_tables])
def test_the_book_gives_each_foundation_its_verdict(written, job, verdicts, tables):
    listed = [row for _, found in tables(written[job]) for row in found if "Not made" in row]
    assert ([row["Mark"] for row in listed], {row["Verdict"] for row in listed}) == (["F1", "F2"], verdicts)


@pytest.mark.slow
def test_a_waiver_is_counted_on_every_stamp_and_its_reason_stays_text(written):
    out = written["waived"]
    found = results(out)
    (listed,) = found["waivers"]
    assert (listed["check"], listed["under"], listed["reason"]) == ("settlement", ["*"], REASON)
    assert {(item["subject"], item["name"]) for item in listed["covered"]} == {
        ("F1", "settlement"),
        ("F2", "settlement"),
    }
    assert [item for item in found["not_made"] if not item["quantity"]] == []
    assert "settlement-not-made" not in {notice["code"] for notice in found["notices"]}
    stamped = stamps(out)
    assert [name for name, text in stamped.items() if "2 waived" not in text] == []
    notes = CalamineWorkbook.from_path(out / "quantities.xlsx").get_sheet_by_name("Notes").to_python()
    places = {name: text for name, text in stamped.items() if name.startswith(("ifc", "glb", "dxf GN-01"))} | {
        "csv": " ".join(row["description"] for row in table(out / "quantities.csv")),
        "xlsx": " ".join(row[2] for row in notes),
        "notes.txt": (out / "setting-out" / "notes.txt").read_text(encoding="utf-8-sig"),
        "html": main_of(out).text_content(),
        "docx": " ".join(docx_texts(out)),
    }
    assert [name for name, text in places.items() if REASON not in text] == []


@pytest.mark.parametrize("job", JOBS)
def test_a_plugin_of_the_first_release_shows_green_only_for_a_pass(tmp_path, job):
    project, verdict = JOBS[job]
    found = scene.outcome(designed(tmp_path, project), MapConversion(), {})
    assert (set(found), found["passed"]) == (
        {"passed", "verdict", "failures", "warnings", "volumes"},
        verdict == "passed",
    )


def test_the_pit_surfaces_carry_the_stamp(run, folder):
    run("design", folder, "--only", "json,setting-out")
    stamped = ElementTree.parse(folder / "out" / "setting-out" / "pits.xml").find("{*}Project").get("desc")
    assert stamped.startswith("INCOMPLETE") and stamped == results(folder / "out")["stamp"]


@pytest.mark.parametrize(
    ("job", "plain", "strict"), [("failed", 1, 1), ("incomplete", 0, 1), ("waived", 0, 0), ("passed", 0, 0)]
)
def test_the_exit_status_and_the_issue(run, tmp_path, job, plain, strict):
    project, verdict = JOBS[job]
    for name, words, status in (("plain", (), plain), ("strict", ("--strict",), strict)):
        (folder := tmp_path / name).mkdir()
        done = run("design", put(folder, project), "--only", "json", "--issue", "A", *words)
        assert (done.status, set(re.findall("PASSED|FAILED|INCOMPLETE", done.out))) == (status, {verdict.upper()})
        records = [json.loads(path.read_bytes()) for path in folder.glob("*.issues/*")]
        found = results(folder / "out")
        assert [(r["outcome"], r["verdict"]) for r in records] == ([] if status else [(verdict, found["stamp"])])
        assert ("not-issued" in {notice["code"] for notice in found["notices"]}) == bool(status)


def test_open_checks_are_shown_however_many_warnings_there_are(run, tmp_path):
    unused = "".join(waiver(check, '"F1"') for check in CHECKS if check != "settlement")
    lines = run(
        "design", put(tmp_path, WITHOUT_ES + unused * 2 + waiver(under='"F1"')), "--only", "json"
    ).err.splitlines()
    assert len(results(tmp_path / "out")["warnings"]) > sum(line.startswith("Warning") for line in lines) > 40
    assert [line for line in lines if line.startswith("Open: F2") and "soils.clay.Es" in line]
    assert [line for line in lines if line.startswith("Waived") and REASON in line]


@pytest.mark.slow
def test_notices_are_the_warnings_with_codes_and_chinese(written):
    found = results(written["incomplete"])
    lines = [": ".join(filter(None, (", ".join(each["subjects"]), each["text"]))) for each in found["notices"]]
    assert lines == found["warnings"]
    assert all(each["code"] for each in found["notices"])
    (unmade,) = [each for each in found["notices"] if each["code"] == "settlement-not-made"]
    assert unmade["subjects"] == ["F1", "F2"] and "沉降" in unmade["text_zh"]


def test_a_quantity_that_is_not_measured_has_no_part_in_the_verdict(tmp_path):
    graded = PROJECT.replace("original = 100.0", "original = 100.1\nfinished = 100.0")
    design = designed(tmp_path, graded)
    assert ([item.name for item in design.not_made], design.verdict) == (["grading"], "passed")


def test_a_failed_check_cannot_be_waived(tmp_path):
    design = designed(tmp_path, JOBS["failed"][0] + waiver("base-pressure", '"F2"'))
    assert design.verdict == "failed"
    assert [each.subjects for each in design.notices if each.code == "waiver-of-failed-check"] == [("F2",)]


def test_a_waiver_covers_only_what_it_names(tmp_path):
    design = designed(
        tmp_path, WITHOUT_ES + waiver("Ｓettlement ", '"f1"') + waiver("uplift", '["clay", "footings.csv"]')
    )
    assert (design.verdict, {item.subject for item in design.not_made}) == ("incomplete", {"F2"})
    assert [each.subjects for each in design.notices if each.code == "waiver-unused"] == [("waivers[2]",)]


@pytest.mark.parametrize(
    ("added", "place", "code", "named"),
    [
        (waiver(reason=""), "waivers[2].reason", "waiver-reason-missing", "settlement"),
        (waiver(reason=" \\u3000\\u200b\\n"), "waivers[2].reason", "waiver-reason-missing", "settlement"),
        ('[[waivers]]\ncheck = "tilt"\n', "waivers[2].reason", "waiver-reason-missing", "tilt"),
        (waiver("setlement"), "waivers[2].check", "waiver-check-unknown", '"settlement"'),
        (waiver("grading"), "waivers[2].check", "waiver-check-unknown", '"grading"'),
        (waiver(under='["F1", "F22"]'), "waivers[2].under", "waiver-fits-nothing", '"F22"'),
    ],
)
def test_a_bad_waiver_is_refused_by_name(tmp_path, added, place, code, named):
    with pytest.raises(geoplugin.InputError) as refused:
        designed(tmp_path, WITHOUT_ES + waiver("uplift") + added)
    error = refused.value
    assert (Path(error.file).name, error.place, error.code) == ("project.toml", place, code)
    assert named in str(error)


@pytest.mark.parametrize(
    ("issued", "later"),
    [
        (WITHOUT_ES, WITHOUT_ES + waiver()),
        (WITHOUT_ES + waiver(), WITHOUT_ES + waiver(reason="Another report")),
        (WITHOUT_ES + waiver(under='"F1"'), WITHOUT_ES + waiver(under='"F2"')),
    ],
)
def test_another_verdict_or_waiver_is_not_the_issued_design(tmp_path, issued, later):
    geoplugin.write(designed(tmp_path, issued, issue="A"), only=["json"])
    assert designed(tmp_path, issued).revision.summary()["name"] == "A"
    geoplugin.write(designed(tmp_path, later), only=["json", "setting-out"])
    assert results(tmp_path / "out")["revision"]["name"] == "A+"
    assert [row["kind"] for row in table(tmp_path / "out" / "setting-out" / "changes.csv")] == ["verdict"]


def test_what_the_first_release_issued_as_passed_is_changed_if_it_is_now_incomplete(folder):
    (folder / "project.issues").mkdir()
    shutil.copy(FILES / "issue-format-1.json", folder / "project.issues" / "002.json")
    design = geoplugin.design(geoplugin.load_project(folder))
    assert (design.verdict, design.revision.name, design.revision.verdict_changed) == ("incomplete", "B+", True)


@pytest.mark.parametrize("language", ["en", "zh"])
def test_a_stamp_with_thousands_of_open_checks_fits_a_sheet(language):
    unmade = [
        NotMade(f"J{n}", name, "Why.", key=f"soils.{'粉质黏土' * 20}{n % 3}.Es" * bool(n % 7))
        for name in CHECKS
        for n in range(100)
    ]
    findings, translate = Findings(not_made=tuple(unmade)), translator(language)
    assert len(translate(stamp(findings))) < 700
    heading = Heading(project="Job", findings=findings, translate=translate)
    assert heading.stamp.height < 100
    document = saved(index_sheet(heading, [], [], []))
    assert set(heading.stamp.lines) <= set(texts(document))
    assert overlapping_texts(document) == []


def names_in(node):
    """The words that an expression can come to, as far as they are written in it."""
    if isinstance(node, ast.IfExp):
        return names_in(node.body) | names_in(node.orelse)
    return {node.value} if isinstance(node, ast.Constant) else set()


def test_every_check_in_the_source_can_be_waived_by_name_and_has_a_title():
    """Field tests have checks of their own, which are no part of a design."""
    used = set()
    for path in (path for package in ("calc", "geometry", "geoplugin") for path in (ROOT / package).rglob("*.py")):
        tree = ast.parse(path.read_text(encoding="utf-8"))
        if "acceptance" in path.parts:
            continue
        calls = [node for node in ast.walk(tree) if isinstance(node, ast.Call)]
        for call in calls:
            given = {each.arg: each.value for each in call.keywords}
            if getattr(call.func, "id", "") in ("Check", "NotMade") and "quantity" not in given:
                name = given.get("name") or call.args[1]
                used |= names_in(name) if not isinstance(name, ast.Name) else words_given_to(name.id, tree)
    assert {"settlement", "tilt", "cushion-bottom", "overhang", "slope-stability"} <= used
    assert used - set(CHECKS) == set()
    assert sorted(TITLES) == sorted(CHECKS)


def test_the_manual_lists_every_check():
    assert [name for row in rows(sections("docs/verdict.md")["Names of checks"]) for name in quoted(row[1])] == [
        *CHECKS
    ]


def words_given_to(variable, tree):
    """Those that a module assigns to a variable, loops it over, or passes to a function for it."""
    found, functions = set(), {}
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and variable in (arguments := [each.arg for each in node.args.args]):
            functions[node.name] = arguments.index(variable)
        elif isinstance(node, ast.Assign):
            target, value = node.targets[0], node.value
            pairs = zip(getattr(target, "elts", [target]), getattr(value, "elts", [value]), strict=False)
            found |= {word for each, given in pairs if getattr(each, "id", "") == variable for word in names_in(given)}
        elif isinstance(node, ast.For | ast.comprehension) and getattr(node.target, "id", "") == variable:
            found |= {word for each in getattr(node.iter, "elts", ()) for word in names_in(each)}
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        if (at := functions.get(getattr(call.func, "id", ""))) is not None and at < len(call.args):
            found |= names_in(call.args[at])
    return found
