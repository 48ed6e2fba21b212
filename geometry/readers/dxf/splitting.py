"""Parting foundations that touch, where each has a mark of its own."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Point, Polygon, STRtree

from calc.core.graphs import connected
from calc.structure.foundations import kind_by_shape
from geometry.readers.dxf.joining import GAP, merged, neighbours
from geometry.readers.dxf.voids import is_wedge

_ON_LINE = 1e-4
_SHORTEST_JOINT = 0.2
_MOST_FACES = 500
"""The search for joints takes cubic time. A larger body stays whole, and its marks are noted."""


def split(faces: Sequence[Polygon], marks: Sequence[Point], closed: Sequence[Polygon]) -> list[list[Polygon]]:
    """Group the faces of one body into foundations.

    `marks` are the points of its marks, and `closed` the shapes that single entities draw in it.
    """
    marked = set(STRtree(faces).nearest(marks).tolist()) if len(faces) > 1 and len(marks) > 1 else set()
    if len(marked) < 2:
        return [list(faces)]
    if len(marked) == len(faces) and not any(face.interiors or is_wedge(face) for face in faces):
        return [[face] for face in faces]
    groups = _by_entities(faces, marked, closed)
    if not groups and len(faces) > _MOST_FACES:
        return [list(faces)]
    groups = groups or _by_joints(faces, marked)
    parts = [[faces[index] for index in group] for group in groups]
    with_mark = [part for part, group in zip(parts, groups, strict=True) if marked.intersection(group)]
    # What is left between marked strips is their junctions and cross strips: they are one network.
    if len(with_mark) < len(parts) and any(kind_by_shape(merged(part)) == "strip" for part in with_mark):
        return [list(faces)]
    return parts


def _by_entities(faces: Sequence[Polygon], marked: set[int], closed: Sequence[Polygon]) -> list[list[int]]:
    """Closed entities that hold a mark each, and what is left between them. Empty unless there are two."""
    tree = STRtree(shapely.point_on_surface(faces))
    groups: list[list[int]] = []
    taken: set[int] = set()
    for shape in sorted(closed, key=lambda shape: -shape.area):
        inside = set(tree.query(shape, predicate="contains").tolist())
        if not inside & marked or inside <= taken:
            continue
        if len(inside) == len(faces) or any(_is_thick(faces[index]) for index in inside & taken):
            return []
        groups.append(sorted(inside - taken))
        taken |= inside
    if len(groups) < 2:
        return []
    groups.append([index for index in range(len(faces)) if index not in taken])
    parts = [
        [group[index] for index in part]
        for group in groups
        for part in connected(len(group), neighbours([faces[index] for index in group]))
    ]
    return [part for part in parts if any(_is_thick(faces[index]) for index in part)]


def _is_thick(face: Polygon) -> bool:
    return bool(2 * face.area / face.length > GAP)


def _by_joints(faces: Sequence[Polygon], marked: set[int]) -> list[list[int]]:
    """Cut along the shortest straight joint that has marks on both sides, again and again."""
    done, waiting = [], [list(range(len(faces)))]
    while waiting:
        group = waiting.pop()
        own = {position for position, index in enumerate(group) if index in marked}
        parts = _cut([faces[index] for index in group], own) if len(own) > 1 else []
        waiting += [[group[position] for position in part] for part in parts]
        if not parts:
            done.append(group)
    return done


def _cut(faces: Sequence[Polygon], marked: set[int]) -> list[list[int]]:
    whole = merged(faces)
    if whole.interiors:
        return []
    pairs = neighbours(faces)
    joints = np.array([faces[a].intersection(faces[b]) for a, b in pairs])
    lengths, tree = shapely.length(joints), STRtree(joints)
    tips = shapely.multipoints(shapely.get_coordinates(shapely.simplify(whole.convex_hull, _ON_LINE)))
    cuts: list[tuple[float, set[int]]] = []
    tried: set[int] = set()

    def parted(cut: set[int]) -> list[list[int]]:
        parts = connected(len(faces), (pair for index, pair in enumerate(pairs) if index not in cut))
        return [part for part in parts if any(_is_thick(faces[index]) for index in part)]

    for seed in np.argsort(-lengths).tolist():
        hull = joints[seed].convex_hull
        if seed in tried or lengths[seed] < _SHORTEST_JOINT or hull.area > _ON_LINE * lengths[seed]:
            continue
        points = shapely.get_coordinates(hull)
        run = max(points - points[0], key=lambda step: float(step @ step))
        run *= whole.length / np.linalg.norm(run)
        line = shapely.linestrings([points[0] - run, points[0] + run])
        along = tree.query(line.buffer(10 * _ON_LINE), predicate="covers").tolist()
        tried.update(along)
        # A line from an outer corner is a diagonal, not a joint.
        if shapely.dwithin(joints[along], tips, _ON_LINE).any():
            continue
        parts = parted(set(along))
        if len(parts) > 1 and all(marked.intersection(part) for part in parts):
            cuts.append((lengths[along].sum(), set(along)))
    if not cuts:
        return []
    # Equal joints are all cut: what lies between them, such as a tie beam, belongs to neither mark.
    shortest = min(length for length, _ in cuts)
    return parted({joint for length, cut in cuts if length <= shortest + GAP for joint in cut})
