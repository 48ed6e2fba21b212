"""One floor under all the cushions of a building."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely import Polygon, affinity

from calc.cushions.design import Cushion
from calc.cushions.plan import rounded_up
from calc.pits.floors import OVERLAP, Floor
from calc.pits.joining import exposed
from calc.plan import outlines
from calc.structure import buildings

_SQUARED_UP = 1.1
"""The floor is a rectangle if that is at most this many times the area of the convex hull."""


def building_floors(cushions: Sequence[Cushion]) -> Iterator[Floor]:
    """The floor of each building's pit. It lies at the highest of its cushions' floors, and deeper ones are dug in it.

    It is filled up to the base level that most of the footing area over that floor has, and dug as that footing's is.
    """
    asked = {cushion.foundation: cushion for cushion in cushions if cushion.settings.pit == "building"}
    for foundations in buildings.level_based(list(asked)):
        members = [asked[foundation] for foundation in foundations]
        floors = exposed([floor for cushion in members for floor in cushion.floors])
        highest = max(floor.level for floor in floors)
        level = [floor for floor in floors if floor.level > highest - 1e-6]
        areas, shares = {f.mark: f.area for f in foundations}, defaultdict[float, float](float)
        for floor in level:
            shares[round(floor.digging.base, 3)] += areas[floor.digging.mark]
        first = max(level, key=lambda floor: (round(shares[round(floor.digging.base, 3)], 3), floor.digging.base))
        layers = tuple(dict.fromkeys(layer for cushion in members for layer in cushion.floors[0].digging.layers))
        floor = replace(first.digging, layers=layers).floor(_bottom(members), first.level)
        yield replace(floor, whole_building=True)


def _bottom(cushions: Sequence[Cushion]) -> Polygon:
    """The convex hull of the cushions' bottoms, squared up to the building's grid where that adds little."""
    hull = shapely.GeometryCollection([cushion.bottom for cushion in cushions]).convex_hull
    hull = outlines.offset(hull, OVERLAP)
    turn = buildings.grid_rotation([cushion.foundation for cushion in cushions]) or 0.0
    pivot, step = hull.centroid, max(cushion.settings.round_to for cushion in cushions)
    west, south, east, north = affinity.rotate(hull, -turn, origin=pivot).bounds
    length, width = rounded_up(east - west, step), rounded_up(north - south, step)
    if length * width > _SQUARED_UP * hull.area:
        return outlines.polygons(hull)[0]
    box = outlines.rectangle(centre=((west + east) / 2, (south + north) / 2), length=length, width=width, rotation=0)
    return affinity.rotate(box, turn, origin=pivot)
