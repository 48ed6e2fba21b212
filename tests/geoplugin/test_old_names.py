"""The module paths of release 0.2.0 still import, but for those that need a host and two that are gone."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

RELEASED = Path(__file__).with_name("released-modules.txt").read_text(encoding="utf-8").split()


def test_every_released_module_imports():
    assert [import_module(name).__name__ for name in RELEASED] == RELEASED


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("calc.spreading:Seat", "calc.bearing.spreading:BearingSupport"),
        ("calc.footings:Station", "calc.structure.footings:CheckPoint"),
        ("calc.footings:Footing", "calc.structure.footings:LoadedFoundation"),
        ("calc.stakes:Stakes", "calc.plan.setting_out:SettingOutPoints"),
        ("calc.limbs:Limb", "calc.structure.strip_runs:StripRun"),
        ("calc.limbs:limbs", "calc.structure.strip_runs:strip_runs"),
        ("calc.errors:InputError", "calc.core.errors:InputError"),
        ("calc.ground:Ground", "calc.ground.model:Ground"),
        ("calc.bearing:base_pressure", "calc.bearing.formulas:base_pressure"),
        ("calc.bearing:self_weight_pressure", "calc.structure.self_weight:self_weight_pressure"),
        ("calc.comparison:Piled", "calc.design.comparison:Piled"),
        ("calc.fills.zoning:solid", "calc.plan.outlines:solid"),
        ("calc.working.steps:Step", "calc.core.steps:Step"),
        ("geometry.sheets.canvas:Canvas", "geometry.drafting.canvas:Canvas"),
        ("geoplugin.book.document:Document", "geoplugin.report.document:Document"),
    ],
)
def test_an_old_name_is_the_same_object(old, new):
    before, now = (getattr(import_module(module), name) for module, name in (old.split(":"), new.split(":")))
    assert before is now


@pytest.mark.parametrize(
    "line", ["from calc import levelling", "import geometry.sheets.pdf.font", "from geoplugin.starter import finds"]
)
def test_an_old_path_may_be_the_first_import(line):
    assert subprocess.run([sys.executable, "-c", line], check=False).returncode == 0


@pytest.mark.parametrize("name", ["calc.absent", "geoplugin.book.absent", "calc.errors.absent"])
def test_a_module_that_never_was_is_not_found(name):
    with pytest.raises(ModuleNotFoundError):
        import_module(name)
