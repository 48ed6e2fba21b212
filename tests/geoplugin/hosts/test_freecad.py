"""The workbench in real FreeCAD, in a real window."""

import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest

from calc.core.errors import InputError
from geometry.elements import COLOURS, Work
from geoplugin.hosts.client.doubts import OUT_OF_DATE
from geoplugin.hosts.client.records import Body
from geoplugin.hosts.install import install_plugin
from tests.geoplugin.hosts import job
from tests.support.plain_host import captured
from tests.support.sheet_tools import program

# FreeCAD's Start page dies when it is run as root.
SETTINGS = """<?xml version="1.0" encoding="UTF-8"?>
<FCParameters><FCParamGroup Name="Root"><FCParamGroup Name="BaseApp"><FCParamGroup Name="Preferences">
<FCParamGroup Name="General"><FCText Name="AutoloadModule">PartWorkbench</FCText>
<FCText Name="Language">English</FCText>
</FCParamGroup></FCParamGroup></FCParamGroup></FCParamGroup></FCParameters>
"""


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    window = [program("xvfb-run"), "-a", "-s", "-screen 0 1400x1000x24", program("freecad")]
    folder = tmp_path_factory.mktemp("freecad")
    (folder / "user.cfg").write_text(SETTINGS)
    given = {"folder": str(folder), "origin": job.ORIGIN, "footings": job.FOOTINGS, "moved": job.MOVED}
    given |= {"form": job.FORM, "waiver": job.WAIVER, "overload": job.OVERLOAD, "weak sides": job.WEAK_SIDES}
    (folder / "job.json").write_text(json.dumps(given))
    env = os.environ | {"FREECAD_USER_HOME": str(folder), "GEOPLUGIN_JOB": str(folder / "job.json"), "LANG": "C.UTF-8"}
    subprocess.run([sys.executable, "-m", "geoplugin", "host", "install", "freecad"], env=env, check=True)
    # Debian's FreeCAD finds its library from the first python3 on the PATH.
    env["PATH"] = os.defpath
    script = Path(__file__).with_name("in_freecad.py")
    done = subprocess.run([*window, "-u", folder / "user.cfg", script], env=env, capture_output=True, timeout=900)
    assert (folder / "seen.json").exists(), done.stderr.decode()
    found = json.loads((folder / "seen.json").read_text(encoding="utf-8"))
    assert "error" not in found, found["error"]
    assert b"geoplugin_workbench" not in done.stdout + done.stderr, done.stderr.decode()
    return found


@pytest.mark.slow
def test_the_job_in_freecad(seen, expected):
    """One test, so that FreeCAD is started once however the tests are shared out."""
    check_refusals(seen)
    assert seen["taken"] == ["", "3 × pad"]
    assert {*seen["entered"], seen["message"], seen["again"]} == {""}
    assert seen["turns"] > 20, "the window's events ran during the design"
    for objects, results in zip((seen["first"], seen["second"]), expected, strict=True):
        check_objects(objects, results)
    assert (seen["steps"], seen["undone"]) == (1, seen["first"])
    assert seen["theirs"] == [True, "Pit J1+J2 (superseded)"]
    (before, amber, unmade), (after, green, waived) = seen["incomplete"], seen["waived"]
    assert (before, amber, after, green) == ("INCOMPLETE", "#b26a00", "PASSED", "#2e7d32")
    assert '"slope-stability"' in unmade and "Report <b>6</b>" in waived and '"slope-stability"' not in waived
    verdict, line, selected = seen["failure"]
    assert (verdict[:6], line[:2], selected) == ("FAILED", "J1", ["J1"])
    assert [Path(path).name for path in seen["opened"]] == ["drawings.pdf", "report.html", "quantities.xlsx"]
    assert seen["reopened"] == [verdict, "3 × pad"]
    assert seen["modules"] == []
    assert seen["doubts"] == {"designed": "", "moved": OUT_OF_DATE, "undone": OUT_OF_DATE, "reopened": ""}
    assert seen["advice"] == [True, False]
    assert seen["looking at"] == pytest.approx([0, 0, -1500], abs=1)
    title, selected, looking_at = seen["slope"]
    assert (selected, looking_at) == ([], pytest.approx([1000 * each for each in job.crest_in_model(title)], abs=500))
    assert seen["crowd"] == {"objects": 1, "count": 1001, "stated": 1001, "volume": pytest.approx(1001 / 6, rel=1e-3)}


@pytest.mark.slow
def test_footings_as_freecads_users_model_them(tmp_path):
    install_plugin("freecad", into=tmp_path / "Mod", package=None)
    env = os.environ | {"FREECAD_USER_HOME": str(tmp_path), "PATH": os.defpath}
    script = Path(__file__).with_name("freecad_shapes.py")
    done = subprocess.run([program("freecadcmd"), script], env=env, capture_output=True, timeout=300)
    assert (tmp_path / "shapes.json").exists(), done.stderr.decode()
    found = json.loads((tmp_path / "shapes.json").read_text(encoding="utf-8"))
    x, y, middle = found["structure"]
    far = ("pad", 38_500_124.9, 3_612_457.7, 100, 3)
    wanted = {
        "BuildingPart.Structure": [("pad", x, y, middle - 0.25, 3)],
        "Link": [("pad", 29, 1.5, -1, 3)],
        "Flipped": [("pad", 28.5, 1, -1, 3)],
        "Links": [("pad", 1.5, 51, -1, 3), ("pad", 7.5, 51, -1, 3)],
        "Mirror": [("pad", -11.5, 21, -2, 3)],
        "Array": [("pad", 1.5, 1, -1, 3), ("pad", 7.5, 1, -1, 3)],
        "Round": [("pad", 5, 6, -1, np.pi * 1.5**2 / 2)],
        "Body": [("pad", 6, 9.5, -1, 3)],
        "Baked": [far],
        "Placed": [far],
        "Meshed": [("pad", 4, 4, -1.25, 3)],
        "Culvert": [("culvert", 10, 2, -4, 120)],
    }
    assert [body[0] for body in found["bodies"]] == list(wanted)
    for body in map(Body._make, found["bodies"]):
        read = sorted((f.kind, *f.centre, f.base_level, f.volume) for f in captured(tmp_path, [body]))
        assert read == [pytest.approx(one, abs=5e-4) for one in wanted[body.key]], body.key
    assert found["untouched"]
    assert found["near"] == [False, True, False]
    absent, modified, saved = found["ifc"]
    assert "Save it first" in absent
    assert (modified, saved) == (absent, [str(tmp_path / "model.ifc"), ["0abc"]])


def check_refusals(seen):
    for case, words in {
        "unsaved": "never been saved",
        "empty": "Nothing is selected",
        "no engine": "engine was not found",
        "refused": "Ground > Original: Give a level",
        "bad value": 'Ground > Water level (m): "deep" is not a number',
        "cancelled": "Cancelled",
    }.items():
        assert words in seen[case]
    assert seen["untouched"]
    assert seen["still untouched"]


def check_objects(objects, results):
    """A box is placed by its corner, which is taken to 0.1 mm. That is the allowance on the volumes."""
    for group, quantity in {"Cushions": "cushion", "Pits": "excavation", "DJP piles": "piles"}.items():
        for key in ("volume", "stated"):
            assert sum(one[key] for one in objects[group]) == pytest.approx(results["quantities"][quantity], rel=1e-5)
    piles = objects["DJP piles"]
    assert [pile["type"] for pile in piles] == ["Part::Feature", *["App::Link"] * 3]
    wanted = results["pile_groups"][0]["piles"]
    assert [pile["label"] for pile in piles] == [f"Pile {pile['id']}" for pile in wanted]
    heads = np.add([pile["head"] for pile in piles], job.ORIGIN)
    np.testing.assert_allclose(heads, [(*pile["centre"], pile["head_level"]) for pile in wanted], rtol=0, atol=1e-4)
    assert objects["Cushions"][0]["colour"] == pytest.approx(COLOURS[Work.CUSHION][:3], abs=0.01)


@pytest.mark.parametrize(
    ("platform", "root"),
    [
        ("win32", "AppData/Roaming/FreeCAD"),
        ("darwin", "Library/Application Support/FreeCAD"),
        ("linux", ".local/share/FreeCAD"),
    ],
)
def test_it_is_installed_for_each_version_that_the_user_has(tmp_path, monkeypatch, platform, root):
    for name in ("FREECAD_USER_HOME", "FREECAD_USER_DATA", "APPDATA", "XDG_DATA_HOME"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr("geoplugin.hosts.freecad_package.sys", type("sys", (), {"platform": platform}))
    with pytest.raises(InputError, match="--into"):
        install_plugin("freecad", into=None, package=None)
    (tmp_path / root / "v1-1").mkdir(parents=True)
    install_plugin("freecad", into=None, package=None)
    found = sorted(path.relative_to(tmp_path / root).as_posix() for path in tmp_path.rglob("InitGui.py"))
    assert found == ["Mod/geoplugin/InitGui.py", "v1-1/Mod/geoplugin/InitGui.py"]


def test_installing_again_replaces_the_plugin_but_never_another_folder(tmp_path):
    install_plugin("FreeCAD", into=tmp_path / "a", package=None)
    (tmp_path / "a" / "geoplugin" / "stale.py").touch()
    install_plugin("freecad", into=tmp_path / "a", package=None)
    install_plugin("freecad", into=None, package=tmp_path / "plugin.zip")
    files = {path.relative_to(tmp_path / "a").as_posix() for path in (tmp_path / "a").rglob("*") if path.is_file()}
    with zipfile.ZipFile(tmp_path / "plugin.zip") as archive:
        assert files == set(archive.namelist())
    (tmp_path / "b" / "geoplugin").mkdir(parents=True)
    with pytest.raises(InputError) as refusal:
        install_plugin("freecad", into=tmp_path / "b", package=None)
    assert refusal.value.code == "file-exists"
