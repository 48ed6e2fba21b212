"""A `Section` as the text of a section file, which reads back to the same factor."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from calc.core.arrays import Floats
from calc.stability.section import Section
from geoplugin.sections.schema import FORMAT

_POINTS_IN_A_ROW = 4


def section_text(
    section: Section, *, broken: bool = True, spencer: bool = True, name: str = "", required: float | None = None
) -> str:
    """The file that searches the section among circles and, if `broken`, among broken lines too.

    Without `spencer`, it searches circles by Bishop's method alone.
    """
    ground = section.ground
    lines = _keys(
        format=FORMAT,
        name=name or None,
        required=required,
        ground=ground,
        base=section.base,
        water=None if section.water is None else _across(section.water, ground),
        water_unit_weight=section.water_unit_weight,
        kh=section.kh,
        unloaded_depth=section.unloaded_depth,
    )
    for index, layer in enumerate(section.layers):
        lines += ["", "[[layers]]"] + _keys(
            name=layer.name,
            unit_weight=layer.unit_weight,
            c=layer.c,
            phi=layer.phi,
            ru=layer.ru or None,
            impenetrable=bool(layer.impenetrable) or None,
            top=_across(ground if layer.top is None else layer.top, ground) if index else None,
        )
    for load in section.surcharges:
        if load.end > load.start:
            lines += ["", "[[surcharges]]"]
            lines += _keys(start=load.start, end=load.end, pressure=load.pressure, level=load.level)
    lines += ["", "[surface]"] + _keys(
        search="bishop" if not spencer else "any" if broken else "circle",
        entry=section.entry,
        exit=section.exit,
        direction=section.direction,
        least_depth=section.least_depth or None,
    )
    return "\n".join(lines) + "\n"


def _across(line: Floats, ground: Floats) -> Floats:
    """The line, continued level to both sides of the section."""
    before = [(ground[0, 0], line[0, 1])] if line[0, 0] > ground[0, 0] else []
    after = [(ground[-1, 0], line[-1, 1])] if line[-1, 0] < ground[-1, 0] else []
    return np.array([*before, *line, *after])


def _keys(**values: Any) -> list[str]:
    return [f"{key} = {_value(value)}" for key, value in values.items() if value is not None]


def _value(value: Any) -> str:
    if isinstance(value, str):
        return '"' + "".join(map(_escaped, value)) + '"'
    if isinstance(value, bool | int):
        return str(value).lower()
    if isinstance(value, np.ndarray) and len(value) > _POINTS_IN_A_ROW:
        rows = (value[start : start + _POINTS_IN_A_ROW] for start in range(0, len(value), _POINTS_IN_A_ROW))
        return "[\n" + "".join(f"  {', '.join(map(_value, row))},\n" for row in rows) + "]"
    if isinstance(value, Iterable):
        return f"[{', '.join(map(_value, value))}]"
    return repr(float(value))


def _escaped(character: str) -> str:
    if character in '"\\':
        return "\\" + character
    if "\ud800" <= character <= "\udfff":
        return "\ufffd"
    return character if character.isprintable() else f"\\U{ord(character):08X}"
