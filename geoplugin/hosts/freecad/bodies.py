"""The user's objects as meshes. A key is the names from a top-level object down to one, joined by dots."""

from __future__ import annotations

from typing import Any, Iterator

import FreeCAD
import Part

from ..client.records import Body
from .objects import is_ours
from .shapes import MILLIMETRES

_DEVIATION = 0.1
"""Of a triangle from a curved face, mm."""
_OBJECT, _MATRIX = 1, 4
"""What `getSubObject` is to return."""


def selected_keys(document: Any) -> list[str]:
    """A picked face stands for its object, and a group for all that is in it."""
    if not FreeCAD.GuiUp:
        return []
    import FreeCADGui

    paths = [
        _objects_on(document, f"{picked.ObjectName}.{below}")
        for picked in FreeCADGui.Selection.getSelectionEx(document.Name, 0)
        for below in picked.SubElementNames or ("",)
    ]
    return list(dict.fromkeys(key for path in paths for key in _keys(path)))


def object_at(document: Any, key: str) -> Any:
    top, below = split(document, key)
    return top and top.getSubObject(below, _OBJECT)


def split(document: Any, key: str) -> tuple[Any, str]:
    """The top-level object, or None, and the way down from it as FreeCAD writes that."""
    name, _, below = f"{key}.".partition(".")
    return document.getObject(name), below


def body_at(document: Any, key: str) -> Body | None:
    obj = object_at(document, key)
    if not obj:
        return None
    # It may have been put into a part since, which would move it.
    top, below = split(document, key)
    while top.getParentGeoFeatureGroup():
        top, below = top.getParentGeoFeatureGroup(), f"{top.Name}.{below}"
    if obj.isDerivedFrom("Mesh::Feature"):
        mesh, matrix = obj.Mesh.copy(), top.getSubObject(below, _MATRIX)
        mesh.Placement = FreeCAD.Placement()
        points, faces = mesh.Topology
    else:
        shape = Part.getShape(top, below).copy()
        matrix, shape.Placement = shape.Placement.toMatrix(), FreeCAD.Placement()
        points, faces = shape.tessellate(_DEVIATION) if shape.Faces else ([], [])
    numbers = matrix.A
    rows = [[*numbers[at : at + 3], numbers[at + 3] / MILLIMETRES] for at in (0, 4, 8)]
    return Body(key, obj.Label, [list(point / MILLIMETRES) for point in points], faces, [*rows, [0, 0, 0, 1]])


def _objects_on(document: Any, picked: str) -> list[Any]:
    path: list[Any] = []
    for name in picked.split("."):
        obj = document.getObject(name)
        if obj is None:
            break
        path.append(obj)
        # What is picked in these is a step of their making, or the object that they show.
        if not _is_container(obj):
            break
    return path


def _keys(path: list[Any]) -> Iterator[str]:
    obj = path[-1]
    if is_ours(obj) and not _is_container(obj):
        return
    if _is_container(obj):
        for child in obj.Group:
            if child.Visibility:
                yield from _keys([*path, child])
    elif obj.isDerivedFrom("Mesh::Feature") or Part.getShape(obj).Faces:
        # A plain group places nothing, and the object stays the same if it is moved to another.
        yield ".".join(step.Name for step in path if not step.isDerivedFrom("App::DocumentObjectGroup"))


def _is_container(obj: Any) -> bool:
    storey = type(getattr(obj, "Proxy", None)).__name__ in ("BuildingPart", "_Site")
    return storey or obj.isDerivedFrom("App::DocumentObjectGroup") or obj.isDerivedFrom("App::Part")
