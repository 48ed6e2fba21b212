"""Which parts belong together, judged by where they lie."""

from collections.abc import Callable, Sequence

import numpy as np
import shapely

from calc.core.graphs import components
from calc.plan import outlines
from geometry.readers.ifc import faces, pipes
from geometry.readers.ifc.parts import JOINT, Part, triangles_of
from geometry.readers.ifc.recognition import is_culvert_part

_THICKEST_WALL = 0.9
_MOST_HEADWALLS = 4
"""More thin pieces than this across a culvert are the segments of its barrel."""


def stacks(parts: Sequence[Part]) -> list[list[Part]]:
    """Parts that stand on one another, each stack from the bottom up."""

    def stacked(one: Part, other: Part) -> bool:
        return one.touches(other) and max(_share(one, other.plan), _share(other, one.plan)) > 0.8

    return [sorted(group, key=lambda part: part.bounds[0, 2]) for group in _groups(parts, stacked)]


def culverts(named: Sequence[Part], footings: Sequence[Part], walls: Sequence[Part]) -> list[list[Part]]:
    """Group the parts `named` as culverts, each with the footings, walls and slabs that complete it."""
    members = list(named)
    while True:
        groups = _groups(members, _joined)
        added = [part for group in groups for part in (*bases_under(group, footings), *_walls_of(group, walls))]
        added = [part for part in dict.fromkeys(added) if part not in members]
        if not added:
            return groups
        members += added


def bases_under(culvert: Sequence[Part], footings: Sequence[Part]) -> list[Part]:
    """The footings that carry a culvert and little else."""
    shadow = shapely.union_all([part.plan for part in culvert]).convex_hull
    return [
        footing
        for footing in footings
        if any(footing.touches(part) and footing.bounds[0, 2] < part.bounds[0, 2] + JOINT for part in culvert)
        and _share(footing, shadow) > 0.25
    ]


def end_structures(culvert: Sequence[Part]) -> list[Part]:
    """The walls of a culvert that stand across it or run out from it: headwalls and wings, whatever their names."""
    walls = [part for part in culvert if _is_wall(part)]
    rest = [part for part in culvert if part not in walls]
    if not walls or not rest:
        return []
    along = faces.heading(triangles_of(culvert))
    shadow = shapely.union_all([part.plan for part in rest])
    across, beyond = [], []
    for wall in walls:
        box = outlines.extent(wall.plan)
        if abs(faces.heading(wall.triangles) @ along) < np.cos(np.radians(30)):
            across.append(wall)
        elif _share(wall, shadow.buffer(box.width + JOINT, join_style="mitre")) < 0.8:
            beyond.append(wall)
    segments = [wall for wall in across if _is_hollow(wall)]
    return beyond + [wall for wall in across if len(segments) <= _MOST_HEADWALLS or wall not in segments]


def _is_wall(part: Part) -> bool:
    if part.plan.is_empty or part.product.is_a("IfcFlowSegment") or pipes.is_pipe(part):
        return False
    width, height = outlines.extent(part.plan).width, np.ptp(part.bounds[:, 2])
    return bool(width < height / 1.5 and (width < _THICKEST_WALL or part.product.is_a("IfcWall")))


def _is_hollow(part: Part) -> bool:
    return part.solid is not None and part.solid.genus() > 0


def _walls_of(culvert: Sequence[Part], walls: Sequence[Part]) -> list[Part]:
    # A culvert that is closed already needs no more: what touches it is road or building.
    if any(_is_hollow(part) and not _is_wall(part) for part in culvert):
        return []
    shadow = shapely.union_all([part.plan for part in culvert]).convex_hull
    return [
        wall
        for wall in walls
        if any(wall.touches(part) for part in culvert) and (is_culvert_part(wall.product) or _share(wall, shadow) > 0.8)
    ]


def _joined(one: Part, other: Part) -> bool:
    return pipes.in_line(one, other) if pipes.is_pipe(one) and pipes.is_pipe(other) else one.touches(other)


def _share(part: Part, shape: shapely.Geometry) -> float:
    """How much of a part's plan lies within a shape."""
    return float(part.plan.intersection(shape).area / part.plan.area) if part.plan.area else 0.0


def _groups(parts: Sequence[Part], linked: Callable[[Part, Part], bool]) -> list[list[Part]]:
    if not parts:
        return []
    boxes = [shapely.box(*(part.bounds[0, :2] - pipes.GAP), *part.bounds[1, :2] + pipes.GAP) for part in parts]
    near = shapely.STRtree(boxes).query(boxes).T
    labels = components(len(parts), [(i, j) for i, j in near if i < j and linked(parts[i], parts[j])])
    return [[parts[i] for i in np.flatnonzero(labels == label).tolist()] for label in np.unique(labels)]
