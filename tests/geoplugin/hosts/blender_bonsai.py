"""A stand-in for the few names of Bonsai that the plugin uses. Its model is in millimetres and turned on the map."""

import cmath
import math
import sys
from types import SimpleNamespace

MAP_ORIGIN, TURN = (38_500_000.0, 3_612_000.0, 90.0), 25.0
FALSE_ORIGIN = (300_000.0, 350_000.0, 4_000.0)
"""The point of the model that is at Blender's origin."""


def in_model(point):
    plan = complex(point[0] - MAP_ORIGIN[0], point[1] - MAP_ORIGIN[1]) * cmath.rect(1000, -math.radians(TURN))
    return plan.real, plan.imag, (point[2] - MAP_ORIGIN[2]) * 1000


def enh2xyz(point):
    return tuple(part - offset for part, offset in zip(in_model(point), FALSE_ORIGIN, strict=True))


def enable():
    """Gives its model: a `path`, and by each object's name its GlobalId and where it was when that was saved."""
    import bpy

    model = SimpleNamespace(path="", elements={})

    class Project(bpy.types.PropertyGroup):
        is_dirty: bpy.props.BoolProperty()
        links: bpy.props.CollectionProperty(type=bpy.types.PropertyGroup)

    class Link(bpy.types.Operator):
        bl_idname, bl_label = "bim.link_ifc", "Link"
        filepath: bpy.props.StringProperty()
        use_cache: bpy.props.BoolProperty(default=True)

        def execute(self, context):
            assert not self.use_cache
            context.scene.BIMProjectProperties.links.add().name = self.filepath
            return {"FINISHED"}

    def get_entity(obj):
        known = model.elements.get(obj.name)
        return known and SimpleNamespace(GlobalId=known[0], is_a=lambda kind: kind in ("IfcElement", "IfcFooting"))

    bpy.utils.register_class(Project)
    bpy.utils.register_class(Link)
    bpy.types.Scene.BIMProperties = bpy.props.PointerProperty(type=Project)
    bpy.types.Scene.BIMProjectProperties = bpy.props.PointerProperty(type=Project)
    ifc = SimpleNamespace(
        get=lambda: model,
        get_path=lambda: model.path,
        get_entity=get_entity,
        is_moved=lambda obj: obj.matrix_world.translation != model.elements[obj.name][1],
    )
    sys.modules["bonsai.tool"] = SimpleNamespace(Ifc=ifc, Georeference=SimpleNamespace(enh2xyz=enh2xyz))
    return model
