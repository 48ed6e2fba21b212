"""The stress that loaded areas add under a foundation, integrated over depth. Lengths in m, pressures in kPa."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.interpolate import CubicSpline
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats, Ints
from calc.ground.boussinesq import edge_integrals, point_load_integral
from calc.plan import outlines
from calc.plan.boxes import Boxes

FAR = 36.0
"""An area this many of its own radii away is a point load. That changes its share by under 0.5 %."""
NEAR = 8.0
"""A parallelogram this many radii away is four point loads, at Gauss's points. Likewise under 0.2 %."""
NEGLIGIBLE = 1e-4
"""The loads that are left out add up to less than this share of the near ones' integral."""

_NODES = np.linspace(0.0, 1.0, 36)
_SPLINE = CubicSpline(_NODES, np.eye(len(_NODES))).c.transpose(2, 1, 0).reshape(len(_NODES), -1)
"""From the values at the nodes to the four coefficients of each piece of their spline."""
_TILE = 18.0
"""The points of a large base are taken in squares of this side, m."""
_EDGES_AT_ONCE = 20_000


def stress_integral(*, outline: BaseGeometry, point: tuple[float, float], z: Floats) -> Floats:
    """z·ᾱ of GB 50007-2011 5.3.5 in m, for each depth: Boussinesq's stress from a unit pressure, integrated over depth.

    ᾱ is the mean stress coefficient, which appendix K tabulates for simple shapes. Here it is exact for any polygon.

    Args:
        outline: The loaded area in plan, m.
        point: The easting and northing under which the stress is wanted, m. It may lie outside the outline.
        z: The depths below the loaded surface, m.
    """
    return stress_integrals(outlines.edges(outline), np.array([point]), np.asarray(z, dtype=float))[0]


def stress_integrals(sides: Floats, points: Floats, z: Floats) -> Floats:
    """`stress_integral` under many points at once: z·ᾱ in m, as (points, depths).

    Args:
        sides: The edges of the loaded outline (n, 2, 2), m, each with the inside on its left.
        points: Eastings and northings (points, 2), m.
        z: The depths below the loaded surface, m.
    """
    parts = np.array_split(points, len(points) * len(sides) // _EDGES_AT_ONCE + 1)
    return np.concatenate([edge_integrals(sides=sides - part[:, None, None], z=z).sum(axis=1) for part in parts])


@dataclass(frozen=True, eq=False)
class StressTable:
    """∫σ dz under each of some points, tabulated at depths that widen downwards, and splined between them."""

    scale: float
    depth: float
    values: Floats
    """(points, nodes), kPa·m."""

    @staticmethod
    def blank(*, width: float, depth: float, count: int) -> "StressTable":
        """A table of zeros for `count` points, down to `depth`. The `width` of the base spaces its depths."""
        return StressTable(min(width / 4, 1.0), depth, np.zeros((count, len(_NODES))))

    @property
    def nodes(self) -> Floats:
        """The tabulated depths."""
        return self.scale * np.expm1(_NODES * np.log1p(self.depth / self.scale))

    def plus(self, values: Floats) -> "StressTable":
        return replace(self, values=self.values + values)

    def part(self, rows: slice) -> "StressTable":
        """The table for some of its points."""
        return replace(self, values=self.values[rows])

    def integral(self, z: Floats) -> Floats:
        """∫σ dz down to depths z (points, n), kPa·m."""
        piece, t = self._position(z)
        c = self._pieces[np.arange(len(self.values))[:, None], piece]
        return ((c[..., 0] * t + c[..., 1]) * t + c[..., 2]) * t + c[..., 3]

    def stress(self, point: int, z: float) -> float:
        """σ at a depth under one point, kPa."""
        z = min(max(z, 0.0), self.depth)
        stretch = float(np.log1p(self.depth / self.scale))
        position = float(np.log1p(z / self.scale)) / stretch * (len(_NODES) - 1)
        piece = min(int(position), len(_NODES) - 2)
        (a, b, c, _), t = self._pieces[point, piece].tolist(), (position - piece) / (len(_NODES) - 1)
        return max(((3 * a * t + 2 * b) * t + c) / ((self.scale + z) * stretch), 0.0)

    @cached_property
    def _pieces(self) -> Floats:
        return (self.values @ _SPLINE).reshape(len(self.values), -1, 4)

    def _position(self, z: Floats) -> tuple[Ints, Floats]:
        position = np.log1p(np.minimum(z, self.depth) / self.scale) / np.log1p(self.depth / self.scale)
        piece = np.minimum(position * (len(_NODES) - 1), len(_NODES) - 2).astype(np.int64)
        return piece, position - _NODES[piece]


class LoadedAreas:
    """Uniformly loaded outlines, each on a half-space that starts at its own level."""

    def __init__(
        self, shapes: Sequence[BaseGeometry], *, levels: Floats, quasi_permanent: Floats, full: Floats
    ) -> None:
        """`quasi_permanent` and `full` are net pressures: under the quasi-permanent and the characteristic load."""
        self._sides, owners = outlines.edges_of(shapes)
        self._first_sides = np.searchsorted(owners, np.arange(len(shapes) + 1))
        self._centres = shapely.get_coordinates(shapely.centroid(shapes))
        reach = np.linalg.norm(self._sides[:, 0] - self._centres[owners], axis=1)
        self._far = FAR * np.maximum.reduceat(reach, self._first_sides[:-1])
        corners = self._sides[np.minimum(self._first_sides[:-1, None] + np.arange(4), len(self._sides) - 1), 0]
        opposite = np.abs(corners[:, :2] + corners[:, 2:] - 2 * self._centres[:, None]).max(axis=(1, 2)) < 1e-5
        self._exact = np.where(opposite & (np.diff(self._first_sides) == 4), self._far * NEAR / FAR, self._far)
        self._gauss = self._centres[:, None] + (corners - self._centres[:, None]) / np.sqrt(3)
        self._areas = shapely.area(shapes)
        self._levels, self._pressures = levels, np.stack([quasi_permanent, full])
        self._near_boxes = Boxes(self._centres[:, None] + self._far[:, None, None] * [[-1], [1]]).tree
        # As point loads they are held from west to east, so that those within reach of a point are one slice.
        table = np.vstack([self._centres.T, levels, self._far, self._pressures * self._areas])
        self._eastwards = table.take(np.argsort(self._centres[:, 0]), axis=1)
        self._heaviest, self._highest = self._eastwards[4:].max(), levels.max()

    def sides_of(self, index: int) -> Floats:
        """The edges of one area."""
        return self._sides[self._first_sides[index] : self._first_sides[index + 1]]

    def under(self, points: Floats, levels: Floats, z: Floats, *, own: int | None, own_integral: Floats) -> Floats:
        """∫σ dz (2, points, z) from the `levels` of the points down, from all areas but `own`.

        The first row is from the quasi-permanent loads, and the second from the characteristic ones.
        `own_integral` is what each point's own load gives. Beside it, a distant load may be negligible.
        """
        found = np.zeros((2, len(points), len(z)))
        for rows in _tiles(points):
            here = points[rows]
            centre = here.mean(axis=0)
            radius = float(np.linalg.norm(here - centre, axis=1).max())
            near = self._near(here, levels[rows], z, own, centre, radius)
            least = NEGLIGIBLE * (near[0, :, -1] + own_integral[rows]).min() / len(self._centres)
            found[:, rows] = near + self._distant(here, levels[rows], z, centre, radius, least)
        return found

    def _near(
        self, points: Floats, levels: Floats, z: Floats, own: int | None, centre: Floats, radius: float
    ) -> Floats:
        """From the areas that are not far from the circle round the points: edge by edge, or by Gauss's points."""
        near = self._near_boxes.query(shapely.linestrings([centre - radius, centre + radius]))
        near = near[near != own]
        distances = np.linalg.norm(self._centres[near] - centre, axis=1)
        middling = near[(distances >= self._exact[near] + radius) & (distances < self._far[near] + radius)]
        near = near[distances < self._exact[near] + radius]
        r = np.linalg.norm(self._gauss[middling] - points[:, None, None], axis=3)[..., None]
        depths = np.maximum(z + (self._levels[middling] - _shared(levels)[:, None])[..., None], 0.0)
        forces = self._pressures[:, middling] * self._areas[middling] / 4
        by_points = forces @ point_load_integral(r=r, z=depths[:, :, None]).sum(axis=2)
        counts = self._first_sides[near + 1] - self._first_sides[near]
        owners = np.repeat(near, counts)
        sides = np.repeat(self._first_sides[near + 1] - counts.cumsum(), counts) + np.arange(len(owners))
        depths = np.maximum(z + (self._levels[owners] - _shared(levels)[:, None])[..., None], 0.0)
        exact = edge_integrals(sides=self._sides[sides] - points[:, None, None], z=depths)
        return _from_the_base(self._pressures[:, owners] @ exact + by_points)

    def _distant(
        self, points: Floats, levels: Floats, z: Floats, centre: Floats, radius: float, least: float
    ) -> Floats:
        """From the point loads that may add more than `least`. None gives over 3·P·z⁴/(8π·r⁵)."""
        lowest = levels.min()
        most = 3 * self._heaviest * (z[-1] + max(self._highest - lowest, 0.0)) ** 4 / (8 * np.pi)
        reach = radius + (max(most, 0.0) / least) ** 0.2 if least > 0 else np.inf
        loads = self._eastwards[:, slice(*self._eastwards[0].searchsorted((centre[0] - reach, centre[0] + reach)))]
        loads = loads.take((abs(loads[1] - centre[1]) <= reach).nonzero()[0], axis=1)
        r = np.hypot(loads[0] - centre[0], loads[1] - centre[1]) - radius
        each = 3 / (8 * np.pi) * loads[4:].max(axis=0) * (np.maximum(z[-1] + loads[2] - lowest, 0.0) ** 2) ** 2
        loads = loads[:, (r >= loads[3]) & (each > least * (r * r) ** 2 * r)]
        r = np.hypot(loads[0] - points[:, :1], loads[1] - points[:, 1:])[..., None]
        depths = np.maximum(z + (loads[2] - _shared(levels)[:, None])[..., None], 0.0)
        return _from_the_base(loads[4:] @ point_load_integral(r=r, z=depths))


def _shared(levels: Floats) -> Floats:
    """One level where all are the same, which spares the work on the rest."""
    return levels[:1] if (levels == levels[0]).all() else levels


def _from_the_base(integrals: Floats) -> Floats:
    """(points, 2, z) from each load's own level, as (2, points, z) from the first depth."""
    return (integrals - integrals[..., :1]).transpose(1, 0, 2)


def _tiles(points: Floats) -> Iterator[Ints]:
    """The points in groups that lie close together."""
    cells = ((points - points.min(axis=0)) // _TILE).astype(np.int64)
    if not cells.any():
        yield np.arange(len(points))
        return
    keys = cells[:, 0] * (cells[:, 1].max() + 1) + cells[:, 1]
    order = np.argsort(keys, kind="stable")
    yield from np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
