import ast
import re
import sys
import tomllib

from tests.support.paths import ROOT

PACKAGES = ("calc", "geometry", "geoplugin")
IN_A_HOST = ("geoplugin/hosts/blender/", "geoplugin/hosts/freecad/")


def imported():
    """The top-level modules that the engine imports, or reads a file from."""
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        if not path.relative_to(ROOT).as_posix().startswith(IN_A_HOST):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Import):
                    yield from (alias.name.partition(".")[0] for alias in node.names)
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    yield node.module.partition(".")[0]
                elif isinstance(node, ast.Call) and getattr(node.func, "id", "") == "files":
                    yield getattr(node.args[0], "value", "geoplugin").partition(".")[0]


def test_the_dependencies_are_just_what_is_imported():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    used = set(imported()) - sys.stdlib_module_names - set(PACKAGES)
    assert used == {re.match(r"[\w-]+", line)[0].removeprefix("python-").replace("-", "_") for line in listed}
