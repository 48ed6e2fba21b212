"""Single files, written through to the disk."""

import errno
import hashlib
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

STALE = 24 * 3600
"""Seconds after which something half written, whose owner cannot be asked, counts as abandoned."""
_NO_FLUSH = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS)


def write_whole(path: Path, content: bytes, *, replace: bool) -> None:
    """Give the content its name only once it is on the disk. Unless `replace`, an existing file is an error."""
    for left in path.parent.glob(".geoplugin-*.part"):
        with suppress(OSError):
            if age(left) > STALE:
                left.unlink()
    part = path.with_name(f".geoplugin-{os.urandom(4).hex()}.part")
    try:
        part.write_bytes(content)
        flush(part)
        if replace:
            part.replace(path)
        else:
            _name_anew(part, path)
    finally:
        with suppress(OSError):
            part.unlink()
    flush_folder(path.parent)


def _name_anew(part: Path, path: Path) -> None:
    try:
        os.link(part, path)
    except OSError:
        if os.path.lexists(path):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path)) from None
        # FAT and some shared drives have no links.
        part.rename(path)


def flush(path: Path) -> None:
    """A shared drive may tell only now that it is full."""
    with path.open("r+b") as file:
        try:
            os.fsync(file.fileno())
        except OSError as error:
            if error.errno not in _NO_FLUSH:
                raise


def flush_folder(folder: Path) -> None:
    """Make its names last, where the system allows that."""
    if sys.platform != "win32":
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def age(path: Path) -> float:
    """Seconds since it was changed."""
    return time.time() - path.stat().st_mtime
