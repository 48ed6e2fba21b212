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
from calc.mesh import Floats, Ints

FAR = 36.0
"""An area this many of its own radii away is a point load. That changes its share by under 0.5 %."""
NEGLIGIBLE = 1e-4
"""The loads that are left out add up to less than this share of the near ones' integral."""

_ANY_DISTANCE = 1e9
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
        self._areas, self._levels, self._pressures = shapely.area(shapes), levels, np.stack([lasting, full])
        self._forces = self._pressures.max(axis=0) * self._areas
        self._heaviest, self._highest = self._forces.max(), levels.max()
        self._near_boxes = Boxes(self._centres[:, None] + self._far[:, None, None] * [[-1], [1]]).tree
        self._points = shapely.STRtree(shapely.points(self._centres))

    def under(
        self, point: tuple[float, float], *, own: int, level: float, pressure: float, depth: float, width: float
    ) -> StressProfile:
        """The profile from `level` down to `depth` under a point of area `own`, which presses there with `pressure`."""
        scale = min(width / 4, 1.0)
        z = scale * np.expm1(_NODES * np.log1p(depth / scale))
        near = self._near_boxes.query(shapely.points(point))
        near = near[self._distances(near, point) < self._far[near]]
        counts = self._first_sides[near + 1] - self._first_sides[near]
        owners = np.repeat(near, counts)
        sides = np.repeat(self._first_sides[near + 1] - counts.cumsum(), counts) + np.arange(len(owners))
        above, pressures = self._seen_from(owners, own, level, pressure)
        exact = _fans(self._sides[sides] - point, np.maximum(z + above[:, None], 0.0))
        integrals = pressures @ (exact - exact[:, :1])

        least = NEGLIGIBLE * integrals[0, -1] / len(self._centres)
        far, r = self._distant(point, own=own, pressure=pressure, level=level, depth=depth, least=least)
        above, pressures = self._seen_from(far, own, level, pressure)
        distant = (pressures * self._areas[far]) @ _point_loads(r[:, None], np.maximum(z + above[:, None], 0.0))
        return StressProfile(scale, depth, *(integrals + (distant - distant[:, :1])))

    def _distant(
        self, point: tuple[float, float], *, own: int, pressure: float, level: float, depth: float, least: float
    ) -> tuple[Ints, Floats]:
        """The point loads that may add more than `least`, and their distances. None gives over 3·P·z⁴/(8π·r⁵)."""
        own_force = pressure * self._areas[own]
        most = 3 * max(self._heaviest, own_force) * (depth + max(self._highest - level, 0.0)) ** 4 / (8 * np.pi)
        reach = (most / least) ** 0.2 if least > 0 else _ANY_DISTANCE
        found = self._points.query(shapely.box(point[0] - reach, point[1] - reach, point[0] + reach, point[1] + reach))
        r, others = self._distances(found, point), found != own
        z = np.maximum(depth + (self._levels[found] - level) * others, 0.0)
        each = 3 / (8 * np.pi) * np.where(others, self._forces[found], own_force) * (z * z) ** 2
        counts = (r >= self._far[found]) & (each > least * (r * r) ** 2 * r)
        return found[counts], r[counts]

    def _distances(self, areas: Ints, point: tuple[float, float]) -> Floats:
        return np.sqrt((self._centres[areas, 0] - point[0]) ** 2 + (self._centres[areas, 1] - point[1]) ** 2)

    def _seen_from(self, areas: Ints, own: int, level: float, pressure: float) -> tuple[Floats, Floats]:
        """How far some areas lie above a point of area `own`, and their two pressures (2, n) for its profile."""
        others = areas != own
        return (self._levels[areas] - level) * others, np.where(others, self._pressures[:, areas], [[pressure], [0.0]])
