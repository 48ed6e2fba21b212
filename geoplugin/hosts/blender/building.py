"""Making the objects of a design."""

from array import array
from collections.abc import Sequence
from typing import Any

import bpy
from mathutils import Color, Matrix

from ..client.scene import Group, Scene, Shape

MADE = "geoplugin"
"""The custom property that tells the plugin's materials from any that the user gave its objects."""


class Built:
    """New blocks, which can all be taken back. `unit` is metres in a Blender unit."""

    def __init__(self, design: Scene, unit: float) -> None:
        self.names: dict[bpy.types.ID, str] = {}
        """What each is to be called once the earlier result has given up its names."""
        self.ids: dict[bpy.types.Object, str] = {}
        self._design, self._unit = design, unit

    def discard(self) -> None:
        bpy.data.batch_remove(list(self.names))

    def collection(self, name: str) -> bpy.types.Collection:
        return self._new(bpy.data.collections, name)

    def anchor(self) -> bpy.types.Object:
        """The empty at the design's origin."""
        anchor = self._new(bpy.data.objects, f"{self._design.name} origin", None)
        anchor.location = [part / self._unit for part in self._design.origin]
        # Each child would draw a dashed line to an empty that is shown.
        anchor.hide_viewport = anchor.hide_select = True
        self.ids[anchor] = ""
        return anchor

    def objects(self, group: Group, anchor: bpy.types.Object) -> list[bpy.types.Object]:
        colour = (*Color(group.colour[:3]).from_srgb_to_scene_linear(), group.colour[3])
        material = self._material(group.name, colour)
        # What single precision took from the origin is given to the items.
        rest = [part / self._unit - kept for part, kept in zip(self._design.origin, anchor.location, strict=True)]
        meshes: dict[int, bpy.types.Mesh] = {}
        objects = []
        for item in group.items:
            if item.shape not in meshes:
                meshes[item.shape] = self._mesh(item.name, self._design.shapes[item.shape], material)
            obj = self._new(bpy.data.objects, item.name, meshes[item.shape])
            obj.parent, obj.color = anchor, colour
            obj.location = [part / self._unit + more for part, more in zip(item.position, rest, strict=True)]
            obj.id_properties_ensure().update({"Id": item.id, **item.properties})
            self.ids[obj] = item.id
            objects.append(obj)
        return objects

    def _new(self, blocks: Any, name: str, *data: Any) -> Any:
        block = blocks.new(name, *data)
        self.names[block] = name
        return block

    def _mesh(self, name: str, shape: Shape, material: bpy.types.Material) -> bpy.types.Mesh:
        mesh, count = self._new(bpy.data.meshes, name), len(shape.faces) // 3
        mesh.vertices.add(len(shape.vertices) // 3)
        mesh.vertices.foreach_set("co", array("f", shape.vertices))
        mesh.loops.add(3 * count)
        mesh.loops.foreach_set("vertex_index", shape.faces)
        mesh.polygons.add(count)
        mesh.polygons.foreach_set("loop_start", array("i", range(0, 3 * count, 3)))
        if bpy.app.version < (4, 0):
            mesh.polygons.foreach_set("loop_total", array("i", [3]) * count)
        else:
            mesh.shade_flat()
        mesh.update(calc_edges=True)
        if self._unit != 1:
            mesh.transform(Matrix.Scale(1 / self._unit, 4))
        mesh.materials.append(material)
        return mesh

    def _material(self, name: str, colour: Sequence[float]) -> bpy.types.Material:
        material = self._new(bpy.data.materials, name)
        material[MADE] = True
        material.diffuse_color, material.roughness = colour, 0.9
        if not material.node_tree:
            material.use_nodes = True
        # A node's name is in the user's language.
        shader = next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
        for socket, value in (("Base Color", colour), ("Alpha", colour[3]), ("Roughness", material.roughness)):
            shader.inputs[socket].default_value = value
        return material
