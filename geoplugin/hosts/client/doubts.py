"""Reasons not to rely on the design that a document shows."""

from __future__ import annotations

from pathlib import Path
from typing import Iterator

from .basis import unchanged
from .state import State

OUT_OF_DATE = "Out of date: the project or the model has changed. Design again."
OTHER_FILES = "The files in the folder are not those of this design. Design again."
EARLIER_RELEASE = "An earlier geoplugin made this design, and left some checks out. Design again."
FAR = "This design is over 10 km from the model's origin. Check the origin on the map."
BORROWED = "It used objects as they were once taken, not as this model has them. Take the selection again."


def doubts(state: State, folder: Path, bodies: str | None) -> Iterator[str]:
    """`folder` is the project's, and `bodies` the digest of the objects as they now are, where that is known."""
    basis, outcome = state.basis, state.outcome
    if outcome and not outcome.state:
        yield EARLIER_RELEASE
    if not (basis and outcome):
        return
    if state.frame != tuple(basis.frame) or bodies not in (None, basis.bodies) or not unchanged(folder, basis.inputs):
        yield OUT_OF_DATE
    elif not unchanged(folder, [basis.results]):
        yield OTHER_FILES
    if outcome.far:
        yield FAR
    if outcome.borrowed:
        yield BORROWED
