"""Whether surfaces and points belong together, and the likely cause when they do not."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.core.errors import InputError
from calc.ground.surfaces import Level
from geometry.surfaces.tin import Tin

LEAST_OVERLAP = 0.1
"""Of the smaller surface's area."""
DATUM_GAP = 100.0
"""Surfaces are on different datums if they are typically this far apart and nowhere within half of it, m."""

_UNITS = {"millimetres": 0.001, "feet": 0.3048, "centimetres": 0.01}
_ZONE = 1e6
"""A Gauss–Krüger or UTM zone number stands before the easting, in the millions."""
_MAP_COORDINATE = 1e5
_SITE_SIZES = (2.0, 1e5)
_SAMPLES = 2000


@dataclass(frozen=True)
class _Slip:
    """A mistake that would have parted the one thing from the other."""

    swapped: bool
    unit: str
    """What one of them is really in; empty if both are in metres."""
    own_unit: bool
    """Whether that is the one which is moved."""
    zone: int = 0
    zone_axis: int = 0
    """Which of the other's coordinates is really the easting."""

    def undo(self, points: Floats) -> Floats:
        """Plan points of the one, among those of the other."""
        scale = _UNITS.get(self.unit, 1.0)
        points = points[:, ::-1] if self.swapped else points
        shift = self.zone * _ZONE * np.eye(2)[self.zone_axis]
        return points * scale + shift if self.own_unit else (points + shift) / scale

    def told(self, one: str, other: str) -> str:
        causes = ["easting and northing are swapped in one of them"] if self.swapped else []
        if self.unit:
            causes.append(f"the coordinates of {one if self.own_unit else other} are in {self.unit}")
        if self.zone:
            having, lacking = (other, one) if self.zone > 0 else (one, other)
            causes.append(f"the eastings of {having} carry the zone prefix {abs(self.zone)}, unlike those of {lacking}")
        return f"They would fit if {', and '.join(causes)}"


def check_pair(original: Tin | Level, finished: Tin | Level) -> None:
    """Refuse surfaces that barely overlap or lie on different datums. One may be far smaller than the other."""
    tins = [surface for surface in (original, finished) if isinstance(surface, Tin)]
    if any(not len(tin.faces) for tin in tins):
        raise InputError("A surface has no triangles", mend="Export it again with its faces", code="surface-empty")
    samples = [np.zeros((1, 2))]
    for tin in tins:
        corners = tin.vertices[tin.faces[:: len(tin.faces) // _SAMPLES + 1], :2]
        samples += [corners.mean(axis=1), corners.reshape(-1, 2)]
    if len(tins) == 2:
        _check_overlap(tins[0].boundary, tins[1].boundary)
        samples.append(shapely.get_coordinates(tins[0].boundary.intersection(tins[1].boundary).point_on_surface()))
    points = np.concatenate(samples)
    levels = np.array([original.levels(points), finished.levels(points)])
    _check_levels(*levels[:, np.isfinite(levels).all(axis=0)])


def why_off(points: Floats, tin: Tin) -> str:
    """A sentence, fit to be a mend, on why some of the plan points miss the surface. Empty if none does."""
    points = np.asarray(points, dtype=np.float64)[:, :2]
    off = points[np.isnan(tin.levels(points))]
    if not len(off):
        return ""
    if not len(tin.faces):
        return "The surface has no triangles"
    covered, missed = tin.boundary, shapely.multipoints(off)
    if shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(covered)))).covers(missed):
        return "They lie in a hole in the surface: fill the hole"
    distance = float(shapely.distance(shapely.points(off), covered).max())
    if distance > _size(covered) or len(off) == len(points):
        for slip in _slips(missed, covered):
            if np.isfinite(tin.levels(slip.undo(off))).mean() > 0.5:
                return slip.told("the points", "the surface")
    if distance <= _size(covered):
        return f"They lie up to {distance:,.3f} m beyond the edge of the surface: extend it, or check their coordinates"
    return _unexplained(missed, covered, "the points", "the surface")


def _check_overlap(original: BaseGeometry, finished: BaseGeometry) -> None:
    share = _overlap(original, finished)
    if share >= LEAST_OVERLAP:
        return
    names = "the finished surface", "the original surface"
    fits = (
        slip.told(*names)
        for slip in _slips(finished, original)
        if _overlap(original, shapely.make_valid(shapely.transform(finished, slip.undo))) > 0.5
    )
    extent = f"overlap by only {share:.1%} of the smaller" if share else "do not overlap"
    raise InputError(
        f"The original and finished surfaces {extent}",
        mend=next(fits, _unexplained(finished, original, *names)),
        code="surfaces-apart",
    )


def _check_levels(original: Floats, finished: Floats) -> None:
    if not _apart(finished - original):
        return
    gap = float(np.median(finished - original))
    problem = (
        f"The finished ground, at about {np.median(finished):,.1f}, is {abs(gap):,.0f} m "
        f"{'above' if gap > 0 else 'below'} the original, at about {np.median(original):,.1f}"
    )
    mend = "They seem to be on different datums: give both as levels above the same one, not above a building's ±0.000"
    for (unit, scale), (name, own, other) in product(
        _UNITS.items(), (("finished", finished, original), ("original", original, finished))
    ):
        if abs(np.median(own * scale - other)) < min(DATUM_GAP / 2, 0.2 * abs(np.median(other))):
            mend = f"They would fit if the levels of the {name} ground are in {unit}; if not, their datums differ"
            break
    raise InputError(problem, mend=mend, code="surfaces-apart")


def _apart(gaps: Floats) -> bool:
    return bool(len(gaps) and abs(np.median(gaps)) > DATUM_GAP and max(gaps.min(), -gaps.max()) > DATUM_GAP / 2)


def _overlap(first: BaseGeometry, second: BaseGeometry) -> float:
    return first.intersection(second).area / min(first.area, second.area)


def _size(shape: BaseGeometry) -> float:
    west, south, east, north = shape.bounds
    return float(np.hypot(east - west, north - south))


def _centre(shape: BaseGeometry) -> Floats:
    return np.reshape(shape.bounds, (2, 2)).mean(axis=0)


def _slips(one: BaseGeometry, other: BaseGeometry) -> Iterator[_Slip]:
    """Every mistake that leaves both the size of a site, the simplest first."""
    slips = []
    for swapped, (unit, own_unit) in product((False, True), [("", True), *product(_UNITS, (True, False))]):
        scale, scaled = _UNITS.get(unit, 1.0), one if own_unit else other
        if unit and _size(scaled) and not _SITE_SIZES[0] <= _size(scaled) * scale <= _SITE_SIZES[1]:
            continue
        own = _centre(one)[:: -1 if swapped else 1] * (scale if own_unit else 1)
        target = _centre(other) * (1 if own_unit else scale)
        slips.append(_Slip(swapped, unit, own_unit))
        for axis in (0, 1):
            zone = round((target[axis] - own[axis]) / _ZONE)
            if 0 < abs(zone) <= 120 and _MAP_COORDINATE < min(own[axis], target[axis]) < _ZONE:
                slips.append(_Slip(swapped, unit, own_unit, zone, axis))
    yield from sorted(slips[1:], key=lambda slip: slip.swapped + bool(slip.unit) + bool(slip.zone))


def _unexplained(one: BaseGeometry, other: BaseGeometry, name: str, other_name: str) -> str:
    first, second = _centre(one), _centre(other)
    places = (
        f"The middle of {name} is at E {first[0]:,.0f}, N {first[1]:,.0f}, "
        f"and that of {other_name} at E {second[0]:,.0f}, N {second[1]:,.0f}"
    )
    local = [bool(np.abs(centre).max() < _MAP_COORDINATE) for centre in (first, second)]
    if local[0] != local[1]:
        return f"{places}. The coordinates of {name if local[0] else other_name} seem to be local: put both on the map"
    return f"{places}. Check that both are of this site, and on the same coordinate system"
