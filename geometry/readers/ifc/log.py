"""ifcopenshell's log, which is the only place where it reports what it could not read, and its stray output."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import ifcopenshell

_STANDARD_OUTPUT = 1


def start_log() -> None:
    """Empty the log and have it kept as text. It is shared by the process, and the validator leaves it as JSON."""
    ifcopenshell.get_log()
    ifcopenshell.ifcopenshell_wrapper.set_log_format_text()


@contextmanager
def quietly() -> Iterator[None]:
    """Discard what the kernel prints about lofts and linear placements, which would spoil `--json`."""
    try:
        kept = os.dup(_STANDARD_OUTPUT)
    except OSError:  # A windowed host has no standard output.
        yield
        return
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
        yield
    finally:
        os.dup2(kept, _STANDARD_OUTPUT)
        os.close(kept)
