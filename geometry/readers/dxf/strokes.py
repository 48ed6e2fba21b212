"""Lines, curves and hatch boundaries as chains of points."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import path as paths
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Vec3
from shapely import LineString

from calc.errors import InputError
from calc.mesh import Floats
from geometry.readers.dxf.walking import Placed

ARC_STEP = math.radians(2)
"""Chords of this angle leave out 0.02 % of a circle's area."""

FILLS = frozenset({"HATCH", "MPOLYGON", "SOLID", "TRACE"})
_CURVES = frozenset({"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "MLINE"})
_SPLINE_SAG = 2e-5
_SPLINE_FRAME_VERTEX = 16
_FARTHEST = 1e14


@dataclass(frozen=True, eq=False)
class Stroke:
    """One chain of points. A closed one ends on its first point."""

    points: Floats
    """(n, 3)."""
    placed: Placed

    @cached_property
    def line(self) -> LineString:
        """In plan."""
        return LineString(self.points[:, :2])

    @cached_property
    def closed(self) -> bool:
        """Whether it ends where it starts."""
        return len(self.points) > 3 and math.dist(self.points[0, :2], self.points[-1, :2]) < 1e-9

    @property
    def fill(self) -> bool:
        """Whether it is the edge of a hatch, rather than a line of its own."""
        return self.placed.type in FILLS

    def about(self, origin: Floats, scale: float) -> "Stroke":
        """Measured from `origin` and multiplied by `scale`."""
        return replace(self, points=(self.points - origin) * scale)


def is_linework(placed: Placed) -> bool:
    """Whether `strokes_of` can trace the entity."""
    if placed.type == "POLYLINE":
        return bool(placed.entity.is_2d_polyline or placed.entity.is_3d_polyline)
    return placed.type in _CURVES or placed.type in FILLS


def strokes_of(placed: Placed, file: Path) -> list[Stroke]:
    """Trace an entity in world coordinates and drawing units. One with no length in plan gives nothing."""
    try:
        chains = [placed.to_world(chain) for chain in _chains(placed.entity)]
        if not all((np.abs(chain) < _FARTHEST).all() for chain in chains):
            raise ValueError("a coordinate is out of range")
    except (ArithmeticError, ValueError, IndexError, TypeError, DXFError) as error:
        raise InputError(
            f"its geometry is not valid ({error})",
            mend="Erase it or draw it again",
            file=file,
            place=f'{placed.type} {placed.id} on layer "{placed.layer}"',
        ) from error
    return [Stroke(chain, placed) for chain in chains if (chain[:, :2] != chain[:1, :2]).any()]


def _chains(entity: Any) -> Iterator[Iterable[Vec3]]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        yield Vec3(dxf.start), Vec3(dxf.end)
    elif kind == "LWPOLYLINE":
        corners = [(Vec3(x, y, dxf.elevation), float(bulge)) for x, y, bulge in entity.get_points("xyb")]
        yield entity.ocs().points_to_wcs(_bulged(corners, entity.closed))
    elif kind == "POLYLINE":
        yield _polyline(entity)
    elif kind in ("ARC", "CIRCLE"):
        start, end = (math.radians(dxf.start_angle), math.radians(dxf.end_angle)) if kind == "ARC" else (0, math.tau)
        points = _conic(dxf.center, Vec3(dxf.radius, 0), Vec3(0, dxf.radius), start, end)
        yield entity.ocs().points_to_wcs(points)
    elif kind == "ELLIPSE":
        yield _conic(dxf.center, dxf.major_axis, entity.minor_axis, dxf.start_param, dxf.end_param)
    elif kind == "SPLINE":
        curve = entity.construction_tool()
        yield curve.flattening(_sag(curve.control_points))
    elif kind == "MLINE":
        for part in entity.virtual_entities():
            yield from _chains(part)
    elif kind in ("SOLID", "TRACE"):
        yield entity.wcs_vertices(close=True)
    else:
        for loop in paths.from_hatch(entity):
            if len(loop):
                yield loop.flattening(_sag(loop.control_vertices()))


def _polyline(entity: Any) -> Iterable[Vec3]:
    vertices = [vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME_VERTEX]
    if entity.is_3d_polyline or not vertices:
        return _bulged([(Vec3(vertex.location), 0.0) for vertex in vertices], entity.is_closed)
    level = Vec3(entity.dxf.elevation).z or Vec3(vertices[0].location).z
    corners = [(Vec3(vertex.location).replace(z=level), vertex.bulge) for vertex in vertices]
    return entity.ocs().points_to_wcs(_bulged(corners, entity.is_closed))


def _bulged(corners: list[tuple[Vec3, float]], closed: bool) -> list[Vec3]:
    """A bulge is the tangent of a quarter of the angle of the arc to the next corner."""
    if closed:
        corners = corners + corners[:1]
    points = [corner for corner, _ in corners[:1]]
    for (start, bulge), (end, _) in pairwise(corners):
        if abs(bulge) > 1e-6:
            chord = end - start
            radius = chord * -0.5 - Vec3(-chord.y, chord.x) * ((1 - bulge**2) / (4 * bulge))
            sweep = 4 * math.atan(bulge)
            steps = _steps(sweep)
            points += [start + (radius.rotate(sweep * step / steps) - radius) for step in range(1, steps)]
        points.append(end)
    return points


def _conic(centre: Vec3, major: Vec3, minor: Vec3, start: float, end: float) -> list[Vec3]:
    if start == end:
        return []
    sweep = (end - start) % math.tau
    whole = min(sweep, math.tau - sweep) < 1e-6
    sweep = math.tau if whole else sweep
    angles = np.linspace(start, start + sweep, _steps(sweep) + 1).tolist()
    points = [centre + major * math.cos(angle) + minor * math.sin(angle) for angle in angles]
    return [*points[:-1], points[0]] if whole else points


def _steps(sweep: float) -> int:
    return max(math.ceil(abs(sweep) / ARC_STEP - 1e-6), 4)


def _sag(points: Iterable[Vec3]) -> float:
    size = float(np.ptp([point.xyz for point in points], axis=0).max())
    if not size < _FARTHEST:
        raise ValueError("a coordinate is out of range")
    return max(_SPLINE_SAG * size, 1e-6)
