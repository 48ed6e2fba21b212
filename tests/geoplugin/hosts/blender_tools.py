"""For the scripts that run inside Blender. They use the installed plugin, and cannot import the engine."""

import importlib
import json
import math
import sys
import traceback
from pathlib import Path
from types import SimpleNamespace

import bpy
from mathutils import Matrix

ADD_ON = "bl_ext.user_default.geoplugin"
PAGES = {"ground": "ground", "soils": "soils", "loads": "loads", "cushions": "treatment", "piles": "treatment"}
ops = bpy.ops.geoplugin


def plugin(module):
    return importlib.import_module(f"{ADD_ON}.{module}")


def work():
    return plugin("blender.work").WORK


def new_file(name=""):
    bpy.ops.wm.read_homefile(use_empty=True)
    if name:
        bpy.ops.wm.save_as_mainfile(filepath=str(Path(name).resolve()))


def box(name, x=0.0, y=0.0, base=0.0, length=1.0, width=1.0, thickness=1.0, rotation=0.0):
    """A cube that is scaled to its size, as users model."""
    bpy.ops.mesh.primitive_cube_add(size=1, location=(x, y, base + thickness / 2))
    obj = bpy.context.object
    obj.name, obj.scale, obj.rotation_euler.z = name, (length, width, thickness), math.radians(rotation)
    return obj


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[0] if objects else None


def field(path):
    """That of a row, on the page that a user would turn to."""
    form = bpy.context.window_manager.geoplugin
    form.page = PAGES.get(path[0], "settings")
    return form.fields[[row.path for row in work().rows()].index(path)]


def enter(verb, path, text):
    found = field(path)
    if verb == "add":
        ops.add(number=found.number, entry=text)
    else:
        row = work().rows()[found.number]
        setattr(found, "choice" if row.kind == "choice" else "suggested" if row.choices else "text", text)
    assert not work().session.message, work().session.message


def refusal(operator, **arguments):
    """The operator's report, which the panel must show too. The document must be as it was."""
    before = document()
    try:
        operator(**arguments)
    except RuntimeError as error:
        report = str(error).removeprefix("Error: ").strip()
    else:
        raise AssertionError("it was not refused")
    assert "".join(report.split()) in "".join("".join(drawn()).split()), report
    assert document() == before
    return report


def document():
    kinds = (bpy.data.objects, bpy.data.meshes, bpy.data.materials, bpy.data.collections)
    places = [[list(row) for row in obj.matrix_basis] for obj in bpy.data.objects]
    return [[block.name for block in kind] for kind in kinds], places, bpy.context.scene.geoplugin.state


def results():
    """What Blender holds of the design, by group, measured from its meshes."""
    return {
        entry.name: [measured(obj) for obj in entry.collection.objects] for entry in bpy.context.scene.geoplugin.groups
    }


def measured(obj):
    assert not obj.data.validate()
    corners = [[obj.data.vertices[index].co for index in face.vertices] for face in obj.data.polygons]
    return {
        "name": obj.name,
        "mesh": obj.data.name,
        "position": [own + above for own, above in zip(obj.location, obj.parent.location, strict=True)],
        "shown at": list(obj.matrix_world.translation),
        "volume": sum(Matrix(triangle).determinant() for triangle in corners) / 6,
        "properties": dict(obj.items()),
    }


class _Layout:
    """There is no window, so this checks each call against Blender's own description of it, and keeps the words."""

    def __init__(self, words):
        self.__dict__["words"] = words

    def __setattr__(self, name, value):
        assert name in bpy.types.UILayout.bl_rna.properties, name

    def __getattr__(self, name):
        parameters = bpy.types.UILayout.bl_rna.functions[name].parameters

        def call(*given, **named):
            assert all(key in parameters for key in named), (name, named)
            assert "icon" not in named or named["icon"] in parameters["icon"].enum_items, named
            self.words.extend(named[key] for key in ("text", "placeholder") if named.get(key))
            if name == "prop":
                self.words.append(str(getattr(*given)))
            if name == "operator":
                getattr(ops, given[0].partition(".")[2]).get_rna_type()
                return SimpleNamespace()
            return _Layout(self.words)

        return call


def drawn():
    """The words of all the panels. Drawing them must change nothing."""
    words, before = [], document()
    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    with bpy.context.temp_override(area=area, region=next(part for part in area.regions if part.type == "WINDOW")):
        for panel in (*plugin("blender.panels").CLASSES, plugin("blender.form_panel").Inputs):
            if not hasattr(panel, "poll") or panel.poll(bpy.context):
                bases = tuple(base for base in panel.__bases__ if base is not bpy.types.Panel)
                own = {name: value for name, value in vars(panel).items() if name != "bl_rna"}
                copy = type("Copy", bases, own | {"layout": _Layout(words)})()
                copy.draw_header(bpy.context)
                copy.draw(bpy.context)
    assert document() == before
    return words


def run(*cases):
    """Leave in found.json what each case gives, or its traceback."""
    found = {}
    for case in cases:
        try:
            found[case.__name__] = {"gave": case()}
        except Exception:  # noqa: BLE001
            found[case.__name__] = {"failed": traceback.format_exc()}
    found["modules"] = {"gave": sorted({name.partition(".")[0] for name in sys.modules})}
    Path("found.json").write_text(json.dumps(found), encoding="utf-8")
    bpy.ops.preferences.addon_disable(module=ADD_ON)
