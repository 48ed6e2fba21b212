"""Plans, planes and vertical sections of triangles, given as (n, 3, 3) about a local origin."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from calc.core.arrays import Floats
from calc.plan import outlines

FLAT = 1e-3
"""Faces within this of one plane, in metres, are one face."""
_NOISE = 1e-5
_MOST_PLANES = 1000
"""The largest are found first. A body with more is curved, and each takes a pass over all its triangles."""
_STEEPEST = np.cos(np.radians(35))
"""A steeper face is a side, a chamfer or the end of a falling culvert, and no underside."""


@dataclass(frozen=True, eq=False)
class Face:
    """A plane face, or several in one plane."""

    triangles: Floats
    gradient: Floats
    level: float
    """Of its plane at the origin."""

    def at(self, points: Floats) -> Floats:
        """The level of its plane over points, of which only the first two coordinates count."""
        return self.level + points[..., :2] @ self.gradient


def area_vectors(triangles: Floats) -> Floats:
    """The normal of each triangle, as long as its area."""
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def plan(triangles: Floats, gap: float = 2 * _NOISE) -> Polygon | MultiPolygon:
    """The shadow of triangles, with cracks up to `gap` wide closed and only its true corners left."""
    seen = triangles[np.abs(area_vectors(triangles)[:, 2]) > _NOISE**2]
    return closed_up(shapely.union_all(shapely.polygons(seen[:, :, :2])), gap)


def closed_up(shape: shapely.Geometry, gap: float) -> Polygon | MultiPolygon:
    """A plan shape with cracks up to `gap` wide closed and only its true corners left."""
    shape = shapely.simplify(shape, _NOISE / 100)
    for distance in (gap / 2, -gap / 2):
        shape = shapely.buffer(shape, distance, join_style="mitre", mitre_limit=100)
    parts = []
    for part in outlines.polygons(shape):
        outer, *holes = (_corners(ring) for ring in shapely.get_rings(part))
        if len(outer) >= 3:
            parts.append(Polygon(outer, [hole for hole in holes if len(hole) >= 3]))
    cleaned = parts[0] if len(parts) == 1 else MultiPolygon(parts)
    return cleaned if cleaned.is_valid else shape


def _corners(ring: shapely.LinearRing) -> Floats:
    """The points at which a ring turns. Douglas-Peucker can keep one on a side that is parallel to its chord."""
    points = shapely.get_coordinates(ring)[:-1]
    while len(points) >= 3:
        before, after = np.roll(points, 1, axis=0), np.roll(points, -1, axis=0)
        doubled_areas = np.abs(((points - before) * outlines.left_of(after - before)).sum(axis=1))
        offsets = doubled_areas / np.maximum(np.linalg.norm(after - before, axis=1), _NOISE)
        if offsets.min() > _NOISE:
            break
        points = np.delete(points, offsets.argmin(), axis=0)
    return points


def undersides(triangles: Floats, *, oriented: bool) -> list[Face]:
    """The plane faces that look down. Of a mesh that is not `oriented`, also those that seem to look up."""
    vectors = area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    down = -vectors[:, 2] if oriented else np.abs(vectors[:, 2])
    keep = (areas > _NOISE**2) & (down > _STEEPEST * areas)
    remaining = triangles[keep][np.argsort(-areas[keep], kind="stable")]
    found: list[Face] = []
    while len(remaining) and len(found) < _MOST_PLANES:
        face = fitted(remaining[:1])
        # The first plane comes from one triangle, so it is fitted again to what it gathers.
        for _ in range(2):
            near = np.abs(remaining[:, :, 2] - face.at(remaining)).max(axis=1) <= FLAT
            near[0] = True
            face = fitted(remaining[near])
        found.append(face)
        remaining = remaining[~near]
    return found


def fitted(triangles: Floats) -> Face:
    """The least-squares plane over the area of triangles. It is level if they are, to within noise."""
    # Sampling at the middles of the edges integrates a quadratic exactly.
    points = ((triangles + np.roll(triangles, 1, axis=1)) / 2).reshape(-1, 3)
    weights = np.repeat(np.abs(area_vectors(triangles)[:, 2]), 3)
    centre = np.average(points, axis=0, weights=weights)
    gradient = np.zeros(2)
    if np.ptp(triangles[:, :, 2]) > FLAT / 10:
        scaled = (points - centre) * np.sqrt(weights / weights.max())[:, None]
        gradient = np.linalg.lstsq(scaled[:, :2], scaled[:, 2], rcond=None)[0]
    return Face(triangles, gradient, float(centre[2] - centre[:2] @ gradient))


def crossings(triangles: Floats, point: Floats) -> Floats:
    """The levels, from the bottom up, at which the vertical through a plan point meets the triangles."""
    # The nudge keeps the line off edges and diagonals, where it would meet two triangles.
    corners = triangles[:, :, :2] - (point + np.array([1.3e-7, 0.7e-7]))
    second, third = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
    weights = second[..., 0] * third[..., 1] - second[..., 1] * third[..., 0]
    hit = (weights > 0).all(axis=1) | (weights < 0).all(axis=1)
    return np.sort((weights[hit] * triangles[hit, :, 2]).sum(axis=1) / weights[hit].sum(axis=1))


def prism_axis(triangles: Floats) -> Floats:
    """The unit vector along a tube: the direction that its sides do not face."""
    vectors = area_vectors(triangles)
    areas = np.linalg.norm(vectors, axis=1)
    normals, areas = vectors[areas > 0] / areas[areas > 0, None], areas[areas > 0]
    axis = np.zeros(3)
    for limit in (1.0, 0.5, 0.1, 0.01):
        sides = np.abs(normals @ axis) <= limit
        if sides.any():
            axis = np.linalg.eigh((normals[sides].T * areas[sides]) @ normals[sides])[1][:, 0]
    return axis


def heading(triangles: Floats) -> Floats:
    """The plan direction along which most of the upright faces run."""
    vectors = area_vectors(triangles)
    weights = np.linalg.norm(vectors[:, :2], axis=1)
    weights[weights < np.abs(vectors[:, 2])] = 0
    doubled = 2 * np.arctan2(vectors[:, 1], vectors[:, 0])
    trials = np.radians(np.arange(0, 360, 2))
    near = np.cos(doubled - trials[:, None]) > np.cos(np.radians(4))
    best = near[np.argmax(near @ weights)]
    across = np.angle(np.sum(weights[best] * np.exp(1j * doubled[best]))) / 2
    return np.array([-np.sin(across), np.cos(across)])
