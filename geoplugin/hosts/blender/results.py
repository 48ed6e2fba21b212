"""Putting a design in place of the earlier one.

The collections stay from one design to the next, and with them what the user hid and what the user put in them.
"""

from collections.abc import Iterator

import bpy
from mathutils import Matrix

from ..client.records import RefusalError
from ..client.scene import Scene
from .building import MADE, Built
from .language import say
from .record import made_groups, made_objects, remember


def show(scene: bpy.types.Scene, design: Scene, unit: float) -> list[bpy.types.Scene]:
    """Gives the scenes that show it: a linked copy of a scene shares its collections."""
    root, kept, earlier = scene.geoplugin.root, made_groups(scene), made_objects(scene)
    holders = [other for other in bpy.data.scenes if root and root in other.collection.children_recursive]
    if holders and scene not in holders:
        # A scene made by Copy Settings has the record of another, and none of its objects.
        root, kept, earlier, holders = None, {}, {}, []
    built, groups = Built(design, unit), dict(kept)
    # The earlier result is not touched until the whole of this one is made.
    try:
        root, anchor = root or built.collection(design.name), built.anchor()
        root.objects.link(anchor)
        for group in design.groups:
            collection = groups[group.key] = kept.get(group.key) or built.collection(group.name)
            for obj in built.objects(group, anchor):
                collection.objects.link(obj)
    except Exception as error:
        built.discard()
        raise RefusalError(say("Blender could not make the objects: {}").format(repr(error))) from error
    _release(earlier, {identity: obj for obj, identity in built.ids.items()})
    _remove(list(earlier))
    titles = {root: design.name} | {groups[group.key]: group.name for group in design.groups}
    for block, name in (built.names | titles).items():
        if block.name != name:
            block.name = name
    if not holders:
        scene.collection.children.link(root)
    groups = _arranged(scene, root, groups)
    _hide(scene, [groups[group.key] for group in design.groups if not (group.visible or group.key in kept)])
    scenes = [other for other in holders if other.geoplugin.root == root] or [scene]
    for each in scenes:
        remember(each, root, groups, built.ids)
    return scenes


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


def _release(earlier: dict[bpy.types.Object, str], successors: dict[str, bpy.types.Object]) -> None:
    """The user's objects stay where they are when their parent goes, and a pit that cuts one goes on cutting it."""
    for obj in bpy.data.objects:
        if obj in earlier or obj.library:
            continue
        if obj.parent in earlier:
            placement = _placement(obj)
            obj.parent = None
            obj.matrix_basis = placement
        for modifier in obj.modifiers:
            if getattr(modifier, "object", None) in earlier:
                modifier.object = successors.get(earlier[modifier.object])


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
