"""Making the objects of a design."""

from array import array
from collections.abc import Iterator, Sequence
from typing import Any

import bpy
from mathutils import Color, Matrix

from ..client.scene import Group, Scene, Shape

MADE = "geoplugin"
"""The custom property that tells the plugin's materials from any that the user gave its objects."""


class Parts:
    """The meshes and materials of a design: all of them, or none if it raises. `unit` is metres in a Blender unit.

    Whatever can fail is done here. The objects come later, because Blender goes through all that there are for each
    one that it removes, and so the earlier result must be gone by then.
    """

    def __init__(self, design: Scene, unit: float) -> None:
        self._design, self._unit = design, unit
        self._names: dict[bpy.types.ID, str] = {}
        self._meshes: dict[tuple[str, int], bpy.types.Mesh] = {}
        try:
            for group in design.groups:
                self._prepare(group)
        except BaseException:
            bpy.data.batch_remove(list(self._names))
            raise

    def take_names(self) -> None:
        """Once the earlier result has given them up."""
        for block, name in self._names.items():
            if block.name != name:
                block.name = name

    def anchor(self) -> bpy.types.Object:
        """The empty at the design's origin."""
        anchor = bpy.data.objects.new(f"{self._design.name} origin", None)
        anchor.location = [part / self._unit for part in self._design.origin]
        # Each child would draw a dashed line to an empty that is shown.
        anchor.hide_viewport = anchor.hide_select = True
        return anchor

    def objects(self, group: Group, anchor: bpy.types.Object) -> Iterator[tuple[bpy.types.Object, str]]:
        """With their ids."""
        # What single precision took from the origin is given to the items.
        rest = [part / self._unit - kept for part, kept in zip(self._design.origin, anchor.location, strict=True)]
        colour = _colour(group)
        for item in group.items:
            obj = bpy.data.objects.new(item.name, self._meshes[group.key, item.shape])
            obj.parent, obj.color = anchor, colour
            obj.location = [part / self._unit + more for part, more in zip(item.position, rest, strict=True)]
            obj.id_properties_ensure().update({"Id": item.id, **item.properties})
            yield obj, item.id

    def _prepare(self, group: Group) -> None:
        material = self._material(group.name, _colour(group))
        for item in group.items:
            # This tries whether Blender takes the properties.
            material[MADE] = item.properties
            if (group.key, item.shape) not in self._meshes:
                self._meshes[group.key, item.shape] = self._mesh(item.name, self._design.shapes[item.shape], material)
        material[MADE] = True

    def _new(self, blocks: Any, name: str) -> Any:
        block = blocks.new(name)
        self._names[block] = name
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
        material.diffuse_color, material.roughness = colour, 0.9
        if not material.node_tree:
            material.use_nodes = True
        # A node's name is in the user's language.
        shader = next(node for node in material.node_tree.nodes if node.type == "BSDF_PRINCIPLED")
        for socket, value in (("Base Color", colour), ("Alpha", colour[3]), ("Roughness", material.roughness)):
            shader.inputs[socket].default_value = value
        return material


def _colour(group: Group) -> Sequence[float]:
    return (*Color(group.colour[:3]).from_srgb_to_scene_linear(), group.colour[3])
