"""Where settlement is calculated, and which of those places are compared."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc import buildings, outlines
from calc.foundations import Foundation
from calc.grids import Grid
from calc.limbs import limbs
from calc.mesh import Floats

TILT_LENGTH = 6.0
"""Local tilt is taken over 6 to 10 m."""
_MOST_ACROSS = 8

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
        for at, place in enumerate(places):
            for other in _nearest(plan - plan[at], owners != place[0], halves + halves[at]):
                found.add((min(place, places[other]), max(place, places[other])))
    return sorted(found)


def _nearest(offsets: Floats, eligible: np.ndarray, in_line: Floats) -> Iterator[int]:
    distances = np.hypot(*offsets.T).round(6)
    for ahead, aside in (offsets.T, -offsets.T, offsets.T[::-1], -offsets.T[::-1]):
        cone = eligible & (ahead > 1e-6) & (np.abs(aside) <= ahead + 1e-6)
        for among in (cone, cone & (np.abs(aside) < in_line)):
            if among.any():
                yield from np.flatnonzero(among & (distances == distances[among].min())).tolist()
