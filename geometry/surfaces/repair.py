"""From loose triangles to ones that share their corners and sides."""

from collections import defaultdict
from itertools import pairwise

import numpy as np
import shapely

from calc.core.arrays import Floats, Ints
from geometry.surfaces.precision import SEAM, WELD
from geometry.surfaces.topology import (
    NEXT,
    cross,
    first_of_group,
    open_edges,
    plan_areas,
    plan_twins,
    sides,
    without_unused,
)

_THINNEST = 0.4 * WELD


def repaired(vertices: Floats, faces: Ints, *, seam: float) -> tuple[Floats, Ints]:
    """Welded, anticlockwise triangles with a plan area, split where a side passes within `seam` of a corner."""
    vertices, faces = _welded(*without_unused(vertices, faces))
    faces = _upright(vertices, faces)
    return without_unused(*_stitched(vertices, faces, seam))


def _welded(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """Vertices at one place in plan stay apart only if their levels differ, as at the top and foot of a wall."""
    places = plan_twins(vertices, WELD)
    order = np.lexsort((vertices[:, 2], places))
    fresh = (np.diff(places[order], prepend=-1) != 0) | (np.diff(vertices[order, 2], prepend=0) > SEAM)
    labels = np.empty(len(vertices), dtype=np.int64)
    labels[order] = np.cumsum(fresh)
    return np.column_stack([vertices[places, :2], vertices[:, 2]]), first_of_group(labels)[faces]


def _heights(triangles: Floats) -> Floats:
    """The least height of each triangle in plan; negative for clockwise ones."""
    vectors = triangles[:, NEXT, :2] - triangles[:, :, :2]
    longest = np.sqrt(np.einsum("fsk,fsk->fs", vectors, vectors).max(axis=1))
    return 2 * plan_areas(triangles) / np.maximum(longest, WELD)


def _upright(vertices: Floats, faces: Ints) -> Ints:
    heights = _heights(vertices[faces])
    faces = np.where(heights[:, None] < 0, faces[:, ::-1], faces)[np.abs(heights) > _THINNEST]
    corners = np.sort(faces, axis=1)
    order = np.lexsort(corners.T)
    return faces[np.sort(order[np.diff(corners[order], axis=0, prepend=-1).any(axis=1)])]


def _junctions(vertices: Floats, edges: Ints, seam: float) -> dict[tuple[int, int], dict[int, float]]:
    """For each open edge, the ends of facing edges that lie part way along it, with how far along."""
    ends = vertices[edges, :2]
    vectors = ends[:, 1] - ends[:, 0]
    lengths = np.linalg.norm(vectors, axis=1)
    lines = shapely.linestrings(ends)
    own, other = shapely.STRtree(lines).query(lines, predicate="dwithin", distance=seam)
    facing = (vectors[own] * vectors[other]).sum(axis=1) < -0.9 * lengths[own] * lengths[other]
    own, corner = np.repeat(own[facing], 2), edges[other[facing]].ravel()
    reach = vertices[corner, :2] - ends[own, 0]
    along = (reach * vectors[own]).sum(axis=1) / lengths[own]
    on = (np.abs(cross(vectors[own], reach)) <= seam * lengths[own]) & (along > WELD / 2)
    on &= along < lengths[own] - WELD / 2
    found: dict[tuple[int, int], dict[int, float]] = defaultdict(dict)
    for (start, end), vertex, share in zip(
        edges[own[on]].tolist(), corner[on].tolist(), (along / lengths[own])[on].tolist(), strict=True
    ):
        found[start, end][vertex] = share
    return found


def _stitched(vertices: Floats, faces: Ints, seam: float) -> tuple[Floats, Ints]:
    """Close T-junctions, so that neighbours in plan share whole sides."""
    if not len(faces):
        return vertices, faces
    places = plan_twins(vertices)[faces]
    junctions = _junctions(vertices, open_edges(places), seam)
    if not junctions:
        return vertices, faces
    keys = sides(places) @ [len(vertices), 1]
    rows = np.flatnonzero(np.isin(keys, [start * len(vertices) + end for start, end in junctions]))
    points = vertices.tolist()
    parts: dict[int, list[list[int]]] = {}
    for face, side in zip(*(part.tolist() for part in np.divmod(rows, 3)), strict=True):
        start, end = int(faces[face, side]), int(faces[face, NEXT[side]])
        shares = junctions[places[face, side], places[face, NEXT[side]]]
        triangles = parts.setdefault(face, [faces[face].tolist()])
        whole = next(triangle for triangle in triangles if start in triangle and end in triangle)
        apex = sum(whole) - start - end
        chain = [start]
        for vertex in sorted(shares, key=shares.__getitem__):
            halves = [[points[i] for i in corners] for corners in ((chain[-1], vertex, apex), (vertex, end, apex))]
            if _heights(np.array(halves)).min() <= WELD / 100:
                continue
            level = points[start][2] + shares[vertex] * (points[end][2] - points[start][2])
            if abs(level - points[vertex][2]) > SEAM:
                points.append([*points[vertex][:2], level])
                vertex = len(points) - 1
            chain.append(vertex)
        triangles.remove(whole)
        triangles.extend([first, second, apex] for first, second in pairwise([*chain, end]))
    split = [triangle for triangles in parts.values() for triangle in triangles]
    return _welded(np.array(points), np.concatenate([np.delete(faces, list(parts), axis=0), split]))
