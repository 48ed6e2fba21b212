"""Putting a design in place of the earlier one.

The collections stay from one design to the next, and with them what the user hid and what the user put in them.
"""

from collections.abc import Iterator

import bpy
from mathutils import Matrix

from ..client.records import RefusalError
from ..client.scene import Scene
from .building import MADE, Parts
from .language import say
from .record import made_groups, made_objects, remember


def show(scene: bpy.types.Scene, design: Scene, unit: float) -> list[bpy.types.Scene]:
    """Gives the scenes that show it: a linked copy of a scene shares its collections."""
    root, kept, earlier = scene.geoplugin.root, made_groups(scene), made_objects(scene)
    holders = [other for other in bpy.data.scenes if root and root in other.collection.children_recursive]
    if holders and scene not in holders:
        # A scene made by Copy Settings has the record of another, and none of its objects.
        root, kept, earlier, holders = None, {}, {}, []
    try:
        parts = Parts(design, unit)
    except Exception as error:
        raise RefusalError(say("Blender could not make the objects: {}").format(repr(error))) from error
    scenes = [other for other in holders if other.geoplugin.root == root] or [scene]
    for each in scenes:
        each.geoplugin.objects.clear()
    modifiers = _release(earlier)
    _remove(list(earlier))
    parts.take_names()
    root, anchor = _named(root, design.name), parts.anchor()
    root.objects.link(anchor)
    groups, made = dict(kept), {anchor: ""}
    for group in design.groups:
        collection = groups[group.key] = _named(kept.get(group.key), group.name)
        for obj, identity in parts.objects(group, anchor):
            collection.objects.link(obj)
            made[obj] = identity
    successors = {identity: obj for obj, identity in made.items()}
    for modifier, identity in modifiers:
        modifier.object = successors.get(identity)
    if not holders:
        scene.collection.children.link(root)
    groups = _arranged(scene, root, groups)
    _hide(scene, [groups[group.key] for group in design.groups if not (group.visible or group.key in kept)])
    for each in scenes:
        remember(each, root, groups, made)
    return scenes


def _named(collection: bpy.types.Collection | None, name: str) -> bpy.types.Collection:
    collection = collection or bpy.data.collections.new(name)
    if collection.name != name:
        collection.name = name
    return collection


def _arranged(
    scene: bpy.types.Scene, root: bpy.types.Collection, groups: dict[str, bpy.types.Collection]
) -> dict[str, bpy.types.Collection]:
    """Without those that are left empty. One that the user has moved elsewhere in the scene stays there."""
    present, used = set(scene.collection.children_recursive), {}
    for key, collection in groups.items():
        if not (collection.objects or collection.children):
            bpy.data.collections.remove(collection)
            continue
        used[key] = collection
        if collection not in present:
            root.children.link(collection)
    return used


def _hide(scene: bpy.types.Scene, collections: list[bpy.types.Collection]) -> None:
    for view_layer in scene.view_layers:
        view_layer.update()
        for layer in _layers(view_layer.layer_collection):
            if layer.collection in collections:
                layer.hide_viewport = layer.collection.hide_render = True


def _layers(layer: bpy.types.LayerCollection) -> Iterator[bpy.types.LayerCollection]:
    yield layer
    for child in layer.children:
        yield from _layers(child)


def _release(earlier: dict[bpy.types.Object, str]) -> list[tuple[bpy.types.Modifier, str]]:
    """Leave the user's objects where they are when their parent goes. Gives the modifiers that use ours, by id."""
    modifiers = []
    for obj in bpy.data.objects:
        if obj in earlier or obj.library:
            continue
        if obj.parent in earlier:
            placement = _placement(obj)
            obj.parent = None
            obj.matrix_basis = placement
        for modifier in obj.modifiers:
            if getattr(modifier, "object", None) in earlier:
                modifiers.append((modifier, earlier[modifier.object]))
    return modifiers


def _placement(obj: bpy.types.Object) -> Matrix:
    """Blender does not work out `matrix_world` for a disabled object."""
    return _placement(obj.parent) @ obj.matrix_parent_inverse @ obj.matrix_basis if obj.parent else obj.matrix_basis


def _remove(objects: list[bpy.types.Object]) -> None:
    """With the meshes and materials that nothing of the user's has."""
    meshes = {obj.data for obj in objects if obj.type == "MESH"}
    materials = {material for mesh in meshes for material in mesh.materials if material and MADE in material}
    bpy.data.batch_remove(objects)
    for blocks in (meshes, materials):
        bpy.data.batch_remove([block for block in blocks if not block.users])
