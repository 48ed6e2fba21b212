"""Run inside FreeCAD's window: do the shared job through the toolbar and the panel, and write down what is seen."""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

JOB = json.loads(Path(os.environ["GEOPLUGIN_JOB"]).read_text(encoding="utf-8"))
FOLDER = Path(JOB["folder"])
PAGE = {"cushions": "Treatment", "piles": "Treatment", "waivers": "Settings"}


def workbench():
    return FreeCADGui.getWorkbench("GeopluginWorkbench")


def session():
    return workbench().jobs.session(FreeCAD.ActiveDocument)


def settle():
    """Let the window's events run until the work is done. Gives the panel's message, and the turns that they had."""
    turns, start = 0, time.monotonic()
    while session().busy or time.monotonic() - start < 0.15:
        QtGui.QApplication.processEvents()
        time.sleep(0.01)
        turns += 1
    workbench().panel.update()
    return (workbench().panel.message.text(), turns) if not session().busy else settle()


def command(name):
    FreeCADGui.runCommand(f"Geoplugin_{name}")
    return settle()[0]


def click(name):
    (button,) = [b for b in workbench().panel.form.findChildren(QtGui.QAbstractButton, name) if b.isVisible()]
    button.click()


def enter(verb, path, text):
    panel = workbench().panel
    panel.tabs.setCurrentIndex(1)
    panel.page.setCurrentText(PAGE.get(path[0], path[0].title()))
    settle()
    if verb == "add":
        click("/".join(["+", *map(str, path)]))
    elif isinstance(field := panel.rows.fields[tuple(path)], QtGui.QComboBox):
        field.setCurrentIndex(field.findData(text))
        field.activated.emit(field.currentIndex())
    else:
        field.selectAll()
        field.insert(text)
        field.editingFinished.emit()
    return settle()[0]


def place_origin():
    def answer():
        dialog = QtGui.QApplication.activeModalWidget()
        for box, value in zip(dialog.findChildren(QtGui.QDoubleSpinBox), JOB["origin"], strict=False):
            box.setValue(value)
        dialog.findChild(QtGui.QDialogButtonBox).button(QtGui.QDialogButtonBox.Ok).click()

    QtCore.QTimer.singleShot(200, answer)
    click("Change")
    settle()


def placement(size):
    turn = FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), size["rotation"])
    corner = turn.multVec(FreeCAD.Vector(-size["length"] / 2, -size["width"] / 2, 0))
    return FreeCAD.Placement((FreeCAD.Vector(size["x"], size["y"], size["base"]) + corner) * 1000, turn)


def model(document):
    """Boxes, the last of them inside a part that is itself moved."""
    boxes = {}
    for mark, size in JOB["footings"].items():
        box = boxes[mark] = document.addObject("Part::Box", "Box")
        box.Label, box.Placement = mark, placement(size)
        box.Length, box.Width, box.Height = (1000 * size[name] for name in ("length", "width", "thickness"))
    part = document.addObject("App::Part", "Part")
    part.Placement = FreeCAD.Placement(FreeCAD.Vector(5000, 0, 0), FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), 90))
    part.addObject(box)
    box.Placement = part.Placement.inverse().multiply(box.Placement)
    document.recompute()
    return boxes


def seen(document):
    """Each of the plugin's objects by its group, measured by FreeCAD itself."""
    import Part

    found = {}
    for group in document.getObject("GroundTreatment").Group:
        for obj in (obj for obj in group.Group if hasattr(obj, "Element_id")):
            shape = obj.Mesh if obj.isDerivedFrom("Mesh::Feature") else Part.getShape(obj)
            box, view = shape.BoundBox, obj.getLinkedObject().ViewObject
            about = {"label": obj.Label, "type": obj.TypeId, "volume": shape.Volume / 1e9}
            about |= {"stated": getattr(obj, "Volume_m3", None), "colour": view.ShapeColor[:3]}
            about["head"] = [box.Center.x / 1000, box.Center.y / 1000, box.ZMax / 1000]
            found.setdefault(group.Label.partition(" (")[0], []).append(about)
    return found


def contents(document):
    return [document.UndoCount, sorted((obj.Name, obj.Label) for obj in document.Objects)]


def doubts():
    settle()
    return workbench().panel.results.doubts.text()


def verdict():
    """Its first word, its colour, and all the lines under it."""
    results = workbench().panel.results
    items = results.tree.findItems("", QtCore.Qt.MatchContains | QtCore.Qt.MatchRecursive)
    lines = " ".join(item.text(0) for item in items)
    return results.verdict.text().partition(":")[0], results.verdict.styleSheet().split()[-1], lines


def looking_at():
    view = FreeCADGui.ActiveDocument.ActiveView
    fields = {words[0]: words[1:] for words in map(str.split, view.getCamera().splitlines()) if words}
    eye = FreeCAD.Vector(*map(float, fields["position"]))
    return list(eye + view.getViewDirection() * float(fields["focalDistance"][0]))


def failed_slope(document):
    said = {enter(*step) for step in JOB["weak sides"]} | {command("Design")}
    assert said == {""}, said
    tree = workbench().panel.results.tree
    failures = map(tree.topLevelItem(0).child, range(tree.topLevelItem(0).childCount()))
    failure = next(item for item in failures if "Pit side" in item.text(0))
    FreeCADGui.Selection.addSelection(document.getObjectsByLabel("J2")[0])
    tree.itemClicked.emit(failure, 0)
    return failure.text(0), [obj.Label for obj in FreeCADGui.Selection.getSelection()], looking_at()


def crowd():
    """More piles than FreeCAD can take as objects, each a tetrahedron."""
    from geoplugin_workbench.client.scene import Group, Item, Scene, Shape

    document = FreeCAD.newDocument("crowd")
    shape = Shape([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1], [0, 2, 1, 0, 1, 3, 1, 2, 3, 0, 3, 2])
    items = [Item(str(n), "Pile", 0, (n % 32 * 2, n // 32 * 2, 0), {"Volume (m3)": 1.0}) for n in range(1001)]
    session().host.store("", Scene("crowd", (0, 0, 0), [shape], [Group("pile", "Piles", (0.5,) * 4, True, items)]))
    made = document.getObjectsByLabel("Piles (1001)")[0].Group
    one = made[0]
    return {"objects": len(made), "count": one.Count, "stated": one.Volume_m3, "volume": one.Mesh.Volume / 1e9}


def work(found):
    document = FreeCAD.newDocument("job")
    FreeCADGui.activateWorkbench("GeopluginWorkbench")
    boxes = model(document)
    before = contents(document)
    found["unsaved"] = command("Design")
    document.saveAs(str(FOLDER / "某 model.FCStd"))
    command("Workbench")
    found["empty"] = command("Selection")
    preferences = FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/geoplugin")
    preferences.SetString("Python", str(FOLDER / "absent"))
    found["no engine"] = command("Design")
    preferences.SetString("Python", "")
    found["untouched"] = contents(document) == before

    place_origin()
    for obj, face in ((boxes["J1"], "Face6"), (boxes["J2"], ""), (document.Part, "")):
        FreeCADGui.Selection.addSelection(obj, face)
    found["taken"] = command("Selection"), workbench().panel.found.text()
    before = contents(document)
    found["refused"] = command("Design")
    found["bad value"] = enter("set", ["ground", "water_level"], "deep")
    found["entered"] = [enter(*step) for step in JOB["form"]]
    click("Design")
    workbench().panel.update()
    click("Cancel")
    found["cancelled"] = settle()[0]
    found["still untouched"] = contents(document) == before

    click("Design")
    found["message"], found["turns"] = settle()
    found["first"], found["doubts"] = seen(document), {"designed": doubts()}
    group = document.getObjectsByLabel("Cushions (1)")[0]
    copy, note = document.copyObject(group.Group[0]), document.addObject("App::Annotation", "Note")
    link = document.addObject("App::Link", "TheirLink")
    link.setLink(document.getObjectsByLabel("Pit J1+J2")[0])
    group.addObject(note)
    theirs = [obj.Name for obj in (*boxes.values(), copy, note, link)]
    boxes["J2"].Placement = placement(JOB["moved"]["J2"])
    steps, found["doubts"]["moved"] = document.UndoCount, doubts()
    found["again"] = command("Design")
    found["second"], found["steps"] = seen(document), document.UndoCount - steps
    found["theirs"] = all(map(document.getObject, theirs)) and note in group.Group, link.LinkedObject.Label
    document.undo()
    found["undone"], found["doubts"]["undone"] = seen(document), doubts()
    document.redo()

    settle()
    found["incomplete"] = verdict()
    found["entered"] += [enter(*step) for step in JOB["waiver"]]
    command("Design")
    found["waived"] = verdict()

    enter(*JOB["overload"])
    command("Design")
    results = workbench().panel.results
    FreeCADGui.Selection.clearSelection()
    failure = results.tree.topLevelItem(0).child(0)
    results.tree.setCurrentItem(failure)
    results.tree.itemClicked.emit(failure, 0)
    found["looking at"], found["advice"] = looking_at(), [bool(results.advice.text())]
    found["failure"] = results.verdict.text(), failure.text(0), [o.Label for o in FreeCADGui.Selection.getSelection()]

    opened = []
    QtGui.QDesktopServices.openUrl = lambda url: opened.append(url.toLocalFile()) or True
    for name in ("Drawings", "Book", "TakeOff"):
        command(name)
    found["opened"] = opened

    document.recompute()
    document.save()
    FreeCAD.closeDocument(document.Name)
    document = FreeCAD.openDocument(str(FOLDER / "某 model.FCStd"))
    command("Workbench")
    found["reopened"] = results.verdict.text(), workbench().panel.found.text()
    found["doubts"]["reopened"] = doubts()
    found["advice"].append(bool(results.advice.text()))
    found["slope"] = failed_slope(document)
    found["crowd"] = crowd()
    found["modules"] = sorted({"calc", "geometry", "geoplugin"} & sys.modules.keys())


def main():
    found = {}
    try:
        work(found)
    except Exception:  # noqa: BLE001
        found["error"] = traceback.format_exc()
    (FOLDER / "seen.json").write_text(json.dumps(found), encoding="utf-8")
    os._exit(0)


QtCore.QTimer.singleShot(0, main)
