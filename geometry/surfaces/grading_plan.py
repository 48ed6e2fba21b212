"""The lines and hachured faces that show graded slopes on a plan."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan.outlines import polygons
from geometry.surfaces.clipping import segments_of
from geometry.surfaces.precision import NOISE, moved
from geometry.surfaces.slopes import Face
from geometry.surfaces.tin import Tin
from geometry.surfaces.topology import plan_twins
from geometry.surfaces.tracing import polylines

Lines = tuple[Floats, ...]


@dataclass(frozen=True, kw_only=True)
class SlopeFace:
    """One plane flight of a slope, between benches and mitres."""

    platform: str
    outline: Polygon
    downhill: tuple[float, float]
    """A unit vector in plan."""
    ratio: float
    cut: bool
    """False for fill."""


def slope_faces(faces: list[Face], origin: Floats, *, cut: bool) -> tuple[SlopeFace, ...]:
    """The faces that are not level, on the map."""
    found = []
    for face in faces:
        if face.gradient.any():
            east, north = (face.gradient / np.linalg.norm(face.gradient) * (-1 if cut else 1)).tolist()
            ratio = (face.platform.cut if cut else face.platform.fill).ratio
            found += [
                SlopeFace(platform=face.platform.name, outline=part, downhill=(east, north), ratio=ratio, cut=cut)
                for part in polygons(shapely.make_valid(moved(face.shape, origin)))
            ]
    return tuple(found)


def slope_lines(
    cuts: list[Face], fills: list[Face], extent: BaseGeometry, surface: Tin, origin: Floats
) -> tuple[Lines, Lines, Lines]:
    """Crests, toes and bench edges, from the local faces of the slopes and the extent of them all."""
    daylight = extent.boundary
    shapely.prepare(daylight)
    crests: list[Floats] = []
    toes: list[Floats] = []
    benches: list[Floats] = []
    for sign, faces, inner, outer in ((1, cuts, toes, crests), (-1, fills, crests, toes)):
        for face in faces:
            if face.gradient.any():
                segments = segments_of(face.shape)
                heights = face.at(segments) - sign * face.platform.level
                low, high = ((np.abs(heights - height) < 2 * NOISE).all(axis=1) for height in face.heights)
                last = shapely.dwithin(daylight, shapely.points(segments.mean(axis=1)), NOISE)
                first = low & (face.heights[0] == 0)
                inner.append(segments[first])
                outer.append(segments[last & ~first])
                benches.append(segments[(low | high) & ~first & ~last])
    return _joined(crests, surface, origin), _joined(toes, surface, origin), _joined(benches, surface, origin)


def _joined(segments: list[Floats], surface: Tin, origin: Floats) -> Lines:
    ends = np.concatenate([np.empty((0, 2, 2)), *segments]).reshape(-1, 2)
    lines = polylines(ends[plan_twins(ends, NOISE)].reshape(-1, 2, 2), origin)
    return tuple(np.column_stack([line, surface.levels(line)]) for line in lines)
