"""What a design was made from, so that it is not shown as current after that has changed."""

from __future__ import annotations

import hashlib
import json
from functools import lru_cache
from pathlib import Path
from typing import Any, Iterable, Mapping, NamedTuple, Sequence

from .records import Body

_DECIMALS = 5
_PIECE = 1 << 20


class Stamp(NamedTuple):
    """A file as it was."""

    name: str
    """From the project's folder."""
    size: int
    modified: int
    digest: str


class Basis(NamedTuple):
    inputs: Sequence[Stamp]
    results: Stamp
    """Of the set that was written."""
    frame: Sequence[float]
    roles: Sequence[str]
    """Those that objects of this model served in."""
    bodies: str
    """The `digest_of` those objects."""


def read_basis(data: Sequence[Any]) -> Basis:
    inputs, results, *rest = data
    return Basis([Stamp(*one) for one in inputs], Stamp(*results), *rest)


def stamp(folder: Path, name: str) -> Stamp:
    status = (folder / name).stat()
    return Stamp(name, status.st_size, status.st_mtime_ns, _digest(folder / name, status.st_mtime_ns))


def unchanged(folder: Path, stamps: Iterable[Stamp]) -> bool:
    """A file is read only if its time has changed and its size has not."""
    try:
        return all(_same(folder / was.name, was) for was in stamps)
    except OSError:
        return False


def digest_of(bodies: Mapping[str, Sequence[Body]]) -> str:
    """Of names, places and corners. A host may cut faces into other triangles when the model is opened again."""
    facts = [
        (role, body.name, _rounded(body.matrix), sorted(_rounded(body.vertices)))
        for role in sorted(bodies)
        for body in bodies[role]
    ]
    return hashlib.sha256(json.dumps(facts).encode()).hexdigest()


def _rounded(rows: Iterable[Sequence[float]]) -> list[list[float]]:
    return [[round(part, _DECIMALS) + 0.0 for part in row] for row in rows]


def _same(path: Path, was: Stamp) -> bool:
    status = path.stat()
    if status.st_size != was.size:
        return False
    return status.st_mtime_ns == was.modified or _digest(path, status.st_mtime_ns) == was.digest


@lru_cache(maxsize=64)
def _digest(path: Path, _modified: int) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as stream:
        for piece in iter(lambda: stream.read(_PIECE), b""):
            digest.update(piece)
    return digest.hexdigest()
