"""Where to cut the slopes of a site: lines square to every face, close enough to find the worst of each."""

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.core.graphs import components
from calc.plan.outlines import left_of
from calc.slopes.lines import FallLine
from calc.slopes.settings import GRADED, LOWEST, NATURAL, PARALLEL, ROUNDING, SlopeKind
from calc.structure.foundations import Foundation
from geometry.surfaces.grading import Grading
from geometry.surfaces.overlay import Overlay
from geometry.surfaces.steepness import Levels, Steeps, slope_heights, steeps
from geometry.surfaces.tin import Tin

GRADED_GROUND, NATURAL_GROUND = "ground.finished", "ground.original"
"""The subjects of slopes that belong to no platform or foundation."""

_MOVED = 0.5
"""Metres of cut or fill that make ground graded. Two surveys of one hillside differ by less."""
_CELL = 2.0
"""One fall line is followed in each square of this size, m."""


def section_spacing(height: Floats) -> Floats:
    """Along a face, m."""
    return np.clip(height / 2, 5.0, 20.0)


def graded_lines(overlay: Overlay, grading: Grading | None) -> list[FallLine]:
    """On every cut and fill slope. The edge of a survey is neither crest nor slope."""
    # A platform's slope counts however flat it is.
    least = min([GRADED, *(0.9 / face.ratio for face in (grading.faces if grading else ()))])
    finished, gradient = grading.surface if grading else overlay.finished, least * ROUNDING
    if not isinstance(finished, Tin):
        return []
    places = steeps(finished, gradient).subdivided(_CELL)
    fill = np.nan_to_num(places.beside(overlay.thickness))
    depth = np.take_along_axis(fill, np.abs(fill).argmax(axis=0)[None], axis=0)[0]
    places, depth = places.take(moved := np.abs(depth) > _MOVED), depth[moved]
    chosen = places.thinned(np.full(len(depth), _CELL))
    places, depth = places.take(chosen), depth[chosen]
    subjects = [GRADED_GROUND] * len(depth)
    if grading and grading.faces and len(depth):
        faces = shapely.STRtree([face.outline for face in grading.faces]).nearest(shapely.points(places.points))
        subjects = [grading.faces[index].platform for index in faces.tolist()]
    kinds: list[SlopeKind] = ["fill" if each > 0 else "cut" for each in depth.tolist()]
    return _lines(places, slope_heights(places, finished.levels, gradient), finished.levels, subjects, kinds, least)


def natural_lines(original: Tin, overlay: Overlay | None, loads: Sequence[Foundation]) -> list[FallLine]:
    """On the natural slopes that have a new load, or a cut, within their own height."""

    def natural(points: Floats) -> Floats:
        depths = np.nan_to_num(np.abs(overlay.thickness(points))) if overlay else 0.0
        return np.where(depths > _MOVED, np.nan, original.levels(points))

    cuts: list[BaseGeometry] = list(shapely.get_parts(overlay.cut_region)) if overlay else []
    cuts = [cut for cut in cuts if overlay and _is_deep(cut, overlay)]
    if not (loads or cuts):
        return []
    gradient = NATURAL * ROUNDING
    places = steeps(original, gradient).subdivided(2 * _CELL)
    places = places.take(np.isfinite(natural(places.points)))
    if not len(places.drops):
        return []
    tree = shapely.STRtree([*(load.outline for load in loads), *cuts])
    faces = shapely.convex_hull(shapely.multipoints(places.corners))
    (_, nearest), distances = tree.query_nearest(faces, return_distance=True, all_matches=False)
    # Only a high slope counts from afar, and fewer fall lines find it.
    chosen = places.thinned(_CELL * 2 ** np.floor(np.log2(np.maximum(distances / (4 * _CELL), 1))), first=-distances)
    heights = slope_heights(places.take(chosen), natural, gradient)
    chosen, heights = chosen[near := heights >= distances[chosen]], heights[near]
    subjects = [loads[index].mark if index < len(loads) else NATURAL_GROUND for index in nearest[chosen].tolist()]
    return _lines(places.take(chosen), heights, original.levels, subjects, ["natural"] * len(chosen), NATURAL)


def _is_deep(cut: BaseGeometry, overlay: Overlay) -> bool:
    """Whether it is more than the difference between two surveys."""
    west, south, east, north = cut.bounds
    grid = np.mgrid[west:east:16j, south:north:16j].reshape(2, -1).T
    points = np.vstack([grid[shapely.intersects_xy(cut, grid)], shapely.get_coordinates(cut.point_on_surface())])
    return bool((overlay.thickness(points) < -_MOVED).any())


def _lines(
    places: Steeps, heights: Floats, levels: Levels, subjects: Sequence[str], kinds: Sequence[SlopeKind], least: float
) -> list[FallLine]:
    """The highest first. Each stands for the places on its face that lie within half a spacing to either side."""
    if not (heights > LOWEST).any():
        return []
    points, (behind, ahead) = places.points, places.beside(levels)
    uphill, spacing = places.across * np.where(ahead < behind, -1, 1)[:, None], section_spacing(heights)
    sorts = np.unique(
        [f"{kind} {subject}" for kind, subject in zip(kinds, subjects, strict=True)], return_inverse=True
    )[1]
    gradients = np.nan_to_num(np.abs(ahead - behind), nan=1.0).clip(least)
    tree, waiting, taken, links = KDTree(points), heights > LOWEST, list[int](), []
    nearest_line = np.full(len(points), -1)
    for index in np.lexsort((-gradients.round(2), -heights.round(1))).tolist():
        if not waiting[index]:
            continue
        # Benches make a slope longer than its flights.
        length = 1.5 * heights[index] / gradients[index] + _CELL
        near = np.array(tree.query_ball_point(points[index], np.hypot(length, spacing[index])))
        near = near[(uphill[near] @ uphill[index] > PARALLEL) & (sorts[near] == sorts[index])]
        aside = np.abs((points[near] - points[index]) @ left_of(uphill[index]))
        # A line that passes by a place which another stands for is on the same face.
        links += [(other, len(taken)) for other in set(nearest_line[near[aside < 2 * spacing[index]]].tolist()) - {-1}]
        own = near[aside < spacing[index]]
        waiting[own], nearest_line[own] = False, len(taken)
        taken.append(index)
    links = [(a, b) for a, b in links if uphill[taken[a]] @ uphill[taken[b]] > PARALLEL]
    faces = components(len(taken), np.array(links, dtype=np.int64).reshape(-1, 2))
    return [
        FallLine(
            origin=points[index],
            uphill=uphill[index],
            subject=subjects[index],
            kind=kinds[index],
            face=int(face),
            height=float(heights[index]),
            gradient=least,
        )
        for index, face in zip(taken, faces, strict=True)
    ]
