"""A quantity that varies linearly over each triangle of a mesh: a level, or a fill thickness."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely import MultiPolygon

from calc.core.arrays import Floats, Ints
from geometry.surfaces.precision import NOISE, moved
from geometry.surfaces.topology import NEXT, open_edges
from geometry.surfaces.tracing import enclosed, polylines


@dataclass(frozen=True, eq=False)
class Field:
    """Neighbouring faces share nodes, so lines traced face by face meet to the last bit."""

    origin: Floats
    nodes: Floats
    """(n, 2), about `origin`."""
    values: Floats
    """(n,)."""
    faces: Ints
    """(m, 3), anticlockwise. Some may have no area."""

    @cached_property
    def areas(self) -> Floats:
        """Of each face."""
        x, y = (np.ascontiguousarray(axis)[self.faces.T] for axis in self.nodes.T)
        return ((x[1] - x[0]) * (y[2] - y[0]) - (x[2] - x[0]) * (y[1] - y[0])) / 2

    @cached_property
    def outline(self) -> MultiPolygon:
        """All that the faces cover, on the map."""
        return moved(enclosed(self.nodes[self._rim]), self.origin)

    def excess(self, value: float) -> Floats:
        """How far each node is above `value`, with rounding noise taken as nothing."""
        return excess_over(self.values, value)

    def integral_above(self, value: float) -> Floats:
        """Over each face, the integral of what exceeds `value`."""
        return self.areas * positive_mean(self.excess(value)[self.faces.T])

    def integral_below(self, value: float) -> Floats:
        """Over each face, the integral of what falls short of `value`."""
        return self.areas * positive_mean((-self.excess(value))[self.faces.T])

    def region_above(self, value: float) -> MultiPolygon:
        """Where the quantity exceeds `value`, on the map."""
        return self._region(self.excess(value))

    def region_below(self, value: float) -> MultiPolygon:
        """Where the quantity falls short of `value`, on the map."""
        return self._region(-self.excess(value))

    def contour(self, value: float) -> list[Floats]:
        """Polylines on the map. A plateau at `value` is drawn round, wherever the quantity leaves it."""
        excess = self.excess(value)
        segments = self._front(excess)
        if not excess.all():
            segments = np.concatenate([segments, self._front(-excess)])
        return polylines(segments, self.origin)

    @cached_property
    def _rim(self) -> Ints:
        return open_edges(self.faces)

    def _region(self, excess: Floats) -> MultiPolygon:
        rim = self._rim[(excess[self._rim] > 0).any(axis=1)]
        segments = self.nodes[rim]
        for end in (0, 1):
            outside = excess[rim[:, end]] <= 0
            segments[outside, end] = self._zeros(excess, rim[outside, end], rim[outside, 1 - end])
        return moved(enclosed(np.concatenate([self._front(excess), segments])), self.origin)

    def _front(self, excess: Floats) -> Floats:
        """The segments (n, 2, 2) that have a positive excess on their left and none on their right."""
        inside = (excess > 0)[self.faces]
        mixed = (inside[:, 0] != inside[:, 1]) | (inside[:, 0] != inside[:, 2])
        faces, inside = self.faces[mixed], inside[mixed]
        ahead = faces[:, NEXT]
        leaves, enters = inside & ~inside[:, NEXT], ~inside & inside[:, NEXT]
        starts = self._zeros(excess, ahead[leaves], faces[leaves])
        return np.stack([starts, self._zeros(excess, faces[enters], ahead[enters])], axis=1)

    def _zeros(self, excess: Floats, outside: Ints, inside: Ints) -> Floats:
        share = excess[outside] / (excess[outside] - excess[inside])
        return self.nodes[outside] + share[:, None] * (self.nodes[inside] - self.nodes[outside])


def excess_over(values: Floats, value: float) -> Floats:
    """How far some values are above one, with rounding noise taken as nothing."""
    excess = values - value
    return np.where(np.abs(excess) > NOISE, excess, 0.0)


def positive_mean(corners: Floats) -> Floats:
    """The mean of max(v, 0) over triangles, given v at their corners (3, n)."""
    above = corners > 0
    mean = np.where(above[0], corners.sum(axis=0) / 3, 0.0)
    mixed = np.flatnonzero((above[0] != above[1]) | (above[0] != above[2]))
    low, middle, high = np.sort(corners[:, mixed], axis=0)
    # One corner stands alone on its side of zero, at the top of a tetrahedron.
    alone = np.where(middle > 0, low, high)
    tip = np.abs(alone) ** 3 / (3 * np.abs(alone - middle) * (high - low))
    mean[mixed] = tip + np.where(middle > 0, (low + middle + high) / 3, 0.0)
    return mean
