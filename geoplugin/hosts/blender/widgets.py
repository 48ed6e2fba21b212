"""Labels and buttons in the plugin's own words, which Blender must not translate again."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeVar

import blf
import bpy

from .language import say

_T = TypeVar("_T")
_PER_PAGE = 5
_MARGINS, _ICON = 72, 24
"""Pixels at a scale of 1: of the tabs, the panel and a box together, and of an icon."""
_WORD = re.compile(r"[\u2e80-\u9fff][，。；：、）]*\s*|[^\s\u2e80-\u9fff/\\]+[/\\]?\s*|.")


def label(layout: Any, text: str, icon: str = "NONE") -> None:
    layout.label(text=text, icon=icon, translate=False)


def button(layout: Any, operator: str, text: str = "", icon: str = "NONE", **properties: Any) -> None:
    made = layout.operator(f"geoplugin.{operator}", text=say(text), icon=icon, translate=False)
    for name, value in properties.items():
        setattr(made, name, value)


def paragraph(layout: Any, text: str, icon: str = "NONE", *, alert: bool = False) -> None:
    """Wrapped to the sidebar, as a label is one line."""
    preferences = bpy.context.preferences
    scale = preferences.system.ui_scale or 1.0
    width = bpy.context.region.width - (_MARGINS + (icon != "NONE") * _ICON) * scale
    column = layout.column(align=True)
    column.scale_y, column.alert = 0.8, alert
    for number, line in enumerate(wrapped(text, width, preferences.ui_styles[0].widget.points * scale)):
        label(column, line, "BLANK1" if number and icon != "NONE" else icon)


@lru_cache(maxsize=512)
def wrapped(text: str, width: float, size: float) -> list[str]:
    """Broken between words, Chinese characters or the parts of a path, and anywhere in a word that is too long."""
    blf.size(0, size)

    def fits(line: str) -> bool:
        return blf.dimensions(0, line.rstrip())[0] <= width

    lines = []
    for given in text.splitlines():
        lines.append("")
        for word in _WORD.findall(given):
            for piece in [word] if fits(word) else word:
                if lines[-1] and not fits(lines[-1] + piece):
                    lines.append("")
                lines[-1] += piece
    return [line.rstrip() for line in lines]


def paged(layout: Any, items: Sequence[_T], name: str) -> list[tuple[int, _T]]:
    """A few of them with their numbers, under a field that turns the page."""
    form, pages = bpy.context.window_manager.geoplugin, -(-len(items) // _PER_PAGE)
    if pages > 1:
        layout.prop(form, name, text=say("Page (of {})").format(pages), translate=False)
    first = (min(getattr(form, name), pages) - 1) * _PER_PAGE
    return list(enumerate(items))[first : first + _PER_PAGE]
