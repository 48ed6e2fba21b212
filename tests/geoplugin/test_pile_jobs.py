import csv
import json
import math
import runpy

import ezdxf
import ifcopenshell
import numpy as np
import pytest
from scipy.spatial import KDTree

import geoplugin
from tests.support.ifc_tools import solids_read_back, validation_errors
from tests.support.paths import ROOT
from tests.support.sheet_tools import overlapping_texts, texts

PROJECT = """format = 1
name = "Mixed"
language = "zh"

[[foundations]]
file = "footings.csv"

[[foundations]]
file = "culvert.csv"
kind = "culvert"
fall = 0.02
falls_to = "east"

[loads]
pressure = 190

[[floors]]
name = "Store"
outline = [[-4, -4], [14, -4], [14, 5], [-4, 5]]
pressure = 40

[ground]
original = 100.0
layers = [{ soil = "clay", thickness = 9.0 }, { soil = "rock", thickness = 9.0 }]

[soils.clay]
unit_weight = 18.0
fak = 130
Es = 7.0
qs = 25

[soils.rock]
unit_weight = 25.0
fak = 800
qs = 80
qp = 800
rock = true

[[piles]]
under = "Store"
fcu = 6000
spacing = 3.6

[[piles]]
under = ["*"]
fcu = 6000
beta = 0.5
"""
HEADER = "mark,easting,northing,length,width,rotation,base_level,thickness\n"
FOOTINGS = "P1,0,0,2.4,2.4,0,98.5,0.6\nP2,9,0,3.6,2.4,0,98.5,0.6\nS1,5,10,18,1.2,0,98.5,0.5\nR1,26,3,12,9,0,98.5,0.8\n"


@pytest.fixture
def folder(tmp_path):
    culvert = HEADER + "C1,10,-16,24,3.8,10,97.5,0.6\n"
    for name, text in (("project.toml", PROJECT), ("footings.csv", HEADER + FOOTINGS), ("culvert.csv", culvert)):
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4X3"])
def test_the_model_the_take_off_and_the_results_agree(run, folder, schema):
    found = json.loads(run("design", folder, "--only", "ifc,csv", "--ifc-schema", schema, "--json").out)
    assert found["passed"]
    groups, path = found["pile_groups"], folder / "out" / "treatment.ifc"
    assert [group["pattern"] for group in groups] == ["group", "group", "rows", "staggered", "rows", "staggered"]
    volume = sum(math.pi / 4 * group["diameter"] ** 2 * pile["length"] for group in groups for pile in group["piles"])
    assert found["quantities"]["piles"] == pytest.approx(volume)
    assert validation_errors(path) == []
    model = ifcopenshell.open(path)
    piles = model.by_type("IfcPile")
    assert len(piles) == sum(group["count"] for group in groups)
    assert {pile.PredefinedType for pile in piles} == {"USERDEFINED" if schema == "IFC2X3" else "JETGROUTING"}
    assert len(model.by_type("IfcMappedItem")) > len(piles) / 2
    measured = {id: solid.volume for id, solid in solids_read_back(path).items()}
    assert measured == pytest.approx({element["id"]: element["volume"] for element in found["elements"]}, rel=1e-4)
    with (folder / "out" / "quantities.csv").open(encoding="utf-8-sig") as file:
        assert sum(int(row[4]) for row in csv.reader(file) if row[1] == "pile_count") == len(piles)


def test_the_sheets_show_every_pile_and_settlement(folder):
    design = geoplugin.design(geoplugin.load_project(folder))
    sheets = {path.stem: ezdxf.readfile(path) for path in geoplugin.write(design, only=["dxf"]).files}
    drawn = {pile.get_attrib_text("ID"): pile.dxf.insert.vec2 for pile in sheets["piles"].modelspace().query("INSERT")}
    for group in design.pile_groups:
        assert np.array([drawn[id] for id in group.ids]) == pytest.approx(group.points)
    greatest = {check.subject: f"{check.value:.1f}" for check in design.checks if check.name == "settlement"}
    assert set(greatest) == set(design.settlements)
    assert {f"{mark}: {value}" for mark, value in greatest.items()} <= set(texts(sheets["settlement"]))
    assert set(greatest.values()) <= set(texts(sheets["piles"]))
    assert [pair for sheet in sheets.values() for pair in overlapping_texts(sheet)] == []


def test_a_cushion_takes_what_both_match(run, folder, edit):
    cushion = '[[cushions]]\nunder = "P1"\nmaterial = "gravel"\nslope = [{ ratio = 1 }]\n'
    edit("project.toml", "beta = 0.5\n", f"beta = 0.5\n{cushion}")
    found = json.loads(run("design", folder, "--only", "json", "--json").out)
    assert "P1" not in [group["foundation"] for group in found["pile_groups"]]
    assert ("treatment-overridden", ["P1"]) in [(each["code"], each["subjects"]) for each in found["notices"]]
    assert "P1" in [cushion["foundation"] for cushion in found["cushions"]]


def test_a_design_that_cannot_pass_is_still_written(run, folder, edit):
    edit("project.toml", "[ground]", '[[limits]]\nunder = "P2"\nsettlement = 1\n\n[ground]')
    result = run("design", folder, "--only", "json")
    assert result.status == 1
    found = json.loads((folder / "out" / "results.json").read_text(encoding="utf-8"))
    assert ("levelling-conflict", ["P2"]) in [(each["code"], each["subjects"]) for each in found["notices"]]
    assert found["quantities"]["piles"] > 0


@pytest.mark.parametrize(
    ("old", "new", "code", "place"),
    [
        ("Es = 7.0\n", "", "soil-parameter-missing", "soils.clay"),
        ("qs = 80\n", "", "soil-parameter-missing", "soils.rock"),
        ("beta = 0.5", "count = 16", "columns-do-not-fit", "piles[2].count"),
        ("beta = 0.5", "length = 60", "pile-too-long", "piles[2].length"),
        ("spacing = 3.6", "spacing = 0.5", "columns-do-not-fit", "piles[1].spacing"),
        ("spacing = 3.6", "count = 4", "floor-needs-grid", "piles[1].count"),
        ("spacing = 3.6", "spacing = 3.6\ncount = 4", "setting-invalid", "piles[1]"),
        ("fcu = 6000", "fcu = 6", "value-out-of-range", "piles[1].fcu"),
        ('name = "Store"', 'name = "p1"', "name-repeated", "floors[1].name"),
        (
            "[ground]",
            "[levelling]\ncatalogue = [{ diameter = 1, longest = 9, setup = 5 }]\n[ground]",
            "setting-invalid",
            "levelling.catalogue",
        ),
    ],
)
def test_bad_input_is_refused_with_its_place(run, folder, edit, old, new, code, place):
    edit("project.toml", old, new)
    result = run("design", folder)
    assert (result.status, result.code) == (2, code)
    assert "project.toml" in result.err
    assert place in result.err


@pytest.mark.parametrize("seed", [2, 3])
def test_the_synthetic_site_passes_on_less_than_uniform_piling(tmp_path, seed):
    maker = runpy.run_path(str(ROOT / "benchmarks" / "make_site.py"))
    maker["make_site"](tmp_path, scale=0.1, seed=seed)
    design = geoplugin.design(geoplugin.load_project(tmp_path))
    assert design.passed
    assert len(design.settlements) == 200
    variants = {variant.name: variant for variant in design.comparison}
    assert [variant.passed for variant in variants.values()] == [False, False, False, True, True]
    assert variants["untreated"].settlement > variants["tamped"].settlement > variants["tamped-and-grouted"].settlement
    assert variants["uniform"].pile_volume > variants["levelled"].pile_volume == pytest.approx(design.quantities.piles)
    holes = KDTree(design.grouting.points)
    assert min(holes.query(group.points)[0].min() - group.diameter / 2 for group in design.pile_groups) > 0.3


def test_every_pile_of_a_close_grid_has_its_number_in_the_plan(folder, edit):
    edit("project.toml", "spacing = 3.6", "spacing = 0.9\ndiameter = 0.6")
    edit("footings.csv", "R1,26,3,", "R1,66,3,")
    design = geoplugin.design(geoplugin.load_project(folder))
    (sheet,) = (ezdxf.readfile(path) for path in geoplugin.write(design, only=["dxf"]).files if path.stem == "piles")
    written = {}
    for text in sheet.modelspace().query("TEXT"):
        written.setdefault(text.dxf.text, []).append(text.dxf.align_point.vec2)
    assert max(group.count for group in design.pile_groups) > 100
    for group in design.pile_groups:
        for number, point in enumerate(group.points, 1):
            assert min(math.dist(point, at) for at in written[str(number)]) < group.diameter / 2
    assert overlapping_texts(sheet) == []


def test_the_notes_specify_piles_and_limits_and_each_sheet_has_its_own_warnings(folder, edit):
    edit("project.toml", 'language = "zh"', "")
    edit("project.toml", "[ground]", '[[limits]]\nunder = "P2"\nsettlement = 80\n\n[ground]')
    edit("project.toml", "beta = 0.5", "beta = 0.5\neta = 0.3")
    files = geoplugin.write(geoplugin.design(geoplugin.load_project(folder)), only=["dxf"]).files
    said = {path.stem: " ".join(texts(ezdxf.readfile(path))) for path in files}
    assert "fcu ≥ 6 MPa" in said["index"]
    assert "P2 s ≤ 80 mm, Δs ≤ 0.002·l" in said["index"]
    assert "The given η = 0.3" in said["piles"]
    assert ("Base pressure" in said["piles"], "Base pressure" in said["settlement"]) == (True, False)
