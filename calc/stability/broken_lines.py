"""The search among broken lines, by Spencer's method.

A trial is a line of a few nodes that rests on a bed: the floor of the section, or the top of a stronger layer. Where
the line would pass below its bed it follows it, so a weak seam, or the contact under a fill, is followed exactly
however thin or uneven it is. The starts are the worst circles, and wedges that slide on each bed.
"""

from dataclasses import dataclass, fields

import numpy as np

from calc.core.arrays import Floats, Ints
from calc.stability.circles import Arcs, CircleSearch
from calc.stability.ends import distinct
from calc.stability.methods import SEARCH_MARGIN, spencer
from calc.stability.profile import TOUCH, crossings
from calc.stability.single import line_slip
from calc.stability.slices import Flags, cut_slices, edge_shares
from calc.stability.slip import Slip, least

_SEGMENTS = 6
_SLICES, _FINE_SLICES = 20, 70
"""Of equal width. The nodes cut them again."""
_ABOVE_BED = 1e-4
_STEEPEST_ENTRY, _STEEPEST_EXIT = np.radians(80.0), np.radians(50.0)
_SHARPEST_BEND, _SHARPEST_HUMP = np.radians(70.0), np.radians(10.0)
"""Ground cannot slide round a sharper corner as one body, and Spencer's factor for it is too low."""
_CORNER = 0.15
"""Bends that are nearer than this share of a line's width make one corner."""
_WEDGES = np.radians([[50.0, 20.0], [62.0, 38.0]])
"""The angles of the back and front of the wedges that are tried first."""


@dataclass(eq=False)
class _Trials:
    """Lines, one to a column. Their nodes run from left to right."""

    x: Floats
    y: Floats
    left: Floats
    """The place of the first node along the ground."""
    right: Floats
    sense: Floats
    bed: Ints
    factor: Floats
    angle: Floats
    """Of the interslice forces."""

    def __getitem__(self, which: Ints) -> "_Trials":
        return _Trials(*(getattr(self, field.name)[..., which] for field in fields(self)))

    def __setitem__(self, which: Ints, other: "_Trials") -> None:
        for field in fields(self):
            getattr(self, field.name)[..., which] = getattr(other, field.name)


class LineSearch:
    """Moves the nodes of the worst starts one at a time, and then all together, while the factor falls."""

    def __init__(self, circles: CircleSearch) -> None:
        self.circles, self.profile, self.ends = circles, circles.profile, circles.ends
        profile = self.profile
        self.beds = np.array([bed + _ABOVE_BED for bed in profile.beds])
        # The beds are laid end to end, so that one interpolation serves trials on any of them.
        self._period = float(np.ptp(profile.x)) + 1.0
        self._bed_x = (profile.x + self._period * np.arange(len(self.beds))[:, None]).ravel()

    def critical(self, arcs: list[Arcs]) -> Slip | None:
        """The worst broken line, given the worst circles."""
        coarse = self._descend(self._starts(arcs), step=0.06, finest=0.004, slices=_SLICES)
        worst = self._worst(coarse, most=2, margin=1.05)
        fine = self._refined(self._halved(worst), step=0.012, slices=_SLICES)
        slip = self._worst_slip(fine, _SLICES)
        if slip is None or slip.factor > 1.005 * min(fine.factor.min(), coarse.factor.min()):
            # The coarse slices misled the search.
            again = self._refined(self._worst(coarse, most=3, margin=1.3), step=0.03, slices=_FINE_SLICES)
            fine = self._refined(self._halved(self._worst(again, most=1, margin=1)), step=0.008, slices=_FINE_SLICES)
            slip = least(slip, self._worst_slip(again, _FINE_SLICES), self._worst_slip(fine, _FINE_SLICES))
        return slip

    def _refined(self, trials: _Trials, *, step: float, slices: int) -> _Trials:
        """Trials that were solved in other slices, searched from where they are."""
        start = trials.factor, trials.angle
        self._solve(trials, slices=slices, warm=True)
        # One that is now just past a limit keeps its start, and gives way to any neighbour that is sound.
        lost = ~np.isfinite(trials.factor)
        trials.factor, trials.angle = (
            np.where(lost, 1.3 * start[0], trials.factor),
            np.where(lost, start[1], trials.angle),
        )
        return self._descend(trials, step=step, finest=step / 12, slices=slices)

    def _worst_slip(self, trials: _Trials, slices: int) -> Slip | None:
        return least(*(self._slip(trials, index, slices) for index in range(len(trials.factor))))

    def _starts(self, arcs: list[Arcs]) -> _Trials:
        # The chords of an arc lie above it, and may rise out of the ground or a seam, so deeper arcs are tried too.
        depths = np.array([[0.7], [0.85], [1.0], [1.1], [1.25], [1.5]])
        upper, lower = (np.tile(np.hstack([getattr(a, end) for a in arcs]), len(depths)) for end in ("upper", "lower"))
        angle = (depths * np.hstack([each.angle for each in arcs])).ravel()
        x, y, _ = self.circles.points(upper, lower, angle, np.linspace(0, 1, _SEGMENTS + 1))
        groups = [self._trials(x, y, upper, lower, bed) for bed in range(len(self.beds))]
        upper, lower = self.ends.pairs(8)
        groups += [self._wedges(upper, lower, bed) for bed in range(len(self.beds))]
        for group in groups:
            self._solve(group, slices=_SLICES, warm=False)
        best = [self._worst(group, most=3, margin=1.3) for group in groups]
        together = _Trials(*(np.concatenate([getattr(g, f.name) for g in best], axis=-1) for f in fields(_Trials)))
        return self._worst(together, most=6, margin=1.4)

    def _trials(self, x: Floats, y: Floats, upper: Floats, lower: Floats, bed: int) -> _Trials:
        left, right, count = np.minimum(upper, lower), np.maximum(upper, lower), len(upper)
        unsolved = np.full(count, np.inf), np.zeros(count)
        return _Trials(x.copy(), y.copy(), left, right, np.sign(upper - lower), np.full(count, bed), *unsolved)

    def _wedges(self, upper: Floats, lower: Floats, bed: int) -> _Trials:
        """Lines that go straight down from both ends to a bed, and along it."""
        back, front = np.repeat(np.tan(_WEDGES), len(upper), axis=0).T
        upper, lower = np.tile(upper, len(_WEDGES)), np.tile(lower, len(_WEDGES))
        (x1, y1), (x2, y2) = self.profile.on_ground(upper), self.profile.on_ground(lower)
        shares = np.linspace(0, 1, 33)[:, None]
        span, columns = np.abs(x2 - x1), np.arange(len(upper))
        levels = np.interp(x1 + shares * (x2 - x1), self.profile.x, self.beds[bed])

        def landing(gap: Floats) -> Floats:
            """The share of the span at which a falling line, `gap` above the bed, meets it."""
            after = np.maximum((gap <= 0).argmax(axis=0), 1)
            high, low = gap[after - 1, columns], gap[after, columns]
            share = (after - 1 + np.clip(high / np.maximum(high - low, 1e-9), 0, 1)) / (len(shares) - 1)
            return np.where((gap <= 0).any(axis=0), np.maximum(share, 0.03), 1.0)

        first = landing(y1 - back * span * shares - levels)
        last = 1 - landing(y2 - front * span * shares - levels[::-1])
        at = np.array([0 * first, first / 2, first, (first + last) / 2, last, (1 + last) / 2, 0 * first + 1])
        x = x1 + at * (x2 - x1)
        y = np.interp(x, self.profile.x, self.beds[bed])
        y[1], y[-2] = (y1 + y[2]) / 2, (y2 + y[-3]) / 2
        x, y = (np.where(x1 < x2, values, values[::-1]) for values in (x, y))
        return self._trials(x, y, upper, lower, bed)[np.flatnonzero(last - first > 0.05)]

    def _worst(self, trials: _Trials, *, most: int, margin: float) -> _Trials:
        depth = (np.interp(trials.x, self.profile.x, self.profile.ground) - trials.y).max(axis=0)
        return trials[distinct(trials.factor, trials.left, trials.right, np.abs(depth), most=most, margin=margin)]

    def _halved(self, trials: _Trials) -> _Trials:
        """The same lines with a node added in the middle of each segment."""
        x = np.repeat(trials.x, 2, axis=0)
        x = (x[1:] + x[:-1]) / 2
        if len(trials.factor):
            trials.x, trials.y = x, self._levels(trials, x)
        return trials

    def _descend(self, trials: _Trials, *, step: float, finest: float, slices: int) -> _Trials:
        steps = np.full(len(trials.factor), step)
        earlier = trials[np.arange(len(steps))]
        for _ in range(30):
            hopeful = trials.factor <= trials.factor.min(initial=np.inf) * (1.03 + 6 * steps)
            live = np.flatnonzero((steps > finest) & hopeful & np.isfinite(trials.factor))
            if not len(live):
                break
            now, columns = trials[live], np.arange(len(live))
            single = self._single_moves(now, steps[live])
            self._solve(single, slices=slices, warm=True)
            best_moves = single.factor.reshape(len(now.x), -1, len(live)).argmin(axis=1)
            moves = len(single.factor) // len(now.x) // len(live)
            chosen = (np.arange(len(now.x))[:, None] * moves + best_moves) * len(live) + columns
            joint = self._joint_moves(now, single, chosen, earlier[live])
            self._solve(joint, slices=slices, warm=True)
            earlier[live] = now
            for moved in (single, joint):
                best = moved[moved.factor.reshape(-1, len(live)).argmin(axis=0) * len(live) + columns]
                better = np.flatnonzero(best.factor < trials.factor[live])
                trials[live[better]] = best[better]
            steps[live] *= np.where(now.factor - trials.factor[live] > 0.05 * steps[live] * now.factor, 1.0, 0.5)
        return trials

    def _single_moves(self, now: _Trials, steps: Floats) -> _Trials:
        """For each node in turn, six moves: up, down, and both ways along each of its segments."""
        nodes, count = now.x.shape
        reach = steps * (now.right - now.left)
        moved = now[np.tile(np.arange(count), nodes * 6)]
        x, y = moved.x.reshape(nodes, nodes, 6, count), moved.y.reshape(nodes, nodes, 6, count)
        run, rise = np.diff(now.x, axis=0), np.diff(now.y, axis=0)
        share = np.minimum(reach / np.hypot(run, rise), 0.6)
        run, rise, inner = run * share, rise * share, np.arange(1, nodes - 1)
        still, lift = np.zeros_like(run[1:]), np.broadcast_to(reach / 3, run[1:].shape)
        x[inner, inner] += np.stack([still, still, run[1:], -run[1:], run[:-1], -run[:-1]], axis=1)
        y[inner, inner] += np.stack([lift, -lift, rise[1:], -rise[1:], rise[:-1], -rise[:-1]], axis=1)
        moved.x, moved.y = x.reshape(nodes, -1), y.reshape(nodes, -1)
        whole = 0.0, float(self.profile.along[-1])
        for name, node in (("left", 0), ("right", nodes - 1)):
            places = [self.ends.stepped(getattr(now, name), size * reach, whole)[::2] for size in (0.3, 1.0, 2.0)]
            ends = getattr(moved, name).reshape(nodes, 6, count)
            ends[node] = np.vstack(places)
            setattr(moved, name, ends.ravel())
        return moved

    def _joint_moves(self, now: _Trials, single: _Trials, chosen: Ints, earlier: _Trials) -> _Trials:
        """The moves that helped, made together at several sizes, with and without the move of the round before."""
        nodes, count = now.x.shape
        helped = single.factor[chosen] < now.factor
        sizes = np.array([[0.5, 1.0, 1.6, 0.5, 1.0, 0.5, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 1.0]])
        moved = now[np.tile(np.arange(count), sizes.shape[1])]
        own = np.arange(nodes)[:, None]
        changes = {
            "x": (single.x[own, chosen] - now.x) * helped,
            "y": (single.y[own, chosen] - now.y) * helped,
            "left": (single.left[chosen[0]] - now.left) * helped[0],
            "right": (single.right[chosen[-1]] - now.right) * helped[-1],
        }
        for name, change in changes.items():
            drift = getattr(now, name) - getattr(earlier, name)
            shifts = np.concatenate([size * change + again * drift for size, again in sizes.T], axis=-1)
            setattr(moved, name, getattr(moved, name) + shifts)
        return moved

    def _bed_levels(self, x: Floats, bed: Ints) -> Floats:
        return np.interp(x + self._period * bed, self._bed_x, self.beds.ravel())

    def _edges(self, trials: _Trials, slices: int) -> tuple[Floats, Floats]:
        """The points that cut the lines into slices: at equal distances, and at the nodes."""
        even = trials.x[0] + edge_shares(slices)[:, None] * (trials.x[-1] - trials.x[0])
        x = np.sort(np.vstack([even, trials.x[1:-1]]), axis=0)
        x[1:-1] += TOUCH * np.arange(len(x) - 2)[:, None] / len(x)
        return x, self._levels(trials, x)

    def _levels(self, trials: _Trials, x: Floats) -> Floats:
        """The level of each line from one end to the other. A segment with both ends on the bed follows it."""
        bed = self._bed_levels(x, trials.bed)
        aloft = self._between(x, trials.x, trials.y > self._bed_levels(trials.x, trials.bed) + TOUCH)
        y = np.where(aloft > 0, np.maximum(self._between(x, trials.x, trials.y), bed), bed)
        y[0], y[-1] = trials.y[0], trials.y[-1]
        return y

    def _between(self, x: Floats, known_x: Floats, known: Floats | Flags) -> Floats:
        """Linear interpolation down each column."""
        shift = self._period * np.arange(known_x.shape[1])
        return np.interp((x + shift).T, (known_x + shift).T.ravel(), known.T.ravel().astype(float)).T.copy()

    def _solve(self, trials: _Trials, *, slices: int, warm: bool) -> None:
        """Put the ends of the trials on the ground and their nodes no lower than the bed, and find their factors."""
        profile, section, ends = self.profile, self.profile.section, self.ends
        leftwards = trials.sense > 0
        upper = np.clip(np.where(leftwards, trials.right, trials.left), *ends.entry)
        lower = np.clip(np.where(leftwards, trials.left, trials.right), *ends.exit)
        trials.left, trials.right = np.where(leftwards, lower, upper), np.where(leftwards, upper, lower)
        trials.y = np.maximum(trials.y, self._bed_levels(trials.x, trials.bed))
        trials.x[0], trials.y[0] = profile.on_ground(trials.left)
        trials.x[-1], trials.y[-1] = profile.on_ground(trials.right)

        run = np.diff(trials.x, axis=0)
        tilt = np.arctan2(np.diff(trials.y, axis=0), run)
        bend = np.diff(tilt, axis=0)
        on_bed = trials.y[1:-1] <= self._bed_levels(trials.x[1:-1], trials.bed) + TOUCH
        possible = ends.allowed(upper, lower) & (run > 0.002 * np.abs(run.sum(axis=0))).all(axis=0)
        possible &= ((tilt * trials.sense <= _STEEPEST_ENTRY) & (tilt * trials.sense >= -_STEEPEST_EXIT)).all(axis=0)
        possible &= ((bend <= _SHARPEST_BEND) & ((bend >= -_SHARPEST_HUMP) | on_bed)).all(axis=0)
        # A corner is no less sharp for being cut by a short segment.
        near = trials.x[None, :-1] - trials.x[1:, None] < _CORNER * run.sum(axis=0)
        later = np.triu(np.ones((len(run), len(run)), dtype=bool), 1)[:, :, None]
        possible &= ~(near & later & (tilt[None] - tilt[:, None] > _SHARPEST_BEND)).any(axis=(0, 1))
        which = np.flatnonzero(possible)
        start = trials.factor, trials.angle
        trials.factor, trials.angle = np.full(len(upper), np.inf), np.zeros(len(upper))
        if not len(which):
            return

        x, y = self._edges(trials[which], slices)
        depths = np.interp(x[1:-1], profile.x, profile.ground) - y[1:-1]
        bends_x, bends_y = profile.ground_bends.T[:, :, None]
        under = bends_y - self._between(bends_x, x, y)
        under = np.where((bends_x > x[0]) & (bends_x < x[-1]), under, 0.0)
        depth = np.maximum(depths.max(axis=0), under.max(axis=0))
        buried = (depths.min(axis=0) > 0) & (under.min(axis=0) >= -TOUCH) & (depth >= section.least_depth)
        which, x, y, depth = which[buried], x[:, buried], y[:, buried], depth[buried]
        if len(which):
            cut = cut_slices(profile, x, y, sense=trials.sense[which], loaded=depth >= section.unloaded_depth)
            near = (start[0][which], start[1][which]) if warm else None
            trials.factor[which], trials.angle[which] = spencer(cut, start=near, margin=SEARCH_MARGIN)

    def _slip(self, trials: _Trials, index: int, slices: int) -> Slip | None:
        """A trial sliced in full, following every bend of its bed."""
        profile = self.profile
        edges_x, edges_y = (values[:, 0] for values in self._edges(trials[np.array([index])], slices))
        bed = self.beds[trials.bed[index]]
        x = np.union1d(edges_x, np.clip(profile.bends(bed)[:, 0], edges_x[0], edges_x[-1]))
        gap = np.interp(x, edges_x, edges_y) - np.interp(x, profile.x, bed)
        x = np.union1d(x, crossings(x, np.where(np.abs(gap) < 2 * _ABOVE_BED, 0.0, gap)))
        x = x[np.concatenate([[True], np.diff(x) > TOUCH])]
        y = np.interp(x, edges_x, edges_y)
        y[1:-1] = np.maximum(y, np.interp(x, profile.x, bed))[1:-1]
        turns = np.abs(np.diff(np.arctan2(np.diff(y), np.diff(x)))) > 1e-6
        points = np.column_stack([x, y])[np.concatenate([[True], turns, [True]])]
        return line_slip(profile, points, trials.sense[index])
