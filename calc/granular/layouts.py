"""Where stone columns stand: on a grid under the base, and in guard rows round it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from calc.composite import layouts
from calc.composite.groups import ColumnGroup
from calc.composite.layouts import Clearances, Layout
from calc.composite.neighbours import circles
from calc.granular.groups import StoneColumnGroup
from calc.granular.settings import WIDEST, WIDEST_RATIO, StoneColumnSettings
from calc.plan import outlines
from calc.structure.floor_loads import CLEAR_OF_FOOTINGS
from calc.structure.foundations import Foundation

_STEP = 0.1
_SHIFTS = (0.0, 0.5)


def spacings(settings: StoneColumnSettings) -> list[float]:
    """The one that is given, or all that are tried, m."""
    if settings.spacing:
        return [settings.spacing]
    first = math.ceil(settings.closest / _STEP - 1e-9)
    last = max(math.floor(min(WIDEST, WIDEST_RATIO * settings.diameter) / _STEP + 1e-9), first)
    return [round(step * _STEP, 6) for step in range(last, first - 1, -1)]


def grids(
    foundation: Foundation, settings: StoneColumnSettings, near: Sequence[Foundation]
) -> Iterator[tuple[Layout, float]]:
    """Each grid that has a column under the base, with its replacement ratio m. None runs under another footing.

    A raft or floor has the m of its grid. A pad or strip is credited with no more stone than lies under it.
    """
    d, base = settings.diameter, foundation.outline
    others = [other.outline for other in near if other is not foundation]
    kept_clear = outlines.offset(shapely.union_all(others), CLEAR_OF_FOOTINGS + d / 2)
    kept_clear = kept_clear if foundation.kind == "floor" else kept_clear.difference(base)
    for spacing in spacings(settings):
        region = outlines.offset(base, settings.guard_rows * spacing).difference(kept_clear)
        anywhere = Clearances(diameter=d, edge=-d / 2, apart=spacing)
        on_grid = layouts.grid_ratio(d=d, s=spacing, pattern=settings.pattern)
        found = []
        for shifts in ((-0.25, 0.25), _SHIFTS) if settings.pattern == "staggered" else (_SHIFTS,):
            for grid in layouts.grids(
                foundation, region, (spacing,), settings.pattern, anywhere, settings.issued, shifts=shifts
            ):
                wide = foundation.kind in ("raft", "floor")
                m = on_grid if wide else min(on_grid, _on_stone(foundation, grid, d))
                if shapely.intersects_xy(base, grid.points).any():
                    found.append((replace(grid, tributary=math.pi / 4 * d**2 / on_grid), m))
        yield from sorted(found, key=lambda each: (-round(each[1], 6), len(each[0].points)))[:1]


def _on_stone(foundation: Foundation, grid: Layout, diameter: float) -> float:
    """The share of a base that lies on the columns."""
    points = shapely.points(grid.points)
    discs = shapely.buffer(
        points[shapely.dwithin(foundation.outline, points, diameter / 2)], diameter / 2, quad_segs=32
    )
    return float(shapely.area(shapely.intersection(discs, foundation.outline)).sum() / foundation.area)


def share_guards(groups: Sequence[StoneColumnGroup], others: Sequence[ColumnGroup]) -> list[StoneColumnGroup]:
    """Without the guard columns that come too near a column of another foundation, which guards the ground instead."""
    everything = [*groups, *others]
    (centres, radii), sizes = circles(everything), [group.count for group in everything]
    owners = np.repeat(np.arange(len(everything)), sizes)
    guard = np.zeros(len(centres), dtype=bool)
    guard[: sum(sizes[: len(groups)])] = np.concatenate(
        [~shapely.intersects_xy(group.foundation.outline, group.points) for group in groups]
    )
    kept = np.ones(len(centres), dtype=bool)
    for first, second in sorted(KDTree(centres).query_pairs(3 * radii.max())):
        near = np.linalg.norm(centres[first] - centres[second]) < 1.5 * (radii[first] + radii[second]) - 1e-6
        if near and owners[first] != owners[second] and kept[first] and kept[second] and guard[[first, second]].any():
            kept[second if guard[second] else first] = False
    return [
        replace(group, layout=replace(group.layout, points=group.points[own]), lengths=group.lengths[own])
        for group, own in zip(groups, np.split(kept, np.cumsum(sizes)), strict=False)
    ]
