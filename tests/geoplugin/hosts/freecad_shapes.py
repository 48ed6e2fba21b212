"""Run by freecadcmd: footings as FreeCAD's users model them, and the bodies that the workbench makes of them."""

import json
import os
import sys
from pathlib import Path

import FreeCAD
import Mesh
import Part
from FreeCAD import Placement, Rotation, Vector

FOLDER = Path(os.environ["FREECAD_USER_HOME"])
sys.path.insert(0, str(FOLDER / "Mod" / "geoplugin"))
FAR = Vector(38_500_123_400, 3_612_456_700, 100_000)


def at(x, y=0, z=0, degrees=0):
    return Placement(Vector(x, y, z) * 1000, Rotation(Vector(0, 0, 1), degrees))


def made(kind, name, **properties):
    obj = document.addObject(kind, name)
    for key, value in properties.items():
        setattr(obj, key, value)
    return obj


def box(name, placement):
    """3 × 2 × 0.5 m from its corner."""
    return made("Part::Box", name, Length=3000, Width=2000, Height=500, Placement=placement)


def model():
    """Gives the keys of the footings."""
    import Arch
    import Draft

    source = box("Source", at(10, 20, -2))
    made("App::Link", "Link", LinkedObject=source, Placement=at(30, 0, -1, 90))
    made("App::Link", "Flipped", LinkedObject=source, Placement=at(30, 0, -1), ScaleVector=Vector(-1, 1, 1))
    made("App::Link", "Links", LinkedObject=source, ElementCount=2, Placement=at(0, 50, -1))
    document.Links.ElementList[1].Placement = at(6)
    made("Part::Mirroring", "Mirror", Source=source, Normal=Vector(1, 0, 0))
    Draft.make_ortho_array2d(box("Cell", at(0, 0, -1)), Vector(6000, 0, 0), Vector(0, 5000, 0), 2, 1)
    made("Part::Cylinder", "Round", Radius=1500, Height=500, Placement=at(5, 6, -1))
    body = made("PartDesign::Body", "Body", Placement=at(7, 8, -1, 90))
    body.addObject(made("PartDesign::AdditiveBox", "Block", Length=3000, Width=2000, Height=500))
    structure = Arch.makeStructure(length=3000, width=2000, height=500)
    structure.Placement = at(1, 2, -1)
    storey = Arch.makeFloor([structure])
    document.recompute()
    storey.Placement = at(0, 0, -3)
    made("Part::Feature", "Baked", Shape=Part.makeCompound([Part.makeBox(3000, 2000, 500, FAR)]))
    box("Placed", Placement(FAR, Rotation()))
    made("Mesh::Feature", "Meshed", Mesh=Mesh.createBox(3000, 2000, 500), Placement=at(4, 4, -1, 30))
    hollow = Part.makeBox(20_000, 4000, 3000).cut(Part.makeBox(20_000, 3000, 2000, Vector(0, 500, 500)))
    made("Part::Feature", "Culvert", Shape=hollow, Placement=at(0, 0, -4))
    document.recompute()
    paths = [[storey, structure], *([document.getObject(name)] for name in NAMES)]
    return [key for path in paths for key in bodies._keys(path)]


def native_ifc(host):
    """A stand-in with the properties that FreeCAD 1.0 gives to an IFC project and its elements."""
    project, element = made("App::FeaturePython", "IfcProject"), document.Source
    project.addProperty("App::PropertyFile", "IfcFilePath").addProperty("App::PropertyBool", "Modified")
    element.addProperty("App::PropertyInteger", "StepId").addProperty("App::PropertyString", "GlobalId")
    element.GlobalId, project.IfcFilePath = "0abc", str(FOLDER / "model.ifc")
    host.selected = lambda: ["Source", "Round"]
    seen = []
    for exists, project.Modified in ((False, False), (True, True), (True, False)):
        if exists:
            (FOLDER / "model.ifc").touch()
        try:
            seen.append(host.open_ifc())
        except RefusalError as refusal:
            seen.append(str(refusal))
    return seen


from geoplugin_workbench.client.records import RefusalError  # noqa: E402
from geoplugin_workbench.freecad import bodies  # noqa: E402
from geoplugin_workbench.freecad.host import FreecadHost  # noqa: E402

NAMES = ["Link", "Flipped", "Links", "Mirror", "Array", "Round", "Body", "Baked", "Placed", "Meshed", "Culvert"]
document = FreeCAD.newDocument("shapes")
keys, host = model(), FreecadHost(document)
before = [obj.Content for obj in document.Objects]
found = {"bodies": [host.body(key) for key in keys], "near": [host.single_precision]}
found["untouched"] = before == [obj.Content for obj in document.Objects]
found["structure"] = list(document.Structure.Shape.BoundBox.Center / 1000)
found["ifc"] = native_ifc(host)
for name in ("Baked", "Placed"):
    document.removeObject(name)
found["near"].append(host.single_precision)
made("App::Part", "Site", Placement=Placement(FAR, Rotation())).addObject(document.Round)
found["near"].append(host.single_precision)
(FOLDER / "shapes.json").write_text(json.dumps(found), encoding="utf-8")
