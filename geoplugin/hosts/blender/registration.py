"""What Blender calls when the plugin is enabled and disabled."""

from typing import Any

import bpy

from ..client.words import CHINESE
from . import fields, form_panel, operators, panels, record, view
from .host import ADD_ON
from .work import WORK

_CLASSES = (*record.CLASSES, *fields.CLASSES, *operators.CLASSES, *panels.CLASSES, form_panel.Inputs)


@bpy.app.handlers.persistent
def _forget_file(*_: Any) -> None:
    WORK.close()


@bpy.app.handlers.persistent
def _saved(*_: Any) -> None:
    """The first save gives the model a project, and nothing else would draw the panel again."""
    view.redraw()


@bpy.app.handlers.persistent
def _changed(_: bpy.types.Scene, graph: bpy.types.Depsgraph) -> None:
    WORK.changed(graph)


def register() -> None:
    for each in _CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Scene.geoplugin = bpy.props.PointerProperty(type=record.GeopluginRecord)
    bpy.types.WindowManager.geoplugin = bpy.props.PointerProperty(type=fields.GeopluginForm)
    bpy.app.handlers.load_pre.append(_forget_file)
    bpy.app.handlers.save_post.append(_saved)
    bpy.app.handlers.depsgraph_update_post.append(_changed)
    # Blender itself writes an operator's name on dialogs and file browsers.
    names = {("Operator", each.bl_label): CHINESE[each.bl_label] for each in operators.CLASSES if each.bl_label}
    bpy.app.translations.register(ADD_ON, dict.fromkeys(("zh_CN", "zh_HANS"), names))


def unregister() -> None:
    WORK.close()
    bpy.app.translations.unregister(ADD_ON)
    bpy.app.handlers.load_pre.remove(_forget_file)
    bpy.app.handlers.save_post.remove(_saved)
    bpy.app.handlers.depsgraph_update_post.remove(_changed)
    del bpy.types.WindowManager.geoplugin, bpy.types.Scene.geoplugin
    for each in reversed(_CLASSES):
        bpy.utils.unregister_class(each)
