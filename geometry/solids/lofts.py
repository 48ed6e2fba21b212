"""A plan outline swept upwards while its mitred offset changes."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from manifold3d import Manifold
from shapely import Polygon

from calc.core.arrays import Floats
from calc.plan import outlines
from geometry.solids.workspace import Workspace, at_level, union

Profile = Sequence[tuple[float, float]]
"""(level, offset) from the bottom up. Offsets are zero or more, and may jump on one level."""

_BITE = 1e-4
"""Convex parts bite this far into their neighbours, in metres, so that their union has no cracks."""


def loft(space: Workspace, outline: Polygon, profile: Profile) -> Manifold:
    """The solid whose section at each level is the outline's offset there.

    Notches and holes close up as the offset grows, so a concave outline is not lofted ring to ring.
    It is a core prism and one convex wedge along each edge, and the union finds where they meet.
    """
    rises = [(low, high) for low, high in pairwise(profile) if high[0] > low[0]]
    rings = space.rings(outline)
    if outlines.is_convex(outline):
        corners, spokes = (np.concatenate(arrays) for arrays in zip(*_mitres(rings[0]), strict=True))
        return union(_hull(corners, spokes, rise) for rise in rises)
    parts = [space.prism(outline, profile[0][0], profile[-1][0])]
    for ring in rings:
        parts += [wedge for rise in rises if rise[0][1] or rise[1][1] for wedge in _wedges(ring, rise)]
    return union(parts)


def _hull(corners: Floats, spokes: Floats, rise: Profile, *more: Floats) -> Manifold:
    return Manifold.hull_points(np.vstack([*(at_level(corners + out * spokes, z) for z, out in rise), *more]))


def _directions(ring: Floats) -> Floats:
    sides = np.roll(ring, -1, axis=0) - ring
    return sides / np.linalg.norm(sides, axis=1, keepdims=True)


def _spokes(before: Floats, after: Floats) -> Floats | None:
    """Where a unit offset turns a corner: at the end of one edge, on the bisector, at the start of the next.

    The three are one point unless the mitre is cut off. None at a re-entrant corner.
    """
    if outlines.left_of(before) @ after <= 0:
        return None
    normals = -outlines.left_of(np.stack([before, after]))
    bisector = normals.sum(axis=0) / np.linalg.norm(normals.sum(axis=0))
    cosine = float(bisector @ normals[0])
    if cosine * outlines.MITRE_LIMIT >= 1:
        return np.tile(bisector / cosine, (3, 1))
    onward = (outlines.MITRE_LIMIT - cosine) / float(bisector @ before)
    return np.stack([normals[0] + onward * before, outlines.MITRE_LIMIT * bisector, normals[1] - onward * after])


def _mitres(ring: Floats) -> Iterator[tuple[Floats, Floats]]:
    along = _directions(ring)
    for corner, before, after in zip(ring, np.roll(along, 1, axis=0), along, strict=True):
        if (spokes := _spokes(before, after)) is not None:
            yield np.tile(corner, (2, 1)), spokes[[0, 2]]


def _wedges(ring: Floats, rise: Profile) -> Iterator[Manifold]:
    along = _directions(ring)
    middle_level, middle_out = np.mean(rise, axis=0)
    for index, start in enumerate(ring):
        ahead = (index + 1) % len(ring)
        end, normal = ring[ahead], -outlines.left_of(along[index])
        square = np.tile(normal, (3, 1))
        first, last = _spokes(along[index - 1], along[index]), _spokes(along[index], along[ahead])
        spokes = np.vstack(
            [np.zeros((2, 2)), (square if first is None else first)[1:], (square if last is None else last)[:2]]
        )
        bites = [(start + end) / 2 - _BITE * normal]
        if last is not None:
            bites.append(end + last[1] * middle_out / 2 + min(_BITE, middle_out / 100) * along[ahead])
        corners = np.stack([start, end, start, start, end, end])
        yield _hull(corners, spokes, rise, at_level(np.array(bites), middle_level))
