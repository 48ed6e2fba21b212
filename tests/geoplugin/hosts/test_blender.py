"""The extension in real Blender, which GEOPLUGIN_BPY_PYTHON names: a Python that has the bpy package."""

import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import ifcopenshell.api as api
import numpy as np
import pytest

from tests.geoplugin.hosts import blender_bonsai
from tests.geoplugin.hosts.job import FOOTINGS, ORIGIN, crest_in_model

pytestmark = pytest.mark.slow


HERE = Path(__file__).parent
GROUPS = {"excavation": "Pits", "backfill": "Backfill", "cushion": "Cushions", "bedding": "Bedding layers"}
OBJECT_CASES = re.findall(r"@case\ndef (\w+)", (HERE / "blender_objects.py").read_text(encoding="utf-8"))


def command(folder, *words):
    """With settings of its own, and no way to the engine's modules but the one that the plugin recorded."""
    (folder / "settings").mkdir(exist_ok=True)
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("BLENDER", "PYTHON"))}
    environment |= {"BLENDER_USER_RESOURCES": str(folder / "settings"), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, timeout=900, check=False)
    said = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == 0, said
    return said


def in_blender(folder, python, script):
    """Gives what a case of the script gave."""
    said = command(folder, python, HERE / script)
    assert "Traceback" not in said, said
    found = json.loads((folder / "found.json").read_text(encoding="utf-8"))
    return lambda case: found[case]["gave"] if "gave" in found[case] else pytest.fail(found[case]["failed"])


def write_model(folder):
    """The job's footings as the stand-in for Bonsai has them, with their GlobalIds in model.json."""
    model = api.run("project.create_file")
    api.run("root.create_entity", model, ifc_class="IfcProject")
    api.run("unit.assign_unit", model)
    space = api.run("context.add_context", model, context_type="Model")
    view = {"context_type": "Model", "context_identifier": "Body", "target_view": "MODEL_VIEW"}
    body = api.run("context.add_context", model, parent=space, **view)
    target = model.createIfcProjectedCRS("Unknown", MapUnit=model.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE"))
    turn = math.radians(blender_bonsai.TURN)
    model.createIfcMapConversion(space, target, *blender_bonsai.MAP_ORIGIN, math.cos(turn), math.sin(turn), 0.001)
    for mark, f in FOOTINGS.items():
        # The reader of IFC would take the third, by its name, for a pile.
        footing = api.run("root.create_entity", model, ifc_class="IfcFooting", name=mark)
        plan = model.createIfcRectangleProfileDef("AREA", XDim=f["length"] * 1000, YDim=f["width"] * 1000)
        shape = api.run("geometry.add_profile_representation", model, context=body, profile=plan, depth=f["thickness"])
        api.run("geometry.assign_representation", model, product=footing, representation=shape)
        matrix, angle = np.eye(4), math.radians(f["rotation"]) - turn
        matrix[:2, :2] = [[math.cos(angle), -math.sin(angle)], [math.sin(angle), math.cos(angle)]]
        matrix[:3, 3] = blender_bonsai.in_model(np.add(ORIGIN, (f["x"], f["y"], f["base"])))
        api.run("geometry.edit_object_placement", model, product=footing, matrix=matrix, is_si=False)
    model.write(str(folder / "model.ifc"))
    identities = {footing.Name: footing.GlobalId for footing in model.by_type("IfcFooting")}
    (folder / "model.json").write_text(json.dumps(identities), encoding="utf-8")


@pytest.fixture(scope="module")
def python():
    if not os.environ.get("GEOPLUGIN_BPY_PYTHON"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("GEOPLUGIN_BPY_PYTHON does not name a Python with bpy")
    return os.environ["GEOPLUGIN_BPY_PYTHON"]


@pytest.fixture(scope="module")
def job(python, tmp_path_factory):
    folder = tmp_path_factory.mktemp("模型 job")
    assert "Add-ons" in command(folder, sys.executable, "-m", "geoplugin", "host", "install", "blender")
    write_model(folder)
    return in_blender(folder, python, "blender_job.py")


@pytest.fixture(scope="module")
def package(python, tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    command(folder, sys.executable, "-m", "geoplugin", "host", "install", "blender", "--package", "plugin.zip")
    return folder / "plugin.zip"


@pytest.fixture(scope="module")
def objects(python, package):
    return in_blender(package.parent, python, "blender_objects.py")


def assert_same_design(found, results):
    for key in GROUPS:
        volume = pytest.approx(results["quantities"][key], rel=1e-5)
        assert sum(obj["volume"] for obj in found[key]) == volume
        assert sum(obj["properties"]["Volume (m3)"] for obj in found[key]) == volume
        assert sorted(obj["name"] for obj in found[key]) == sorted(
            element["name"] for element in results["elements"] if element["work"] == key
        )
    # A pile's mesh is a prism inside its cylinder.
    assert sum(obj["volume"] for obj in found["pile"]) == pytest.approx(results["quantities"]["piles"], rel=0.03)
    assert len({obj["mesh"] for obj in found["pile"]}) == 1
    heads = [np.subtract((*pile["centre"], pile["head_level"]), ORIGIN) for pile in results["pile_groups"][0]["piles"]]
    for measure in ("position", "shown at"):
        assert np.array([obj[measure] for obj in found["pile"]]) == pytest.approx(np.array(heads), abs=1e-4)


@pytest.mark.parametrize(("case", "number"), [("first_design", 0), ("second_design", 1)])
def test_the_panel_gives_what_the_command_line_gives(job, expected, case, number):
    found, results = job(case), expected[number]
    assert_same_design(found["objects"], results)
    assert "foundation" not in found["objects"]
    for key, name in (GROUPS | {"piles": "DJP piles"}).items():
        assert found["volumes"][name] == pytest.approx(results["quantities"][key], rel=1e-5)


def test_results_lie_on_a_turned_millimetre_model_with_a_false_origin(job, expected):
    heads = [(*pile["centre"], pile["head_level"]) for pile in expected[0]["pile_groups"][0]["piles"]]
    piles = job("with_bonsai")["pile"]
    wanted = np.array([blender_bonsai.enh2xyz(head) for head in heads]) / 1000
    assert np.array([pile["shown at"] for pile in piles]) == pytest.approx(wanted, abs=1e-4)
    assert [pile["properties"]["Easting (m)"] for pile in piles] == pytest.approx([at[0] for at in heads], abs=1e-4)


def test_an_open_check_is_shown_until_it_is_waived_in_the_form(job):
    words = ("INCOMPLETE", '"slope-stability"', "PASSED", "Report <b>6</b>")
    assert [[word in shown for word in words] for shown in job("waiver")] == [
        [True, True, False, False],
        [False, False, True, True],
    ]


def test_a_failed_check_leads_to_its_footing(job):
    assert job("failed_check") == {"selected": ["J1"], "looking at": pytest.approx([0, 0, -1.5], abs=1e-4)}


def test_a_failed_slope_leads_to_its_crest(job):
    title, selected, looking_at = job("failed_slope")
    assert selected == []
    assert looking_at == pytest.approx(crest_in_model(title), abs=0.5)


def test_the_ground_files_and_another_project_are_taken(job):
    assert job("ground_and_files") is None


def test_a_run_ends_on_cancel_or_with_its_scene_or_file(job):
    assert job("interruptions") is None


@pytest.mark.parametrize(
    ("case", "words"),
    [
        ("unsaved", "never been saved"),
        ("empty", "Nothing is selected"),
        ("engine", "engine was not found"),
        ("no ifc", "No IFC model is open"),
        ("no file", "absent.ifc"),
        ("no output", "Design again"),
    ],
)
def test_bad_input_is_reported(job, case, words):
    assert words in job("bad_input")[case]


def test_the_engine_stays_out_of_blender(job):
    assert "bl_ext" in job("modules")
    assert not {"calc", "geometry", "geoplugin", "ifcopenshell"} & set(job("modules"))


@pytest.mark.parametrize("case", OBJECT_CASES)
def test_objects(objects, case):
    assert objects(case) is None


def test_blender_validates_the_package(python, package):
    where = "import importlib.util as u; print(u.find_spec('bpy').origin)"
    tool = next(Path(command(package.parent, python, "-c", where).strip()).parent.rglob("blender_ext.py"))
    assert "Success" in command(package.parent, python, tool, "validate", package)
