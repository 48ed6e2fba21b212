"""Where trial surfaces enter and leave the ground. Places are lengths along the ground line."""

from itertools import cycle

import numpy as np

from calc.core.arrays import Floats, Ints
from calc.stability.profile import TOUCH, Profile
from calc.stability.slices import Flags

SHORTEST_CHORD = 0.2
_MOST_CORNERS = 24
_UNDER_LOAD, _BESIDE_LOAD = np.array([1.2, 2.5, 5.0]), np.array([0.8, 1.6, 3.0, 6.0])
"""How far from the edge of a load, in m, small slides are tried."""


class Ends:
    """The limits of a search, and the places at which the factor may bend or jump."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        section = profile.section
        self.entry, self.exit = (
            (0.0, profile.along[-1]) if limits is None else self._between(*limits)
            for limits in (section.entry, section.exit)
        )
        self.corners = _corners(profile)
        exposed = profile.tops[1:] >= profile.ground - TOUCH
        inside = exposed[:, :-2] & exposed[:, 2:]
        outcrops = profile.along[1:-1][(exposed[:, 1:-1] & ~inside).any(axis=0)]
        self.breaks = np.union1d(self.corners, outcrops[:: len(outcrops) // _MOST_CORNERS + 1])
        """The corners of the ground, and the edges of outcrops."""
        edges = [edge for load in section.surcharges for edge in (load.start, load.end)]
        self.load_edges = np.interp(edges, profile.x, profile.along)
        self.marks = np.unique(np.concatenate([self.breaks, self.load_edges, self.entry, self.exit]))

    def _between(self, start: float, end: float) -> tuple[float, float]:
        """The stretch of ground between two distances, with any vertical step at either."""
        profile = self.profile
        near = profile.x[(profile.x > end) & (profile.x < end + 1e-3)]
        first, last = np.interp([start, max(near, default=end)], profile.x, profile.along)
        return float(first), float(last)

    def allowed(self, upper: Floats, lower: Floats) -> Flags:
        """Whether a surface may run from each `upper` place to the `lower` one."""
        (x1, y1), (x2, y2) = self.profile.on_ground(upper), self.profile.on_ground(lower)
        section = self.profile.section
        least_drop = -TOUCH if section.surcharges else TOUCH
        allowed = (y1 - y2 >= least_drop) & (np.hypot(x1 - x2, y1 - y2) >= SHORTEST_CHORD) & (np.abs(x1 - x2) > 0.01)
        if section.direction is not None:
            allowed &= (x2 < x1) == (section.direction == "left")
        return allowed

    def pairs(self, count: int) -> tuple[Floats, Floats]:
        """The upper and lower ends to try first: across the whole section, about each single face, and behind loads."""
        marks = self.marks[:: len(self.marks) // 20 + 1]
        uppers, lowers = (np.union1d(np.linspace(a, b, count), marks) for a, b in (self.entry, self.exit))
        pairs = [np.stack(np.meshgrid(uppers, lowers)).reshape(2, -1)]
        levels = self.profile.on_ground(self.breaks)[1]
        for reach in (1, 2, 3):
            for index in range(len(self.breaks) - reach):
                toe, crest = self.breaks[[index, index + reach]]
                height = levels[index + reach] - levels[index]
                if height < 0:
                    toe, crest = crest, toe
                gradients = np.abs(np.diff(levels) / np.diff(self.breaks))[[index, index + reach - 1]]
                if gradients.min() > 0.08:
                    behind = np.concatenate([crest + height * np.array([0.0, 0.15, 0.45, 1.0]), self.load_edges])
                    before = toe + np.array([(crest - toe) / 2, 0.0, -0.4 * height, -height])
                    pairs.append(np.stack(np.meshgrid(behind, before)).reshape(2, -1))
        for edge, inwards in zip(self.load_edges, cycle((1, -1))):
            under, beside = edge + inwards * _UNDER_LOAD, edge - inwards * _BESIDE_LOAD
            pairs.append(np.stack(np.meshgrid(under, beside)).reshape(2, -1))
        upper, lower = np.hstack(pairs)
        both = np.unique(np.clip(upper, *self.entry) + 1j * np.clip(lower, *self.exit))
        both = both[self.allowed(both.real, both.imag)]
        return both.real, both.imag

    def stepped(self, places: Floats, steps: Floats, limits: tuple[float, float]) -> Floats:
        """Each place a step back, unmoved, and a step on, as three rows. A step stops at a mark, such as a toe."""
        marks = self.marks
        near = 0.05 * steps
        before = marks[np.maximum(np.searchsorted(marks, places - near) - 1, 0)]
        after = marks[np.minimum(np.searchsorted(marks, places + near), len(marks) - 1)]
        return np.clip([np.maximum(places - steps, before), places, np.minimum(places + steps, after)], *limits)


def distinct(factors: Floats, upper: Floats, lower: Floats, depth: Floats, *, most: int, margin: float) -> Ints:
    """The indices of the worst trials that are unlike one another, with factors up to `margin` times the least."""
    left = factors.copy()
    chosen: list[int] = []
    while len(chosen) < most and np.isfinite(left).any():
        best = int(left.argmin())
        if left[best] > margin * factors.min():
            break
        chosen.append(best)
        reach = 0.2 * np.minimum(np.abs(upper - lower), abs(upper[best] - lower[best]))
        alike = (np.abs(upper - upper[best]) <= reach) & (np.abs(lower - lower[best]) <= reach)
        left[alike & (np.abs(depth - depth[best]) <= 0.25 * depth[best])] = np.inf
    return np.array(chosen, dtype=np.int64)


def _corners(profile: Profile) -> Floats:
    """The places at which the ground bends most, by Douglas and Peucker's rule, and its two ends."""
    x, y = profile.x, profile.ground
    tolerance = min(0.01 * np.ptp(y), 0.1) + TOUCH
    kept = [0, len(x) - 1]
    while len(kept) < _MOST_CORNERS:
        along = profile.along
        cosines = (np.diff(x[kept]) / np.hypot(np.diff(x[kept]), np.diff(y[kept])))[
            np.searchsorted(along[kept][1:-1], along)
        ]
        offsets = np.abs(y - np.interp(x, x[kept], y[kept])) * cosines
        if offsets.max() < tolerance:
            break
        kept = sorted([*kept, int(offsets.argmax())])
    return profile.along[kept]
