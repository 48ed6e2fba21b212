"""The slopes whose stability a design depends on. None is analysed, so each is a check not made."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import shapely

from calc.core.arrays import Floats
from calc.core.checks import NotMade
from calc.core.phrases import say
from calc.structure.foundations import Foundation
from geometry.surfaces.grading import Grading, Platform
from geometry.surfaces.overlay import Overlay
from geometry.surfaces.steepness import slope_heights, steeps
from geometry.surfaces.tin import Tin
from geoplugin.project.terrain import Terrain

_LOWEST = 1.5 + 1e-3
"""Metres: a slope of 1.5 m or less needs no check."""
_GRADED, _NATURAL = 1 / 5, 1 / 3
"""The gradients above which ground is a slope."""
_ROUNDING = 1.001
_MOVED = 0.5
"""Metres of cut or fill that make ground graded. Two surveys of one hillside differ by less."""
_CELL = 2.0
"""One fall line is followed in each square of this size, m."""
_AT_ONCE = 2000


def slope_findings(terrain: Terrain, foundations: Sequence[Foundation]) -> list[NotMade]:
    """For each graded slope, and for each foundation that is within a natural slope's height of it."""
    found = []
    if grading := terrain.grading:
        reason = say("The stability of the graded slopes is not analysed.")
        high = [platform for platform in terrain.platforms if _platform_height(platform, grading) > _LOWEST]
        found += [NotMade(platform.name, "slope-stability", reason) for platform in high]
    elif terrain.overlay and (point := _on_graded_slope(terrain.overlay)) is not None:
        reason = say(
            "The stability of the graded slopes, such as that at E {east:.0f}, N {north:.0f}, is not analysed.",
            east=float(point[0]),
            north=float(point[1]),
        )
        found.append(NotMade("ground.finished", "slope-stability", reason))
    reason = say("It stands on or near a natural slope steeper than 1:3, whose stability is not analysed.")
    return found + [NotMade(mark, "slope-stability", reason) for mark in _near_natural_slopes(terrain, foundations)]


def _platform_height(platform: Platform, grading: Grading) -> float:
    """Of its highest slope, whatever the ratio."""
    corners = shapely.get_coordinates([face.outline for face in grading.faces if face.platform == platform.name])
    return float(np.nanmax(np.abs(grading.surface.levels(corners) - platform.level), initial=0.0))


def _depths(overlay: Overlay | None, points: Floats) -> Floats:
    """Of cut or fill; 0 outside the earthworks."""
    return np.nan_to_num(np.abs(overlay.thickness(points))) if overlay else np.zeros(len(points))


def _on_graded_slope(overlay: Overlay) -> Floats | None:
    """A plan point on one, if the finished ground has any."""
    finished, gradient = overlay.finished, _GRADED * _ROUNDING
    if not isinstance(finished, Tin):
        return None
    places = steeps(finished, gradient)
    places = places.take(places.beside(lambda points: _depths(overlay, points)).max(axis=0) > _MOVED)
    places = places.take(places.thinned(np.full(len(places.drops), _CELL))[0])
    order = np.argsort(-places.drops, kind="stable")
    for start in range(0, len(order), _AT_ONCE):
        some = places.take(order[start : start + _AT_ONCE])
        heights = slope_heights(some, finished.levels, gradient)
        if heights.max() > _LOWEST:
            return some.points[heights.round(3).argmax()]
    return None


def _near_natural_slopes(terrain: Terrain, foundations: Sequence[Foundation]) -> list[str]:
    original, gradient = terrain.original, _NATURAL * _ROUNDING
    if not foundations or not isinstance(original, Tin):
        return []

    def natural(points: Floats) -> Floats:
        return np.where(_depths(terrain.overlay, points) > _MOVED, np.nan, original.levels(points))

    places = steeps(original, gradient)
    places = places.take(np.isfinite(natural(places.points)))
    if not len(places.drops):
        return []
    bases = shapely.STRtree([foundation.outline for foundation in foundations])
    faces = shapely.convex_hull(shapely.multipoints(places.corners))
    distances = bases.query_nearest(faces, return_distance=True, all_matches=False)[1]
    # Only a high slope counts from afar, and fewer fall lines find it.
    chosen, standing_for = places.thinned(_CELL * 2 ** np.floor(np.log2(np.maximum(distances / (4 * _CELL), 1))))
    heights = slope_heights(places.take(chosen), natural, gradient)[standing_for]
    near = np.flatnonzero((heights > _LOWEST) & (heights >= distances))
    near = near[np.argsort(distances[near] - heights[near])]
    reached = np.zeros(len(foundations), dtype=bool)
    # Among hills the first faces reach most of the bases, and the rest need not be paired with those.
    for some in np.array_split(near, [16, 64, 256, 1024, 4096]):
        left = np.flatnonzero(~reached)
        pairs = shapely.STRtree(bases.geometries[left]).query(faces[some], predicate="dwithin", distance=heights[some])
        reached[left[pairs[1]]] = True
    return [foundation.mark for foundation in compress(foundations, reached)]
