# mypy: disable-error-code="valid-type"
"""What the plugin keeps in a scene. Saved files hold these names for good.

Its own objects are known by pointers. A tag on them would pass to the user's duplicates, and a name can be changed.
"""

import bpy
from bpy.props import CollectionProperty, PointerProperty, StringProperty


class GeopluginObject(bpy.types.PropertyGroup):
    """Its name is the `Item.id`."""

    object: PointerProperty(type=bpy.types.Object)


class GeopluginGroup(bpy.types.PropertyGroup):
    """Its name is the `Group.key`."""

    collection: PointerProperty(type=bpy.types.Collection)


class GeopluginRecord(bpy.types.PropertyGroup):
    state: StringProperty()
    root: PointerProperty(type=bpy.types.Collection)
    groups: CollectionProperty(type=GeopluginGroup)
    objects: CollectionProperty(type=GeopluginObject)


CLASSES = (GeopluginObject, GeopluginGroup, GeopluginRecord)


def made_objects(scene: bpy.types.Scene) -> dict[bpy.types.Object, str]:
    """The plugin's objects that still exist, with their ids."""
    return {entry.object: entry.name for entry in scene.geoplugin.objects if entry.object}


def made_groups(scene: bpy.types.Scene) -> dict[str, bpy.types.Collection]:
    """By key."""
    return {entry.name: entry.collection for entry in scene.geoplugin.groups if entry.collection}


def remember(
    scene: bpy.types.Scene,
    root: bpy.types.Collection,
    groups: dict[str, bpy.types.Collection],
    objects: dict[bpy.types.Object, str],
) -> None:
    record = scene.geoplugin
    record.root = root
    record.groups.clear()
    record.objects.clear()
    for key, collection in groups.items():
        entry = record.groups.add()
        entry.name, entry.collection = key, collection
    for obj, identity in objects.items():
        entry = record.objects.add()
        entry.name, entry.object = identity, obj
