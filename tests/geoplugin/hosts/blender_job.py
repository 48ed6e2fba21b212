"""Run inside Blender: the shared job, done through the panel. Each case goes on from the one before."""

import json
import time
from pathlib import Path

import blender_bonsai
import bpy
from blender_tools import ADD_ON, box, document, drawn, enter, field, new_file, ops, refusal, results, run, select, work
from job import FOOTINGS, FORM, MOVED, ORIGIN, OVERLOAD, WAIVER, WEAK_SIDES


def looking_at():
    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    return list(area.spaces.active.region_3d.view_location)


def out_of_date():
    """There is no window to run the timer that a change or a drawing sets."""
    bpy.context.view_layer.update()
    drawn()
    if bpy.app.timers.is_registered(work()._reviewer):
        bpy.app.timers.unregister(work()._reviewer)
        work()._review()
    return "Out of date" in " ".join(drawn())


def bad_input():
    new_file()
    select(box("J1"))
    said = {"unsaved": refusal(ops.take_selection)}
    new_file("bad.blend")
    said["empty"] = refusal(ops.take_selection)
    select(box("J1"))
    preferences = bpy.context.preferences.addons[ADD_ON].preferences
    preferences.python = str(Path("no-python").resolve())
    said["engine"] = refusal(ops.take_selection)
    preferences.python = ""
    said["no ifc"] = refusal(ops.take_open_ifc)
    said["no file"] = refusal(ops.take_file, filepath="//absent.ifc")
    said["no output"] = refusal(ops.open_output, kind="book")
    assert not Path("bad-geoplugin").exists()
    return said


def first_design():
    new_file("job.blend")
    ops.refresh()
    form = bpy.context.window_manager.geoplugin
    form.easting, form.northing, form.level = map(str, ORIGIN)
    form.northing = "north"
    assert '"north" is not a number' in " ".join(drawn())
    assert form.northing == "3612456.7"
    footings = [box(name, **numbers) for name, numbers in FOOTINGS.items()]
    # J1 is made by a modifier, J2 is mirrored, and the third hangs from a parent that is turned.
    for vertex in footings[0].data.vertices:
        vertex.co.x = min(vertex.co.x, 0)
    footings[0].modifiers.new("Twice", "ARRAY").use_merge_vertices = False
    footings[1].scale.y *= -1
    parent = box("Parent", x=5, rotation=40)
    bpy.context.view_layer.update()
    footings[2].parent, footings[2].matrix_parent_inverse = parent, parent.matrix_world.inverted()
    select(*footings)
    bpy.ops.object.mode_set(mode="EDIT")
    ops.take_selection()
    assert "3 × pad" in drawn()
    assert "Ground > Original" in refusal(ops.design)
    for entry in FORM:
        enter(*entry)
    assert {"Material *", "gravel", "0.3"} <= set(drawn())
    field(("soils", "clay", "fak")).text = "firm"
    assert " ".join(drawn()).count('"firm"') == 1
    assert field(("soils", "clay", "fak")).text == "110"
    ops.design()
    assert all(work().session.output(kind) for kind in ("drawings", "book", "take-off", "ifc"))
    assert "Cushions" in drawn()
    return {"objects": results(), "volumes": work().session.state.outcome.volumes}


def second_design():
    bpy.ops.wm.save_mainfile()
    bpy.ops.wm.open_mainfile(filepath=bpy.data.filepath)
    assert not out_of_date()
    bpy.data.objects["J2"].name = "J9"
    assert out_of_date()
    bpy.data.objects["J9"].name = "J2"
    assert not out_of_date()
    bpy.data.objects["J2"].location.x = MOVED["J2"]["x"]
    bpy.ops.ed.undo_push(message="Move")
    assert out_of_date()
    before = document()
    ops.design()
    assert not out_of_date()
    after = document()
    assert after != before
    bpy.ops.ed.undo()
    assert document() == before
    assert out_of_date()
    bpy.ops.ed.redo()
    assert document() == after
    return {"objects": results(), "volumes": work().session.state.outcome.volumes}


def waiver():
    ops.refresh()
    before = " ".join(drawn())
    for entry in WAIVER:
        enter(*entry)
    ops.design()
    bpy.context.window_manager.geoplugin.page = "ground"
    return before, " ".join(drawn())


def failed_check():
    ops.refresh()
    enter(*OVERLOAD)
    # As the timer does it, with an undo while the engine works.
    bpy.ops.ed.undo_push(message="Before")
    box("Undone")
    bpy.ops.ed.undo_push(message="Add")
    work().session.design()
    work().begun()
    bpy.ops.ed.undo()
    assert "Cancel" in drawn()
    while work()._tick():
        time.sleep(0.05)
    failure = work().session.state.outcome.failures[0]
    assert {failure.subject, failure.numbers} <= set(drawn())
    select(bpy.data.objects["J2"])
    ops.go_to(number=0)
    return {"selected": [obj.name for obj in bpy.context.selected_objects], "looking at": looking_at()}


def failed_slope():
    project = Path("job-geoplugin/project.toml")
    before = project.read_bytes()
    ops.refresh()
    for entry in WEAK_SIDES:
        enter(*entry)
    ops.design()
    failures = work().session.state.outcome.failures
    number = next(number for number, failure in enumerate(failures) if "Pit side" in failure.title)
    select(bpy.data.objects["J2"])
    ops.go_to(number=number)
    project.write_bytes(before)
    return failures[number].title, [obj.name for obj in bpy.context.selected_objects], looking_at()


def interruptions():
    before = document()
    work().session.design()
    ops.cancel()
    assert not work().session.busy
    assert document() == before
    work().session.design()
    work().begun()
    bpy.ops.scene.new(type="NEW")
    work()._tick()
    work().session.wait()
    assert not bpy.context.scene.objects
    session = work().session
    session.design()
    new_file()
    assert not (session.busy or work().session.busy or bpy.data.objects)


def ground_and_files():
    new_file("files.blend")
    bpy.ops.mesh.primitive_plane_add(size=50)
    ops.take_selection(role="finished")
    ops.fold(number=field(("ground", "original")).number)
    assert ("ground", "original", "level") not in [row.path for row in work().rows()]
    assert field(("ground", "finished", "file")).text == "project-finished.ifc"
    Path("loads.csv").write_text("mark,Fk\nJ1,860\n", encoding="utf-8")
    ops.browse(number=field(("loads", "file")).number, filepath="//loads.csv")
    assert field(("loads", "file")).text == "../loads.csv"
    ops.take_file(filepath="//model.ifc")
    bpy.context.window_manager.geoplugin.page = "foundations"
    assert "3 × pad" in drawn()
    for soil in ("silt", "sand"):
        enter("add", ("soils",), soil)
    ops.remove(number=field(("soils", "sand")).number)
    assert [row.label for row in work().rows() if row.depth == 1] == ["silt"]
    ops.open_project(filepath="//job-geoplugin/project.toml")
    assert field(("soils", "clay", "fak")).text == "110"


def with_bonsai():
    """No .blend is saved."""
    new_file()
    model, path = blender_bonsai.enable(), Path("model.ifc").resolve()
    for mark, identity in json.loads(Path("model.json").read_text(encoding="utf-8")).items():
        obj = box(f"IfcFooting/{mark}")
        model.elements[obj.name] = identity, obj.location.copy()
    model.path, footing = str(path), bpy.data.objects["IfcFooting/J1"]
    footing.location.x += 1
    assert "IfcFooting/J1 has moved" in refusal(ops.take_open_ifc)
    footing.location.x -= 1
    bpy.context.scene.BIMProperties.is_dirty = True
    assert "Save it first" in refusal(ops.take_open_ifc)
    bpy.context.scene.BIMProperties.is_dirty = False
    select(footing)
    ops.take_selection()
    assert "1 × pad" in drawn()
    text = Path("job-geoplugin/project.toml").read_text(encoding="utf-8")
    text = text.replace("project-foundations.ifc", "../model.ifc")
    Path("model-geoplugin/project.toml").write_text(text, encoding="utf-8")
    ops.take_open_ifc()
    ops.design()
    select()
    ops.go_to(number=0)
    assert bpy.context.selected_objects == [footing]
    ops.link_ifc()
    ops.link_ifc()
    assert [Path(link.name).name for link in bpy.context.scene.BIMProjectProperties.links] == ["treatment.ifc"]
    found = results()
    new_file("beside.blend")
    model.path = "model.ifc"
    assert work().session.host.open_ifc().path == str(path)
    return found


bpy.ops.preferences.addon_enable(module=ADD_ON)
run(
    bad_input,
    first_design,
    second_design,
    waiver,
    failed_check,
    failed_slope,
    interruptions,
    ground_and_files,
    with_bonsai,
)
