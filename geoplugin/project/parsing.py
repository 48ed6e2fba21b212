"""From the text of a project file to its settings."""

from pathlib import Path
from typing import Any

from calc.core.errors import InputError
from geoplugin.project.schema import FORMAT, ProjectFile
from geoplugin.project.toml_files import fault_error, read_tables, validated


def read_toml(path: Path) -> tuple[str, dict[str, Any]]:
    """The text of a project file as valid TOML, and what it holds."""
    return read_tables(path, newest=FORMAT)


def parse(path: Path) -> ProjectFile:
    """Read and validate a project file."""
    return validated(path, read_toml(path)[1], ProjectFile)


def key_error(path: Path, fault: dict[str, Any]) -> InputError:
    """One of pydantic's faults in a project file, in the user's terms."""
    return fault_error(path, fault, ProjectFile)
