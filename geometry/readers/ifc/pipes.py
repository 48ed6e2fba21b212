"""Round pipes: telling them from boxes, chaining their pieces, and finding the invert."""

from collections.abc import Sequence

import numpy as np
import shapely
from manifold3d import Manifold

from calc.core.arrays import Floats
from calc.core.graphs import components
from geometry.readers.ifc import faces
from geometry.readers.ifc.parts import Part, triangles_of

GAP = 0.15
"""Pieces in line with no more than this between their ends, in metres, are one pipe."""
_KINK = np.cos(np.radians(1))


def is_pipe(part: Part) -> bool:
    """Whether a part is a straight tube that lies down and has no flat underside."""
    return part.diameter is not None


def in_line(one: Part, other: Part) -> bool:
    """Whether one piece of pipe carries on from the other."""
    if abs(one.axis @ other.axis) < _KINK:
        return False
    step = other.bounds.mean(axis=0) - one.bounds.mean(axis=0)
    aside = np.linalg.norm(step - (step @ one.axis) * one.axis)
    first, second = one.points @ one.axis, other.points @ one.axis
    gap = max(first.min() - second.max(), second.min() - first.max())
    return bool(gap <= GAP and aside <= 0.1 * (one.diameter or 0) + 0.01 * np.linalg.norm(step))


def runs(pieces: Sequence[Part]) -> list[list[Part]]:
    """The straight runs that pieces of pipe make."""
    pairs = [(i, j) for i in range(len(pieces)) for j in range(i) if in_line(pieces[i], pieces[j])]
    labels = components(len(pieces), pairs)
    return [[pieces[i] for i in np.flatnonzero(labels == label).tolist()] for label in np.unique(labels)]


def invert(run: Sequence[Part]) -> Floats:
    """The outer invert of a run, as a level strip across its plan: (2, 3, 3)."""
    axis = faces.prism_axis(triangles_of(run))
    level = np.linalg.norm(axis[:2])
    along = axis[:2] / level
    points = np.concatenate([piece.points for piece in run])
    stations, offsets = points[:, :2] @ along, points[:, :2] @ (-along[1], along[0])
    slope = axis[2] / level
    if len(run) > 1:
        # Pieces may be laid level and stepped down, so the fall is that of their middles.
        middles = np.array([piece.bounds.mean(axis=0) for piece in run])
        if np.ptp(middles[:, :2] @ along) > GAP:
            stepped = np.polyfit(middles[:, :2] @ along, middles[:, 2], 1)[0]
            slope = stepped if abs(stepped - slope) > 1e-3 else slope
    lowest = (points[:, 2] - slope * stations).min()
    corners = np.array(
        [
            [*(station * along + offset * np.array([-along[1], along[0]])), lowest + slope * station]
            for station in (stations.min(), stations.max())
            for offset in (offsets.min(), offsets.max())
        ]
    )
    return corners[[[0, 1, 2], [1, 3, 2]]]


def envelope(run: Sequence[Part]) -> Manifold:
    """A run with its bore and joints filled."""
    return Manifold.hull_points(np.concatenate([piece.points for piece in run]))


def shadow(run: Sequence[Part]) -> shapely.Polygon:
    """A run in plan, with its joints filled."""
    return shapely.multipoints(np.concatenate([piece.points[:, :2] for piece in run])).convex_hull


def wall_thickness(piece: Part) -> float | None:
    """The thinner of invert and crown, since an invert may be benched. None if it is drawn with no wall."""
    levels = faces.crossings(piece.triangles, piece.bounds.mean(axis=0)[:2])
    if len(levels) < 4:
        return None
    return float(min(levels[1] - levels[0], levels[-1] - levels[-2]) * np.linalg.norm(piece.axis[:2]))
