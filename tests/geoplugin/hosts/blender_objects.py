"""Run inside Blender: how results and the user's objects get on. The designs are made up, so no engine is needed."""

from array import array
from functools import wraps
from pathlib import Path

import bpy
from blender_tools import box, document, measured, new_file, plugin, run, select, work
from mathutils import Vector

TETRAHEDRON = array("d", [0, 0, 0, 1, 0, 0, 0, 2, 0, 0, 0, 3]), array("i", [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3])
"""Of 1 m³."""
CASES = []


def case(check):
    """One that starts with an empty file."""

    @wraps(check)
    def afresh():
        new_file()
        check()

    CASES.append(afresh)


def show(piles=2, origin=(8.0, 16.0, 0.0), fill=True, properties=None):
    new = plugin("client.scene")
    items = [new.Item(f"p{n}", f"P{n}", 0, (n + 0.125, 0, 0), properties or {"Length (m)": 12.5}) for n in range(piles)]
    groups = [new.Group("pile", "Piles", (0.5, 0.5, 0.5, 0.4), True, items)]
    groups += [new.Group("fill", "Fill", (1, 0, 0, 1), False, [new.Item("f", "F", 0, (0, 0, 0), {})])] * fill
    work().session.host.store("", new.Scene("Job", origin, [new.Shape(*TETRAHEDRON)], groups))


def names(scene=None):
    return sorted(obj.name for obj in (scene or bpy.context.scene).objects if obj.type == "MESH")


def refused(call, *arguments, **named):
    try:
        call(*arguments, **named)
    except plugin("client.records").RefusalError as error:
        return str(error)
    raise AssertionError("it was not refused")


def layer(name):
    return bpy.context.view_layer.layer_collection.children["Job"].children[name]


@case
def objects_are_named_coloured_instances():
    show()
    first, second = bpy.data.collections["Piles"].objects
    assert (first.name, first["Length (m)"], first.data) == ("P0", 12.5, second.data)
    # 0.5 in sRGB is 0.214 in linear light.
    for colour in (first.color, first.active_material.diffuse_color):
        assert [round(part, 3) for part in colour] == [0.214, 0.214, 0.214, 0.4]
    assert second.matrix_world.translation == Vector((9.125, 16, 0))
    assert not any(face.use_smooth for face in first.data.polygons)


@case
def running_again_leaves_nothing_behind():
    show()
    once = document()
    bpy.data.objects["P1"].name = "Renamed"
    show(piles=5, fill=False)
    assert (names(), len(bpy.data.collections)) == (["P0", "P1", "P2", "P3", "P4"], 2)
    show()
    assert document() == once


@case
def hidden_groups_stay_hidden():
    show()
    assert [obj.name for obj in bpy.context.visible_objects] == ["P0", "P1"]
    layer("Fill").hide_viewport, layer("Piles").exclude = False, True
    show()
    assert [obj.name for obj in bpy.context.visible_objects] == ["F"]


@case
def the_users_objects_are_kept():
    clash = box("P1")
    show()
    pile, inside, child = bpy.data.objects["P0"], box("Inside"), box("Child", x=3)
    bpy.context.scene.collection.objects.unlink(inside)
    bpy.data.collections["Fill"].objects.link(inside)
    child.parent = pile
    cutter = clash.modifiers.new("Cut", "BOOLEAN")
    cutter.object = pile
    copies = []
    for linked in (False, True):
        select(pile)
        bpy.ops.object.duplicate(linked=linked)
        copies.append(bpy.context.object)
    bpy.context.view_layer.update()
    own = {obj: (obj.name, obj.matrix_world.copy(), obj.data) for obj in (clash, inside, child, *copies)}
    for _ in range(2):
        show(origin=(80.0, 0.0, 0.0), fill=False)
    bpy.context.view_layer.update()
    assert own == {obj: (obj.name, obj.matrix_world, obj.data) for obj in own}
    assert set(own) < set(bpy.context.scene.objects)
    assert len(names()) == len(own) + 2
    assert all(copy.active_material for copy in copies)
    assert cutter.object == bpy.data.objects["P0"]


@case
def a_deleted_collection_leaves_no_stale_objects():
    show()
    bpy.context.scene.collection.objects.link(bpy.data.objects["P1"])
    bpy.data.collections.remove(bpy.data.collections["Job"])
    show(piles=1)
    assert names() == ["F", "P0"]


@case
def each_scene_has_its_own_result():
    show()
    first = bpy.context.scene
    for kind in ("NEW", "EMPTY", "FULL_COPY"):
        bpy.context.window.scene = first
        bpy.ops.scene.new(type=kind)
        show(piles=4)
        assert (names(first), len(names())) == (["F", "P0", "P1"], 5), kind
    bpy.context.window.scene = first
    bpy.ops.scene.new(type="LINK_COPY")
    linked = bpy.context.scene
    show(piles=3)
    bpy.context.window.scene = first
    show(piles=1)
    assert names(first) == names(linked) == ["F", "P0"]


@case
def a_failure_halfway_changes_nothing():
    show()
    before = document()
    assert "could not make" in refused(show, properties={"Too large": 2**80})
    assert document() == before


@case
def the_unit_scale_is_honoured():
    bpy.context.scene.unit_settings.scale_length = 0.001
    show(origin=(38_500_120.0, 8.0, 0.0))
    found = measured(bpy.data.objects["P1"])
    assert abs(found["volume"] / 1e9 - 1) < 1e-6
    assert abs(found["position"][0] - 38_500_121_125) < 0.01
    box("J1", x=4000, length=2400)
    assert work().session.host.body("J1").matrix[0] == [2.4, 0, 0, 4]


@case
def results_are_not_foundations():
    own, host = box("J1"), work().session.host
    show()
    select(bpy.data.objects["P0"])
    assert "results of the design" in refused(host.selected)
    select(own, bpy.data.objects["P0"])
    assert host.selected() == ["J1"]
    assert host.body("P0") is None


@case
def edit_mode_is_read_and_undone():
    obj, host = box("J1"), work().session.host
    bpy.ops.ed.undo_push(message="Add")
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.subdivide()
    bpy.ops.ed.undo_push(message="Edit")
    assert len(host.body(obj.name).faces) == 48
    show()
    bpy.ops.ed.undo()
    assert names() == ["J1"]
    assert len(host.body("J1").faces) == 48


@case
def what_cannot_be_measured_is_refused():
    obj, host = box("J1", x=7), work().session.host
    obj.hide_set(True)
    assert host.body("J1").matrix[0][3] == 7
    collection = bpy.data.collections.new("Off")
    bpy.context.scene.collection.children.link(collection)
    collection.objects.link(obj)
    bpy.context.scene.collection.objects.unlink(obj)
    bpy.ops.object.collection_instance_add(collection="Off")
    assert "instances" in refused(host.body, *host.selected())
    bpy.data.objects.remove(bpy.context.object)
    collection.hide_viewport = True
    assert "disabled" in refused(host.body, "J1")
    collection.hide_viewport, bpy.context.view_layer.layer_collection.children["Off"].exclude = False, True
    assert "disabled" in refused(host.body, "J1")


@case
def a_failed_check_finds_our_foundation():
    show()
    plugin("blender.view").go_to(plugin("client.records").Failure("P1", "", "", "", (9, 16, 0), 2.0, "p1"))
    assert bpy.context.selected_objects == [bpy.data.objects["P1"]]


@case
def long_words_wrap():
    import blf

    text = "请先保存，项目文件将存放在模型旁边。 C:\\a-long-folder\\" + "x" * 80 + " and some words\nmore"
    lines = plugin("blender.widgets").wrapped(text, 120, 11)
    assert "".join("".join(lines).split()) == "".join(text.split())
    assert all(0 < blf.dimensions(0, line)[0] <= 120 for line in lines)


bpy.ops.extensions.package_install_files(
    filepath=str(Path("plugin.zip").resolve()), repo="user_default", enable_on_install=True
)
run(*CASES)
