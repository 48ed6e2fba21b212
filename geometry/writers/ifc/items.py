"""Turns a mesh into the geometric items that suit it and the schema."""

import numpy as np
import shapely

from calc import outlines
from calc.graphs import components
from calc.mesh import Floats, Ints, Mesh
from geometry.writers.ifc.model import Entity, Model

_FLAT = 1e-7


def shape_items(model: Model, mesh: Mesh, *, closed: bool) -> tuple[str, list[Entity]]:
    """The representation type and its items."""
    if closed and (plan := _prism_plan(mesh)):
        levels = mesh.vertices[:, 2]
        return "SweptSolid", [_extrusion(model, part, float(levels.min()), float(levels.max())) for part in plan]
    if model.schema != "IFC2X3":
        points = model.add("IfcCartesianPointList3D", mesh.vertices.tolist())
        faces = model.add("IfcTriangulatedFaceSet", points, None, closed, (mesh.faces + 1).tolist())
        return "Tessellation", [faces]
    points = [model.add("IfcCartesianPoint", point) for point in mesh.vertices.tolist()]
    shells = _shells(mesh)
    if closed:
        if any(np.linalg.det(mesh.vertices[shell]).sum() < 0 for shell in shells):
            # A shell that faces inwards is a cavity. ifcopenshell cannot mesh IfcFacetedBrepWithVoids.
            shells = [mesh.faces]
        made = [model.add("IfcClosedShell", _faces(model, points, shell)) for shell in shells]
        return "Brep", [model.add("IfcFacetedBrep", shell) for shell in made]
    surfaces = [model.add("IfcOpenShell", _faces(model, points, shell)) for shell in shells]
    return "SurfaceModel", [model.add("IfcShellBasedSurfaceModel", surfaces)]


def _prism_plan(mesh: Mesh) -> list[shapely.Polygon]:
    """The plan of a solid with a level top and bottom and upright sides. Empty for any other."""
    levels = mesh.vertices[:, 2]
    on_top = levels > levels.max() - _FLAT
    if not (on_top ^ (levels < levels.min() + _FLAT)).all():
        return []
    top = on_top[mesh.faces].sum(axis=1)
    triangles = mesh.vertices[mesh.faces][:, :, :2]
    sides = triangles[:, 1:] - triangles[:, :1]
    twice_area = (outlines.left_of(sides[:, 0]) * sides[:, 1]).sum(axis=1)
    leaning = np.abs(twice_area) > _FLAT * np.linalg.norm(sides, axis=2).max(axis=1)
    if (leaning & (top % 3 > 0)).any():
        return []
    return outlines.polygons(shapely.union_all(shapely.polygons(triangles[leaning & (top == 3)])))


def _extrusion(model: Model, plan: shapely.Polygon, bottom: float, top: float) -> Entity:
    outer, *inner = (_polyline(model, ring) for ring in outlines.rings(plan))
    if inner:
        profile = model.add("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, inner)
    else:
        profile = model.add("IfcArbitraryClosedProfileDef", "AREA", None, outer)
    up = model.add("IfcDirection", (0.0, 0.0, 1.0))
    return model.add("IfcExtrudedAreaSolid", profile, model.axes((0.0, 0.0, bottom)), up, top - bottom)


def _polyline(model: Model, ring: Floats) -> Entity:
    points = [model.add("IfcCartesianPoint", point) for point in ring.tolist()]
    return model.add("IfcPolyline", [*points, points[0]])


def _shells(mesh: Mesh) -> list[Ints]:
    """The faces of each connected piece."""
    links = np.c_[mesh.faces.ravel(), np.roll(mesh.faces, 1, axis=1).ravel()]
    pieces = components(len(mesh.vertices), links)[mesh.faces[:, 0]]
    return [mesh.faces[pieces == piece] for piece in np.unique(pieces)]


def _faces(model: Model, points: list[Entity], faces: Ints) -> list[Entity]:
    add = model.add
    return [
        add("IfcFace", [add("IfcFaceOuterBound", add("IfcPolyLoop", [points[a], points[b], points[c]]), True)])
        for a, b, c in faces.tolist()
    ]
