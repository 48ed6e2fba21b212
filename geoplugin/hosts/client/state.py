"""What the plugin keeps in the host's document. Documents keep it for good, so keys may be added but never changed."""

from __future__ import annotations

import json
import math
from typing import NamedTuple, Sequence

from .basis import Basis, read_basis
from .records import Failure, OpenCheck, Outcome, RefusalError

_FORMAT = 1


class Frame(NamedTuple):
    """Where the host's origin lies on the map."""

    easting: float = 0.0
    northing: float = 0.0
    level: float = 0.0
    rotation: float = 0.0
    """Of the host's x axis, degrees anticlockwise from east."""
    scale: float = 1.0
    """Map metres for each of the host's, in plan."""


def frame_through(on_map: Sequence[Sequence[float]], in_host: Sequence[Sequence[float]]) -> Frame:
    """The frame in which two points of the host are two points of the map."""
    (start, end), (host_start, host_end) = ([complex(*point[:2]) for point in pair] for pair in (on_map, in_host))
    turn = (end - start) / (host_end - host_start)
    origin = start - turn * host_start
    degrees = math.degrees(math.atan2(turn.imag, turn.real))
    # A scale that differs from 1 by rounding alone would be written as a grid scale factor.
    scale = 1.0 if abs(abs(turn) - 1) < 1e-9 else abs(turn)
    return Frame(origin.real, origin.imag, on_map[0][2] - in_host[0][2], degrees, scale)


class State(NamedTuple):
    project: str = ""
    """The project file, from the model's folder. Blank for the usual place."""
    frame: Frame | None = None
    """None until the user sets it, or the first design does."""
    captured: dict[str, list[str]] = {}  # noqa: RUF012
    """The keys of the user's objects, by role."""
    outcome: Outcome | None = None
    automatic: bool = False
    """Whether the plugin chose the frame, and so may choose another."""
    basis: Basis | None = None
    """Of the outcome."""


def dump_state(state: State) -> str:
    outcome = state.outcome and {
        **state.outcome._asdict(),
        "failures": [failure._asdict() for failure in state.outcome.failures],
        "open_checks": [check._asdict() for check in state.outcome.open_checks],
    }
    return json.dumps({"format": _FORMAT, **state._asdict(), "outcome": outcome})


def read_state(text: str) -> State:
    """From what `dump_state` gave, or from nothing."""
    if not text:
        return State()
    try:
        data = json.loads(text)
        if data["format"] > _FORMAT:
            raise RefusalError("This model was saved with a newer geoplugin. Upgrade geoplugin and its plugin.")
        frame, outcome, basis = data["frame"], data["outcome"], data.get("basis")
        return State(
            project=data["project"],
            frame=frame and Frame(*frame),
            captured=data["captured"],
            outcome=outcome and read_outcome(outcome),
            automatic=data.get("automatic", False),
            basis=basis and read_basis(basis),
        )
    except (ValueError, LookupError, TypeError):
        raise RefusalError("The plugin's record in this model is damaged. Open the project file again.") from None


def read_outcome(data: dict) -> Outcome:
    failures = [Failure(**failure) for failure in data["failures"]]
    open_checks = [OpenCheck(**check) for check in data.get("open_checks", ())]
    return Outcome(**{**data, "failures": failures, "open_checks": open_checks, "waivers": data.get("waivers", [])})
