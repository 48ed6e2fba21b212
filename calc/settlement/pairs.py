"""Which points of two foundations are compared, and how far their settlements may differ."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from scipy.spatial import KDTree

from calc.core.arrays import Floats, Ints
from calc.plan import outlines
from calc.structure import buildings
from calc.structure.footings import LoadedFoundation
from calc.structure.foundations import Foundation
from calc.structure.limits import Limit
from calc.structure.settlement_points import FLOOR_REACH, JOINT, LONGEST_TILT, TILT_LENGTH

_CLOSE = 32
_PAIRS_AT_ONCE = 100_000

Place = tuple[int, int]
"""A foundation's index, and that of one of its points."""


@dataclass(frozen=True, kw_only=True)
class Pair:
    """Two points whose settlements may differ by only so much."""

    first: Place
    second: Place
    kind: Literal["differential", "local_tilt", "floor_slope"]
    length: float
    ratio: Limit

    @property
    def limit(self) -> float:
        """mm."""
        return 1000 * self.ratio.value * self.length


def pairs_between(footings: Sequence[LoadedFoundation]) -> list[Pair]:
    """Between adjacent foundations, strips up to 10 m apart, and across joints. The stricter limit holds."""
    foundations = [footing.foundation for footing in footings]
    plan = [footing.points.plan[footing.points.compared] for footing in footings]
    pairs = []
    for (one, here), (other, there) in sorted({*adjacent(foundations, plan), *_near_walls(foundations, plan)}):
        ends = foundations[one], foundations[other]
        length, walls = math.dist(plan[one][here], plan[other][there]), all(end.continuous for end in ends)
        ratios = (
            each.along_walls if walls else each.between_columns
            for each in (footings[one].limits, footings[other].limits)
        )
        pair = Pair(
            first=(one, int(footings[one].points.compared[here])),
            second=(other, int(footings[other].points.compared[there])),
            kind="local_tilt" if walls else "differential",
            length=length if all(end.kind == "pad" for end in ends) else max(length, TILT_LENGTH),
            ratio=min(ratios, key=lambda ratio: ratio.value),
        )
        pairs.append(pair)
    return pairs + list(_across_joints(footings))


def _across_joints(footings: Sequence[LoadedFoundation]) -> Iterator[Pair]:
    """A floor or a culvert that was drawn in pieces is compared as it would be whole."""
    for kind, reach in (("floor", FLOOR_REACH), ("culvert", LONGEST_TILT)):
        pieces = [index for index, footing in enumerate(footings) if footing.foundation.kind == kind]
        plans = np.array([footings[index].foundation.outline for index in pieces], dtype=object)
        for first, second in sorted(shapely.STRtree(plans).query(plans, "dwithin", JOINT).T.tolist()):
            if first < second:
                yield from _joint(footings, pieces[first], pieces[second], reach)


def _joint(footings: Sequence[LoadedFoundation], one: int, other: int, reach: float) -> Iterator[Pair]:
    ends, floor = (footings[one], footings[other]), footings[one].foundation.kind == "floor"
    ratio = min((end.limits.across_floors if floor else end.limits.along_walls for end in ends), key=lambda r: r.value)
    # The points of a culvert's centre line come first.
    here, there = (end.points.plan if floor else end.points.plan[end.points.compared] for end in ends)
    for point, near in enumerate(KDTree(there - here[0]).query_ball_point(here - here[0], reach + 1e-5)):
        for opposite in sorted(near):
            yield Pair(
                first=(one, point),
                second=(other, opposite),
                kind="floor_slope" if floor else "local_tilt",
                length=max(math.dist(here[point], there[opposite]), TILT_LENGTH),
                ratio=ratio,
            )


def _near_walls(foundations: Sequence[Foundation], points: Sequence[Floats]) -> list[tuple[Place, Place]]:
    """A network of walls may have been drawn as separate strips."""
    strips = [index for index, foundation in enumerate(foundations) if foundation.kind == "strip"]
    places = [(index, number) for index in strips for number in range(len(points[index]))]
    plan = np.concatenate([np.empty((0, 2)), *(points[index] for index in strips)])
    near = KDTree(plan - plan[:1]).query_pairs(LONGEST_TILT + 1e-5)
    return [(places[first], places[second]) for first, second in near if places[first][0] != places[second][0]]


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
