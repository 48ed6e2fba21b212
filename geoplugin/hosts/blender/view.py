"""Finding objects, and bringing them into view."""

from collections.abc import Iterable, Iterator

import bpy
from mathutils import Vector

from ..client.records import Failure
from . import bonsai
from .record import made_groups, made_objects

_SURROUNDINGS = ("terrain", "cut", "fill")


def unit() -> float:
    """Metres in a Blender unit. Bonsai's objects are in metres whatever the scene says."""
    settings = bpy.context.scene.unit_settings
    # Single precision holds 0.001 as 0.00100000005.
    return 1.0 if settings.system == "NONE" or bonsai.has_model() else float(f"{settings.scale_length:.7g}")


def find(key: str) -> bpy.types.Object | None:
    """An object of the scene by its full name, which tells apart those that are linked from other files."""
    objects = bpy.context.scene.objects
    found = objects.get(key)
    return found if found and found.name_full == key else next((obj for obj in objects if obj.name_full == key), None)


def areas() -> Iterator[bpy.types.Area]:
    """The 3D Viewports."""
    for window in bpy.context.window_manager.windows:
        yield from (area for area in window.screen.areas if area.type == "VIEW_3D")


def redraw() -> None:
    """The sidebars alone, as a large model is slow to draw."""
    for area in areas():
        for region in area.regions:
            if region.type == "UI":
                region.tag_redraw()


def leave_edit_mode() -> None:
    if bpy.context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")


def go_to(failure: Failure) -> None:
    """Look at its place, and select its foundation unless that is hidden or gone. A slope has no object."""
    leave_edit_mode()
    made = (obj for obj, identity in made_objects(bpy.context.scene).items() if identity == failure.id)
    obj = None
    if failure.key:
        obj = find(failure.key)
    elif failure.id:
        obj = bonsai.find(failure.id) or next(made, None)
    for other in bpy.context.selected_objects:
        other.select_set(False)
    if obj and obj.visible_get():
        obj.select_set(True)
        bpy.context.view_layer.objects.active = obj
    if failure.position:
        _look_at(Vector(failure.position) / unit(), 5 * failure.size / unit())


def frame_design() -> None:
    """The treatment, which may be a small part of its terrain."""
    groups = made_groups(bpy.context.scene)
    works = [obj for key, group in groups.items() if key not in _SURROUNDINGS for obj in group.objects]
    objects = works or [obj for group in groups.values() for obj in group.objects]
    if objects:
        _look_at(*_bounds(objects))
    for area in areas():
        # Outlines speckle the faces that two solids share, such as the top of a pit and the ground.
        area.spaces.active.shading.show_object_outline = False


def _bounds(objects: Iterable[bpy.types.Object]) -> tuple[Vector, float]:
    """Their middle and their diagonal."""
    corners = [obj.matrix_world @ Vector(obj.bound_box[corner]) for obj in objects for corner in (0, 6)]
    low, high = (Vector([end(axis) for axis in zip(*corners, strict=True)]) for end in (min, max))
    return (low + high) / 2, (high - low).length


def _look_at(middle: Vector, size: float) -> None:
    for area in areas():
        space = area.spaces.active
        if space.region_3d.view_perspective == "CAMERA":
            space.region_3d.view_perspective = "PERSP"
        space.region_3d.view_location, space.region_3d.view_distance = middle, 1.1 * size
        space.clip_end = max(space.clip_end, 10 * size)
        # Depth is too coarse to tell a cushion from its pit if the near plane is at the eye.
        space.clip_start = min(max(space.clip_start, size / 500), size / 20)
