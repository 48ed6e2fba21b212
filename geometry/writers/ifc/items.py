"""Turns a mesh into the geometric items that suit it and the schema."""

import hashlib

import numpy as np
import shapely

from calc.core.arrays import Floats, Ints, Mesh
from calc.core.graphs import components
from calc.plan import outlines
from geometry.writers.ifc.model import Model
from geometry.writers.ifc.step import Entity

_FLAT = 1e-7
_SAME = 1e-6


class Items:
    """Prisms on the same plan, such as piles of one diameter, share their profiles."""

    def __init__(self, model: Model) -> None:
        self._model = model
        self._profiles: dict[bytes, list[Entity]] = {}

    def of(self, mesh: Mesh, *, closed: bool) -> tuple[str, list[Entity]]:
        """The representation type and its items."""
        model = self._model
        if closed and len(top := _prism_top(mesh)):
            low, high = float(mesh.vertices[:, 2].min()), float(mesh.vertices[:, 2].max())
            return "SweptSolid", [_extrusion(model, profile, low, high) for profile in self._profiles_of(top)]
        if model.schema == "IFC2X3":
            return _faceted(model, mesh, closed=closed)
        points = model.add("IfcCartesianPointList3D", mesh.vertices)
        return "Tessellation", [model.add("IfcTriangulatedFaceSet", points, None, closed, mesh.faces + 1)]

    def _profiles_of(self, triangles: Floats) -> list[Entity]:
        if (key := fingerprint(triangles)) not in self._profiles:
            parts = outlines.polygons(shapely.union_all(shapely.polygons(triangles)))
            self._profiles[key] = [_profile(self._model, part) for part in parts]
        return self._profiles[key]


def fingerprint(numbers: Floats | Ints) -> bytes:
    """A short key, which arrays share only if they agree to a micrometre."""
    return hashlib.sha256(np.ascontiguousarray(np.rint(numbers / _SAME), np.int64).data).digest()


def _faceted(model: Model, mesh: Mesh, *, closed: bool) -> tuple[str, list[Entity]]:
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


def _prism_top(mesh: Mesh) -> Floats:
    """The plan triangles of a solid with a level top and bottom and upright sides. Empty for any other."""
    levels = mesh.vertices[:, 2]
    on_top = levels > levels.max() - _FLAT
    if not (on_top ^ (levels < levels.min() + _FLAT)).all():
        return np.empty((0, 3, 2))
    top = on_top[mesh.faces].sum(axis=1)
    triangles = mesh.vertices[mesh.faces][:, :, :2]
    sides = triangles[:, 1:] - triangles[:, :1]
    twice_area = (outlines.left_of(sides[:, 0]) * sides[:, 1]).sum(axis=1)
    leaning = np.abs(twice_area) > _FLAT * np.linalg.norm(sides, axis=2).max(axis=1)
    if (leaning & (top % 3 > 0)).any():
        return np.empty((0, 3, 2))
    return triangles[leaning & (top == 3)]


def _profile(model: Model, plan: shapely.Polygon) -> Entity:
    outer, *inner = (_polyline(model, ring) for ring in outlines.rings(plan))
    if inner:
        return model.add("IfcArbitraryProfileDefWithVoids", "AREA", None, outer, inner)
    return model.add("IfcArbitraryClosedProfileDef", "AREA", None, outer)


def _extrusion(model: Model, profile: Entity, bottom: float, top: float) -> Entity:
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
