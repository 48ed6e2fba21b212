"""Putting a design in place of the earlier one.

The collections stay from one design to the next, and with them what the user hid and what the user put in them.
"""

from collections.abc import Iterator

import bpy
from mathutils import Matrix

from ..client.scene import Scene
from .building import MADE, Built
from .record import made_groups, made_objects, remember


def show(scene: bpy.types.Scene, design: Scene, built: Built) -> list[bpy.types.Scene]:
    """Gives the scenes that show it: a linked copy of a scene shares its collections."""
    root, groups, earlier = scene.geoplugin.root, made_groups(scene), made_objects(scene)
    holders = [other for other in bpy.data.scenes if root and root in other.collection.children_recursive]
    if holders and scene not in holders:
        # A scene made by Copy Settings has the record of another, and none of its objects.
        root, groups, earlier, holders = None, {}, {}, []
    _release(earlier, {identity: obj for obj, identity in built.ids.items()})
    _remove(list(earlier))
    for block, name in built.names.items():
        if block.name != name:
            block.name = name
    root = root or bpy.data.collections.new(design.name)
    if not holders:
        scene.collection.children.link(root)
    root.objects.link(built.anchor)
    groups = _fill(scene, root, groups, design, built)
    scenes = [other for other in holders if other.geoplugin.root == root] or [scene]
    for each in scenes:
        remember(each, root, groups, built.ids)
    return scenes


def _fill(
    scene: bpy.types.Scene,
    root: bpy.types.Collection,
    earlier: dict[str, bpy.types.Collection],
    design: Scene,
    built: Built,
) -> dict[str, bpy.types.Collection]:
    groups, present, hidden = dict(earlier), set(scene.collection.children_recursive), set()
    for group in design.groups:
        collection = groups[group.key] = earlier.get(group.key) or bpy.data.collections.new(group.name)
        if collection.name.rsplit(".", 1)[0] != group.name:
            collection.name = group.name
        for obj in built.members[group.key]:
            collection.objects.link(obj)
        if collection not in present:
            root.children.link(collection)
        if not (group.visible or group.key in earlier):
            collection.hide_render = True
            hidden.add(collection)
    for key, collection in earlier.items():
        if not (collection.objects or collection.children):
            bpy.data.collections.remove(groups.pop(key))
    for view_layer in scene.view_layers:
        view_layer.update()
        for layer in _layers(view_layer.layer_collection):
            if layer.collection in hidden:
                layer.hide_viewport = True
    return groups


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
