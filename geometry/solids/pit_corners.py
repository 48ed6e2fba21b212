"""What a surveyor needs of a pit, taken from its solid: its corners, and the surface that is dug to."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats, Mesh
from calc.plan import outlines

_FLAT = 1e-4
_CRACK = 2e-4
_STRAIGHT = 0.01
"""An edge that wanders less than this in plan, in metres, as a crest does over uneven ground, has no corner."""


def dug_surface(excavation: Mesh) -> Mesh:
    """The floors and sloping sides, facing up. A vertical side is a step between two of its triangles."""
    corners = excavation.vertices[excavation.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    down = -normals[:, 2] > np.maximum(_FLAT * np.linalg.norm(normals, axis=1), 1e-8)
    used, faces = np.unique(excavation.faces[down, ::-1], return_inverse=True)
    return Mesh(excavation.vertices[used], faces.reshape(-1, 3))


def pit_corners(excavation: Mesh) -> tuple[Floats, Floats]:
    """The corners of the floors and benches from the lowest up, and those of the crest, each ring anticlockwise."""
    surface, vertices = dug_surface(excavation), excavation.vertices
    triangles = surface.vertices[surface.faces]
    level = triangles[np.ptp(triangles[:, :, 2], axis=1) < _FLAT]
    level = level[np.argsort(level[:, 0, 2])]
    floors = []
    for same in np.split(level, np.flatnonzero(np.diff(level[:, 0, 2]) > _FLAT) + 1) if len(level) else ():
        plan = _corners(same)
        floors.append(np.c_[plan, np.full(len(plan), same[0, 0, 2])])
    crest = _corners(triangles)
    apart = np.linalg.norm(vertices[:, :2] - crest[:, None], axis=2)
    # Over a vertical side, the crest is the highest of the vertices at one place.
    tops = np.where(apart <= apart.min(axis=1, keepdims=True) + _CRACK, vertices[:, 2], -np.inf).argmax(axis=1)
    return np.concatenate([np.empty((0, 3)), *floors]), vertices[tops]


def _corners(triangles: Floats) -> Floats:
    origin = triangles[0, 0, :2]
    merged: BaseGeometry = shapely.union_all(shapely.polygons(triangles[:, :, :2] - origin))
    whole = merged.buffer(_CRACK, join_style="mitre").buffer(-_CRACK, join_style="mitre")
    rings = outlines.rings(shapely.normalize(whole.simplify(_CRACK)).simplify(_STRAIGHT))
    return np.concatenate([np.empty((0, 2)), *rings]) + origin
