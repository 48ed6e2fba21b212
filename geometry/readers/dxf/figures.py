"""The figures that a plan's lines close by meeting end to end, before any crossing is looked at."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from calc.core.arrays import Floats, Ints
from calc.core.graphs import components
from geometry.readers.dxf.joining import GAP
from geometry.readers.dxf.strokes import Stroke


@dataclass(frozen=True, eq=False)
class Figures:
    """Lengths are metres."""

    hulls: np.ndarray
    """The convex hull of each figure."""
    lengths: Floats
    widths: Floats
    """Of the least rectangle round each."""
    owners: Ints
    """For each stroke its figure, or -1."""


def find_figures(strokes: Sequence[Stroke]) -> Figures:
    """A closed stroke is a figure, and so are open ones of which each end meets another's."""
    closed = np.array([stroke.closed for stroke in strokes])
    loose = np.flatnonzero(~closed)
    ends = np.array([strokes[index].points[[0, -1], :2] for index in loose.tolist()]).reshape(-1, 2)
    meetings = KDTree(ends).query_pairs(GAP, output_type="ndarray")
    linked = np.ones(len(loose), dtype=bool)
    # Each round drops one more link of the chains that lead nowhere.
    for _ in range(4):
        linked &= (np.bincount(meetings.ravel(), minlength=len(ends)).reshape(-1, 2) > 0).all(axis=1)
        meetings = meetings[linked[meetings // 2].all(axis=1)]
    closed[loose[linked]] = True
    owners = np.full(len(strokes), -1)
    owners[closed] = np.unique(components(len(strokes), loose[meetings // 2])[closed], return_inverse=True)[1]
    members = np.flatnonzero(closed)[np.argsort(owners[closed], kind="stable")]
    if not len(members):
        return Figures(np.empty(0, dtype=object), np.empty(0), np.empty(0), owners)
    hulls = shapely.convex_hull(shapely.multilinestrings([strokes[i].line for i in members], indices=owners[members]))
    with np.errstate(all="ignore"):  # GEOS divides by the length of a side, which may be all but zero.
        boxes = shapely.oriented_envelope(hulls)
    half, area = shapely.length(boxes) / 4, shapely.area(boxes)
    spread = np.sqrt(np.maximum(half**2 - area, 0))
    return Figures(hulls, half + spread, half - spread, owners)
