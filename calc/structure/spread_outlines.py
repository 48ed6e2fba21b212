"""Outlines grown by mitred margins: which of them overlap, and what they cover together."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from calc.core.arrays import Floats
from calc.plan import outlines
from calc.structure.foundations import Foundation

_LEAST_OVERLAP = 1e-6
"""m²."""
_FURTHEST = math.hypot(outlines.MITRE_LIMIT, 1)
"""No corner of a mitre that is cut off lies more margins than this from the outline."""
_MOST_BOXES = 500
"""The table in `_union_area` grows as the square of their number."""


class _Box(NamedTuple):
    """A rectangle, by its bounds along axes that are turned by `rotation`."""

    rotation: float
    left: float
    bottom: float
    right: float
    top: float


class GrowingOutlines:
    """Those of some foundations, by index. Parallel rectangles, which most are, need arithmetic alone."""

    def __init__(self, foundations: Sequence[Foundation]) -> None:
        self._foundations = foundations
        self._outlines = [foundation.outline for foundation in foundations]
        self._near: dict[int, tuple[float, list[float], list[int]]] = {}
        self._grown = lru_cache(maxsize=4096)(lambda index, margin: outlines.offset(foundations[index].outline, margin))

    def near(self, index: int, margins: float) -> list[int]:
        """Every other outline that one may meet while their two margins add up to no more than `margins`."""
        if index not in self._near or self._near[index][0] < margins:
            reach = 1.5 * margins
            found = self._tree.query(self._outlines[index], "dwithin", _FURTHEST * reach).tolist()
            gaps = sorted((self._gap(index, other), other) for other in found if other != index)
            self._near[index] = reach, [gap for gap, _ in gaps], [other for _, other in gaps]
        _, least, others = self._near[index]
        return others[: bisect_right(least, margins)]

    def overlap(self, first: int, margin: float, second: int, other_margin: float) -> bool:
        """Whether two share an area, each grown by its margin."""
        a, b = self._boxes[first], self._boxes[second]
        if a and b and a.rotation == b.rotation:
            along = min(a.right + margin, b.right + other_margin) - max(a.left - margin, b.left - other_margin)
            across = min(a.top + margin, b.top + other_margin) - max(a.bottom - margin, b.bottom - other_margin)
            return along > 0 and along * across > _LEAST_OVERLAP
        own, theirs = self._grown(first, margin), self._grown(second, other_margin)
        return bool(own.intersects(theirs) and own.intersection(theirs).area > _LEAST_OVERLAP)

    def area(self, margins: Mapping[int, float]) -> float:
        """Of the union of some, each grown by its margin."""
        boxes = [box for index in margins if (box := self._boxes[index])]
        if len(boxes) == len(margins) <= _MOST_BOXES and len({box.rotation for box in boxes}) == 1:
            grown = zip(boxes, margins.values(), strict=True)
            return _union_area(np.array([(b.left - m, b.right + m, b.bottom - m, b.top + m) for b, m in grown]))
        return float(shapely.union_all([self._grown(index, margin) for index, margin in margins.items()]).area)

    def _gap(self, first: int, second: int) -> float:
        """The least sum of margins at which two may meet."""
        a, b = self._boxes[first], self._boxes[second]
        if a and b and a.rotation == b.rotation:
            return max(a.left - b.right, b.left - a.right, a.bottom - b.top, b.bottom - a.top)
        return float(self._outlines[first].distance(self._outlines[second])) / _FURTHEST

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self._outlines)

    @cached_property
    def _boxes(self) -> list[_Box | None]:
        return [_box(foundation, self._foundations[0].centre) for foundation in self._foundations]


def _box(foundation: Foundation, origin: tuple[float, float]) -> _Box | None:
    """None unless the outline is a rectangle to within the rounding of map coordinates."""
    rotation = round(foundation.extent.rotation, 7) % 90
    corners = shapely.get_coordinates(foundation.outline) - origin
    if len(corners) != 5:
        return None
    east, north = outlines.direction(rotation)
    along, across = (corners @ ((east, -north), (north, east))).T.tolist()
    box = _Box(round(rotation, 7), min(along), min(across), max(along), max(across))
    return box if (box.right - box.left) * (box.top - box.bottom) - foundation.area < _LEAST_OVERLAP / 10 else None


def _union_area(boxes: Floats) -> float:
    """Of rows of left, right, bottom and top. Their sides cut the plane into cells, each covered or not."""
    x, y = np.sort(boxes[:, :2], axis=None), np.sort(boxes[:, 2:], axis=None)
    steps = np.zeros((len(x), len(y)), dtype=np.int64)
    corners = x.searchsorted(boxes[:, :2, None]), y.searchsorted(boxes[:, None, 2:])
    np.add.at(steps, corners, ((1, -1), (-1, 1)))
    covered = steps.cumsum(axis=0).cumsum(axis=1)[:-1, :-1] > 0
    return float((x[1:] - x[:-1]) @ covered @ (y[1:] - y[:-1]))
