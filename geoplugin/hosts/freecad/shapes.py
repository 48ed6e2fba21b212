"""The engine's triangles as FreeCAD's solids and meshes."""

from __future__ import annotations

from typing import Any, Iterable, Sequence

import FreeCAD
import Mesh
import Part

from ..client.scene import Shape

MILLIMETRES = 1000.0
"""In a metre."""


def mesh_of(placed: Iterable[tuple[Shape, Sequence[float]]]) -> Any:
    """Of shapes at their positions."""
    mesh = Mesh.Mesh()
    mesh.addFacets(_topology(placed), False)
    return mesh


def solid_of(shape: Shape) -> Any:
    """With its flat faces made whole. None for an open surface, or where sewing changes the volume."""
    points, faces = _topology([(shape, (0, 0, 0))])
    volume = sum(points[a].dot(points[b].cross(points[c])) for a, b, c in faces) / 6
    try:
        sewn = Part.Shape()
        sewn.makeShapeFromMesh((points, faces), 1e-4)
        solids = [Part.makeSolid(shell).removeSplitter() for shell in sewn.Shells if shell.isClosed()]
    except (Part.OCCError, RuntimeError):
        return None
    if not solids or abs(sum(solid.Volume for solid in solids) - volume) > 1e-6 * volume:
        return None
    return solids[0] if len(solids) == 1 else Part.makeCompound(solids)


def _topology(placed: Iterable[tuple[Shape, Sequence[float]]]) -> tuple[list[Any], list[tuple[int, int, int]]]:
    points: list[Any] = []
    faces: list[tuple[int, int, int]] = []
    for shape, (east, north, up) in placed:
        first, numbers, corners = len(points), iter(shape.vertices), iter(shape.faces)
        faces += [(a + first, b + first, c + first) for a, b, c in zip(corners, corners, corners)]
        points += [
            FreeCAD.Vector((x + east) * MILLIMETRES, (y + north) * MILLIMETRES, (z + up) * MILLIMETRES)
            for x, y, z in zip(numbers, numbers, numbers)
        ]
    return points, faces
