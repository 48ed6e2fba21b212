"""Keeps the module paths and names of release 0.2.0 importable. The tables are in each top package's `__init__`.

An old path imports as a stand-in, which hands out the objects of the module that replaced it.
"""

import sys
from collections.abc import Mapping
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType

_RENAMED = {
    "Columns": "ColumnGroup",
    "Footing": "LoadedFoundation",
    "Limb": "StripRun",
    "Seat": "BearingSupport",
    "Stakes": "SettingOutPoints",
    "Station": "CheckPoint",
    "limbs": "strip_runs",
}


_moved: dict[str, str] = {}


def keep_importable(package: str, moved: Mapping[str, str]) -> None:
    """`moved` gives the present path for each old one, both within `package`. A package takes its modules with it."""
    if not _moved:
        # It goes first, or a folder that holds only stale bytecode would be imported as an empty package.
        sys.meta_path.insert(0, _OldPaths())
    _moved.update({f"{package}.{old}": f"{package}.{new}" for old, new in moved.items()})


def _present_path(name: str) -> str | None:
    if name in _moved:
        return _moved[name]
    package, _, module = name.rpartition(".")
    present = package and _present_path(package)
    return f"{present}.{module}" if present else None


class _OldPaths:
    """Finds and loads the stand-ins."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        present = _present_path(name)
        spec = find_spec(present) if present else None
        if spec is None:
            return None
        is_package = spec.submodule_search_locations is not None
        return ModuleSpec(name, self, loader_state=present, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        present, stand_in = import_module(spec.loader_state), ModuleType(spec.name)
        names = {name: value for name, value in vars(present).items() if not name.startswith("__")}
        names |= {old: names[new] for old, new in _RENAMED.items() if new in names}
        vars(stand_in).update(names, __doc__=present.__doc__)
        return stand_in

    def exec_module(self, module: ModuleType) -> None:
        """A stand-in has no code to run."""
