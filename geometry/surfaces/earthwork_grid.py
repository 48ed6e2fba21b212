"""Cut and fill in each cell of a square grid."""

from dataclasses import dataclass

import numpy as np

from calc.core.arrays import Floats, Ints
from calc.ground.surfaces import Surface
from calc.plan.outlines import direction, left_of
from geometry.surfaces.clipping import clip_to_positive
from geometry.surfaces.field import Field, positive_mean
from geometry.surfaces.precision import NOISE
from geometry.surfaces.topology import plan_areas, spread

_FACES_AT_ONCE = 50_000


@dataclass(frozen=True, kw_only=True, eq=False)
class EarthworkGrid:
    """Cell [i, j] lies between corners [i, j] and [i + 1, j + 1]; i runs along the rotation and j to its left."""

    size: float
    rotation: float
    corners: Floats
    """(columns + 1, rows + 1, 2), on the map."""
    original: Floats
    """(columns + 1, rows + 1): levels at the corners, NaN off that surface."""
    finished: Floats
    cut: Floats
    """(columns, rows), m³: from the triangles in the cell, not from its corner levels."""
    fill: Floats
    area: Floats
    """(columns, rows): m² of the cell that both surfaces cover."""


def earthwork_grid(
    thickness: Field, original: Surface, finished: Surface, *, size: float, origin: tuple[float, float], rotation: float
) -> EarthworkGrid:
    """The smallest grid with lines through `origin` that holds the whole thickness field."""
    if not size > 0:
        raise ValueError(f"A grid cell cannot be {size} m wide")
    axes = np.stack([direction(rotation), left_of(direction(rotation))])
    phase = axes @ (thickness.origin - origin) % size
    places = (thickness.nodes @ axes.T + phase) / size
    spanned = places if len(places) else np.zeros((1, 2))
    first = np.floor(spanned.min(axis=0) + NOISE / size)
    shape = np.maximum(np.ceil(spanned.max(axis=0) - NOISE / size) - first, 1).astype(np.int64)
    nodes = np.column_stack([places - first, thickness.excess(0)])
    totals = np.zeros((3, shape.prod()))
    for start in range(0, len(thickness.faces), _FACES_AT_ONCE):
        triangles, column, _ = _sliced(nodes[thickness.faces[start : start + _FACES_AT_ONCE]], 0, shape[0])
        triangles, row, source = _sliced(triangles, 1, shape[1])
        areas, heights = plan_areas(triangles) * size**2, np.ascontiguousarray(triangles[..., 2].T)
        amounts = areas * positive_mean(-heights), areas * positive_mean(heights), areas
        for total, amount in zip(totals, amounts, strict=True):
            total += np.bincount(column[source] * shape[1] + row, amount, len(total))
    cut, fill, area = np.where(totals[2] > NOISE * size, totals, 0).reshape(3, *shape)
    corners = ((np.indices(tuple(shape + 1)).transpose(1, 2, 0) + first) * size - phase) @ axes + thickness.origin
    before, after = (surface.levels(corners.reshape(-1, 2)).reshape(shape + 1) for surface in (original, finished))
    return EarthworkGrid(
        size=size, rotation=rotation, corners=corners, original=before, finished=after, cut=cut, fill=fill, area=area
    )


def _sliced(triangles: Floats, axis: int, count: int) -> tuple[Floats, Ints, Ints]:
    """Triangles cut at whole numbers along an axis, the strip of each part, and the triangle it came from."""
    strips = np.clip(np.floor(triangles[..., axis].T.copy()), 0, count - 1).astype(np.int64)
    first, spans = strips.min(axis=0), np.ptp(strips, axis=0) + 1
    whole = np.flatnonzero(spans == 1)
    source, step = spread(np.where(spans > 1, spans, 0))
    parts, strip = triangles[source], first[source] + step
    for sign, line in ((1, 0), (-1, 1)):
        parts, kept = clip_to_positive(parts, sign * (parts[..., axis] - strip[:, None] - line))
        source, strip = source[kept], strip[kept]
    return np.concatenate([triangles[whole], parts]), np.append(first[whole], strip), np.append(whole, source)
