"""Buildings, as groups of foundations, and the direction of their grid."""

from collections import Counter
from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from calc.plan import outlines
from calc.structure.foundations import Foundation

WIDEST_BAY = 30.0
"""Foundations further apart than this, in metres, belong to different buildings."""
_LEVEL = 0.001
"""A base that falls by less than this, in metres, is level."""
_ROUND = 16
"""An outline with this many sides stands for a circle."""


def footprints(foundations: Sequence[Foundation]) -> list[BaseGeometry]:
    """The convex hull of each building's foundations. Culverts are no buildings."""
    plans = [foundation.outline for foundation in foundations if foundation.kind != "culvert"]
    groups = outlines.clusters(plans, WIDEST_BAY)
    return [shapely.GeometryCollection([plans[index] for index in group]).convex_hull for group in groups]


def level_based(foundations: Sequence[Foundation]) -> list[list[Foundation]]:
    """The foundations with level bases of each building that has more than one. They can share one pit floor."""
    built = [f for f in foundations if f.kind != "culvert" and f.base_range[1] - f.base_range[0] < _LEVEL]
    groups = outlines.clusters([foundation.outline for foundation in built], WIDEST_BAY)
    return [[built[index] for index in group] for group in groups if len(group) > 1]


def grid_rotation(foundations: Sequence[Foundation]) -> float | None:
    """The direction that most of the buildings' footing area shares, in degrees from −45 to 45; None without any."""
    built = [foundation for foundation in foundations if foundation.kind != "culvert"]
    square = [foundation for foundation in built if not _is_round(foundation.outline)]
    if not square:
        # Round footings have no direction of their own.
        return quarter(outlines.extent(max(footprints(built), key=shapely.area)).rotation) if built else None
    areas: Counter[float] = Counter()
    exact: dict[float, float] = {}
    for foundation in square:
        rotation = quarter(foundation.extent.rotation)
        areas[round(rotation, 1)] += round(1000 * foundation.area)
        exact.setdefault(round(rotation, 1), rotation)
    return exact[areas.most_common(1)[0][0]]


def _is_round(outline: BaseGeometry) -> bool:
    return shapely.get_num_coordinates(outline) > _ROUND and len(outlines.edges(outline.convex_hull)) >= _ROUND


def quarter(rotation: float) -> float:
    """The same square grid's direction from −45° to 45°."""
    return (rotation + 45) % 90 - 45
