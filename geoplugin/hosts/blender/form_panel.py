"""The pages of the form, each with what it can take from the model."""

from typing import Any

import bpy

from ..client.form import PAGES
from ..client.records import Row
from . import bonsai
from .fields import ORIGIN
from .language import say
from .panels import Sidebar
from .widgets import button, label, paragraph
from .work import WORK

_LABEL_SHARE = 0.55
_HAS_PLACEHOLDERS = "placeholder" in bpy.types.UILayout.bl_rna.functions["prop"].parameters
_THREE_TABS = 300
"""The width of sidebar, in pixels at a scale of 1, at which their names fit."""


class Inputs(Sidebar, bpy.types.Panel):
    bl_idname, bl_order, title = "GEOPLUGIN_PT_inputs", 2, "Inputs"

    def draw(self, context: bpy.types.Context) -> None:
        form = context.window_manager.geoplugin
        wide = context.region.width > _THREE_TABS * context.preferences.system.ui_scale
        tabs = self.layout.grid_flow(row_major=True, columns=3 if wide else 2, even_columns=True, align=True)
        for page in PAGES:
            tabs.prop_enum(form, "page", page, text=say(page.capitalize()), translate=False)
        layout = self.layout.column()
        layout.enabled = not WORK.session.busy
        if form.page == "foundations":
            _sources(layout)
            layout.separator()
            _origin(layout.box(), form)
        elif form.page == "ground":
            label(layout, say("Take the ground from the selection"))
            line = layout.row(align=True)
            button(line, "take_selection", "Original", "RESTRICT_SELECT_OFF", role="original")
            button(line, "take_selection", "Finished", "RESTRICT_SELECT_OFF", role="finished")
        layout.separator()
        for field, row in zip(form.fields, WORK.rows() if WORK.current else (), strict=False):
            _row(layout, field, row)


def _sources(layout: Any) -> None:
    label(layout, say("Take foundations from"))
    line = layout.row(align=True)
    button(line, "take_selection", "Selection", "RESTRICT_SELECT_OFF", role="foundations")
    if bonsai.running():
        button(line, "take_open_ifc", "Open IFC", "HOME")
    button(line, "take_file", "File", "FILEBROWSER")
    layout.separator(factor=0.5)
    for text in WORK.session.summary:
        paragraph(layout, text, "INFO")


def _origin(layout: Any, form: Any) -> None:
    label(layout, say("Model origin on the map"), "WORLD")
    if bonsai.has_model():
        paragraph(layout, say("It comes from the open IFC model."))
        return
    column = layout.column(align=True)
    for name, text in ORIGIN.items():
        line = column.split(factor=_LABEL_SHARE, align=True)
        label(line, f"{say(text)} ({'°' if name == 'rotation' else 'm'})")
        line.prop(form, name, text="")
    if form.easting:
        button(layout, "forget_origin", "Automatic")


def _row(layout: Any, field: Any, row: Row) -> None:
    whole = layout.row(align=True)
    if row.kind == "heading":
        _label(whole.row(align=True), field, row)
        whole.label(text="")
    else:
        halves = whole.split(factor=_LABEL_SHARE, align=True)
        _label(halves.row(align=True), field, row)
        whole = halves.row(align=True)
        _value(whole.row(align=True), field, row)
    if row.kind == "file":
        button(whole, "browse", icon="FILEBROWSER", number=field.number)
    if row.adds:
        button(whole, "add", icon="ADD", number=field.number)
    if row.removable:
        button(whole, "remove", icon="X", number=field.number)
    if row.path == WORK.refused and WORK.session.message:
        paragraph(layout.box(), WORK.session.message, "ERROR", alert=True)


def _label(layout: Any, field: Any, row: Row) -> None:
    layout.alignment = "LEFT"
    if row.depth:
        layout.separator(factor=1.2 * row.depth)
    icon = "NONE" if row.folded is None else "DISCLOSURE_TRI_RIGHT" if row.folded else "DISCLOSURE_TRI_DOWN"
    text = f"{row.label} *" if row.required else row.label
    layout.operator("geoplugin.fold", text=text, icon=icon, emboss=False, translate=False).number = field.number


def _value(layout: Any, field: Any, row: Row) -> None:
    layout.alert = row.required and not row.text
    if row.kind == "choice":
        layout.prop(field, "choice", text="", translate=False)
    else:
        hint = {"placeholder": row.default} if _HAS_PLACEHOLDERS else {}
        layout.prop(field, "suggested" if row.choices else "text", text="", translate=False, **hint)
