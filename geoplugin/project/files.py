"""The files that a project names."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from calc.checks import Notice
from calc.errors import InputError, suggest
from calc.phrases import say
from geometry.readers.reading import Skipped


@dataclass
class InputFiles:
    """Finds files beside a project file, and remembers them and what their readers had to say."""

    project: Path
    found: list[Path] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    skipped: list[Skipped] = field(default_factory=list)

    def report(self, path: Path, notes: Iterable[str], skipped: Sequence[Skipped] = ()) -> None:
        """Keep what a reader assumed, repaired or passed over."""
        named = tuple(f"{file.name}:" for file in self.found)
        self.notices += [Notice("" if note.startswith(named) else path.name, note) for note in notes]
        self.skipped += [Skipped(f"{path.name}: {item.what}", item.reason) for item in skipped]
        if skipped:
            text = say("Items passed over: {count}. `geoplugin inspect` lists them.", count=len(skipped))
            self.notices.append(Notice(path.name, text))

    def digests(self) -> tuple[tuple[str, str], ...]:
        """The bare name and the SHA-256 of the project file and of each file that was found."""
        paths = (self.project, *self.found)
        return tuple(dict.fromkeys((path.name, hashlib.sha256(path.read_bytes()).hexdigest()) for path in paths))

    def find(self, name: str, place: str) -> Path:
        path = self.project.parent / name.replace("\\", "/")
        try:
            if path.is_file():
                self.found.append(path)
                return path
            beside = [other.name for other in path.parent.glob(f"*{path.suffix}") if other.is_file()]
        except (OSError, ValueError):
            beside = []
        hint = f" {suggest(path.name, sorted(beside)[:20])}" if beside else ""
        raise InputError(
            f"there is no file {name}", file=self.project, place=place, mend=f"Paths start at the project file.{hint}"
        )


def project_file(path: Path) -> Path:
    """The project file at a path, or in a folder."""
    if path.is_dir():
        named = [file for file in sorted(path.iterdir()) if file.suffix.casefold() == ".toml"]
        path = named[0] if len(named) == 1 else path / "project.toml"
    if not path.is_file():
        mend = "Give a project file or its folder; `geoplugin init MODEL` writes one from your own files"
        raise InputError("there is no such project file", file=path, mend=mend)
    if path.suffix.casefold() in (".ifc", ".dxf", ".csv", ".xlsx"):
        mend = f'Run `geoplugin init "{path}"` to write a project file for it, and give that'
        raise InputError("this is an input file, not a project file", file=path, mend=mend)
    return path
