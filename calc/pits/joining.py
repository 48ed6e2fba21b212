"""Where pits meet: steps between floors at different levels, and thin ribs dug out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.ground.soils import LEVEL_TOLERANCE
from calc.ground.surfaces import Surface
from calc.pits.floors import OVERLAP, Floor
from calc.plan import outlines

THINNEST_RIB = 0.5
"""Soil narrower than this at its foot, in metres, will not stand between two pits."""
_FACING = np.cos(np.radians(30.01))
"""Walls face each other up to 30°. Footings are often turned by just that, where rounding must not decide."""
_SHORTEST = 0.05


def share_ground(floors: Sequence[Floor]) -> list[Floor]:
    """The floors again, with pits that meet all dug from the highest of their grounds.

    Otherwise the higher pit would pass through ground that the lower one takes to be gone already.
    """
    floors = list(floors)
    while len({floor.digging.surface for floor in floors}) > 1:
        crests = [floor.crest for floor in floors]
        pairs = shapely.STRtree(crests).query(crests, predicate="intersects").T.tolist()
        raised = {
            floors[a].digging.mark: floors[b].digging.surface for a, b in pairs if _overtops(floors[b], floors[a])
        }
        if not raised:
            break
        floors = [
            _dug_from(raised[mark], floor) if (mark := floor.digging.mark) in raised else floor for floor in floors
        ]
    return floors


def _dug_from(surface: Surface, floor: Floor) -> Floor:
    return floor.dug_by(replace(floor.digging, surface=surface))


def _overtops(high: Floor, low: Floor) -> bool:
    """Whether one pit meets another and is dug from ground that is higher over the whole of both."""
    if high.digging.surface == low.digging.surface or high.level >= low.side.top:
        return False
    both = high.outline.union(low.outline)
    ranges = np.array([floor.digging.surface.level_range(both) for floor in (high, low)])
    return bool((ranges[0] > ranges[1] + LEVEL_TOLERANCE).all()) and high.section(low.side.top).intersects(low.crest)


def levels_under(bottom: BaseGeometry, own: Sequence[Floor], near: Sequence[Floor]) -> tuple[float, ...]:
    """The levels of the floors that are left under a cushion's bottom once every pit is dug, lowest first."""
    highest, levels = max(floor.level for floor in own), []
    below = sorted((floor for floor in near if floor.level <= highest + LEVEL_TOLERANCE), key=lambda f: f.level)
    for floor in below:
        deeper = [other.section(floor.level) for other in below if other.level < floor.level - LEVEL_TOLERANCE]
        if floor.outline.intersection(bottom).difference(shapely.union_all(deeper)).area > _SHORTEST:
            levels.append(round(floor.level, 9))
    return tuple(dict.fromkeys(levels)) or (min(floor.level for floor in near),)


def exposed(floors: Sequence[Floor]) -> list[Floor]:
    """Those of which some part is left once the deeper ones are dug."""
    tree, left = shapely.STRtree([floor.crest for floor in floors]), []
    for floor in floors:
        near = (floors[index] for index in tree.query(floor.outline))
        deeper = [other.section(floor.level) for other in near if other.level < floor.level - LEVEL_TOLERANCE]
        if not deeper or floor.outline.difference(shapely.union_all(deeper)).area > _SHORTEST:
            left.append(floor)
    return left


def join(floors: Sequence[Floor]) -> list[Floor]:
    """The further floors that make neighbouring pits buildable."""
    added = []
    for members in outlines.clusters([floor.crest for floor in floors], THINNEST_RIB):
        near = [floors[index] for index in members]
        treads = list(_treads(near))
        added += treads + list(_ribs(near + treads))
    return added


def _treads(floors: Sequence[Floor]) -> Iterator[Floor]:
    """Steps cut into a higher floor, leading down to a lower one that it meets."""
    tree = shapely.STRtree([floor.outline for floor in floors])
    for low in floors:
        for index in sorted(tree.query(low.crest, predicate="dwithin", distance=THINNEST_RIB)):
            high = floors[index]
            rise, digging = high.level - low.level, high.digging
            risers = int(np.ceil(rise / digging.step_height - 1e-6))
            # A falling base has its own steps.
            if risers < 2 or digging.mark == low.digging.mark:
                continue
            if high.outline.distance(low.section(high.level)) >= THINNEST_RIB:
                continue
            for step in range(1, risers):
                tread = high.outline.intersection(outlines.offset(low.outline, step * digging.step_length))
                for part in outlines.polygons(tread):
                    if not part.buffer(-_SHORTEST).is_empty:
                        yield digging.floor(part, low.level + rise * step / risers)


def _ribs(floors: Sequence[Floor]) -> Iterator[Floor]:
    """Floors in place of ribs. A rib's foot is at a floor, or where a side turns vertical."""
    feet: dict[float, list[tuple[Floor, float]]] = {}
    for floor in floors:
        for level in sorted({floor.level, *(bottom for bottom, _, ratio in floor.side.rises if ratio == 0)}):
            feet.setdefault(round(level, 6), []).append((floor, level))
    for level, standing in sorted(feet.items()):
        sections = {
            floor: floor.section(level, bench=True)
            for floor in floors
            if floor.level - LEVEL_TOLERANCE <= level < floor.side.top
        }
        walls = np.concatenate([outlines.edges(section) for section in sections.values()])
        tree = shapely.STRtree(shapely.linestrings(walls))
        # Shrinking opens the crack between pits that only touch, so that it too is dug out.
        dug = shapely.union_all([outlines.offset(section, -1e-4) for section in sections.values()])
        for floor, foot in standing:
            for wall in outlines.edges(sections[floor]):
                near = tree.query(shapely.linestrings(wall), predicate="dwithin", distance=THINNEST_RIB)
                for rib in filter(None, (_rib(wall, walls[index]) for index in sorted(near))):
                    if not dug.covers(outlines.offset(rib, -OVERLAP / 2)):
                        dug = dug.union(rib)
                        yield Floor(floor.digging, rib, foot, floor.side.above(foot))


def _rib(wall: Floats, other: Floats) -> Polygon | None:
    """The rectangle over the soil between two walls, along the length where they face each other too closely."""
    length = float(np.linalg.norm(wall[1] - wall[0]))
    along = (wall[1] - wall[0]) / length
    frame = np.stack([along, -outlines.left_of(along)])
    (end, end_gap), (start, start_gap) = (other - wall[0]) @ frame.T
    if end - start < _FACING * np.linalg.norm(other[1] - other[0]):
        return None
    widening = (end_gap - start_gap) / (end - start)
    low, high = max(start, 0.0), min(end, length)
    least, most = -1e-4, THINNEST_RIB - 1e-4
    if abs(widening) > 1e-7:
        limits = sorted(start + (gap - start_gap) / widening for gap in (least, most))
        low, high = max(low, limits[0]), min(high, limits[1])
    elif not least <= start_gap <= most:
        return None
    if high - low < _SHORTEST:
        return None
    gap = max(start_gap + widening * (at - start) for at in (low, high)) + OVERLAP
    return Polygon(wall[0] + np.array([(low, -OVERLAP), (low, gap), (high, gap), (high, -OVERLAP)]) @ frame)
