"""Splitting a fill into zones by its thickness."""

from collections.abc import Sequence

import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from calc.plan import outlines
from calc.plan.outlines import solid

_HAIR = 1e-3
"""Metres by which shapes overlap, so that rounding leaves no crack between them."""


def split(fill: BaseGeometry, deeper: Sequence[BaseGeometry], *, least_width: float) -> list[MultiPolygon]:
    """One zone more than there are `deeper` regions, each of which lies inside the one before.

    The zones tile `fill`. Working from the lightest up, whatever is narrower than `least_width` joins the heavier
    zone beside it, so two narrow bands that are wide enough together become one zone of the heavier kind.
    """
    zones, rest = [], solid(fill)
    for heavier in deeper:
        if least_width > 0:
            narrow = _narrow_parts(solid(rest.difference(heavier)), solid(rest.intersection(heavier)), least_width)
            heavier = shapely.union_all([heavier, *narrow])
        zones.append(solid(rest.difference(heavier)))
        rest = solid(rest.intersection(heavier))
    return [*zones, rest]


def _narrow_parts(zone: MultiPolygon, heavier: MultiPolygon, width: float) -> list[BaseGeometry]:
    if zone.is_empty or heavier.is_empty:
        return []
    shapely.prepare(heavier)
    found = []
    for part in zone.geoms:
        core = outlines.offset(part, -(width / 2 - _HAIR))
        if core.is_empty:
            found.append(part)
            continue
        # Shrinking and growing again also shaves the odd corner, which is no narrow zone.
        shaved = outlines.polygons(part.difference(outlines.offset(core, width / 2)))
        found += [piece for piece in shaved if piece.area >= width**2 / 4]
    return [outlines.offset(piece, 2 * _HAIR) for piece in found if shapely.dwithin(heavier, piece, _HAIR)]
