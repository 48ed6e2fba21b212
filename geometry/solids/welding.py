"""Make a closed mesh stay closed in a program that merges vertices which lie together."""

import numpy as np
from scipy.spatial import KDTree

from calc.core.arrays import Floats, Ints, Mesh
from calc.core.graphs import components
from geometry.surfaces.topology import first_of_group, sides, without_unused

TOGETHER = 2e-5
"""Vertices this close, in metres, are one vertex to a reader."""
_APART = 1e-4


def welded(mesh: Mesh) -> Mesh:
    """Collapse edges of no length; where the solid then still touches itself, draw the two sides apart."""
    collapsed = _collapsed(mesh, _twins(mesh.vertices))
    if is_closed(collapsed.faces):
        return collapsed
    edges = sides(mesh.faces)
    short = np.linalg.norm(mesh.vertices[edges[:, 0]] - mesh.vertices[edges[:, 1]], axis=1) <= TOGETHER
    collapsed = _collapsed(mesh, edges[short])
    return _drawn_apart(collapsed if is_closed(collapsed.faces) else mesh)


def is_closed(faces: Ints) -> bool:
    """Whether every edge is run along exactly once in each direction."""
    edges = sides(faces)
    size = int(faces.max(initial=0)) + 1
    forward, backward = np.sort(edges @ (size, 1)), np.sort(edges @ (1, size))
    return bool(len(faces)) and bool((np.diff(forward) > 0).all() and (forward == backward).all())


def _twins(vertices: Floats) -> Ints:
    return KDTree(vertices - vertices[0]).query_pairs(TOGETHER, output_type="ndarray")


def _collapsed(mesh: Mesh, pairs: Ints) -> Mesh:
    if not len(pairs):
        return mesh
    faces = first_of_group(components(len(mesh.vertices), pairs))[mesh.faces]
    faces = faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)]
    # Two faces on the same three vertices are a fin with nothing inside.
    _, same, counts = np.unique(np.sort(faces, axis=1), axis=0, return_inverse=True, return_counts=True)
    return Mesh(*without_unused(mesh.vertices, faces[counts[same] == 1]))


def _drawn_apart(mesh: Mesh) -> Mesh:
    """Move each vertex that has a twin a hair's breadth towards its own neighbours."""
    edges, twins = sides(mesh.faces), np.unique(_twins(mesh.vertices))
    reach = mesh.vertices[edges[:, 1]] - mesh.vertices[edges[:, 0]]
    pull = np.zeros_like(mesh.vertices)
    np.add.at(pull, edges[:, 0], reach)
    vertices = mesh.vertices.copy()
    vertices[twins] += _APART * pull[twins] / np.maximum(np.linalg.norm(pull[twins], axis=1, keepdims=True), TOGETHER)
    return Mesh(vertices, mesh.faces)
