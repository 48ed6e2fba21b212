"""Solids in manifold3d about a local origin, and their way back to map coordinates."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import trimesh
from manifold3d import Error, Manifold, Mesh64, OpType, triangulate
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats, Mesh
from calc.plan import outlines
from geometry.solids.welding import welded

FINEST = 1e-5
"""Features thinner than this, in metres, are noise from the booleans."""


@dataclass(frozen=True)
class Workspace:
    """A plan origin near the work. Levels are kept as they are."""

    origin: tuple[float, float]

    def solid(self, mesh: Mesh) -> Manifold | None:
        """A closed mesh as a solid; None if it is not closed."""
        solid = _from_arrays(mesh.vertices - (*self.origin, 0.0), mesh.faces)
        return solid if solid.status() == Error.NoError and not solid.is_empty() else None

    def mesh(self, solid: Manifold) -> Mesh:
        """A solid in map coordinates."""
        arrays = solid.to_mesh64()
        vertices = np.array(arrays.vert_properties)[:, :3] + (*self.origin, 0.0)
        return welded(Mesh(vertices, np.array(arrays.tri_verts, np.int64)))

    def prism(self, outline: BaseGeometry, bottom: float, top: float) -> Manifold:
        """The upright prism on a plan outline."""
        rings = self.rings(outline)
        plan, caps = np.concatenate(rings), np.array(triangulate(rings), np.int64)
        count, starts = len(plan), np.cumsum([0] + [len(ring) for ring in rings[:-1]])
        here = np.arange(count)
        ahead = np.concatenate([start + np.roll(np.arange(len(r)), -1) for start, r in zip(starts, rings, strict=True)])
        walls = [np.c_[here, ahead, ahead + count], np.c_[here, ahead + count, here + count]]
        vertices = np.concatenate([at_level(plan, bottom), at_level(plan, top)])
        return _from_arrays(vertices, np.concatenate([caps[:, ::-1], caps + count, *walls]))

    def rings(self, outline: BaseGeometry) -> list[Floats]:
        """The rings of a plan outline, about the origin."""
        return [ring - self.origin for ring in outlines.rings(outline)]


def _from_arrays(vertices: Floats, faces: np.ndarray) -> Manifold:
    return Manifold(Mesh64(np.ascontiguousarray(vertices, np.float64), np.ascontiguousarray(faces, np.uint64)))


def at_level(plan: Floats, level: float) -> Floats:
    """Plan points (n, 2) raised to a level."""
    return np.c_[plan, np.full(len(plan), level)]


def union(solids: Iterable[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(solids), OpType.Add)


def pieces(solid: Manifold) -> list[Manifold]:
    """The separate parts of a solid, without the films and specks that booleans leave."""
    parts = solid.as_original().simplify(FINEST).decompose()
    return [part for part in parts if part.volume() > FINEST * part.surface_area()]


def volume(mesh: Mesh) -> float:
    """The volume of a closed mesh, m³."""
    return float(trimesh.Trimesh(mesh.vertices - mesh.vertices[0], mesh.faces, process=False).volume)
