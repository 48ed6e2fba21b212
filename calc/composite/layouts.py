"""Where columns of one diameter stand: groups under pads, rows under strips, and grids under rafts and floors."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
import shapely
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan import outlines
from calc.plan.grids import Grid
from calc.structure.foundations import Foundation
from calc.structure.strip_runs import strip_runs

GridPattern = Literal["staggered", "square"]

GROUP_COUNTS = (1, *range(3, 17))
FULL_FLOOR = 0.75
"""A floor whose columns serve less than this share of it is credited only with those. Our own rule."""
_SLACK = 1e-4
"""Metres by which rounded coordinates may miss a clearance."""
_SETTING_OUT = 0.005
_ROW_WIDTHS = (0.5, 1.5)
"""The least and the greatest width that a row serves, in spacings, where there is a choice of rows."""
_EQUIVALENT_DIAMETER = {"staggered": 1.05, "square": 1.13}


@dataclass(frozen=True, kw_only=True)
class Clearances:
    """Of columns `diameter` wide, in metres."""

    diameter: float
    edge: float
    """From a column's face to the outline."""
    apart: float
    """Between centres."""

    @property
    def inset(self) -> float:
        return self.edge + self.diameter / 2


@dataclass(frozen=True, kw_only=True, eq=False)
class Layout:
    """Centres in map coordinates."""

    pattern: Literal["group", "rows"] | GridPattern
    points: Floats
    tributary: float
    """The area that each column serves, m². A column's section over this is the replacement ratio m."""
    spacing: float | None = None
    grid: Grid | None = None
    """Under a raft or floor: its origin, direction and spacing on the map."""


def grid_ratio(*, d: float, s: float, pattern: GridPattern) -> float:
    """m = d²/de², with de = 1.05·s on a staggered (equilateral) grid and 1.13·s on a square one. JGJ 79 7.1.5."""
    return (d / (_EQUIVALENT_DIAMETER[pattern] * s)) ** 2


def rectangular_grid_ratio(*, d: float, s1: float, s2: float) -> float:
    """m = d²/de², with de = 1.13·√(s1·s2): columns `d` wide on a grid of `s1` by `s2`, all in m. JGJ 79 7.1.5."""
    return grid_ratio(d=d, s=math.sqrt(s1 * s2), pattern="square")


def groups(foundation: Foundation, counts: tuple[int, ...], clear: Clearances) -> list[Layout]:
    """A group centred on the centroid, for each count that fits."""
    centre, axes, own = _own_outline(foundation)
    return [
        Layout(pattern="group", points=centre + points.dot(axes), tributary=foundation.area / len(points))
        for points in _groups(own, counts, clear)
    ]


@lru_cache(maxsize=1)
def _own_outline(foundation: Foundation) -> tuple[Floats, Floats, bytes]:
    """Its centre, its axes, and as WKB its outline about them, which is the same for all foundations of one shape."""
    centre, axes = np.array(foundation.centre), outlines.axes(foundation.extent.rotation)
    own = shapely.transform(foundation.outline, lambda points: ((points - centre) @ axes.T).round(5) + 0.0)
    return centre, axes, shapely.normalize(own).wkb


@lru_cache(maxsize=512)
def _groups(wkb: bytes, counts: tuple[int, ...], clear: Clearances) -> list[Floats]:
    outline = shapely.from_wkb(wkb)
    inside = _inside(outline, clear)
    if inside.is_empty:
        return []
    room, half = (np.abs(np.reshape(shape.bounds, (2, 2))).min(axis=0) for shape in (inside, outline))
    found = []
    for count in counts:
        fitted = (_fit(cells, half, room, inside, clear.apart) for cells in _patterns(count))
        if fitting := [points for points in fitted if points is not None]:
            found.append(max(fitting, key=lambda points: round(_closest(points), 4)))
    return found


def _patterns(count: int) -> Iterator[Floats]:
    """Balanced arrangements, in whole steps along and across: plain rows, staggered rows, and the triangle."""
    if count == 3:
        yield np.array([(0.0, 2), (-1, -1), (1, -1)])
    for rows in range(1, count + 1):
        for longest in {count // rows, count // rows + 1}:
            staggered = [[longest - (row + first) % 2 for row in range(rows)] for first in (0, 1)] * (rows % 2)
            for sizes in ([longest] * rows, *staggered):
                if sum(sizes) == count and min(sizes) > 0:
                    cells = [(2 * at + 1 - n, rows - 1 - 2 * row) for row, n in enumerate(sizes) for at in range(n)]
                    yield np.array(cells, dtype=float)


def _fit(cells: Floats, half: Floats, room: Floats, inside: BaseGeometry, apart: float) -> Floats | None:
    """Each column in the middle of its share of the base; else further out, or else further in, until they fit."""
    reach = np.maximum(np.abs(cells).max(axis=0), 1)
    widest = cells * room / reach
    if _closest(widest) < apart - 2 * _SLACK:
        return None
    lines = np.array([len(set(axis)) for axis in cells.T])
    even = np.minimum(half * (1 - 1 / lines), room)
    spans = np.concatenate([np.linspace(even, room, 9), np.linspace(even, 0.4 * even, 25)])
    for points in (*(cells * np.floor(spans[:, None] / reach / _SETTING_OUT + 1e-6) * _SETTING_OUT), widest):
        if _closest(points) >= apart - _SLACK and shapely.intersects_xy(inside, points).all():
            return points
    return None


def _closest(points: Floats) -> float:
    return float(pdist(points).min(initial=1e9))


def rows(foundation: Foundation, spacings: tuple[float, ...], clear: Clearances) -> list[Layout]:
    """One row along every limb, then two, and so on while they fit, at no more than each spacing.

    A limb that is too narrow for as many takes fewer. There is no layout if a limb is too narrow for one.
    """
    inside, runs = _inside(foundation.outline, clear), strip_runs(foundation)
    most = [math.floor((strip_run.width - 2 * clear.inset + _SLACK) / clear.apart) + 1 for strip_run in runs]
    if inside.is_empty or min(most, default=0) < 1:
        return []
    found = []
    for number in range(1, max(most) + 1):
        lines = []
        for strip_run, fitting in zip(runs, most, strict=True):
            count = min(number, fitting)
            gap = min(
                max(strip_run.width / count, clear.apart), (strip_run.width - 2 * clear.inset) / max(count - 1, 1)
            )
            lines.append([run for row in range(count) if (run := strip_run.run(inside, ((count - 1) / 2 - row) * gap))])
        for spacing in spacings:
            served = foundation.width / number / spacing
            if (number > 1 and served < _ROW_WIDTHS[0]) or (number < max(most) and served > _ROW_WIDTHS[1]):
                continue
            points, widest = np.empty((0, 2)), 0.0
            for strip_run, stretches in zip(runs, lines, strict=True):
                spaced = [(middle, *_pitch(length, spacing, clear)) for middle, length in stretches]
                widest = max([widest, *(pitch for *_, pitch in spaced)])
                new = np.concatenate([points[:0], *(strip_run.spaced(*row) for row in spaced)])
                if len(points) and len(new):
                    new = new[KDTree(points).query(new)[0] >= max(clear.apart, spacing / 2) - _SLACK]
                points = np.concatenate([points, new])
            if len(points):
                area = foundation.area / len(points)
                found.append(Layout(pattern="rows", points=points, tributary=area, spacing=widest or None))
    return found


def _pitch(length: float, spacing: float, clear: Clearances) -> tuple[int, float]:
    """How many columns stand on a line that their centres may take `length` of, and how far apart."""
    whole = length + 2 * clear.inset
    count = min(math.ceil(whole / spacing - _SLACK), math.floor(length / clear.apart + 1e-9) + 1)
    return count, 0.0 if count == 1 else min(max(whole / count, clear.apart), (length - 1e-9) / (count - 1))


def grids(
    foundation: Foundation,
    region: BaseGeometry,
    spacings: tuple[float, ...],
    pattern: GridPattern,
    clear: Clearances,
    issued: Grid | None = None,
    *,
    shifts: tuple[float, float] = (-0.25, 0.25),
    place: str = "piles.spacing",
) -> list[Layout]:
    """A grid over a region of a raft or floor, at each spacing. A raft is credited with no more columns than it has.

    At its own spacing, an `issued` grid keeps its origin and direction. The even and the odd rows of a staggered grid
    are moved along by `shifts`, in spacings. A grid with too many nodes is refused at `place`.
    """
    inside, found = _inside(region, clear), []
    for spacing in spacings if not inside.is_empty else ():
        kept = issued if issued and math.isclose(issued.spacing, spacing) else None
        rotation = kept.rotation if kept else foundation.extent.rotation
        along = outlines.direction(rotation)
        # Squeezed across its rows, a staggered grid is a square one with every other row moved along.
        squeeze = np.stack([along, outlines.left_of(along) * (math.sqrt(3) / 2 if pattern == "staggered" else 1)])
        local = _in_axes(inside, np.array(foundation.centre), squeeze)
        grid = Grid.centred_on(local, rotation=0.0, spacing=spacing)
        if kept:
            grid = Grid((kept.origin - foundation.centre) @ np.linalg.inv(squeeze), 0.0, spacing)
        parts = []
        for parity, shift in enumerate(shifts if pattern == "staggered" else (0.0, 0.0)):
            points, cells = grid.nodes_in(local, shift=(shift, 0), place=place)
            parts.append(points[cells[:, 1] % 2 == parity])
        if len(points := np.concatenate(parts)):
            points = foundation.centre + points[np.lexsort((points[:, 0], -points[:, 1].round(6)))] @ squeeze
            area = math.pi / 4 / grid_ratio(d=1.0, s=spacing, pattern=pattern)
            if foundation.kind != "floor":
                area = max(area, foundation.area / len(points))
            elif len(points) * area < FULL_FLOOR * region.area:
                area = region.area / len(points)
            on_map = Grid(foundation.centre + grid.origin @ squeeze, rotation, spacing)
            found.append(Layout(pattern=pattern, points=points, tributary=area, spacing=spacing, grid=on_map))
    return found


def _in_axes(shape: BaseGeometry, origin: Floats, axes: Floats) -> BaseGeometry:
    return shapely.transform(shape, lambda points: (points - origin) @ np.linalg.inv(axes))


def _inside(outline: BaseGeometry, clear: Clearances) -> BaseGeometry:
    """Where a centre may lie."""
    inside = outlines.offset(outline, _SLACK / 2 - clear.inset)
    shapely.prepare(inside)
    return inside
