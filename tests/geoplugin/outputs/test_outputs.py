import csv
import json

import ezdxf
import ifcopenshell
import numpy as np
import pytest
import trimesh

import geoplugin
from geoplugin.samples import FOLDER
from tests.support.ifc_tools import solids_read_back, validation_errors
from tests.support.sheet_tools import overlapping_texts, texts
from tests.support.sites import frustum


@pytest.fixture(scope="module")
def culvert():
    return geoplugin.design(geoplugin.load_project(FOLDER / "culvert"))


@pytest.fixture(scope="module")
def out(culvert, tmp_path_factory):
    folder = tmp_path_factory.mktemp("culvert")
    geoplugin.write(culvert, folder)
    return folder


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_culvert_sample_matches_a_hand_calculation(culvert):
    assert culvert.passed
    assert culvert.cushions[0].pz == pytest.approx(57.1, abs=0.05)
    assert culvert.quantities.cushion == pytest.approx(23.5 * 7.3 + frustum(23.5, 7.3, 2, 0.5))
    assert culvert.quantities.backfill == pytest.approx(frustum(25.5, 9.3, 0.6, 0.5) - 20 * 3.8 * 0.6, rel=1e-5)


def test_the_culvert_sample_gives_the_same_design_from_ifc_and_dxf(culvert):
    drawn = geoplugin.design(geoplugin.load_project(FOLDER / "culvert" / "from-dxf.toml"))
    for name in ("excavation", "cushion", "cushion_code_form", "backfill"):
        assert getattr(drawn.quantities, name) == pytest.approx(getattr(culvert.quantities, name), rel=1e-5)
    assert drawn.foundations[0].centre == pytest.approx(culvert.foundations[0].centre, abs=1e-6)
    assert [c.value for c in drawn.checks] == pytest.approx([c.value for c in culvert.checks])
    assert drawn.warnings == culvert.warnings


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_the_ifc_is_valid_and_its_solids_match_the_take_off(culvert, tmp_path, schema):
    geoplugin.write(culvert, tmp_path, only=["ifc", "csv"], ifc_schema=schema)
    assert ifcopenshell.open(str(tmp_path / "treatment.ifc")).schema == schema
    assert validation_errors(tmp_path / "treatment.ifc") == []
    solids = solids_read_back(tmp_path / "treatment.ifc")
    lines = {line["GlobalId"]: line for line in table(tmp_path / "quantities.csv") if line["line"] == "element"}
    assert set(solids) == set(lines)
    for id, solid in solids.items():
        assert solid.bounds.mean(axis=0)[:2] == pytest.approx((512_340, 2_801_520), abs=1e-4)
        solid.apply_translation(-solid.bounds[0])
        assert solid.volume == pytest.approx(float(lines[id]["quantity"]), rel=1e-4)
        assert solid.volume == pytest.approx(getattr(culvert.quantities, lines[id]["item"]), rel=1e-4)


def test_the_glb_holds_the_same_solids(culvert, out):
    scene = trimesh.load(out / "treatment.glb")
    volumes = sorted(mesh.volume for mesh in scene.dump() if len(mesh.faces) > 2)
    assert volumes == pytest.approx(sorted(e.volume for e in culvert.elements if e.volume), rel=1e-4)


def test_the_sheet_is_in_map_coordinates_and_dimensions_the_design(out):
    document = ezdxf.readfile(out / "drawings" / "cushions.dxf")
    assert not document.audit().has_errors
    (outline,) = document.modelspace().query('LWPOLYLINE[layer=="GEO-FOUNDATION"]')
    assert np.mean(outline.get_points("xy"), axis=0) == pytest.approx((512_340, 2_801_520), abs=1e-6)
    measured = {round(abs(dimension.get_measurement()), 3) for dimension in document.modelspace().query("DIMENSION")}
    assert {7.3, 23.5, 3.8, 20.0, 3.0, 1.0, 2.6, 1.3, 2.75} <= measured
    assert {"7300", "1:0.5", "θ=30°", "95.500", "578.92", "Slab culvert AK0+923.0"} <= set(texts(document))
    views = document.paperspace("CU-01").query("VIEWPORT")[1:]
    assert [1000 * view.dxf.view_height / view.dxf.height for view in views] == pytest.approx([200, 100, 100])
    assert overlapping_texts(document) == []


def test_checks_not_made_show_in_every_output(culvert, out):
    reason = next(item.reason for item in culvert.not_made if item.name == "slope-stability")
    for name in ("results.json", "quantities.csv", "treatment.ifc", "treatment.glb", "drawings/cushions.dxf"):
        assert reason.encode() in (out / name).read_bytes()


def test_a_large_plan_is_tiled_and_every_mark_is_shown(folder):
    marks = [f"F{n}" for n in range(12)]
    rows = (f"{mark},{500_000 + 30 * n},3600000,2.4,2.4,0,98.5,0.6" for n, mark in enumerate(marks))
    header = (folder / "footings.csv").read_text().splitlines()[0]
    (folder / "footings.csv").write_text("\n".join([header, *rows]))
    (folder / "loads.csv").write_text("mark,Fk\n" + "\n".join(f"{mark},800" for mark in marks))
    geoplugin.write(geoplugin.design(geoplugin.load_project(folder)), only=["dxf"])
    document = ezdxf.readfile(folder / "out" / "drawings" / "cushions.dxf")
    assert {"Plan, tile 2  1:500", "Key plan"} <= set(texts(document))
    assert set(marks) <= {text.dxf.text for text in document.modelspace().query("TEXT")}
    assert overlapping_texts(document) == []


def test_users_text_stays_text(run, folder, edit):
    for name in ("footings.csv", "loads.csv"):
        edit(name, "F1", "=1+1")
        edit(name, "F2", "%%c\\P[/b]'")
    assert "%%c\\P[/b]'" in run("design", folder).out
    assert table(folder / "out" / "quantities.csv")[5]["foundations"] == "'=1+1; %%c\\P[/b]'"
    assert "%%%%%%c\\P[/b]'" in texts(ezdxf.readfile(folder / "out" / "drawings" / "cushions.dxf"))
    names = {element.Name for element in ifcopenshell.open(str(folder / "out" / "treatment.ifc")).by_type("IfcElement")}
    assert "Cushion =1+1+%%c\\P[/b]'" in names


def test_chinese_output(run, folder, edit):
    edit("project.toml", "format = 1", 'format = 1\nlanguage = "zh"')
    run("design", folder)
    assert table(folder / "out" / "quantities.csv")[1]["材料"] == "砂砾"
    document = ezdxf.readfile(folder / "out" / "drawings" / "cushions.dxf")
    assert {"换填垫层平面图及剖面图", "垫层底面承载力（clay）"} <= set(texts(document))
    assert overlapping_texts(document) == []


def test_the_same_input_gives_the_same_results_and_ids(run, folder):
    first, second = (run("design", folder, "--json", "--only", "json").out for _ in range(2))
    assert first == second
    assert len({element["id"] for element in json.loads(first)["elements"]}) == 4


@pytest.mark.parametrize(
    ("model", "level"),
    [
        ("revit2011_duplex_strips_m", 0.0),
        ("revit2021_baseslab_pads_mm", 0.0),
        ("revit2014_strips_feet_site_terrain", -1.0),
        ("sketchup2024_house_rotated_mapconversion", 1.3),
    ],
)
def test_third_party_models_are_designed_and_overlaid(corpus, folder, edit, model, level):
    edit("project.toml", '"footings.csv"', json.dumps((corpus / "ifc" / f"{model}.ifc").as_posix()))
    edit("project.toml", 'file = "loads.csv"', "pressure = 130")
    edit("project.toml", "original = 100.0", f"original = {level}")
    design = geoplugin.design(geoplugin.load_project(folder))
    geoplugin.write(design)
    assert validation_errors(folder / "out" / "treatment.ifc", rules=False) == []
    solids = solids_read_back(folder / "out" / "treatment.ifc")
    for element in design.elements[1:]:
        solid, corner = solids[element.id], element.mesh.vertices.min(axis=0)
        assert solid.bounds[0] == pytest.approx(corner, abs=1e-4)
        assert solid.apply_translation(-corner).volume == pytest.approx(element.volume, rel=1e-3)
    assert overlapping_texts(ezdxf.readfile(folder / "out" / "drawings" / "cushions.dxf")) == []
