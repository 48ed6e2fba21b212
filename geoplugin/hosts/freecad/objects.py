"""The plugin's own objects in a document."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import Any, Iterator

import FreeCAD

from ..client.scene import Group, Item, Scene, Shape
from .shapes import MILLIMETRES, mesh_of, solid_of

_ROOT = "root"
_SECTION = "Ground treatment"
_MOST_SEWN = 4000
"""Triangles in all. Sewing them into solids is slow, so the groups beyond this are meshes."""
_MOST_OBJECTS = 1000
"""FreeCAD goes through all its objects for each one that it adds or removes, so groups beyond this are merged."""
_PROPERTY_TYPES = {bool: "Bool", int: "Integer", float: "Float", str: "String"}
_READ_ONLY, _HIDDEN = 1, 2


def is_ours(obj: Any) -> bool:
    """The user's copy of one of our objects has the same tag but another name, and is theirs."""
    return _tags(obj).get("Name") == obj.Name


def _tags(obj: Any) -> dict[str, str]:
    return obj.Geoplugin if "Geoplugin" in obj.PropertiesList else {}


def find(document: Any, role: str) -> Any:
    """Our object with this role: the key of a group, or the id of an item."""
    return next((obj for obj in document.Objects if is_ours(obj) and _tags(obj)["Role"] == role), None)


def root_of(document: Any) -> Any:
    groups = document.findObjects("App::DocumentObjectGroup")
    return next((obj for obj in groups if is_ours(obj) and _tags(obj)["Role"] == _ROOT), None)


def keep_state(document: Any, state: str, label: str) -> Any:
    """Put the text on the group that holds all our objects, and give that group."""
    root = root_of(document)
    if root is None:
        root = _made(document, "App::DocumentObjectGroup", "GroundTreatment", label, _ROOT)
        _set(root, "State", state, _HIDDEN)
    root.State = state
    return root


def show(root: Any, scene: Scene, superseded: str) -> None:
    """Make the scene's objects under the root, in place of the earlier ones."""
    document = root.Document
    folders = {_tags(obj)["Role"]: obj for obj in document.findObjects("App::DocumentObjectGroup") if is_ours(obj)}
    shown = {key: any(obj.Visibility for obj in folder.Group) for key, folder in folders.items()}
    _clear(document, list(folders.values()), superseded)
    apart = _within({group.key: len(group.items) for group in scene.groups}, _MOST_OBJECTS)
    sewn = _within({group.key: _triangles(scene, group) for group in scene.groups if group.key in apart}, _MOST_SEWN)
    for group in scene.groups:
        if group.key not in folders:
            folders[group.key] = _made(document, "App::DocumentObjectGroup", "Group", group.key, group.key)
            root.addObject(folders[group.key])
        folder, visible = folders[group.key], shown.get(group.key, group.visible)
        if group.key in apart:
            made = list(_objects(document, scene, group, sew=group.key in sewn))
        else:
            made = [_merged(document, scene, group)]
        folder.Label, folder.Group = f"{group.name} ({len(group.items)})", [*folder.Group, *made]
        for obj in made:
            obj.Visibility = visible
    for key, folder in folders.items():
        if key != _ROOT and not folder.Group:
            document.removeObject(folder.Name)
    # A recompute of the document would also run the user's own features.
    for obj in document.Objects:
        if is_ours(obj):
            obj.purgeTouched()


def _within(costs: dict[str, int], budget: int) -> set[str]:
    """As many as it pays for, the cheapest first."""
    keys = sorted(costs, key=costs.__getitem__)
    return {key for key, spent in zip(keys, accumulate(costs[key] for key in keys)) if spent <= budget}


def _triangles(scene: Scene, group: Group) -> int:
    return sum(len(scene.shapes[shape].faces) // 3 for shape in {item.shape for item in group.items})


def _clear(document: Any, folders: list[Any], superseded: str) -> None:
    """Remove our earlier objects. One that the user's own is built on stays, marked as superseded."""
    earlier = [obj for obj in document.Objects if is_ours(obj) and not _is_folder(obj)]
    needed = [obj for obj in earlier if any(not (is_ours(user) or _is_folder(user)) for user in obj.InList)]
    kept = {part.Name: part for obj in needed for part in (obj, *obj.OutList) if is_ours(part)}
    for obj in kept.values():
        obj.Geoplugin, obj.Label, obj.Visibility = {}, f"{obj.Label} ({superseded})", False
    gone = {obj.Name for obj in earlier}
    for folder in folders:
        folder.Group = [obj for obj in folder.Group if obj.Name not in gone]
    for name in [obj.Name for obj in reversed(earlier) if obj.Name not in kept]:
        document.removeObject(name)


def _is_folder(obj: Any) -> bool:
    return obj.isDerivedFrom("App::DocumentObjectGroup")


def _objects(document: Any, scene: Scene, group: Group, *, sew: bool) -> Iterator[Any]:
    """The first item of each shape holds it, and the others are links to that one."""
    holders: dict[int, Any] = {}
    for number, item in enumerate(group.items, 1):
        # FreeCAD searches all the names for a free one unless it is given one that is free.
        name = f"{group.key.title()}_{number}_"
        if item.shape in holders:
            obj = _made(document, "App::Link", name, item.name, item.id)
            obj.setLink(holders[item.shape])
        else:
            obj = holders[item.shape] = _shaped(document, name, item, scene.shapes[item.shape], sew=sew)
            _colour(obj, group)
        position = (FreeCAD.Vector(*scene.origin) + FreeCAD.Vector(*item.position)) * MILLIMETRES
        obj.Placement = FreeCAD.Placement(position, FreeCAD.Rotation())
        for title, value in {"Element id": item.id, **item.properties}.items():
            _set(obj, "_".join(re.findall("[A-Za-z0-9]+", title)), value, _READ_ONLY)
        yield obj


def _merged(document: Any, scene: Scene, group: Group) -> Any:
    """One mesh for a whole group, with its count and its volume."""
    obj = _made(document, "Mesh::Feature", f"{group.key.title()}_", group.name, f"all {group.key}")
    obj.Mesh = mesh_of([(scene.shapes[item.shape], item.position) for item in group.items])
    obj.Placement = FreeCAD.Placement(FreeCAD.Vector(*scene.origin) * MILLIMETRES, FreeCAD.Rotation())
    _colour(obj, group)
    _set(obj, "Count", len(group.items), _READ_ONLY)
    if volume := sum(float(item.properties.get("Volume (m3)", 0)) for item in group.items):
        _set(obj, "Volume_m3", volume, _READ_ONLY)
    return obj


def _shaped(document: Any, name: str, item: Item, shape: Shape, *, sew: bool) -> Any:
    solid = solid_of(shape) if sew else None
    if solid:
        obj = _made(document, "Part::Feature", name, item.name, item.id)
        obj.Shape = solid
    else:
        obj = _made(document, "Mesh::Feature", name, item.name, item.id)
        obj.Mesh = mesh_of([(shape, (0, 0, 0))])
    return obj


def _colour(obj: Any, group: Group) -> None:
    view, (*colour, opacity) = obj.ViewObject, group.colour
    if view:
        view.ShapeColor, view.Transparency = tuple(colour), round(100 * (1 - opacity))
        view.Lighting = "Two side"
        if obj.isDerivedFrom("Part::Feature"):
            view.LineWidth, view.PointSize, view.LineColor = 1, 1, tuple(part / 2 for part in colour)
        # A click through the ground should reach the footing under it.
        view.Selectable = opacity > 0.6


def _made(document: Any, kind: str, name: str, label: str, role: str) -> Any:
    obj = document.addObject(kind, name)
    obj.Label = label
    obj.addProperty("App::PropertyMap", "Geoplugin", _SECTION)
    obj.Geoplugin = {"Name": obj.Name, "Role": role}
    obj.setEditorMode("Geoplugin", _HIDDEN)
    return obj


def _set(obj: Any, name: str, value: float | int | str | bool, mode: int) -> None:
    obj.addProperty(f"App::Property{_PROPERTY_TYPES[type(value)]}", name, _SECTION)
    setattr(obj, name, value)
    obj.setEditorMode(name, mode)
