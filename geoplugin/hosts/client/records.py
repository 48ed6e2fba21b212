"""What passes between a host and the engine. Lengths are metres, in the host's axes with z up."""

from __future__ import annotations

from typing import NamedTuple, Sequence

PROTOCOL = 1
"""Raised whenever a plugin that is already installed could misread the engine."""

ROLES = ("foundations", "original", "finished")
"""What objects of the host can serve as."""


class RefusalError(Exception):
    """Something that the user must mend. Its text is shown as it is."""


class Body(NamedTuple):
    """One of the user's objects."""

    key: str
    """Finds the object again after the document is reopened."""
    name: str
    """Its mark."""
    vertices: Sequence[Sequence[float]]
    """In its own axes."""
    faces: Sequence[Sequence[int]]
    """Triangles, anticlockwise from outside."""
    matrix: Sequence[Sequence[float]]
    """The four rows of its placement."""


class OpenIfc(NamedTuple):
    """The IFC model that a BIM add-on of the host has open."""

    path: str
    selected: Sequence[str] = ()
    """GlobalIds."""


class Row(NamedTuple):
    """One line of the form."""

    path: tuple[str | int, ...]
    depth: int
    label: str
    kind: str
    """"heading", "text", "file" or "choice". A choice may always be left blank."""
    help: str = ""
    text: str = ""
    default: str = ""
    """What a blank means."""
    choices: tuple[str, ...] = ()
    """Of a choice. For text they are suggestions."""
    required: bool = False
    adds: str = ""
    """What its add button makes: an "entry", or one that needs a "name". Blank for no button."""
    removable: bool = False
    folded: bool | None = False
    """Whether the deeper rows under it are hidden. `Form.rows` makes it None where there are none."""


class Failure(NamedTuple):
    """A failed check."""

    subject: str
    title: str
    numbers: str
    advice: str
    position: Sequence[float] | None = None
    """Of the middle of its foundation's underside."""
    size: float = 0.0
    id: str = ""
    """Of that foundation: the `Item.id` if the plugin drew it, and the GlobalId in an open IFC model."""
    key: str = ""
    """Its `Body.key`, if it is one of the user's objects."""


class OpenCheck(NamedTuple):
    """Checks of one kind that are not made, and that one key closes."""

    title: str
    subjects: str
    reason: str
    closing: str
    """What the user can do about them."""


class Outcome(NamedTuple):
    """What a design came to."""

    passed: bool
    """Whether no check fails. Only `state` says whether the design has passed."""
    verdict: str
    failures: Sequence[Failure]
    warnings: Sequence[str]
    volumes: dict[str, float]
    """m³, by the name of a group."""
    far: bool = False
    """Whether it lies too far from the host's origin to be shown truly."""
    borrowed: bool = False
    """Whether it used a file of captured objects that this model does not keep up to date."""
    state: str = ""
    """One of "failed", "incomplete" and "passed". Blank in a document that release 0.2.0 saved."""
    open_checks: Sequence[OpenCheck] = ()
    waivers: Sequence[str] = ()
