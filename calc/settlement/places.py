"""Where settlement is calculated, and which of those places are compared."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from calc import buildings, outlines
from calc.foundations import Foundation
from calc.grids import Grid
from calc.limbs import limbs
from calc.mesh import Floats, Ints

TILT_LENGTH = 6.0
"""Local tilt is taken over 6 to 10 m."""
_MOST_ACROSS = 8
_CLOSE = 32
_PAIRS_AT_ONCE = 100_000

Place = tuple[int, int]
"""A foundation's index, and that of one of its points."""


def points_of(foundation: Foundation, bearing: BaseGeometry) -> tuple[Floats, list[tuple[int, int]]]:
    """The points of a foundation, and the pairs of them that follow one another along a strip.

    The centroid comes first if it lies on `bearing`, the part of the outline that rests on the ground.
    """
    points = [np.array(foundation.centre)] if shapely.intersects_xy(bearing, *foundation.centre) else []
    steps: list[tuple[int, int]] = []
    if foundation.continuous:
        for limb in limbs(foundation):
            if run := limb.run(foundation.outline):
                lengths = math.floor(run[1] / TILT_LENGTH + 1e-6)
                count = max(2, lengths) if lengths else 1
                steps += pairwise(range(len(points), len(points) + count))
                points += list(limb.spaced(run[0], count, run[1] / count))
    elif foundation.kind != "pad":
        spacing = max(TILT_LENGTH, foundation.extent.length / _MOST_ACROSS)
        grid = Grid.centred_on(foundation.outline, rotation=foundation.extent.rotation, spacing=spacing)
        points += list(grid.nodes_in(bearing, place=foundation.mark)[0])
    return np.array(points or bearing.point_on_surface().coords), steps


def adjacent(foundations: Sequence[Foundation], points: Sequence[Floats]) -> list[tuple[Place, Place]]:
    """Within each building, every point with the nearest on another foundation along each direction of the grid.

    A nearer one that stands off the grid line, within 45° of it, is taken as well.
    """
    built = [index for index, foundation in enumerate(foundations) if foundation.kind not in ("culvert", "floor")]
    found: set[tuple[Place, Place]] = set()
    for cluster in outlines.clusters([foundations[index].outline for index in built], buildings.WIDEST_BAY):
        members = [built[number] for number in cluster]
        places = [(index, number) for index in members for number in range(len(points[index]))]
        along = outlines.direction(buildings.grid_rotation([foundations[index] for index in members]) or 0.0)
        plan = np.concatenate([points[index] for index in members])
        plan = (plan - plan[0]) @ np.c_[along, outlines.left_of(along)]
        owners = np.array([index for index, _ in places])
        halves = np.array([min(foundations[index].width, TILT_LENGTH) / 2 for index, _ in places])
        for at, other in _nearest(plan, owners, halves):
            found.add((min(places[at], places[other]), max(places[at], places[other])))
    return sorted(found)


def _nearest(plan: Floats, owners: Ints, halves: Floats) -> Iterator[list[int]]:
    """Each point with its nearest. Only those that their close neighbours do not surround are tried against all."""
    tree, waiting = KDTree(plan), np.arange(len(plan))
    for count in sorted({min(_CLOSE, len(plan)), len(plan)}):
        unsure = []
        for own in np.array_split(waiting, len(waiting) * count // _PAIRS_AT_ONCE + 1):
            if count < len(plan):
                others = tree.query(plan[own], count)[1]
            else:
                others = np.broadcast_to(np.arange(count), (len(own), count))
            east, north = (axis[others] - axis[own, None] for axis in plan.T)
            distances = np.hypot(east, north).round(6)
            eligible, in_line = owners[others] != owners[own, None], halves[others] + halves[own, None]
            chosen, furthest = np.zeros(others.shape, dtype=bool), np.zeros((len(own), 1))
            for ahead, aside in ((east, north), (-east, -north), (north, east), (-north, -east)):
                cone = eligible & (ahead > 1e-6) & (np.abs(aside) <= ahead + 1e-6)
                for among in (cone, cone & (np.abs(aside) < in_line)):
                    least = np.where(among, distances, np.inf).min(axis=1, keepdims=True)
                    chosen |= among & (distances == least)
                    furthest = np.maximum(furthest, least)
            row, column = chosen.nonzero()
            yield from np.c_[own[row], others[row, column]].tolist()
            unsure.append(own[furthest[:, 0] >= distances.max(axis=1)])
        waiting = np.concatenate(unsure)
