"""Platforms, and the benched slopes that run out from them before any terrain is met."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan.outlines import MITRE_LIMIT, left_of, rings
from geometry.surfaces.planes import Patch, lowest, solid_parts
from geometry.surfaces.precision import NOISE, common
from geometry.surfaces.topology import cross


@dataclass(frozen=True)
class Slope:
    """A slope of 1:`ratio`, with a level `bench` after every `height`, counted from the platform."""

    ratio: float
    """Horizontal metres per metre of height."""
    height: float = math.inf
    bench: float = 0.0
    sized: bool = False
    """Whether the ratio is ours to choose."""

    def section(self, rise: float) -> Floats:
        """(distance, height) from the platform's edge, at every break up to `rise`."""
        breaks = [(0.0, 0.0)]
        while self.bench and breaks[-1][1] + self.height < rise - NOISE:
            distance, height = breaks[-1][0] + self.ratio * self.height, breaks[-1][1] + self.height
            breaks += [(distance, height), (distance + self.bench, height)]
        return np.array([*breaks, (breaks[-1][0] + self.ratio * (rise - breaks[-1][1]), rise)])


@dataclass(frozen=True, kw_only=True)
class Platform:
    """Level ground inside an outline, which may be concave and have holes."""

    name: str
    outline: BaseGeometry
    level: float
    cut: Slope
    fill: Slope


@dataclass(frozen=True, kw_only=True, eq=False)
class Face(Patch):
    """A platform's top, a bench, or one flight of a slope. Its value is the level in cut, and minus that in fill."""

    platform: Platform
    heights: tuple[float, float]
    """Of its inner and outer edge, from the platform."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Skirt:
    """A platform with its cut slope, or its fill slope, all round it up to `rise`. Shapes are local."""

    platform: Platform
    outline: BaseGeometry
    sign: int
    """+1 for cut, which rises from the platform, and −1 for fill."""
    rise: float

    @cached_property
    def section(self) -> Floats:
        return (self.platform.cut if self.sign > 0 else self.platform.fill).section(self.rise)

    @cached_property
    def sectors(self) -> list[Patch]:
        """The ground in front of each edge, out to the mitres, valued by its distance from that edge."""
        return [sector for ring in rings(self.outline) for sector in _sectors(ring, self.section[-1, 0])]

    @cached_property
    def faces(self) -> list[Face]:
        """The top, then the flights and benches. They do not overlap."""
        base = self.sign * self.platform.level
        top = Face(shape=self.outline, gradient=np.zeros(2), constant=base, platform=self.platform, heights=(0, 0))
        faces = [top]
        for sector in lowest([Patch(shape=self.outline, gradient=np.zeros(2), constant=0), *self.sectors])[1:]:
            along = left_of(sector.gradient)
            places = shapely.get_coordinates(sector.shape) @ along
            line = np.outer([places.min() - 1, places.max() + 1], along) - sector.constant * sector.gradient
            for (near, low), (far, high) in pairwise(self.section.tolist()):
                band = shapely.Polygon([*(line + near * sector.gradient), *(line[::-1] + far * sector.gradient)])
                shape, grade = solid_parts(common(sector.shape, band)), (high - low) / (far - near)
                if not shape.is_empty:
                    constant = base + low + grade * (sector.constant - near)
                    faces.append(
                        replace(
                            top, shape=shape, gradient=grade * sector.gradient, constant=constant, heights=(low, high)
                        )
                    )
        return faces

    def levels(self, points: Floats) -> Floats:
        """Levels at local plan points. Past the end of the slope they stay at its last."""
        tree = shapely.STRtree([sector.shape for sector in self.sectors])
        point, sector = tree.query(shapely.points(points), "dwithin", NOISE)
        planes = np.array([[*patch.gradient, patch.constant] for patch in self.sectors])[sector]
        distances = np.where(shapely.intersects_xy(self.outline, points), 0, self.section[-1, 0])
        np.minimum.at(distances, point, (planes[:, :2] * points[point]).sum(axis=1) + planes[:, 2])
        return self.platform.level + self.sign * np.interp(distances, *self.section.T)


def _sectors(ring: Floats, reach: float) -> list[Patch]:
    """The sectors outside a ring that has the platform on its left."""
    vectors = np.roll(ring, -1, axis=0) - ring
    normals = -left_of(vectors) / np.linalg.norm(vectors, axis=1, keepdims=True)
    sides: list[tuple[Floats, Floats]] = []
    for corner, before, after in zip(ring, np.roll(normals, 1, axis=0), normals, strict=True):
        if cross(before, after) > 0 and np.linalg.norm(before + after) < 2 / MITRE_LIMIT:
            # A sharp corner gets a side without length, so that its slope ends square and not in a long spike.
            blunt = left_of(before - after)
            sides.append((corner, blunt / np.linalg.norm(blunt)))
        sides.append((corner, after))
    sectors = []
    for i, (start, normal) in enumerate(sides):
        before, (end, after) = sides[i - 1][1], sides[(i + 1) % len(sides)]
        first = _mitre(before, normal) if cross(before, normal) > 0 else normal
        last = _mitre(normal, after) if cross(normal, after) > 0 else normal
        shape = shapely.Polygon([start, start + reach * first, end + reach * last, end])
        sectors.append(Patch(shape=shape, gradient=normal, constant=-float(start @ normal)))
    return sectors


def _mitre(first: Floats, second: Floats) -> Floats:
    return (first + second) / (1 + first @ second)
