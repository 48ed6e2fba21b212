"""The exact choice of a few floor levels, where each floor can lie at some levels, and has a cost at each."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import coo_array

from calc.core.arrays import Floats


def choose_levels(costs: Sequence[Mapping[float, float]], most: int) -> list[float]:
    """A level for each floor, so that at most `most` levels are used and the total cost is least.

    If that many cannot serve every floor, the fewest that can are used. A floor may be barred from a level between
    two that it can take, so the nearest level is not always open to it, and this is solved as an integer programme.

    Args:
        costs: For each floor, its cost at each level that it can take. None is empty.
        most: The cap on the number of levels.
    """
    cheapest = [min(own, key=own.__getitem__) for own in costs]
    if len(set(cheapest)) <= most:
        return cheapest
    levels = sorted({level for own in costs for level in own})
    column = {level: index for index, level in enumerate(levels)}
    floor = np.array([index for index, own in enumerate(costs) for _ in own])
    level = np.array([column[each] for own in costs for each in own])
    cost = np.array([each for own in costs for each in own.values()])
    count, options = len(levels), np.arange(len(cost))

    served = coo_array((np.ones(len(cost)), (floor, level)), shape=(len(costs), count))
    fewest = round(_solve(np.ones(count), count, [LinearConstraint(served, lb=1)]).sum())

    # The variables: whether each level is used, and then whether each floor takes each of its levels.
    size = count + len(cost)
    takes_one = coo_array((np.ones(len(cost)), (floor, count + options)), shape=(len(costs), size))
    signs = np.repeat([1.0, -1.0], len(cost))
    if_used = coo_array((signs, (np.tile(options, 2), np.r_[count + options, level])), shape=(len(cost), size))
    constraints = [
        LinearConstraint(takes_one, lb=1, ub=1),
        LinearConstraint(if_used, ub=0),
        LinearConstraint(np.arange(size) < count, ub=max(most, fewest)),
    ]
    used = _solve(np.r_[np.zeros(count), cost], count, constraints) > 0.5
    return [min((each for each in own if used[column[each]]), key=own.__getitem__) for own in costs]


def _solve(costs: Floats, whole: int, constraints: list[LinearConstraint]) -> Floats:
    """The first `whole` variables, which are 0 or 1, at the least cost."""
    integrality = np.arange(len(costs)) < whole
    result = milp(
        costs, constraints=constraints, integrality=integrality, bounds=Bounds(0, 1), options={"mip_rel_gap": 0.0}
    )
    if not result.success:
        raise RuntimeError(f"the floor levels were not solved: {result.message}")
    return np.asarray(result.x[:whole])
