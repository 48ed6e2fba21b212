"""Scratch folders inside an output folder: one for each run, and none for long after its run has died."""

import os
import re
import shutil
import stat
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from geoplugin.disk.files import STALE, age
from geoplugin.disk.locks import locked
from geoplugin.disk.swap import is_unfinished, resume

_OURS = re.compile(r"\.geoplugin-run-[0-9a-f]{8}")
_UNLOCKED = re.compile(r"\.geoplugin-[a-z0-9_]{8}")
"""Of version 0.1, whose runs hold no lock."""
_WAIT = 60.0
_ALIVE = "alive"
_FINISHER = """
import sys
sys.stdin.buffer.read()
sys.path.append(sys.argv[1])
from geoplugin.disk.scratch import finish
finish(sys.argv[2])
"""
"""Its standard input ends when the run does."""


@contextmanager
def scratch_in(folder: Path) -> Iterator[Path]:
    """A folder with an empty `new` in it. It is on the same drive, even where `folder` is a mount point."""
    folder.mkdir(parents=True, exist_ok=True)
    # Files from `mkdtemp` would keep its rights on Windows, so that no colleague could open them.
    scratch = folder / f".geoplugin-run-{os.urandom(4).hex()}"
    with ExitStack() as stack:
        stack.enter_context(_finisher(scratch))
        with alone_in(folder):
            scratch.mkdir()
            stack.callback(_remove, scratch)
            stack.enter_context(locked(scratch / _ALIVE, wait=0))
        (scratch / "new").mkdir()
        yield scratch


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Keep other runs from changing a folder, and first clear up after those that died in it."""
    with locked(folder / ".geoplugin.lock", wait=_WAIT):
        for scratch in sorted(folder.glob(".geoplugin-*")):
            if _is_abandoned(scratch):
                if is_unfinished(scratch):
                    resume(scratch)
                _remove(scratch)
        yield


def finish(name: str) -> None:
    """The work of the finisher: clear up the scratch folder of a run that has died."""
    with suppress(OSError), locked(Path(name, _ALIVE), wait=_WAIT):
        pass
    with suppress(OSError), alone_in(Path(name).parent):
        pass


def _is_abandoned(scratch: Path) -> bool:
    with suppress(OSError):
        if scratch.is_symlink() or any((scratch / part).is_symlink() for part in ("new", "old")):
            return False
        if _UNLOCKED.fullmatch(scratch.name):
            return {part.name for part in scratch.iterdir()} <= {"new", "old"} and age(scratch) > STALE
        if _OURS.fullmatch(scratch.name):
            # A run has a journal only while it holds the folder's lock, which the caller has.
            stale, unfinished = age(scratch) > STALE, is_unfinished(scratch)
            with locked(scratch / _ALIVE, wait=_WAIT if unfinished else 0) as certain:
                return certain or stale or unfinished
    return False


def _remove(scratch: Path) -> None:
    if is_unfinished(scratch):
        return
    shutil.rmtree(scratch, ignore_errors=True)
    if sys.platform == "win32":
        for path in scratch.rglob("*"):
            with suppress(OSError):
                if path.lstat().st_nlink == 1 and not path.is_symlink():
                    path.chmod(stat.S_IWRITE)
        shutil.rmtree(scratch, ignore_errors=True)


@contextmanager
def _finisher(scratch: Path) -> Iterator[None]:
    """A small process that outlives this one only if it is killed. Where none starts, the next run does its work."""
    process = None
    # Inside a CAD program, the executable may be that program.
    if Path(sys.executable or "").name.casefold().startswith("python"):
        with suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-ISc", _FINISHER, str(Path(__file__).parents[2]), str(scratch.absolute())],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
    try:
        yield
    finally:
        if process:
            with process:
                process.kill()
