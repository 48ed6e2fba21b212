"""Test positions that are spread evenly, and are the same on every run."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan import outlines
from calc.plan.grids import Grid

_CHOICE = 4
"""Candidates for each position."""
_MARGIN = 3.0
_FINEST = 0.05
_ROW = 128


def candidates(region: BaseGeometry, count: int) -> Floats:
    """Enough grid points to choose `count` from, clear of the region's edge."""
    if not region.area:
        return np.empty((0, 2))
    inner = outlines.offset(region, -min(_MARGIN, region.area / region.length))
    inner = inner if inner.area else region
    spacing, rotation = math.sqrt(inner.area / (_CHOICE * count)), outlines.extent(inner.convex_hull).rotation
    # Scattered slivers would otherwise ask for a fine grid over the whole site.
    finest = max(_FINEST, math.sqrt(inner.convex_hull.area / 1e6))
    while True:
        grid = Grid.centred_on(inner, rotation=rotation, spacing=max(spacing, finest))
        points = grid.nodes_in(inner, place="acceptance")[0]
        if len(points) >= 2 * count or spacing <= finest:
            return points if len(points) else np.array(inner.point_on_surface().coords)
        spacing /= 2


def spread(points: Floats, count: int, *, first: Sequence[int] = (), away_from: Floats | None = None) -> list[int]:
    """The indices of up to `count` points: `first`, then always the furthest from those taken and from `away_from`.

    With neither, it starts in the middle.
    """
    if not (len(points) and count):
        return []
    local = points - points.mean(axis=0)
    east, north = local.T.copy()
    # The squared distances are kept in rows with the greatest of each, so that a choice need look at few of them.
    rows = np.full((math.ceil(len(points) / _ROW), _ROW), -1.0)
    chosen, nearest = list(first), rows.reshape(-1)[: len(points)]
    nearest[:] = np.inf
    if away_from is not None and len(away_from):
        nearest[:] = (KDTree(away_from).query(points)[0] ** 2).round(4)
    elif not chosen:
        chosen = [int((east**2 + north**2).round(4).argmin())]
    tree, greatest = KDTree(local, balanced_tree=False), rows.max(axis=1)
    for number in range(min(count, len(points))):
        row = int(greatest.argmax())
        if number == len(chosen):
            chosen.append(row * _ROW + int(rows[row].argmax()))
        at = chosen[number]
        near = np.array(tree.query_ball_point(local[at], math.sqrt(greatest[row] + 1e-3), return_sorted=False))
        squares = ((east[near] - east[at]) ** 2 + (north[near] - north[at]) ** 2).round(4)
        nearest[near] = np.minimum(nearest[near], squares)
        nearest[at] = -1.0
        changed = np.unique(near // _ROW)
        greatest[changed] = rows[changed].max(axis=1)
    return chosen
