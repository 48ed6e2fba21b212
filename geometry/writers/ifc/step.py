"""Entities as the text of ISO 10303-21.

ifcopenshell supplies the schema. Making and printing its own entities takes seven times as long as writing the text.
"""

import math
import re
from dataclasses import dataclass
from functools import cache
from numbers import Integral
from typing import Any

import ifcopenshell
import numpy as np
from ifcopenshell.util.attribute import get_primitive_type

from geometry.figures import figures

_WIDE = re.compile(r"([^\x00-\x7f\U00010000-\U0010ffff]+)|[\U00010000-\U0010ffff]+")
_EXPONENT_WITHOUT_POINT = re.compile(r"e(?<!\.\de)(?<!\d\de)")


class Entity(str):
    """What stands for an entity or a typed value in an attribute: `#12`, or `IFCLABEL('sand')`."""

    __slots__ = ()


class Data:
    """The data section of a file in one schema."""

    def __init__(self, schema: str) -> None:
        self.text = bytearray()
        self._schema = schema
        self._count = 0

    def add(self, entity: str, /, *values: Any, **named: Any) -> Entity:
        """Write an entity. Its attributes are given in the schema's order or by name, and the others are unset."""
        layout = _layout(self._schema, entity)
        fields = list(layout.unset)
        fields[: len(values)] = map(encode, values)
        for name, value in named.items():
            fields[layout.places[name]] = encode(value)
        for place in layout.enumerations:
            if fields[place] != "$":
                fields[place] = f".{fields[place][1:-1]}."
        self._count += 1
        self.text += f"#{self._count}={entity.upper()}({','.join(fields)});\n".encode("ascii")
        return Entity(f"#{self._count}")


def typed(kind: str, value: str | float | bool) -> Entity:
    """A value that names its type, for an attribute that may take several."""
    return Entity(f"{kind.upper()}({encode(value)})")


def encode(value: Any) -> str:
    """An attribute. A float is a REAL and an int an INTEGER, and an array must have two dimensions."""
    if isinstance(value, str):
        return value if isinstance(value, Entity) else _string(value)
    if value is None:
        return "$"
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"IFC cannot hold {value}")
        return _exponents(repr(float(value)))
    if isinstance(value, list | tuple):
        return f"({','.join(map(encode, value))})"
    if isinstance(value, bool):
        return ".T." if value else ".F."
    if isinstance(value, Integral):
        return str(value)
    if not np.isfinite(value).all():
        raise ValueError("IFC cannot hold a coordinate that is not a number")
    row = f"({','.join(['%s'] * value.shape[1])})"
    return _exponents(f"({','.join([row] * len(value))})" % figures(value))


def _exponents(numbers: str) -> str:
    """Python's 1e-06 is 1.E-06."""
    return _EXPONENT_WITHOUT_POINT.sub(".E", numbers).replace("e", "E") if "e" in numbers else numbers


def _string(words: str) -> str:
    words = words.replace("\\", "\\\\").replace("'", "''")
    return f"'{words if words.isascii() else _WIDE.sub(_in_hexadecimal, words)}'"


def _in_hexadecimal(found: re.Match[str]) -> str:
    size, codec = (2, "utf-16-be") if found[1] else (4, "utf-32-be")
    return f"\\X{size}\\{found[0].encode(codec).hex().upper()}\\X0\\"


@dataclass(frozen=True)
class _Layout:
    """The attributes of a class of entity."""

    places: dict[str, int]
    unset: tuple[str, ...]
    enumerations: tuple[int, ...]


@cache
def _layout(schema: str, entity: str) -> _Layout:
    declaration = ifcopenshell.schema_by_name(schema).declaration_by_name(entity)
    attributes, derived = declaration.all_attributes(), declaration.derived()
    return _Layout(
        places={attribute.name(): place for place, attribute in enumerate(attributes)},
        unset=tuple("*" if each else "$" for each in derived),
        enumerations=tuple(
            place for place, each in enumerate(attributes) if not derived[place] and get_primitive_type(each) == "enum"
        ),
    )
