"""Boussinesq's vertical stress under loaded areas, integrated over depth. Lengths in m, pressures in kPa."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.interpolate import CubicSpline
from shapely.geometry.base import BaseGeometry

from calc import outlines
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
    slant = np.hypot(h, z)

    def right_triangle(t: Floats) -> Floats:
        angle = np.arctan(t / h) - np.arctan(t * z / (h * np.sqrt(slant**2 + t**2)))
        return z * angle + 2 * h * (np.arcsinh(t / np.abs(h)) - np.arcsinh(t / slant))

    start, end = ((sides[:, corner] * along).sum(axis=1)[:, None] for corner in (0, 1))
    return (right_triangle(end) - right_triangle(start)) / (2 * np.pi)


def _point_loads(r: Floats, z: Floats) -> Floats:
    """The integral under a unit force at plan distance r, in a form that loses no digits where z ≪ r."""
    R = np.sqrt(r**2 + z**2)
    return (z**2 / (R + r)) ** 2 * (2 * R + r) / (2 * np.pi * r * R**2 * R)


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
        return _SPLINE(self._position(z)) @ self.lasting

    def from_others(self, z: float) -> float:
        """σ at a depth from the other areas, kPa."""
        z = min(z, self.depth)
        slope = _SPLINE(self._position(np.array(z)), 1) @ self.others
        return max(float(slope / ((self.scale + z) * np.log1p(self.depth / self.scale))), 0.0)

    def _position(self, z: Floats) -> Floats:
        return np.log1p(np.minimum(z, self.depth) / self.scale) / np.log1p(self.depth / self.scale)


class LoadedAreas:
    """Uniformly loaded outlines, each on a half-space that starts at its own level."""

    def __init__(self, shapes: Sequence[BaseGeometry], *, levels: Floats, lasting: Floats, full: Floats) -> None:
        """`lasting` and `full` are the quasi-permanent and the characteristic net pressures."""
        sides = [outlines.edges(shape) for shape in shapes]
        self._sides = np.concatenate(sides)
        self._owners = np.repeat(np.arange(len(shapes)), [len(edges) for edges in sides])
        self._centres = shapely.get_coordinates(shapely.centroid(shapes))
        self._radii = np.array(
            [np.linalg.norm(edges - centre, axis=2).max() for edges, centre in zip(sides, self._centres, strict=True)]
        )
        self._areas, self._levels, self._lasting, self._full = shapely.area(shapes), levels, lasting, full

    def under(
        self, point: tuple[float, float], *, own: int, level: float, pressure: float, depth: float, width: float
    ) -> StressProfile:
        """The profile from `level` down to `depth` under a point of area `own`, which presses there with `pressure`."""
        scale = min(width / 4, 1.0)
        z = scale * np.expm1(_NODES * np.log1p(depth / scale))
        above = self._levels - level
        above[own] = 0.0
        lasting, full = self._lasting.copy(), self._full.copy()
        lasting[own], full[own] = pressure, 0.0
        r = np.hypot(*(self._centres - point).T)
        near = r < FAR * self._radii

        taken = near[self._owners]
        owners = self._owners[taken]
        exact = _fans(self._sides[taken] - point, np.maximum(z + above[owners, None], 0.0))
        exact -= exact[:, :1]

        # No point load gives more than 3·P·z⁴/(8π·r⁵).
        most = 3 * np.maximum(lasting, full) * self._areas * np.maximum(depth + above, 0.0) ** 4 / (8 * np.pi)
        far = ~near & (most > NEGLIGIBLE * (lasting[owners] @ exact[:, -1]) / len(r) * r**5)
        distant = self._areas[far, None] * _point_loads(r[far, None], np.maximum(z + above[far, None], 0.0))
        distant -= distant[:, :1]
        return StressProfile(scale, depth, *(p[owners] @ exact + p[far] @ distant for p in (lasting, full)))
