"""Blender as the shared client sees it. It holds no object of Blender's, as undo would leave that dangling."""

from array import array
from collections.abc import Sequence
from typing import Any

import bpy

from ..client.records import Body, OpenIfc, RefusalError
from ..client.scene import Scene
from . import bonsai, results, view
from .language import language, say
from .record import made_objects

ADD_ON = __name__.rsplit(".", 2)[0]
_SHAPED = ("MESH", "CURVE", "SURFACE")


class BlenderHost:
    """The document is the scene that is shown, and the key of an object is its name."""

    single_precision = True

    def language(self) -> str:
        return language()

    def python(self) -> str:
        add_on = bpy.context.preferences.addons.get(ADD_ON)
        return bpy.path.abspath(add_on.preferences.python) if add_on and add_on.preferences else ""

    def model_path(self) -> str:
        return bpy.data.filepath or bonsai.path()

    def stored(self) -> str:
        return bpy.context.scene.geoplugin.state

    def store(self, state: str, scene: Scene | None = None) -> None:
        shown = bpy.context.scene
        if shown.library:
            raise RefusalError(say("This scene is linked from another file. Open that file, or make the scene local."))
        # An undo step made in Edit Mode would hold the mesh and nothing else.
        view.leave_edit_mode()
        first = scene and not shown.geoplugin.root
        for each in results.show(shown, scene, view.unit()) if scene else [shown]:
            each.geoplugin.state = state
        if first:
            view.frame_design()
        bpy.ops.ed.undo_push(message=say("Ground treatment"))

    def selected(self) -> list[str]:
        made = made_objects(bpy.context.scene)
        shaped = [obj for obj in bpy.context.selected_objects if obj.type in _SHAPED or obj.instance_type != "NONE"]
        if shaped and all(obj in made for obj in shaped):
            raise RefusalError(say("The selected objects are results of the design. Select objects of your own."))
        return sorted(obj.name_full for obj in shaped if obj not in made)

    def body(self, key: str) -> Body | None:
        obj = view.find(key)
        # One of the results may since have taken the name.
        if obj is None or ("Id" in obj and obj in made_objects(bpy.context.scene)):
            return None
        graph = bpy.context.evaluated_depsgraph_get()
        evaluated = obj.evaluated_get(graph)
        if obj.hide_viewport or not evaluated.is_evaluated:
            raise RefusalError(say("{} is disabled in the viewport. Enable it, or only hide it.").format(obj.name))
        if _has_instances(obj, graph):
            raise RefusalError(say("{} holds instances. Make them real, and select those.").format(obj.name))
        unit = view.unit()
        *rows, last = evaluated.matrix_world
        matrix = [*([part * unit for part in row] for row in rows), list(last)]
        return Body(key, obj.name, *_triangles(evaluated), matrix)

    def open_ifc(self) -> OpenIfc | None:
        return bonsai.open_ifc()

    def from_ifc(self, point: Sequence[float], unit: float) -> Sequence[float]:
        return bonsai.from_map(point, unit)


def _has_instances(obj: bpy.types.Object, graph: bpy.types.Depsgraph) -> bool:
    """They are no part of its mesh, so they would get no treatment."""
    if obj.instance_type != "NONE":
        return True
    if obj.type != "MESH" or not any(modifier.type == "NODES" for modifier in obj.modifiers):
        return False
    return any(each.is_instance and each.parent.original == obj for each in graph.object_instances)


def _triangles(evaluated: bpy.types.Object) -> tuple[list[Any], list[Any]]:
    mesh = evaluated.to_mesh() if evaluated.type in _SHAPED else None
    if mesh is None:
        return [], []
    try:
        mesh.calc_loop_triangles()
        return _triples(mesh.vertices, "co", "f"), _triples(mesh.loop_triangles, "vertices", "i")
    finally:
        evaluated.to_mesh_clear()


def _triples(items: Any, attribute: str, code: str) -> list[Any]:
    flat = array(code, [0]) * (3 * len(items))
    items.foreach_get(attribute, flat)
    return list(zip(flat[::3], flat[1::3], flat[2::3], strict=True))
