"""Where stone columns stand: on a grid under the base, and in guard rows round it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from calc.composite import layouts
from calc.composite.groups import ColumnGroup
from calc.composite.layouts import Clearances, GridPattern, Layout
from calc.composite.neighbours import circles
from calc.granular.groups import StoneColumnGroup
from calc.granular.settings import WIDEST, WIDEST_RATIO, StoneColumnSettings
from calc.plan import outlines
from calc.plan.grids import Grid
from calc.structure.floor_loads import CLEAR_OF_FOOTINGS
from calc.structure.foundations import Foundation

_STEP, _FINE = 0.1, 20
"""Spacings are tried in steps of this, m; past so many steps, in double ones."""
_ON_EDGE = 0.001
_CENTRES = {"square": ((0, 0), (0.5, 0), (0, 0.5), (0.5, 0.5)), "staggered": ((0, 0), (0.5, 0), (0.25, 0.5))}
"""Where a node may lie from the centre of a base, in spacings and rows, for the grid to be balanced about it."""
_FULL_GRID = 0.9
"""A raft with less than this share of its grid's stone under it is credited only with what it has."""
_SHARED = 1.5
"""A guard column gives way to another column within this many diameters."""


def spacings(settings: StoneColumnSettings) -> list[float]:
    """The one that is given, or all that are tried, m."""
    if settings.spacing:
        return [settings.spacing]
    first = math.ceil(settings.closest / _STEP - 1e-9)
    last = max(math.floor(min(WIDEST, WIDEST_RATIO * settings.diameter) / _STEP + 1e-9), first)
    return [round(step * _STEP, 6) for step in range(last, first - 1, -1) if step <= _FINE or not step % 2] or [
        round(first * _STEP, 6)
    ]


def reach(settings: StoneColumnSettings, spacing: float) -> float:
    """How far past the base the grid runs, m: so far that each line has its guard columns wholly outside."""
    return settings.guard_rows * spacing + settings.diameter / 2 if settings.guard_rows else 0.0


def grids(
    foundation: Foundation, settings: StoneColumnSettings, near: Sequence[Foundation]
) -> Iterator[tuple[Layout, float]]:
    """A grid at each spacing that has a column under the base, with its replacement ratio m.

    None runs under another footing. A raft or floor that its grid fills has the m of the grid. A pad or strip is
    credited with no more stone than lies under it, and takes the position of the grid that puts most there.
    """
    d, base, pattern = settings.diameter, foundation.outline, settings.pattern
    others = [other.outline for other in near if other is not foundation]
    kept_clear = outlines.offset(shapely.union_all(others), CLEAR_OF_FOOTINGS + d / 2)
    kept_clear = kept_clear if foundation.kind == "floor" else kept_clear.difference(base)
    place = f"{settings.place}.spacing"
    for spacing in spacings(settings):
        region = outlines.offset(base, reach(settings, spacing)).difference(kept_clear)
        on_grid = layouts.grid_ratio(d=d, s=spacing, pattern=pattern)
        if foundation.kind in ("raft", "floor"):
            anywhere = Clearances(diameter=d, edge=-d / 2, apart=spacing)
            wide = layouts.grids(foundation, region, (spacing,), pattern, anywhere, settings.issued, place=place)
            found = [(grid, _of_wide_base(foundation, region, grid, d, on_grid)) for grid in wide]
        else:
            balanced = _balanced(foundation, region, spacing, pattern, place)
            found = [(grid, min(on_grid, _on_stone(foundation, grid, d))) for grid in balanced]
        found = [(grid, m) for grid, m in found if m and shapely.intersects_xy(base, grid.points).any()]
        if found:
            grid, m = min(found, key=lambda each: (-round(each[1], 4), len(each[0].points)))
            yield replace(grid, tributary=math.pi / 4 * d**2 / on_grid), m


def _of_wide_base(foundation: Foundation, region: BaseGeometry, grid: Layout, diameter: float, on_grid: float) -> float:
    """The m of the grid, unless edges and footings leave a raft or floor well short of the columns for that."""
    if foundation.kind == "raft":
        share, full = _on_stone(foundation, grid, diameter), _FULL_GRID
    else:
        stone = shapely.intersects_xy(foundation.outline, grid.points).sum() * math.pi / 4 * diameter**2
        share, full = float(stone / max(region.intersection(foundation.outline).area, 1e-9)), layouts.FULL_FLOOR
    return share if share < full * on_grid else on_grid


def _balanced(
    foundation: Foundation, region: BaseGeometry, spacing: float, pattern: GridPattern, place: str
) -> Iterator[Layout]:
    """Each position of a grid that has the same columns on both sides of the centre of the base."""
    staggered, centre = pattern == "staggered", np.array(foundation.centre)
    axes = outlines.axes(foundation.extent.rotation) * np.array([[1.0], [math.sqrt(3) / 2 if staggered else 1.0]])
    local = shapely.transform(region, lambda points: ((points - centre) @ np.linalg.inv(axes)).round(5))
    local = local.buffer(1e-4, join_style="mitre")
    for origin in _CENTRES[pattern]:
        grid, rows = Grid(spacing * np.array(origin, dtype=float), 0.0, spacing), []
        for parity in (0, 1):
            points, cells = grid.nodes_in(local, shift=(0.5 * parity * staggered, 0), place=place)
            rows.append(points[cells[:, 1] % 2 == parity])
        points = np.concatenate(rows)
        points = points[np.lexsort((points[:, 0], -points[:, 1].round(6)))]
        yield Layout(pattern=pattern, points=centre + points @ axes, tributary=math.nan, spacing=spacing)


def _on_stone(foundation: Foundation, grid: Layout, diameter: float) -> float:
    """The share of a base that lies on the columns. Guard columns earn nothing, since they may give way to others."""
    under = grid.points[shapely.contains_xy(outlines.offset(foundation.outline, -_ON_EDGE), grid.points)]
    centres = shapely.points(under)
    cut = shapely.dwithin(foundation.outline.boundary, centres, diameter / 2)
    parts = shapely.intersection(shapely.buffer(centres[cut], diameter / 2, quad_segs=32), foundation.outline)
    return float(((~cut).sum() * math.pi / 4 * diameter**2 + shapely.area(parts).sum()) / foundation.area)


def share_guards(groups: Sequence[StoneColumnGroup], others: Sequence[ColumnGroup]) -> list[StoneColumnGroup]:
    """Without the guard columns that come too near a column of another foundation, which guards the ground instead.

    A stone column that takes a guard's place is lengthened to the toe of that guard.
    """
    everything = [*groups, *others]
    (centres, radii), sizes = circles(everything), [group.count for group in everything]
    owners = np.repeat(np.arange(len(everything)), sizes)
    guard = np.concatenate([*(group.outside for group in groups), *(np.zeros(each.count, bool) for each in others)])
    heads = np.concatenate([group.heads for group in everything])
    lengths = np.concatenate([group.lengths for group in everything])
    pairs = KDTree(centres).query_pairs(2 * _SHARED * radii.max(), output_type="ndarray")
    near = np.linalg.norm(centres[pairs[:, 0]] - centres[pairs[:, 1]], axis=1) < _SHARED * radii[pairs].sum(1) - 1e-6
    pairs = pairs[near & (owners[pairs[:, 0]] != owners[pairs[:, 1]]) & guard[pairs].any(axis=1)]
    kept, standing_in = np.ones(len(centres), dtype=bool), set[int]()
    # Guards give way to bearing columns first, so that none is left out for a guard that then goes too.
    for first, second in sorted(pairs.tolist(), key=lambda pair: (guard[pair].all(), pair)):
        if kept[first] and kept[second]:
            goes = second if guard[second] and (second not in standing_in or not guard[first]) else first
            stays, kept[goes] = first + second - goes, False
            lengths[stays] = max(lengths[stays], round(heads[stays] - heads[goes] + lengths[goes], 9))
            standing_in.add(stays)
    ends = np.cumsum(sizes)
    return [
        replace(group, layout=replace(group.layout, points=group.points[own]), lengths=long[own])
        for group, own, long in zip(groups, np.split(kept, ends), np.split(lengths, ends), strict=False)
    ]
