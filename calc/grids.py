"""Regular grids of points inside a region."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc import outlines
from calc.errors import InputError
from calc.mesh import Floats, Ints

MOST_NODES = 30_000_000
"""Over the rectangle round a region. The largest real sites have under a million."""


@dataclass(frozen=True, eq=False)
class Grid:
    """A square grid whose node (0, 0) is at `origin`."""

    origin: Floats
    rotation: float
    spacing: float

    @staticmethod
    def centred_on(region: BaseGeometry, *, rotation: float, spacing: float) -> "Grid":
        """The grid with the fewest cells that cover a region, with a node in the middle of each."""
        axes = _axes(rotation)
        corners = shapely.get_coordinates(region.convex_hull)
        local = (corners - corners[0]) @ axes.T
        cells = np.ceil(np.ptp(local, axis=0) / spacing - 1e-3)
        first = (local.min(axis=0) + local.max(axis=0) - (cells - 1) * spacing) / 2
        return Grid(corners[0] + first @ axes, rotation, spacing)

    @staticmethod
    def kept_or_centred(issued: Sequence["Grid"], region: BaseGeometry, *, rotation: float, spacing: float) -> "Grid":
        """The issued grid of this direction and spacing, so that its points stay. Else a new one."""
        kept = (grid for grid in issued if abs(grid.rotation - rotation) < 1e-9 and abs(grid.spacing - spacing) < 1e-9)
        return next(kept, None) or Grid.centred_on(region, rotation=rotation, spacing=spacing)

    def nodes_in(self, region: BaseGeometry, *, shift: tuple[float, float] = (0, 0), place: str) -> tuple[Floats, Ints]:
        """The nodes in or on a region, row by row, and their (column, row). `shift` moves the grid, in cells."""
        if region.is_empty:
            return np.empty((0, 2)), np.empty((0, 2), np.int64)
        axes = _axes(self.rotation)
        local = (shapely.get_coordinates(region.convex_hull) - self.origin) @ axes.T / self.spacing - shift
        low, high = np.floor(local.min(axis=0)), np.ceil(local.max(axis=0))
        if np.prod(high - low + 1) > MOST_NODES:
            raise InputError(
                f"a spacing of {self.spacing:g} m makes more than {MOST_NODES:,} grid points",
                place=place,
                mend="Give the spacing in metres, or limit the extent",
            )
        rows, columns = np.mgrid[low[1] : high[1] + 1, low[0] : high[0] + 1].astype(np.int64)
        indices = np.c_[columns.ravel(), rows.ravel()]
        points = self.origin + (indices + shift) * self.spacing @ axes
        shapely.prepare(region)
        inside = shapely.intersects_xy(region, points)
        return points[inside], indices[inside]


def _axes(rotation: float) -> Floats:
    along = outlines.direction(rotation)
    return np.stack([along, outlines.left_of(along)])
