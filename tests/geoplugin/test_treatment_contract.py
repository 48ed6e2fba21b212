"""What every registered treatment must do, from its settings to its bill and its acceptance.

A new treatment needs a row in `JOBS`. Its figures are worked by hand from the project file.
"""

import csv
import json
import math
import re
import runpy
import sys
import threading
import tomllib
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import ezdxf
import pytest

import geoplugin
from geometry.georeference import MapConversion
from geoplugin.commands import accepting
from geoplugin.hosts.engine.form import form_rows
from geoplugin.hosts.engine.scene import scene
from geoplugin.language import translator
from geoplugin.quantities.bill import bill_lines
from geoplugin.treatments.columns import ColumnTreatment
from geoplugin.treatments.registry import TREATMENTS
from tests.support.ifc_tools import solids_read_back, validation_errors
from tests.support.output_readers import table
from tests.support.paths import ROOT
from tests.support.reports import main_of
from tests.support.sites import frustum

pytestmark = pytest.mark.slow

FOOTINGS = "mark,easting,northing,length,width,base_level,thickness\nA,0,0,3,3,-1.5,0.6\nB,12,0,3,3,-1.5,0.6\n"
CHANGED = """mark,easting,northing,length,width,base_level,thickness,rotation
0,-30,0,3,3,-1.5,0.6,0
A,0,0,3.00001,3,-1.5,0.6,90
B,12,0,3,3,-1.5,0.6,0
"""
"""One more footing, and A turned on the spot. With it, any fill is made wider."""
COMMON = """
foundations = [{ file = "footings.csv" }]
loads.pressure = 130
acceptance = { compaction_gain = 0.5, grouting_gain = 1.5, area_per_sounding = 1000 }
soils."岩" = { unit_weight = 24, fak = 1000, qs = 80, qp = 1000, rock = true }
soils."土" = { unit_weight = 17.5, fak = 90, Es = 4, qs = 15, qp = 100, c = 12, phi = 8.8, kind = "soft-clay" }
"""
SOFT = 'ground = { original = 0.0, layers = [{ soil = "土", thickness = 6.7 }, { soil = "岩", thickness = 10 }] }\n'
FILL = """
soils."填" = { unit_weight = 20, fak = 90, Es = 4, kind = "gravel" }
[ground]
original = -7.5
finished = 0.0
fill = "填"
fill_settled = true
boundary = { outline = [[-9.0, -9.0], [21.0, -9.0], [21.0, 9.0], [-9.0, 9.0]] }
layers = [{ soil = "岩", thickness = 10 }]
"""
RATE = 70.0


@dataclass(frozen=True)
class Job:
    text: str
    results: str
    """Its key of results.json."""
    drawing: str
    layer: str
    bill: dict
    """By edition: the code of its item, its quantity, and what that costs at `RATE`."""


def priced(code_2013, code_2024, quantity):
    return {2013: (code_2013, quantity, RATE * quantity), 2024: (code_2024, quantity, RATE * quantity)}


def piles(method, fcu, drawing, layer, code_2013, code_2024):
    """Eight piles of 0.6 m, and 5 m long. The rate is that of a metre, whatever the bill measures."""
    text = (
        f'piles = [{{ under = "*", method = "{method}", fcu = {fcu}, count = 4, diameter = 0.6, length = 5 }}]\n'
        f"levelling.catalogue = [{{ diameter = 0.6, longest = 20, rate = {RATE} }}]\n"
    )
    in_2024 = 40 if method == "djp" else 40 * math.pi * 0.3**2
    bill = {2013: (code_2013, 40, 40 * RATE), 2024: (code_2024, in_2024, 40 * RATE)}
    return Job(SOFT + text, "pile_groups", drawing, layer, bill)


PIERS = 8 * math.pi * 5 / 3 * (0.7**2 + 0.7 * 0.5 + 0.5**2)
JOBS = {
    "Dynamic compaction": Job(
        f"bill.rates.compaction = {{ 4000 = {RATE} }}\n{FILL}[compaction]\nfak = 200\nEs = 15\n",
        "compaction",
        "tamping-points",
        "GEO-TAMPING-PASS-1",
        priced("010201004", "010201003", 30 * 18),
    ),
    "Grouting": Job(
        f"bill.rates.grouting = {RATE}\n{FILL}[grouting]\n"
        "deeper_than = 5\nfrom_depth = 0\ntake = 0.1\nfak = 200\nEs = 15\n",
        "grouting",
        "grouting",
        "GEO-GROUTING-HOLE",
        priced("010201016", "010201009", 30 * 18 * 7.5),
    ),
    "DJP piles": piles("djp", 6000, "piles", "GEO-PILE", "010201012", "010201008"),
    "CFG piles": piles("cfg", 15000, "cfg-piles", "GEO-CFG", "010201008", "010201006"),
    "Cement-mixing piles": piles("mixing", 4000, "mixing-piles", "GEO-MIXING", "010201009", "010201007"),
    "Replacement piers": Job(
        f"{SOFT}bill.rates.piers = {RATE}\n"
        'piers = [{ under = "*", count = 4, top_radius = 0.7, toe_radius = 0.5, length = 5, bedding = 0.2 }]\n',
        "pier_groups",
        "piers",
        "GEO-PIER",
        {2013: ("010201015", 40, RATE * PIERS), 2024: ("010201005", PIERS, RATE * PIERS)},
    ),
    # Each pad has 2 × 2 columns under it, and a guard row round those.
    "Stone columns": Job(
        f"{SOFT}bill.rates.stone_columns = {RATE}\n"
        'stone_columns = [{ under = "*", spacing = 1.5, length = 4, stress_ratio = 3, pattern = "square" }]\n',
        "stone_column_groups",
        "stone-columns",
        "GEO-STONE",
        priced("010201006", "010201005", 2 * 16 * 4 * math.pi * 0.4**2),
    ),
    # Sides at 1:1.5, on a bottom of 5.4 m square.
    "Replacement cushions": Job(
        f"{SOFT}bill.rates.cushion = {{ gravel = {RATE} }}\n"
        '[[cushions]]\nunder = "*"\nmaterial = "gravel"\nfak = 250\nEs = 30\nthickness = 1.4\n'
        "bottom_width = 5.4\nbottom_length = 5.4\nslope = [{ ratio = 1.5 }]\n",
        "cushions",
        "cushions",
        "GEO-PIT-CORNER",
        priced("010201001", "010201001", 2 * frustum(5.4, 5.4, 1.4, 1.5)),
    ),
}


class Run:
    """One job, designed and written once in each language."""

    def __init__(self, treatment, folder):
        self.treatment, self.job, self.folder = treatment, JOBS[treatment.title], folder
        self.design = self.designed("en")
        self.out = folder / "en" / "out"
        geoplugin.write(self.design, only="json,csv,setting-out,dxf,html")

    def designed(self, name, first="", *, changed=False, issue=None):
        folder = self.folder / name
        folder.mkdir(exist_ok=True)
        (folder / "footings.csv").write_text(CHANGED if changed else FOOTINGS)
        text = f'format = 1\nname = "工程"\n{first}\n{COMMON}{self.job.text}'
        text = text.replace("[-9.0,", "[-39.0,") if changed else text
        (folder / "project.toml").write_text(text, encoding="utf-8")
        return geoplugin.design(geoplugin.load_project(folder), issue=issue)

    @cached_property
    def solids(self):
        return [each for each in self.design.elements if each.work in self.treatment.works and each.volume]


@pytest.fixture(scope="module", params=TREATMENTS, ids=lambda each: each.title.replace(" ", "-"))
def case(request, tmp_path_factory):
    return Run(request.param, tmp_path_factory.mktemp("job"))


def drawn_texts(path):
    drawing = ezdxf.readfile(path)
    texts = [each for block in drawing.blocks for each in block.query("TEXT MTEXT ATTRIB")]
    return [each.plain_text() for each in texts]


def test_no_job_is_for_a_treatment_that_is_gone():
    assert sorted(JOBS) == sorted(each.title for each in TREATMENTS)


def test_it_alone_is_designed_and_passes(case):
    assert [each for each in TREATMENTS if each.is_in(case.design.scheme)] == [case.treatment]
    assert (case.design.verdict, case.design.not_made) == ("passed", ())
    header, rows = case.treatment.summary(case.design)
    assert rows and {len(row) for row in rows} == {len(header)}


def test_the_results_hold_it_and_the_keys_of_all_the_others(case):
    results = json.loads((case.out / "results.json").read_text(encoding="utf-8"))
    assert results[case.job.results]
    assert {job.results for job in JOBS.values()} <= results.keys()
    wanted = case.treatment.key if case.treatment.under_footings else "none"
    assert [each["treatment"] for each in results["foundations"]] == [wanted] * 2


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_its_solids_read_back_with_the_volumes_of_the_take_off(case, tmp_path, schema):
    geoplugin.write(case.design, tmp_path, only="ifc", ifc_schema=schema)
    assert validation_errors(tmp_path / "treatment.ifc", rules=False) == []
    meshes = solids_read_back(tmp_path / "treatment.ifc")
    listed = {row["GlobalId"]: row["quantity"] for row in table(case.out / "quantities.csv")}
    assert case.solids
    for element in case.solids:
        assert meshes[element.id].volume == pytest.approx(float(listed[element.id]), rel=1e-4, abs=6e-4)
    if isinstance(case.treatment, ColumnTreatment):
        measured = sum(meshes[element.id].volume for element in case.solids)
        assert measured == pytest.approx(getattr(case.design.quantities, case.treatment.key), rel=1e-4)
        assert measured == pytest.approx(sum(group.volume for group in case.design.column_groups), rel=1e-4)


def test_it_has_a_sheet_a_layer_and_general_notes(case):
    drawing = ezdxf.readfile(case.out / "drawings" / f"{case.job.drawing}.dxf")
    assert not drawing.audit().has_errors
    assert drawing.modelspace().query(f'INSERT[layer=="{case.job.layer}"]')
    notes = "".join(drawn_texts(case.out / "drawings" / "index.dxf")).replace(" ", "")
    specifications = list(case.treatment.specifications(case.design))
    assert specifications
    for each in specifications:
        assert each.clauses and each.steps and each.tests
        assert [text for text in (*each.steps, *each.tests) if text.replace(" ", "") not in notes] == []


def test_it_has_a_chapter_of_the_report(case):
    chapter = case.treatment.chapter(case.design)
    assert chapter.blocks
    assert any(chapter.title in heading.text_content() for heading in main_of(case.out).iter("h2", "h3"))


@pytest.mark.parametrize("edition", [2013, 2024])
def test_it_is_billed_at_its_rate(case, edition):
    project = case.design.project
    design = replace(case.design, project=replace(project, bill=project.bill.model_copy(update={"edition": edition})))
    code, quantity, cost = case.job.bill[edition]
    (line,) = [line for line in bill_lines(design) if line.code.startswith(code)]
    assert line.quantity == pytest.approx(quantity, abs=0.006)
    assert line.cost == pytest.approx(cost, abs=0.006 * RATE)


def test_every_point_is_set_out_and_drawn(case):
    ids = [row["id"] for row in table(case.out / "setting-out" / "points.csv")]
    drawn = [
        insert.get_attrib_text("ID")
        for name in {kind.drawing for kind in case.treatment.point_kinds.values()}
        for insert in ezdxf.readfile(case.out / "drawings" / f"{name}.dxf").modelspace().query("INSERT")
    ]
    assert len(set(ids)) == len(ids) > 0
    assert sorted(drawn) == sorted(ids)


def test_its_points_keep_their_ids_in_the_next_issue(case):
    def places(design):
        return {
            id: tuple(at)
            for each in design.stakes
            for id, at in zip(each.ids, each.points.round(3).tolist(), strict=True)
        }

    first = case.designed("issued", issue="A")
    geoplugin.write(first)
    second = case.designed("issued", changed=True, issue="B")
    assert places(first).items() < places(second).items()
    assert not places(first).items() <= places(case.designed("never issued", changed=True)).items()
    for group in second.column_groups:
        assert [list(places(second)[id][:2]) for id in group.ids] == group.points.round(3).tolist()


def test_good_records_are_accepted_and_bad_ones_fail(case):
    folder = case.out.parent
    planned = {row["test"] for row in table(case.out / "test-plan.csv")}
    assert planned == {test.id for series in case.design.test_plan for test in series.tests}
    runpy.run_path(str(ROOT / "samples" / "make_test_records.py"))["write_records"](folder / "project.toml")
    files = sorted(folder.glob("synthetic-*.csv"))
    assert accepting.accept(files, folder).acceptance.outcome == "passed"

    loads = folder / "synthetic-load-tests.csv"
    label, header, *rows = csv.reader(loads.read_text().splitlines())
    weak = [[*row[:3], float(row[3]) / 2, 10 * float(row[4])] for row in rows]
    with loads.open("w", newline="") as file:
        csv.writer(file).writerows([label, header, *weak])
    assert accepting.accept(files, folder).acceptance.outcome == "failed"


def test_a_host_shows_its_solids_and_its_table(case):
    shown = scene(case.design, MapConversion(), {})
    assert {each.id for each in case.solids} <= {item["id"] for group in shown["groups"] for item in group["items"]}
    data = tomllib.loads((case.out.parent / "project.toml").read_text(encoding="utf-8"))
    rows = [row for row in form_rows(data, {}, "zh")["treatment"] if row.path[0] == case.treatment.key]
    assert len(rows) > 3
    assert [row.label for row in rows if not re.search("[一-鿿]", row.label)] == []
    offered = {f"{case.treatment.key}[1].{row.path[-1]}": row.default for row in rows if len(row.path) == 3}
    for default in case.design.findings.defaults:
        if offered.get(default.key) and isinstance(default.value, float):
            assert float(offered[default.key]) == default.value, default.key


def test_no_english_is_left_in_chinese(case):
    design, out = case.designed("zh", 'language = "zh"'), case.folder / "zh" / "out"
    geoplugin.write(design, only="csv,setting-out,dxf,html")
    texts = [text for path in out.glob("drawings/*.dxf") for text in drawn_texts(path)]
    texts += main_of(out).xpath(".//text()[not(ancestor::script or ancestor::style)]")
    texts += [
        (out / name).read_text("utf-8-sig") for name in ("quantities.csv", "test-plan.csv", "setting-out/notes.txt")
    ]
    texts += [translator("zh")(text) for line in bill_lines(design) for text in (line.title, line.features)]
    assert {
        found for text in texts for found in re.findall(r"\b(?!geoplugin slope)[A-Za-z][a-z]+ [a-z]{2,}\b.{0,30}", text)
    } == set()


ENGINEERING = {
    "calc/piers/capacity.py": "pier_capacity",
    "calc/piles/options.py": "__init__",
    "calc/granular/candidates.py": "__init__",
    "calc/settlement/summation.py": "sum_layers",
    "calc/selection/optimiser.py": "level",
    "calc/cushions/design.py": "design_cushion",
    "calc/bearing/base_checks.py": "check_base",
    "calc/fills/compaction.py": "design_compaction",
    "calc/fills/grouting.py": "design_grouting",
}


def engineering_in(work):
    """Those of the functions above that some work calls, on any thread and by whatever name they were imported."""
    names, called = set(ENGINEERING.values()), set()

    def watch(frame, event, _):
        if event == "call" and frame.f_code.co_name in names:
            called.add((frame.f_code.co_filename, frame.f_code.co_name))

    threading.setprofile(watch)
    sys.setprofile(watch)
    try:
        work()
    finally:
        sys.setprofile(None)
        threading.setprofile(None)
    return {file for file, name in ENGINEERING.items() for at in called if (Path(at[0]), at[1]) == (ROOT / file, name)}


def test_the_watched_functions_exist():
    assert [file for file, name in ENGINEERING.items() if f"def {name}(" not in (ROOT / file).read_text("utf-8")] == []


def test_no_writer_computes_engineering(case):
    """On a new design, which has cached nothing."""
    made = []
    assert "calc/settlement/summation.py" in engineering_in(lambda: made.append(case.designed("watched")))
    kinds = "json,csv,xlsx,setting-out,ifc,glb,dxf,html"
    assert engineering_in(lambda: geoplugin.write(made[0], only=kinds)) == set()
