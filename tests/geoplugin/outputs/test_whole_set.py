"""Every output at once: a failing site with every treatment, on which each name is text that a format might run."""

import csv
import json
import struct
from urllib.parse import unquote
from xml.etree import ElementTree
from zipfile import ZipFile

import docx
import ezdxf
import ifcopenshell
import pytest
from python_calamine import CalamineWorkbook

import geoplugin
from geometry.drafting.lettering import shown
from tests.support.output_readers import table
from tests.support.reports import docx_texts, main_of
from tests.support.sheet_tools import autocad_faults, pdf_texts, texts

pytestmark = pytest.mark.slow


AWKWARD = "=1+1<script>../x\\P%%c\"'"
NAME, SOIL, PLATFORM, FLOOR, HOLE, CUSHIONED, PILED, PIERED = (AWKWARD + letter for letter in "NSLFHCDR")
MARKS = (CUSHIONED, PILED, PIERED)
REVISION = "=<\\P"
STAMP = "Not for construction"
PROJECT = """format = 1
name = {name}
foundations = [{{ file = "footings.csv" }}]
loads = {{ file = "loads.csv" }}
output = {{ revision = {revision}, ifc_points = true }}
compaction = {{ fak = 160, Es = 12.0, effective_depth = 3.0 }}
grouting = {{ deeper_than = 5.0, from_depth = 4.0, spacing = 5.0 }}
floors = [{{ name = {floor}, outline = [[2, 12], [12, 12], [12, 18], [2, 18]], pressure = 10 }}]
cushions = [{{ under = "*C", material = "gravel", fak = 250, Es = 25.0, thickness = 1.0, slope = [{{ ratio = 0.5 }}] }}]
piles = [{{ under = "*D", fcu = 6000, beta = 0.5, count = 4, diameter = 0.6, length = 8.0 }}]
piers = [{{ under = "*R", top_radius = 1.0, toe_radius = 0.4, length = 4.0 }}]

[ground]
original = "ground.csv"
fill = {soil}
boreholes = "boreholes.csv"

[[ground.platforms]]
name = {platform}
outline = [[0, 0], [36, 0], [36, 20], [0, 20]]
level = 100.0
cut = {{ ratio = 1.0 }}
fill = {{ ratio = 1.0 }}

[soils]
{soil} = {{ unit_weight = 18.0, fak = 120, Es = 6.0, qs = 20, qp = 150, c = 15, phi = 12 }}
"""


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("whole") / "site"
    folder.mkdir()
    names = {"name": NAME, "soil": SOIL, "platform": PLATFORM, "floor": FLOOR, "revision": REVISION}
    (folder / "project.toml").write_text(PROJECT.format(**{key: json.dumps(text) for key, text in names.items()}))
    tables = {
        "footings": [
            ("mark", "easting", "northing", "length", "width", "base_level", "thickness"),
            *((mark, 6 + 12 * n, 6, 4, 4, 98.5, 0.6) for n, mark in enumerate(MARKS)),
        ],
        "loads": [("mark", "Fk"), *zip(MARKS, (9000, 1500, 1000), strict=True)],
        "ground": [
            ("easting", "northing", "level"),
            *((x, y, 99 - x / 6) for x in (-10, 20, 55) for y in (-15, 10, 35)),
        ],
        "boreholes": [("hole", "easting", "northing", "level", "depth", "soil"), (HOLE, 18, 14, 96, 40, SOIL)],
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    design = geoplugin.design(geoplugin.load_project(folder))
    assert design.cushions and design.pile_groups and design.pier_groups and design.compaction and design.grouting
    written = geoplugin.write(design)
    made = {path for path in folder.parent.rglob("*") if path.is_file() and path.parent != folder}
    assert made == {*written.files, folder / "out" / ".geoplugin.json"}
    return folder / "out"


def missing(names, found):
    found = "\n".join(found)
    return [name for name in names if name not in found]


def test_the_drawings(out):
    sheets = [ezdxf.readfile(path) for path in (out / "drawings").iterdir()]
    assert len(sheets) == 16 and not [fault for sheet in sheets for fault in autocad_faults(sheet)]
    names = (NAME, SOIL, PLATFORM, FLOOR, HOLE, *MARKS)
    written = [text for sheet in sheets for text in texts(sheet)]
    assert not missing(names, map(shown, written))
    assert not [text for text in written if "Ø" in shown(text)]
    pages = pdf_texts(out / "drawings.pdf")
    assert not missing(names, pages)
    assert [number for number, page in enumerate(pages) if missing((NAME, REVISION, STAMP), [page])] == []
    layouts = [sheet.paperspace(name) for sheet in sheets for name in sheet.layout_names() if name != "Model"]
    assert len(layouts) == len(pages)
    for layout in layouts:
        attributes = [shown(attribute.dxf.text) for insert in layout.query("INSERT") for attribute in insert.attribs]
        assert not missing((NAME, REVISION, STAMP), attributes), layout.name


def test_the_book(out):
    names = (NAME, SOIL, PLATFORM, FLOOR, HOLE, *MARKS, REVISION, STAMP)
    assert not missing(names, main_of(out).itertext()) and not missing(names, docx_texts(out))
    assert len(main_of(out).findall(".//script")) == 2
    assert STAMP in docx.Document(out / "report.docx").sections[0].header.paragraphs[0].text


def test_the_workbook(out):
    book = CalamineWorkbook.from_path(out / "quantities.xlsx")
    sheets = [[str(c) for row in book.get_sheet_by_name(name).to_python() for c in row] for name in book.sheet_names]
    assert not [name for cells in sheets for name in missing((NAME, REVISION, STAMP), cells)]
    assert not missing((SOIL, FLOOR, *MARKS), (cell for cells in sheets for cell in cells))
    with ZipFile(out / "quantities.xlsx") as parts:
        roots = [ElementTree.fromstring(parts.read(name)) for name in parts.namelist() if "worksheets/sheet" in name]
    formulas = [formula.text for root in roots for formula in root.findall(".//{*}f")]
    assert formulas and not [formula for formula in formulas if "1+1" in formula]


@pytest.mark.parametrize("name", ["quantities.csv", "test-plan.csv", "setting-out/points.csv"])
def test_the_tables(out, name):
    rows = table(out / name)
    cells = [cell for row in rows for cell in row.values()]
    assert not missing(MARKS, cells) and not [cell for cell in cells if cell.startswith("=")]
    assert {row.get("status") or row["design checks"] for row in rows} == {"FAILED"}


def test_the_files_for_instruments(out):
    files = out / "setting-out"
    for name, encoding, code in (("points-pnezd.csv", "utf-8", 4), ("points-cass.dat", "gbk", 1)):
        rows = [line.split(",") for line in (files / name).read_text(encoding=encoding).splitlines()]
        assert {f"{PILED}/1", f"{PIERED}/1"} <= {unquote(row[0]) for row in rows}
        assert all(len(row) == 5 and row[0][0] != "=" and row[code].endswith("-FAILED") for row in rows)
    values = [value for tag in ElementTree.parse(files / "pits.xml").iter() for value in tag.attrib.values()]
    assert not missing((NAME, CUSHIONED, REVISION, STAMP), values)
    assert not missing((NAME, REVISION, STAMP), [(files / "notes.txt").read_text(encoding="utf-8")])


def test_the_models(out):
    model = ifcopenshell.open(str(out / "treatment.ifc"))
    assert model.by_type("IfcProject")[0].Name == NAME
    assert not missing(MARKS, (element.Name for element in model.by_type("IfcElement")))
    assert not missing([STAMP], (str(each.NominalValue[0]) for each in model.by_type("IfcPropertySingleValue")))
    data = (out / "treatment.glb").read_bytes()
    scene = json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])
    assert not missing(MARKS, (node.get("name", "") for node in scene["nodes"])) and STAMP in json.dumps(scene)
    results = json.loads((out / "results.json").read_text(encoding="utf-8"))
    assert (results["name"], results["revision"]["name"], results["passed"]) == (NAME, REVISION, False)
