"""The search among circles.

A trial is the arc between two places on the ground that subtends twice a given angle. The factor bends or jumps where
an arc passes a toe or touches a stronger layer. So the ends stop at toes, and the arcs that touch each layer are
worked out exactly and tried as well: a grid of centres and radii would step over both.
"""

from dataclasses import dataclass, replace

import numpy as np

from calc.core.arrays import Floats, Ints
from calc.stability.ends import Ends, distinct
from calc.stability.methods import SEARCH_MARGIN, bishop, spencer
from calc.stability.profile import TOUCH, Profile
from calc.stability.single import circle_slip
from calc.stability.slices import cut_slices, edge_shares
from calc.stability.slip import Method, Slip, least

_SLICES, _FINE_SLICES = 18, 90
_AGREEMENT = 0.005
"""An arc whose factor changes by this share when it is sliced in full is searched again in fine slices."""
_FLATTEST = np.radians(1.0)
_PROPORTIONS = (1.0, 1.0), (0.6, 1.5), (1.0, 1.0), (1.5, 0.6)
"""The steps of the two ends, round by round. They vary, so that the search can follow a slanting valley."""
_BATCH = 500
"""Arcs sliced together: few enough for their arrays to stay in the processor's cache."""
_MOST_TOUCHES = 30_000
"""Likewise, the pairs of a chord and a segment that are worked out together."""


@dataclass(frozen=True, eq=False)
class Arcs:
    """Trial arcs, by their ends along the ground and half the angle that they subtend."""

    upper: Floats
    lower: Floats
    angle: Floats
    factor: Floats

    def __getitem__(self, which: Ints | slice) -> "Arcs":
        return Arcs(self.upper[which], self.lower[which], self.angle[which], self.factor[which])


class CircleSearch:
    """A coarse trial of the whole section, and then a pattern search from each of the worst unlike arcs."""

    def __init__(self, profile: Profile, method: Method) -> None:
        self.profile, self.method = profile, method
        self.ends = Ends(profile)
        self.tried = 0
        section = profile.section
        depths = [section.least_depth, section.unloaded_depth if section.surcharges else 0.0]
        lines = [profile.ground_bends - (0, depth) if depth else None for depth in depths]
        # A heavy load on a coarse slice that crosses two soils moves the minimum, even where the factors agree.
        self._has_footings = len(section.layers) > 1 and any(load.level is not None for load in section.surcharges)
        self._has_depth = [line is not None for line in lines]
        self._lines = _Lines([*(profile.bends(bed) for bed in profile.beds), *(n for n in lines if n is not None)])

    def critical(self, arcs: Arcs) -> Slip | None:
        """The worst of `arcs`, once each is sliced in full."""
        slips: list[Slip] = []
        for index in np.argsort(arcs.factor):
            if slips and arcs.factor[index] > 1.02 * min(slip.factor for slip in slips):
                break
            arc = arcs[index : index + 1]
            slip = self._slip(arc)
            misled = slip is None or abs(slip.factor - arc.factor[0]) > _AGREEMENT * slip.factor
            if misled or (not slips and self._has_footings):
                slip = least(slip, self._searched_again(arc))
            slips += [] if slip is None else [slip]
        return least(*slips)

    def _slip(self, arc: Arcs) -> Slip | None:
        x, _, circle = self.points(arc.upper, arc.lower, arc.angle, np.array([0.0, 1.0]))
        centre_x, centre_y, radius = (value.item() for value in circle)
        sense = 1.0 if arc.upper[0] > arc.lower[0] else -1.0
        return circle_slip(self.profile, (centre_x, centre_y, radius), (x[0, 0], x[1, 0]), self.method, sense)

    def _searched_again(self, arc: Arcs) -> Slip | None:
        """The worst slip near an arc whose coarse slices misled the search."""
        unsolved = Arcs(arc.upper.copy(), arc.lower.copy(), arc.angle.copy(), np.array([np.inf]))
        found = self._descend(unsolved, first_step=0.03, slices=_FINE_SLICES)
        if len(found.factor) and (slip := self._slip(found)):
            return slip
        flattest = self._angles(arc.upper, arc.lower)[0]
        flatter = (replace(arc, angle=np.maximum(share * arc.angle, flattest)) for share in (0.99, 0.96, 0.9, 0.8))
        return least(*map(self._slip, flatter))

    def worst_arcs(self) -> Arcs:
        """The local minima of the factor."""
        upper, lower = self.ends.pairs(11)
        flattest, deepest, loaded, touching = self._angles(upper, lower)
        spread = flattest + np.array([[0.0], [0.25], [0.5], [0.75], [0.97]]) * (deepest - flattest)
        angles = np.vstack([spread, touching])
        row, pair = np.nonzero((angles >= flattest) & (angles <= deepest))
        upper, lower, angle = upper[pair], lower[pair], angles[row, pair]
        factor = self.factors(upper, lower, angle, loaded[pair])
        starts = distinct(factor, upper, lower, angle, most=8, margin=1.35)
        return self._descend(Arcs(upper, lower, angle, factor)[starts], first_step=0.12, slices=_SLICES)

    def _descend(self, arcs: Arcs, *, first_step: float, slices: int) -> Arcs:
        """Move each arc to the worst of its neighbours, and look closer when it is worse than them all."""
        upper, lower, angle, factor = arcs.upper, arcs.lower, arcs.angle, arcs.factor
        step = np.full(len(upper), first_step)
        for round_ in range(40):
            # An arc is given up when even a generous gain at its present step would not make it the worst.
            live = np.flatnonzero((step > 0.003) & (factor <= factor.min(initial=np.inf) * (1.01 + 3 * step)))
            if not len(live):
                break
            reach = step[live] * np.abs(upper - lower)[live]
            at_upper, at_lower = _PROPORTIONS[round_ % len(_PROPORTIONS)]
            uppers = np.repeat(self.ends.stepped(upper[live], at_upper * reach, self.ends.entry), 3, axis=0).ravel()
            lowers = np.tile(self.ends.stepped(lower[live], at_lower * reach, self.ends.exit), (3, 1)).ravel()
            flattest, deepest, loaded, touching = self._angles(uppers, lowers)
            now, turn = np.tile(angle[live], 9), np.tile(step[live], 9)
            nearest = touching[np.abs(touching - now).argmin(axis=0), np.arange(len(now))]
            angles = np.array([now, now * (1 - 1.5 * turn), now * (1 + 1.5 * turn), nearest])
            # An arc that dips into a layer by less than its slices can show is taken as touching it, unless it
            # would then be too shallow to take the loads.
            for touch in touching[: len(self.profile.beds)]:
                dips = (angles > touch) & (angles < touch * (1 + 4 / slices**2))
                angles = np.where(dips, np.where(angles >= loaded, np.maximum(touch, loaded), touch), angles)
            angles = np.minimum(np.maximum(angles, flattest), deepest)
            possible = np.tile((flattest <= deepest) & self.ends.allowed(uppers, lowers), (4, 1))
            pair = np.nonzero(possible)[1]
            found = np.full(angles.shape, np.inf)
            found[possible] = self.factors(uppers[pair], lowers[pair], angles[possible], loaded[pair], slices)
            best = found.reshape(36, -1).argmin(axis=0) * len(live) + np.arange(len(live))
            step[live] *= np.where(found.flat[best] < (1 - 0.01 * step[live]) * factor[live], 1.0, 0.45)
            worse = found.flat[best] < factor[live]
            moved, best = live[worse], best[worse]
            upper[moved], lower[moved] = uppers[best % len(now)], lowers[best % len(now)]
            angle[moved], factor[moved] = angles.flat[best], found.flat[best]
        kept = distinct(factor, upper, lower, angle, most=8, margin=np.inf if factor.all() else 1.0)
        return arcs[kept]

    def points(
        self, upper: Floats, lower: Floats, angle: Floats, shares: Floats
    ) -> tuple[Floats, Floats, tuple[Floats, Floats, Floats]]:
        """The points at these shares of each arc, from left to right, and its centre and radius."""
        chord = _Chords(self.profile, upper, lower)
        radius, offset = chord.half / np.sin(angle), chord.half / np.tan(angle)
        centre_x, centre_y = chord.x - offset * chord.sin, chord.y + offset * chord.cos
        # Turning by a complex product is far quicker than a sine and a cosine for each point.
        sizes, size = np.unique(np.diff(shares).round(14), return_inverse=True)
        turns = np.vstack([radius * np.exp(1j * (chord.tilt - angle)), np.exp(2j * sizes[:, None] * angle)[size]])
        np.cumprod(turns, axis=0, out=turns)
        return centre_x + turns.imag, centre_y - turns.real, (centre_x, centre_y, radius)

    def factors(
        self, upper: Floats, lower: Floats, angle: Floats, loaded_from: Floats, slices: int = _SLICES
    ) -> Floats:
        """The factor of each arc. It takes the surcharges if its angle is at least `loaded_from`."""
        self.tried += len(upper)
        factors = np.empty(len(upper))
        for start in range(0, len(upper), _BATCH):
            part = slice(start, start + _BATCH)
            x, y, (_, level, radius) = self.points(upper[part], lower[part], angle[part], edge_shares(slices))
            sense, loaded = np.sign(upper[part] - lower[part]), angle[part] >= loaded_from[part]
            cut = cut_slices(self.profile, x, y, sense=sense, loaded=loaded)
            if self.method == "bishop":
                factors[part] = bishop(cut, centre_level=level, radius=radius)
            else:
                factors[part] = spencer(cut, margin=SEARCH_MARGIN)[0]
        return factors

    def _angles(self, upper: Floats, lower: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """For each pair of ends: the least and greatest angles, the least that is loaded, and the touching ones."""
        most = max(_MOST_TOUCHES // (len(self._lines.start) + len(self.profile.ground_bends)), 1)
        if len(upper) > most:
            parts = [self._angles(upper[at : at + most], lower[at : at + most]) for at in range(0, len(upper), most)]
            flattest, deepest, loaded, touching = (np.hstack(values) for values in zip(*parts, strict=True))
            return flattest, deepest, loaded, touching
        chord = _Chords(self.profile, upper, lower)
        with np.errstate(all="ignore"):
            under_ground = np.nan_to_num(chord.angle_through(self.profile.ground_bends), nan=0.0).max(axis=0)
            touching = self._lines.touching(chord)
        flattest = np.maximum(under_ground, _FLATTEST)
        deepest = np.minimum(touching[0], np.pi / 2 - np.abs(chord.tilt) - 1e-3)
        if self._has_depth[0]:
            flattest = np.maximum(flattest, touching[len(self.profile.beds)])
        return flattest, deepest, touching[-1] if self._has_depth[1] else np.zeros_like(upper), touching


class _Chords:
    """The straight lines between pairs of places on the ground."""

    def __init__(self, profile: Profile, upper: Floats, lower: Floats) -> None:
        self.left, left_y = profile.on_ground(np.minimum(upper, lower))
        self.right, right_y = profile.on_ground(np.maximum(upper, lower))
        self.x, self.y = (self.left + self.right) / 2, (left_y + right_y) / 2
        self.half = np.hypot(self.right - self.left, right_y - left_y) / 2
        self.tilt = np.arctan2(right_y - left_y, self.right - self.left)
        self.sin, self.cos = np.sin(self.tilt), np.cos(self.tilt)

    def angle_through(self, points: Floats) -> Floats:
        """(points, chords): the angle of the arc through each point. 0 above the chord, NaN beyond its ends."""
        x, y = points[:, :1] - self.x, points[:, 1:] - self.y
        below = np.maximum(x * self.sin - y * self.cos, 0.0)
        angle = np.where(below > 0, np.arctan2(2 * below * self.half, self.half**2 - x * x - y * y), 0.0)
        return np.where((points[:, :1] > self.left + TOUCH) & (points[:, :1] < self.right - TOUCH), angle, np.nan)


class _Lines:
    """Broken lines that an arc may touch from above."""

    def __init__(self, lines: list[Floats]) -> None:
        self.firsts = np.cumsum([0, *(len(line) - 1 for line in lines[:-1])])
        self.start, self.end = np.vstack([line[:-1] for line in lines]), np.vstack([line[1:] for line in lines])
        run = self.end - self.start
        self.cos, self.sin = (run / np.hypot(*run.T)[:, None]).T[:, :, None]

    def touching(self, chord: _Chords) -> Floats:
        """(lines, chords): the angle at which the arc of each chord first touches each line, or else π."""
        height = (chord.y - self.start[:, 1:]) * self.cos - (chord.x - self.start[:, :1]) * self.sin
        parallel = self.cos * chord.cos + self.sin * chord.sin
        # The centre lies `offset` above the chord, and as far from the segment as from the ends of the chord.
        clear = height**2 - chord.half**2 * (1 - parallel**2)
        root = np.sqrt(np.where(clear > -1e-9, np.maximum(clear, 0.0), np.nan))
        offset = (chord.half**2 - height**2) / (height * parallel + root)
        at = chord.x - offset * chord.sin + np.hypot(chord.half, offset) * self.sin
        first, last = np.maximum(self.start[:, :1], chord.left), np.minimum(self.end[:, :1], chord.right)
        # An arc that ends where a line crops out touches it there, and the root is then good only to this.
        within = (at >= first - 1e-3) & (at <= last + 1e-3) & (last > first + TOUCH) & (height > 0)
        tangent = np.where(within, np.arctan2(chord.half, offset), np.pi)
        return np.minimum.reduceat(np.fmin(tangent, chord.angle_through(self.start)), self.firsts)
