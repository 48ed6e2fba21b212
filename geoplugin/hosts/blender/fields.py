# mypy: disable-error-code="valid-type"
"""The properties that the panels edit. They hold no value: each reads the session, and saves through it."""

import math
import unicodedata
from contextlib import suppress
from functools import cache
from typing import Any

import bpy
from bpy.props import CollectionProperty, EnumProperty, IntProperty, StringProperty

from ..client.form import PAGES
from ..client.records import RefusalError, Row
from ..client.state import Frame
from .host import ADD_ON
from .language import say
from .work import WORK

ORIGIN = {"easting": "Easting", "northing": "Northing", "level": "Level", "rotation": "Rotation"}


def _row(field: Any) -> Row:
    rows = WORK.rows()
    return rows[field.number] if field.number < len(rows) else Row((), 0, "", "heading")


def _text(field: Any) -> str:
    return _row(field).text


def _set_text(field: Any, text: str) -> None:
    row = _row(field)
    if row.kind != "heading" and text != row.text:
        WORK.session.set_text(row.path, text)
        WORK.begun(wait=bpy.app.background, row=row)


def _choices(field: Any) -> tuple[str, ...]:
    """Blank comes first. The file may hold something that is not on offer."""
    row = _row(field)
    return tuple(dict.fromkeys(("", *row.choices, row.text)))


@cache
def _items(choices: tuple[str, ...], default: str) -> list[tuple[str, str, str]]:
    """Blender does not copy these strings, so they must stay alive."""
    return [("-", f"({default})" if default else "—", ""), *((choice, choice, "") for choice in choices[1:])]


class GeopluginField(bpy.types.PropertyGroup):
    """The row of this number on the page that is shown."""

    number: IntProperty()
    text: StringProperty(name="", get=_text, set=_set_text)
    suggested: StringProperty(name="", get=_text, set=_set_text, search=lambda field, _, __: _row(field).choices)
    choice: EnumProperty(
        name="",
        items=lambda field, _: _items(_choices(field), _row(field).default),
        get=lambda field: _choices(field).index(_text(field)),
        set=lambda field, index: _set_text(field, _choices(field)[index]),
    )


def _origin(name: str) -> Any:
    """As text, because a number of Blender's cannot hold a survey coordinate."""

    def read(_: Any) -> str:
        with suppress(RefusalError):
            if frame := WORK.session.state.frame:
                return f"{round(getattr(frame, name), 6) + 0.0:.6f}".rstrip("0").rstrip(".")
        return ""

    def write(form: Any, text: str) -> None:
        if text == read(form):
            return
        try:
            WORK.session.place((WORK.session.state.frame or Frame())._replace(**{name: _number(text)}))
        except RefusalError as refusal:
            WORK.session.message = str(refusal)
        WORK.begun()

    return StringProperty(name=ORIGIN[name], get=read, set=write)


def _number(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(unicodedata.normalize("NFKC", text).strip() or 0)):
            return number
    raise RefusalError(say('"{}" is not a number. Write it as 1234.5, with no unit.').format(text))


class GeopluginForm(bpy.types.PropertyGroup):
    page: EnumProperty(name="", items=[(page, page.capitalize(), "") for page in PAGES])
    fields: CollectionProperty(type=GeopluginField)
    easting: _origin("easting")
    northing: _origin("northing")
    level: _origin("level")
    rotation: _origin("rotation")
    failures: IntProperty(name="", min=1, default=1)
    """The page of them that is shown."""
    open_checks: IntProperty(name="", min=1, default=1)
    waivers: IntProperty(name="", min=1, default=1)
    warnings: IntProperty(name="", min=1, default=1)


class GeopluginPreferences(bpy.types.AddonPreferences):
    bl_idname = ADD_ON

    python: StringProperty(name="Engine's Python", subtype="FILE_PATH")

    def draw(self, _: bpy.types.Context) -> None:
        self.layout.prop(self, "python", text=say("Engine's Python"), translate=False)
        self.layout.label(text=say("Leave it blank for the Python that installed this plugin."), translate=False)


CLASSES = (GeopluginField, GeopluginForm, GeopluginPreferences)
