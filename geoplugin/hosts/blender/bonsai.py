"""The IFC model that the Bonsai add-on has open."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import bpy

from ..client.records import OpenIfc, RefusalError
from .language import say


def running() -> bool:
    """Its modules stay loaded after it is disabled, but its properties do not."""
    return "bonsai.tool" in sys.modules and hasattr(bpy.types.Scene, "BIMProperties")


def has_model() -> bool:
    return running() and _tool().Ifc.get() is not None


def path() -> str:
    """Blank if no model is open, or it has never been saved."""
    named = str(_tool().Ifc.get_path() or "") if has_model() else ""
    if not named or Path(named.removeprefix("//")).is_absolute() or not bpy.data.filepath:
        return named
    return str(Path(bpy.data.filepath).parent / named.removeprefix("//"))


def open_ifc() -> OpenIfc | None:
    if not has_model():
        return None
    if not path() or getattr(bpy.context.scene.BIMProperties, "is_dirty", False):
        raise RefusalError(say("The IFC model has changes that are not in its file. Save it first."))
    bpy.context.view_layer.update()
    chosen, selected = set(bpy.context.selected_objects), []
    for obj, element in _elements():
        if _tool().Ifc.is_moved(obj):
            raise RefusalError(say("{} has moved since the IFC model was saved. Save it first.").format(obj.name))
        if obj in chosen:
            selected.append(element.GlobalId)
    return OpenIfc(path(), selected)


def from_map(point: Sequence[float], unit: float) -> list[float]:
    return [float(part) * unit for part in _tool().Georeference.enh2xyz(tuple(point))]


def find(global_id: str) -> bpy.types.Object | None:
    return next((obj for obj, element in _elements() if element.GlobalId == global_id), None) if has_model() else None


def link(file: Path) -> bool:
    """False if it is linked already: Bonsai would show it twice."""
    if not running():
        raise RefusalError(say("Linking needs the Bonsai add-on. Install and enable it."))
    links = getattr(getattr(bpy.context.scene, "BIMProjectProperties", None), "links", ())
    folder = Path(bpy.data.filepath or path()).parent
    if any((folder / linked.name).resolve() == file.resolve() for linked in links):
        return False
    try:
        bpy.ops.bim.link_ifc(filepath=str(file), use_cache=False)
    except (RuntimeError, TypeError) as error:
        raise RefusalError(say("Bonsai could not link it: {}").format(str(error).strip())) from None
    return True


def _elements() -> Iterator[tuple[bpy.types.Object, Any]]:
    entity = _tool().Ifc.get_entity
    for obj in bpy.context.scene.objects:
        element = entity(obj)
        if element is not None and element.is_a("IfcElement"):
            yield obj, element


def _tool() -> Any:
    return sys.modules["bonsai.tool"]
