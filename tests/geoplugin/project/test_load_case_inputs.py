"""Load cases from a table or the project file, through to what each output says of them."""

import json

import pytest

import geoplugin
from geoplugin.outputs.results import results
from tests.support.codes import refused
from tests.support.reports import by_hand, html_tables

PROJECT = """format = 1
name = "Cases"

[[foundations]]
file = "footings.csv"

[ground]
original = 100.0
layers = [{ soil = "clay", thickness = 20.0 }]

[soils.clay]
unit_weight = 20.0
fak = 200
Es = 9

[loads]
file = "loads.csv"
"""
FOOTINGS = """mark,easting,northing,length,width,rotation,base_level,thickness
J1,500000,3600000,3,3,0,98.5,0.6
J2,500008,3600000,3,3,0,98.5,0.6
"""
TABLE = """mark,case,Fk,My
J1,gravity,1350,90
J2,gravity,1080,
J1,wind,630,720
j1,Long,900,
J2,long,720,
"""
LONG = 'quasi_permanent = "long"\n'
TYPED = """[loads.marks.J1.cases]
gravity = { Fk = 1350, My = 90 }
wind = { Fk = 630, My = 720 }
Long = { Fk = 900 }
"""


@pytest.fixture
def job(tmp_path):
    def written(table=TABLE, more=LONG):
        for name, text in (("project.toml", PROJECT + more), ("footings.csv", FOOTINGS), ("loads.csv", table)):
            (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path

    return written


def designed(folder):
    return geoplugin.design(geoplugin.load_project(folder))


def cases_of(design, mark="J1"):
    return {check.name: check.case for check in design.checks if check.subject == mark}


def subjects(design, code):
    return [subject for notice in design.notices if notice.code == code for subject in notice.subjects]


@pytest.mark.parametrize(
    ("table", "more"),
    [
        (TABLE, LONG),
        (TABLE.replace("mark,case,Fk", "编号,工况,轴力"), LONG),
        (TABLE.replace("case", "组合"), LONG + 'standard = ["grav*", "WIND"]'),
        (TABLE.replace("1350", "5000").replace("long", "Long") + "J1,snow,6000,\n", LONG + TYPED),
    ],
)
def test_the_results_list_the_cases_and_each_check_names_its_own(job, table, more):
    design = designed(job(table, more))
    first, second = results(design)["foundations"]
    assert (first["pk"], second["pk"]) == pytest.approx((1350 / 9 + 30, 1080 / 9 + 30))
    assert [(c["name"], c["My"], c["pk"], c["bearing"], c["settlement"]) for c in first["cases"]] == [
        ("gravity", 90, pytest.approx(180), True, False),
        ("wind", 720, pytest.approx(100), True, False),
        ("Long", 0, pytest.approx(130), False, True),
    ]
    named = {check["name"]: check["case"] for check in results(design)["checks"] if check["subject"] == "J1"}
    assert named == {
        "base-pressure": "gravity",
        "edge-pressure": "wind",
        "overturning": "wind",
        "settlement": "Long",
        "tilt": "Long",
    }


def test_a_case_keeps_its_first_spelling(job):
    assert cases_of(designed(job()), "J1 – J2") == {"differential-settlement": "Long"}


def test_standard_leaves_the_other_cases_out_and_says_so(job):
    design = designed(job(more=LONG + 'standard = "gravity"'))
    assert cases_of(design)["edge-pressure"] == "gravity"
    assert [notice.text for notice in design.notices if notice.code == "load-cases-unused"] == [
        "These load cases are not used: wind."
    ]


def test_a_mark_without_the_quasi_permanent_case_settles_under_its_heaviest(job):
    design = designed(job(TABLE.replace("J2,long,720,", "J2,wind,700,")))
    assert cases_of(design, "J2")["settlement"] == "gravity"
    assert subjects(design, "quasi-permanent-missing") == ["J2"]


def test_an_Fq_on_any_row_serves_the_whole_mark(job):
    design = designed(job("mark,case,Fk,Fq\nJ1,gravity,1350,\nJ1,wind,630,900\nJ2,,1080,720\n", more=""))
    assert design.settlements == pytest.approx(designed(job()).settlements)
    assert not design.not_made


def test_a_quasi_permanent_case_heavier_than_all_others_leaves_the_reading_open(job):
    design = designed(job(TABLE.replace("J2,long,720", "J2,long,1100")))
    assert [(item.subject, item.name) for item in design.not_made] == [("J2", "input-reading")]


@pytest.mark.parametrize(
    ("table", "more", "expected"),
    [
        (TABLE, 'quasi_permanent = "lang"', 'load-case-unknown: loads.quasi_permanent; "lang"; Did you mean "Long"'),
        (TABLE, 'standard = ["gravity", "snow"]', 'load-case-unknown: loads.standard; "snow"'),
        ("mark,Fk\nJ1,900\nJ2,900\n", LONG, 'load-case-unknown: "long"; column "case"'),
        (TABLE + "J1,WIND,700,\n", LONG, "name-repeated: row 7; J1; WIND; row 4"),
        (TABLE, LONG + TYPED + "WIND = { Fk = 5 }", "name-repeated: loads.marks.J1.cases; WIND"),
        (TABLE + "J2,,700,\n", LONG, "cell-blank: row 7; J2"),
        (TABLE.replace("J2,gravity,1080,\n", ""), LONG, "load-case-missing: loads.csv; row 5; J2"),
        (TABLE, 'standard = "wind"', "load-case-missing: J2; gravity, Long"),
        (TABLE, LONG + "[loads.marks.J2.cases]\nlong = { Fk = 700 }", "load-case-missing: project.toml; J2"),
        (TABLE, LONG + "[loads.marks.J1]\nFq = 900\n" + TYPED, "load-ambiguous: J1; Fq"),
        (TABLE, LONG + "[loads.marks.J1]\nMy = 9\n" + TYPED, "setting-invalid: loads.marks.J1"),
        (TABLE, LONG + "[loads.marks.J1]\nMy = 9\n", "key-missing: loads.marks.J1.Fk"),
        (TABLE, LONG + "[loads.marks.J1.cases.wind]\nMy = 9\n", "key-missing: loads.marks.J1.cases.wind.Fk"),
    ],
)
def test_cases_that_cannot_be_used_are_refused_by_name(job, table, more, expected):
    with refused(expected):
        geoplugin.load_project(job(table, more))


@pytest.mark.parametrize(
    "names", [("Dead", "Live"), ("恒载", "活载"), ("D", "L"), ("ULS1", "SLS1"), ("基本组合", "标准组合")]
)
def test_actions_and_factored_loads_are_not_taken_for_combinations_unasked(job, names):
    table = TABLE.replace("gravity", names[0]).replace("wind", names[1])
    with refused("load-case-not-standard: row 2; J1", names[0]):
        geoplugin.load_project(job(table))
    design = designed(job(table, LONG + f"standard = {json.dumps(names)}"))
    assert cases_of(design)["edge-pressure"] == names[1]


@pytest.mark.parametrize("several", [True, False])
def test_the_terminal_sheets_and_report_name_the_case_only_where_there_are_several(job, run, several):
    folder = job() if several else job("mark,case,Fk,My\nJ1,wind,630,720\nJ2,wind,900,\n", more="")
    done = run("design", folder, "--only", "dxf,html")
    assert done.status == 1
    assert ("J1: Edge pressure (case wind): 285.71" in done.err) == several
    assert ("(case wind)" in (folder / "out/drawings/settlement.dxf").read_text(encoding="utf-8")) == several
    tables = html_tables(folder / "out")
    assert any(row.get("Check") == "Edge pressure (case wind)" for _, rows in tables for row in rows) == several
    assert ("Load case" in dict(tables)["Loads"][0]) == several


def test_the_report_works_the_pressures_of_the_case_that_governs(job, run):
    run("design", folder := job(), "--only", "html")
    (steps,) = [rows for caption, rows in html_tables(folder / "out") if caption.endswith("(case wind)")]
    worked = {row["Term"]: by_hand(row["Numbers"]) for row in steps if row["Term"] in ("Base pressure", "Eccentricity")}
    assert worked == pytest.approx({"Base pressure": 100, "Eccentricity": 0.8})
