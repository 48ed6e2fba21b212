"""Replace a set of output files all at once, or not at all."""

import hashlib
import json
import shutil
import tempfile
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from calc.errors import InputError

MANIFEST = ".geoplugin.json"
"""Records what was written, so that only our own files are ever removed."""


@dataclass(frozen=True)
class Written:
    """The outcome of writing a design."""

    files: tuple[Path, ...]
    outdated: tuple[Path, ...]
    """Files of an earlier, different design that are still in the folder."""


def replace_set(
    folder: Path, render: Callable[[Path], None], *, design_id: str, complete: bool, inputs: Collection[Path]
) -> Written:
    """Have `render` fill a scratch folder, then move its files into `folder`.

    A `complete` set also retires our earlier files that it no longer holds, unless someone has edited them.
    """
    scratch = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".geoplugin-", dir=folder))
        new, old = scratch / "new", scratch / "old"
        new.mkdir()
        render(new)
        names = sorted(path.relative_to(new).as_posix() for path in new.rglob("*") if path.is_file())
        for name in names:
            if (folder / name).resolve() in inputs or (folder / name).is_dir():
                mend = "Choose another output folder with --out"
                raise InputError("an output would replace this input file or folder", file=folder / name, mend=mend)
        earlier = {name: entry for name, entry in _manifest(folder).items() if name not in names}
        retired = [
            name
            for name, entry in earlier.items()
            if complete and entry.get("sha256") == _digest(folder / name) and (folder / name).resolve() not in inputs
        ]
        kept = {name: entry for name, entry in earlier.items() if name not in retired}
        entries = kept | {name: {"sha256": _digest(new / name), "design": design_id} for name in names}
        (new / MANIFEST).write_text(json.dumps(entries, indent=1), encoding="utf-8")
        _swap(folder, new, old, incoming=[*names, MANIFEST], retired=retired)
    except OSError as error:
        named = Path(error.filename or folder)
        raise InputError(
            f"the output cannot be written ({error.strerror or error})",
            file=folder if scratch and named.is_relative_to(scratch) else named,
            mend="Close any program that has it open, check the free space, or choose another folder with --out. "
            "Earlier output is unchanged",
        ) from None
    finally:
        if scratch:
            shutil.rmtree(scratch, ignore_errors=True)
    outdated = [folder / name for name, entry in kept.items() if entry.get("design") != design_id]
    return Written(tuple(folder / name for name in names), tuple(outdated))


def _swap(folder: Path, new: Path, old: Path, *, incoming: list[str], retired: list[str]) -> None:
    """Move every earlier file aside before any new one comes in, so that a locked file stops the run in time."""
    moves = [(folder / name, old / name) for name in (*incoming, *retired) if (folder / name).exists()]
    moves += [(new / name, folder / name) for name in incoming]
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise


def _manifest(folder: Path) -> dict[str, dict[str, str]]:
    """The entries whose files are still inside the folder. A damaged manifest is as good as none."""
    with suppress(OSError, ValueError, AttributeError):
        return {
            name: entry
            for name, entry in json.loads((folder / MANIFEST).read_text(encoding="utf-8")).items()
            if isinstance(entry, dict)
            and (folder / name).is_file()
            and (folder / name).resolve().is_relative_to(folder.resolve())
        }
    return {}


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
