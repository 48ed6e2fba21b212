"""Boussinesq's vertical stress under loaded areas, integrated over depth. Lengths in m, pressures in kPa."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.interpolate import CubicSpline, PPoly
from shapely.geometry.base import BaseGeometry

from calc import outlines
from calc.boxes import Boxes
from calc.mesh import Floats

FAR = 36.0
"""An area this many of its own radii away is a point load. That changes its share by under 0.5 %."""
NEGLIGIBLE = 1e-4
"""The loads that are left out add up to less than this share of the near ones' integral."""

_NODES = np.linspace(0.0, 1.0, 36)
_SPLINE = CubicSpline(_NODES, np.eye(len(_NODES)))


def stress_integral(*, outline: BaseGeometry, point: tuple[float, float], z: Floats) -> Floats:
    """z·ᾱ in metres: the stress under `point` from a unit load on any outline, integrated from 0 to each depth z."""
    sides = outlines.edges(outline) - point
    return _fans(sides, np.tile(np.asarray(z, dtype=float), (len(sides), 1))).sum(axis=0)


def _fans(sides: Floats, z: Floats) -> Floats:
    """For each edge (n, 2, 2), the signed integral of the triangle that it makes with the origin, at its depths z."""
    along = sides[:, 1] - sides[:, 0]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    h = (outlines.left_of(sides[:, 0]) * along).sum(axis=1)[:, None]
    # An edge in line with the point has a triangle of no area, which is the limit as h tends to zero.
    h = np.where(np.abs(h) < 1e-12, 1e-12, h)
    square = h * h + z * z
    slant = np.sqrt(square)

    def right_triangle(t: Floats) -> Floats:
        angle = np.arctan(t / h) - np.arctan(t / h * z / np.sqrt(square + t * t))
        return z * angle + 2 * h * (np.arcsinh(t / np.abs(h)) - np.arcsinh(t / slant))

    start, end = ((sides[:, corner] * along).sum(axis=1)[:, None] for corner in (0, 1))
    return (right_triangle(end) - right_triangle(start)) / (2 * np.pi)


def _point_loads(r: Floats, z: Floats) -> Floats:
    """The integral under a unit force at plan distance r, in a form that loses no digits where z ≪ r."""
    square = z * z
    R = np.sqrt(square + r * r)
    total = R + r
    square /= total * R
    square *= square
    square *= (total + R) / R
    return square / (2 * np.pi * r)


@dataclass(frozen=True, eq=False)
class StressProfile:
    """The added stress under one point, tabulated at depths that widen downwards and splined between them."""

    scale: float
    depth: float
    lasting: Floats
    """∫σ dz at the nodes, from all quasi-permanent loads."""
    others: Floats
    """Likewise from the characteristic loads of the other areas."""

    def integral(self, z: Floats) -> Floats:
        """∫σ dz from the base down to depths z, kPa·m."""
        return self._lasting_spline(self._position(z))

    def from_others(self, z: float) -> float:
        """σ at a depth from the other areas, kPa."""
        z = min(z, self.depth)
        slope = self._others_spline(self._position(np.array(z)), 1)
        return max(float(slope / ((self.scale + z) * np.log1p(self.depth / self.scale))), 0.0)

    @cached_property
    def _lasting_spline(self) -> PPoly:
        return PPoly.construct_fast(_SPLINE.c @ self.lasting, _NODES)

    @cached_property
    def _others_spline(self) -> PPoly:
        return PPoly.construct_fast(_SPLINE.c @ self.others, _NODES)

    def _position(self, z: Floats) -> Floats:
        return np.log1p(np.minimum(z, self.depth) / self.scale) / np.log1p(self.depth / self.scale)


class LoadedAreas:
    """Uniformly loaded outlines, each on a half-space that starts at its own level."""

    def __init__(self, shapes: Sequence[BaseGeometry], *, levels: Floats, lasting: Floats, full: Floats) -> None:
        """`lasting` and `full` are the quasi-permanent and the characteristic net pressures."""
        self._sides, owners = outlines.edges_of(shapes)
        self._first_sides = np.searchsorted(owners, np.arange(len(shapes) + 1))
        self._centres = shapely.get_coordinates(shapely.centroid(shapes))
        reach = np.linalg.norm(self._sides[:, 0] - self._centres[owners], axis=1)
        self._far = FAR * np.maximum.reduceat(reach, self._first_sides[:-1])
        self._levels, self._pressures = levels, np.stack([lasting, full])
        self._near_boxes = Boxes(self._centres[:, None] + self._far[:, None, None] * [[-1], [1]]).tree
        # As point loads they are held from west to east, so that those within reach of a point are one slice.
        table = np.vstack([self._centres.T, levels, self._far, self._pressures * shapely.area(shapes)])
        self._eastwards = table.take(np.argsort(self._centres[:, 0]), axis=1)
        self._heaviest, self._highest = self._eastwards[4:].max(), levels.max()

    def under(
        self, point: tuple[float, float], *, own: int, level: float, pressure: float, depth: float, width: float
    ) -> StressProfile:
        """The profile from `level` down to `depth` under a point of area `own`, which presses there with `pressure`."""
        scale = min(width / 4, 1.0)
        z = scale * np.expm1(_NODES * np.log1p(depth / scale))
        near = self._near_boxes.query(shapely.points(point))
        near = near[_distances(self._centres[near, 0], self._centres[near, 1], point) < self._far[near]]
        counts = self._first_sides[near + 1] - self._first_sides[near]
        owners = np.repeat(near, counts)
        sides = np.repeat(self._first_sides[near + 1] - counts.cumsum(), counts) + np.arange(len(owners))
        others = owners != own
        above = (self._levels[owners] - level) * others
        pressures = np.where(others, self._pressures[:, owners], [[pressure], [0.0]])
        exact = _fans(self._sides[sides] - point, np.maximum(z + above[:, None], 0.0))
        integrals = pressures @ (exact - exact[:, :1])
        distant = self._distant(point, level, z, least=NEGLIGIBLE * integrals[0, -1] / len(self._centres))
        return StressProfile(scale, depth, *(integrals + (distant - distant[:, :1])))

    def _distant(self, point: tuple[float, float], level: float, z: Floats, *, least: float) -> Floats:
        """Both integrals (2, z) of the point loads that may add more than `least`. None gives over 3·P·z⁴/(8π·r⁵)."""
        most = 3 * self._heaviest * (z[-1] + max(self._highest - level, 0.0)) ** 4 / (8 * np.pi)
        reach = (max(most, 0.0) / least) ** 0.2 if least > 0 else np.inf
        loads = self._eastwards[:, slice(*self._eastwards[0].searchsorted((point[0] - reach, point[0] + reach)))]
        east, north, levels, far, lasting, full = loads.take((abs(loads[1] - point[1]) <= reach).nonzero()[0], axis=1)
        r, above = _distances(east, north, point), levels - level
        each = 3 / (8 * np.pi) * np.maximum(lasting, full) * (np.maximum(z[-1] + above, 0.0) ** 2) ** 2
        counts = ((r >= far) & (each > least * (r * r) ** 2 * r)).nonzero()[0]
        forces = np.array([lasting[counts], full[counts]])
        return forces @ _point_loads(r[counts, None], np.maximum(z + above[counts, None], 0.0))


def _distances(east: Floats, north: Floats, point: tuple[float, float]) -> Floats:
    return np.sqrt((east - point[0]) ** 2 + (north - point[1]) ** 2)
