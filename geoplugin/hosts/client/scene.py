"""The objects of a design, ready for a host to make."""

from __future__ import annotations

import base64
import sys
from array import array
from typing import Any, NamedTuple, Sequence


class Shape(NamedTuple):
    """Triangles about the middle of their top, in metres."""

    vertices: array[float]
    """x, y, z, x, y, z, …"""
    faces: array[int]
    """Three indices for each triangle, anticlockwise from outside."""


class Item(NamedTuple):
    """One object. Items with the same `shape` are instances of one another."""

    id: str
    """The GlobalId in treatment.ifc, or the id of a foundation."""
    name: str
    shape: int
    position: Sequence[float]
    """From the scene's origin."""
    properties: dict[str, float | int | str | bool]
    """A unit is in brackets after the name."""


class Group(NamedTuple):
    key: str
    """Such as "cushion" or "pile", in any language."""
    name: str
    colour: Sequence[float]
    """Red, green, blue (sRGB) and opacity, from 0 to 1."""
    visible: bool
    items: Sequence[Item]


class Scene(NamedTuple):
    name: str
    origin: Sequence[float]
    """In the host's coordinates. It is exact in single precision, and the items lie near it."""
    shapes: Sequence[Shape]
    groups: Sequence[Group]


def read_scene(data: dict[str, Any]) -> Scene:
    shapes = [Shape(_unpacked("d", shape["vertices"]), _unpacked("i", shape["faces"])) for shape in data["shapes"]]
    groups = [Group(**{**group, "items": [Item(**item) for item in group["items"]]}) for group in data["groups"]]
    return Scene(data["name"], data["origin"], shapes, groups)


def _unpacked(code: str, text: str) -> array[Any]:
    numbers = array(code, base64.b64decode(text))
    if sys.byteorder == "big":
        numbers.byteswap()
    return numbers
