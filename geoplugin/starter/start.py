"""Write a first project, and say what is left to do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from calc.errors import InputError
from calc.marks import with_unique_marks
from geometry.readers.reading import ReadOptions
from geometry.readers.surfaces import SurfaceOptions
from geoplugin.starter.draft import Draft, printable
from geoplugin.starter.finds import sort_files
from geoplugin.starter.loads import blank_loads
from geoplugin.starter.tables import LOADS_FILE, write_tables


@dataclass(frozen=True)
class Started:
    """What `init` tells the user."""

    report: str
    warnings: tuple[str, ...]


def start_project(files: Sequence[Path], folder: Path, plans: ReadOptions, ground: SurfaceOptions) -> Started:
    """Write project.toml and, unless one of the files holds loads, a loads table. Either both are written or none."""
    finds = sort_files(files, plans, ground)
    foundations = with_unique_marks([f for source in finds.sources for f in source.reading.foundations])
    draft = Draft(folder)
    write_tables(draft, finds, foundations)
    contents = {folder / "project.toml": "\n".join([*draft.lines, ""]).encode()}
    if foundations and not finds.loads:
        contents[folder / LOADS_FILE], warnings = blank_loads(foundations)
        draft.warnings += warnings
    _create(folder, contents)
    lines = []
    for title, items in (
        ("Found", draft.found),
        ("Wrote", list(map(str, contents))),
        ("Assumed, so check", draft.assumed),
        ("Fill in", draft.wanted),
    ):
        lines += [f"{title}:", *(f"  {printable(item)}" for item in items)] if items else []
    lines.append(f'Next: geoplugin design "{folder / "project.toml"}"')
    return Started("\n".join(lines), tuple(dict.fromkeys([*finds.warnings, *draft.warnings])))


def _create(folder: Path, contents: Mapping[Path, bytes]) -> None:
    made: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, data in contents.items():
            with path.open("xb") as file:
                made.append(path)
                file.write(data)
    except OSError as error:
        for path in made:
            path.unlink()
        exists = isinstance(error, FileExistsError)
        problem = "this file exists, and is never replaced" if exists else f"it cannot be written ({error.strerror})"
        raise InputError(problem, file=error.filename or folder, mend="Name another folder with --out") from None
