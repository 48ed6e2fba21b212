"""Move the files of a scratch folder into the folder that holds it, under a journal.

In the scratch folder, `new` holds the files that have not yet come in, and `old` a second name for each that they
replace. A file changes in one rename, so it is never missing or half written. The journal is called `forward` or
`back`, and whoever finds it can carry on in that direction: every step may be repeated.
"""

import hashlib
import json
import os
import shutil
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from geoplugin.disk.files import digest, flush, flush_folder, write_whole

_FORWARD, _BACK = "forward", "back"
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP") if hasattr(signal, name)]

Stamps = dict[str, int | None]
"""When each file that is to change was last written; None if there was none."""


@dataclass(frozen=True)
class Receipt:
    """A new file elsewhere, without which the set must not go out. Its arrival commits the swap."""

    path: Path
    content: bytes


class ReceiptError(OSError):
    """The receipt could not be stored, so nothing was moved."""


class UnfinishedError(OSError):
    """The swap failed, and so did taking it back. The journal stays for the next run."""


def swap(scratch: Path, incoming: Sequence[str], retired: Sequence[str] = (), receipt: Receipt | None = None) -> None:
    """Bring in flushed files from `new` and remove the `retired`, or do neither. The caller holds the folder's lock."""
    stamps = {name: _stamp(scratch.parent / name) for name in (*retired, *incoming)}
    for name, stamp in stamps.items():
        if stamp is not None:
            _keep(scratch.parent / name, scratch / "old" / name)
    _flush_folders(scratch / "new", stamps)
    _flush_folders(scratch / "old", stamps)
    proof = receipt and [str(receipt.path.absolute()), hashlib.sha256(receipt.content).hexdigest()]
    journal = json.dumps({"stamps": stamps, "retired": list(retired), "receipt": proof})
    with _signals_held():
        write_whole(scratch / _FORWARD, journal.encode(), replace=True)
        stored = None
        try:
            stored = receipt and _store(receipt)
            _forward(scratch, stamps, retired)
        except BaseException:
            _turn_back(scratch, stamps, retired)
            if stored:
                stored.unlink()
            raise
        _close(scratch, stamps)


def is_unfinished(scratch: Path) -> bool:
    return (scratch / _FORWARD).exists() or (scratch / _BACK).exists()


def resume(scratch: Path) -> None:
    """End the swap of a run that died. A file that someone has changed since then stays as it is."""
    folder, forward = scratch.parent, (scratch / _FORWARD).exists()
    try:
        journal = json.loads((scratch / (_FORWARD if forward else _BACK)).read_bytes())
        stamps = {name: stamp for name, stamp in journal["stamps"].items() if _is_inside(folder, name)}
        retired, proof = list(journal["retired"]), journal["receipt"]
        committed = not proof or (Path(proof[0]).is_file() and digest(Path(proof[0])) == proof[1])
    except (ValueError, LookupError, TypeError, AttributeError):
        stamps, retired, committed = {}, [], False
    if not (forward and committed):
        _turn_back(scratch, stamps, retired)
        return
    untouched = {name: stamp for name, stamp in stamps.items() if _stamp(folder / name) in (stamp, None)}
    try:
        _forward(scratch, untouched, retired)
    except OSError:
        _turn_back(scratch, stamps, retired)
    else:
        _close(scratch, stamps)


def _keep(file: Path, copy: Path) -> None:
    # Windows refuses this for a file that another program holds, which stops the run before anything has changed.
    file.replace(file)
    copy.parent.mkdir(parents=True, exist_ok=True)
    if file.is_symlink():
        copy.symlink_to(file.readlink())
        return
    try:
        os.link(file, copy)
    except OSError:
        # FAT and some shared drives have no links.
        shutil.copyfile(file, copy)
        flush(copy)


def _store(receipt: Receipt) -> Path | None:
    """Its path, unless it was there already: one design may be written to several folders."""
    try:
        if receipt.path.is_file() and receipt.path.read_bytes() == receipt.content:
            return None
        receipt.path.parent.mkdir(exist_ok=True)
        write_whole(receipt.path, receipt.content, replace=False)
    except OSError as error:
        raise ReceiptError(error.errno, error.strerror, str(receipt.path)) from None
    return receipt.path


def _forward(scratch: Path, stamps: Stamps, retired: Sequence[str]) -> None:
    for name in stamps:
        source, target = scratch / "new" / name, scratch.parent / name
        if source.exists():
            _put(scratch, source, target)
        elif name in retired and os.path.lexists(target):
            _set_aside(scratch, target)


def _turn_back(scratch: Path, stamps: Stamps, retired: Sequence[str]) -> None:
    try:
        with suppress(FileNotFoundError):
            (scratch / _FORWARD).replace(scratch / _BACK)
        flush_folder(scratch)
        for name in reversed(stamps):
            old, target = scratch / "old" / name, scratch.parent / name
            if (name in retired or (scratch / "new" / name).exists()) and os.path.lexists(target):
                continue
            if stamps[name] is None:
                with suppress(FileNotFoundError, NotADirectoryError):
                    target.unlink()
            elif os.path.lexists(old):
                _put(scratch, old, target)
    except OSError as error:
        raise UnfinishedError(error.errno, error.strerror, error.filename2 or error.filename) from None
    _close(scratch, stamps)


def _put(scratch: Path, source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    try:
        source.replace(target)
    except PermissionError:
        # Windows lets a file that is read-only, or in a preview pane, be moved but not replaced.
        if not os.path.lexists(target):
            raise
        _set_aside(scratch, target)
        source.replace(target)


def _set_aside(scratch: Path, file: Path) -> None:
    file.replace(scratch / os.urandom(6).hex())


def _close(scratch: Path, stamps: Stamps) -> None:
    _flush_folders(scratch.parent, stamps)
    for name in (_FORWARD, _BACK):
        # Whoever finds a journal that would not go has nothing left to move.
        with suppress(OSError):
            (scratch / name).unlink()
    flush_folder(scratch)


def _flush_folders(root: Path, stamps: Stamps) -> None:
    for folder in {root, *((root / name).parent for name in stamps)}:
        flush_folder(folder)


def _stamp(file: Path) -> int | None:
    try:
        return file.lstat().st_mtime_ns
    except (FileNotFoundError, NotADirectoryError):
        return None


def _is_inside(folder: Path, name: str) -> bool:
    """A folder may have come from someone else, with any journal in it."""
    return ".." not in Path(name).parts and (folder / name).parent.resolve().is_relative_to(folder.resolve())


@contextmanager
def _signals_held() -> Iterator[None]:
    """Put off a request to stop until the block has ended. Only the main thread can."""
    caught: list[int] = []
    main = threading.current_thread() is threading.main_thread()
    # A handler that a host has set in C reads as None, and could not be put back.
    handlers = {number: handler for number in _SIGNALS if main and (handler := signal.getsignal(number)) is not None}
    for number in handlers:
        signal.signal(number, lambda number, _: caught.append(number))
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for number in caught:
            signal.raise_signal(number)
