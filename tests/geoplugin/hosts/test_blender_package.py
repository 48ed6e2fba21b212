import ast
import sys
from pathlib import Path

import pytest

from calc.core.errors import InputError
from geoplugin.hosts import blender
from geoplugin.hosts.client.words import CHINESE
from geoplugin.hosts.install import install_plugin


@pytest.fixture
def home(tmp_path, monkeypatch):
    for name in ("BLENDER_USER_RESOURCES", "BLENDER_USER_EXTENSIONS", "XDG_CONFIG_HOME", "APPDATA"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    return tmp_path


def installed(home):
    install_plugin("blender", into=None, package=None)
    return sorted(path.parent.relative_to(home).as_posix() for path in home.rglob("blender_manifest.toml"))


@pytest.mark.parametrize(
    ("platform", "variable", "folder"),
    [
        ("linux", None, ".config/blender"),
        ("linux", None, ".var/app/org.blender.Blender/config/blender"),
        ("linux", "XDG_CONFIG_HOME", "named/blender"),
        ("darwin", None, "Library/Application Support/Blender"),
        ("win32", "APPDATA", "named/Blender Foundation/Blender"),
    ],
)
def test_each_version_that_takes_extensions_gets_it(home, monkeypatch, platform, variable, folder):
    for version in ("3.6", "4.1", "4.2", "4.10", "5.0", "5.0.old"):
        (home / folder / version).mkdir(parents=True)
    if variable:
        monkeypatch.setenv(variable, str(home / "named"))
    monkeypatch.setattr(sys, "platform", platform)
    assert installed(home) == [f"{folder}/{v}/extensions/user_default/geoplugin" for v in ("4.10", "4.2", "5.0")]


def test_the_folder_of_extensions_comes_before_that_of_resources(home, monkeypatch):
    monkeypatch.setenv("BLENDER_USER_RESOURCES", str(home / "resources"))
    monkeypatch.setenv("BLENDER_USER_EXTENSIONS", str(home / "own"))
    assert installed(home) == ["own/user_default/geoplugin"]


def test_without_blender_the_other_ways_are_named(home):
    with pytest.raises(InputError, match=r"--into.*--package"):
        installed(home)


def test_all_that_is_said_has_chinese():
    said = []
    for path in Path(blender.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if (
                isinstance(node, ast.Call)
                and (place := {"say": 0, "button": 2}.get(ast.unparse(node.func))) is not None
            ):
                said += [text.value for text in node.args[place : place + 1] if isinstance(text, ast.Constant)]
            elif isinstance(node, ast.ClassDef) and path.stem == "operators" and node.name[0] != "_":
                said += [ast.get_docstring(node)] if node.name != "Fold" else []
    assert len(said) > 40
    assert [text for text in said if text not in CHINESE] == []
