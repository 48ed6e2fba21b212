"""Closed solids under a surface, and their passage to and from manifold3d."""

import math
from collections import defaultdict

import manifold3d
import numpy as np

from calc.core.arrays import Floats, Ints, Mesh
from geometry.surfaces.precision import NOISE
from geometry.surfaces.tidying import tidied
from geometry.surfaces.topology import open_edges, plan_twins, without_unused


def closed_below(vertices: Floats, faces: Ints, floor: float) -> Mesh:
    """The solid between upward faces and a level floor that is lower than all of them."""
    places = plan_twins(vertices)
    order = np.argsort(-vertices[:, 2], kind="stable")
    lowest = np.empty(len(vertices), dtype=np.int64)
    lowest[places[order]] = order
    foot = lowest[places]
    # A step in the surface is closed down to its foot, and only the outline goes on to the floor.
    steps, outline = open_edges(faces), open_edges(foot[faces])
    below = len(vertices)
    loops = _loops(vertices, outline)
    base = np.concatenate(loops)[manifold3d.triangulate([vertices[loop, :2] for loop in loops])]
    shell = np.concatenate([faces, _walls(steps, foot[steps]), _walls(outline, outline + below), base[:, ::-1] + below])
    floored = np.column_stack([vertices[:, :2], np.full(below, floor)])
    return Mesh(*without_unused(np.concatenate([vertices, floored]), shell))


def _walls(tops: Ints, feet: Ints) -> Ints:
    first = np.column_stack([tops[:, 1], tops[:, 0], feet[:, 0]])
    second = np.column_stack([tops[:, 1], feet[:, 0], feet[:, 1]])
    return np.concatenate([first[tops[:, 0] != feet[:, 0]], second[tops[:, 1] != feet[:, 1]]])


def _loops(vertices: Floats, edges: Ints) -> list[list[int]]:
    """Directed edges as loops. Where loops touch, each turns so as to keep its own area on its left."""
    onward = defaultdict(list)
    for start, end in edges.tolist():
        onward[start].append(end)

    def bearing(start: int, end: int) -> float:
        return math.atan2(vertices[end, 1] - vertices[start, 1], vertices[end, 0] - vertices[start, 0])

    following: dict[int, int] = {}
    rows = defaultdict(list)
    for row, edge in enumerate(edges.tolist()):
        rows[tuple(edge)].append(row)
    for row, (start, end) in enumerate(edges.tolist()):
        options = onward[end]
        turns = [(bearing(end, start) - bearing(end, to)) % math.tau for to in options] if len(options) > 1 else [0.0]
        following[row] = rows[end, options.pop(turns.index(min(turns)))].pop()
    loops = []
    while following:
        row, loop = next(reversed(following)), []
        while row in following:
            loop.append(int(edges[row, 0]))
            row = following.pop(row)
        loops.append(loop)
    return loops


def to_manifold(mesh: Mesh) -> manifold3d.Manifold:
    """A closed mesh about a local origin, ready for Boolean operations."""
    vertices, faces = np.array(mesh.vertices, order="C"), np.array(mesh.faces, dtype=np.uint64, order="C")
    solid = manifold3d.Manifold(manifold3d.Mesh64(vertices, faces))
    if solid.status() != manifold3d.Error.NoError:
        raise ValueError(f"The surface does not close into a solid: {solid.status()}")
    return solid


def from_manifold(solid: manifold3d.Manifold, origin: Floats) -> Mesh:
    """The solid on the map, without films of no thickness, and with no two vertices that a reader would merge."""
    mesh = solid.simplify(NOISE / 10).to_mesh64()
    faces = np.array(mesh.tri_verts, dtype=np.int64).reshape(-1, 3)
    vertices, faces = tidied(np.array(mesh.vert_properties, dtype=np.float64)[:, :3], faces)
    return Mesh(vertices + np.append(origin, 0), faces)
