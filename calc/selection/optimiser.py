"""Levelling: one option for each footing, at the least cost that keeps every pair within its limit.

"If A settles at least t, then B settles at least t − limit" is an implication between two steps of two staircases.
A programme of such implications has whole-numbered corners, so the exact optimum needs next to no branching.
Pairs enter the programme only once they are broken, which keeps it to the parts of a site that need it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from calc.core.arrays import Floats, Ints
from calc.core.graphs import components
from calc.settlement.pairs import Pair, Place

_INFEASIBLE = 2
_EXCESS_WEIGHT = 1000.0
"""Where limits cannot be met, a millimetre over one counts as this many of the dearest option."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Choices:
    """What one footing may have. Each array has a row for each option."""

    cost: Floats
    shortfall: Floats
    """Zero if the option passes all the footing's own checks; otherwise greater the worse it fails."""
    settlement: Floats
    """(options, points), mm: what is compared with other footings."""
    kind: Floats
    """The type that it needs; zero for none."""

    @staticmethod
    def fixed(settlement: Floats) -> "Choices":
        """No choice: a footing that is not to be treated here."""
        return Choices(cost=np.zeros(1), shortfall=np.zeros(1), settlement=settlement, kind=np.zeros(1))


def level(choices: Sequence[Choices], pairs: Sequence[Pair], most_kinds: int | None = None) -> list[int] | None:
    """The row chosen for each footing; None if no set of `most_kinds` types gives every footing an option.

    Where nothing passes, each footing keeps to its least failing options, and the pairs exceed their limits least.
    """
    pairs = binding(choices, pairs)
    kinds = sorted({kind for each in choices for kind in each.kind.tolist()} - {0.0})
    found = []
    for allowed in combinations(kinds, min(most_kinds or len(kinds), len(kinds))):
        rows = [np.flatnonzero(np.isin(each.kind, (0.0, *allowed))) for each in choices]
        if all(map(len, rows)):
            rows = [r[c.shortfall[r] <= c.shortfall[r].min() + 1e-9] for c, r in zip(choices, rows, strict=True)]
            found.append(_cheapest(choices, rows, pairs))
    return min(found, key=lambda picks: score(choices, pairs, picks), default=None)


def binding(choices: Sequence[Choices], pairs: Sequence[Pair]) -> list[Pair]:
    """The pairs that join two footings whose settlements are known."""
    known = [bool(np.isfinite(each.settlement).all()) for each in choices]
    return [pair for pair in pairs if pair.first[0] != pair.second[0] and known[pair.first[0]] & known[pair.second[0]]]


def score(choices: Sequence[Choices], pairs: Sequence[Pair], picks: Sequence[int]) -> tuple[float, float, float]:
    """The summed shortfall, the summed excess of the pairs in mm, and the cost. A design passes with two zeros."""
    chosen = list(zip(choices, picks, strict=True))
    return (
        round(sum(float(each.shortfall[pick]) for each, pick in chosen), 9),
        round(sum(_excess(choices, pair, picks) for pair in pairs), 9),
        round(sum(float(each.cost[pick]) for each, pick in chosen), 6),
    )


def _excess(choices: Sequence[Choices], pair: Pair, picks: Sequence[int]) -> float:
    first, second = (choices[index].settlement[picks[index], point] for index, point in (pair.first, pair.second))
    return max(float(abs(first - second)) - pair.limit, 0.0)


def _cheapest(choices: Sequence[Choices], rows: Sequence[Ints], pairs: Sequence[Pair]) -> list[int]:
    picks = [int(r[each.cost[r].round(9).argmin()]) for each, r in zip(choices, rows, strict=True)]
    ends = np.array([(pair.first[0], pair.second[0]) for pair in pairs], dtype=np.int64).reshape(-1, 2)
    weight = _EXCESS_WEIGHT * max(1.0, *(float(each.cost.max()) for each in choices))
    active = np.zeros(len(pairs), dtype=bool)
    while broken := [at for at, pair in enumerate(pairs) if not active[at] and _excess(choices, pair, picks)]:
        active[broken] = True
        labels = components(len(choices), ends[active])[ends[:, 0]]
        for label in np.unique(labels[broken]):
            part = [pairs[at] for at in np.flatnonzero(active & (labels == label)).tolist()]
            solved = _Programme(choices, rows, part, None).solve() or _Programme(choices, rows, part, weight).solve()
            for index, pick in solved.items():
                picks[index] = pick
    return picks


class _Programme:
    """A 0-1 variable for each option, and for each point a staircase of "settles at least this much" variables."""

    def __init__(
        self, choices: Sequence[Choices], rows: Sequence[Ints], pairs: Sequence[Pair], excess_weight: float | None
    ) -> None:
        self._choices, self._rows = choices, rows
        self._costs: list[float] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []
        self._lower: list[float] = []
        self._upper: list[float] = []
        places = sorted({place for pair in pairs for place in (pair.first, pair.second)})
        self._options = {index: self._variables(choices[index].cost[rows[index]]) for index in dict(places)}
        stairs = {place: self._staircase(place) for place in places}
        for pair in pairs:
            for one, other in ((pair.first, pair.second), (pair.second, pair.first)):
                (lower, reaches), (upper, follows) = stairs[one], stairs[other]
                upper = upper + pair.limit
                steps = lower if excess_weight is None else np.union1d(lower, upper)
                matter = (steps > upper[0]) & (steps <= lower[-1])
                terms = [(reaches[np.searchsorted(lower, steps[matter])], 1.0)]
                terms.append((follows[np.searchsorted(upper, steps[matter])], -1.0))
                if excess_weight:
                    terms.append((self._variables(excess_weight * np.diff(steps, prepend=0.0)[matter]), -1.0))
                self._constrain(terms, -np.inf, 0.0)

    def solve(self) -> dict[int, int]:
        """The chosen row by footing; empty if there is none."""
        lines, columns, values = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_array((values, (lines, columns)), shape=(len(self._lower), len(self._costs)))
        whole = np.zeros(len(self._costs))
        whole[np.concatenate(list(self._options.values()))] = 1
        result = milp(
            self._costs,
            constraints=LinearConstraint(matrix.tocsr(), self._lower, self._upper),
            integrality=whole,
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0.0},
        )
        if result.status == _INFEASIBLE:
            return {}
        if not result.success:
            raise RuntimeError(f"levelling was not solved: {result.message}")
        return {index: int(self._rows[index][result.x[options].argmax()]) for index, options in self._options.items()}

    def _staircase(self, place: Place) -> tuple[Floats, Ints]:
        """The settlements in rising order, and a variable for each that falls from 1, with a last one that is 0."""
        index, point = place
        values = self._choices[index].settlement[self._rows[index], point]
        order = np.argsort(values, kind="stable")
        steps = self._variables(np.zeros(len(values) + 1))
        self._constrain([(steps[:-1], 1.0), (steps[1:], -1.0), (self._options[index][order], -1.0)], 0.0, 0.0)
        self._constrain([(steps[:1], 1.0)], 1.0, 1.0)
        self._constrain([(steps[-1:], 1.0)], 0.0, 0.0)
        return values[order], steps

    def _variables(self, costs: Floats) -> Ints:
        self._costs += costs.tolist()
        return np.arange(len(self._costs) - len(costs), len(self._costs))

    def _constrain(self, terms: Sequence[tuple[Ints, float]], lower: float, upper: float) -> None:
        """One constraint for each position in the arrays of variables."""
        count = len(terms[0][0])
        lines = len(self._lower) + np.arange(count)
        self._entries += [(lines, variables, np.full(count, factor)) for variables, factor in terms]
        self._lower += [lower] * count
        self._upper += [upper] * count
