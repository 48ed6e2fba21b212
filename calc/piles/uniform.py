"""The cheapest uniform piling that passes, against which levelling is measured.

Uniform means one diameter, one rule for the toes and one least replacement ratio for every footing that is sized.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from calc.levelling import Choices, binding
from calc.mesh import Ints
from calc.piles.lengths import Reach
from calc.piles.options import Options
from calc.settlement.model import Pair

_RATIOS = np.arange(0.0, 0.5, 0.005)


def uniform_piling(tables: Mapping[int, Options], choices: Sequence[Choices], pairs: Sequence[Pair]) -> list[int]:
    """The row of each footing; where no uniform piling passes, those of the one that comes nearest."""
    options = [row for table in tables.values() if not table.settings.given for row in table.rows if row]
    kinds = list(dict.fromkeys((option.pile.diameter, option.reach) for option in options))
    picks = np.zeros((len(choices), 1 + len(kinds) * len(_RATIOS)), dtype=np.int64)
    for index, table in tables.items():
        picks[index, 1:] = np.concatenate([np.empty(0), *(_rows(table, *kind) for kind in kinds)])
    picks = picks[:, (picks >= 0).all(axis=0)]
    shortfall, cost = (
        np.sum([getattr(each, name)[rows] for each, rows in zip(choices, picks, strict=True)], axis=0)
        for name in ("shortfall", "cost")
    )
    excess = np.zeros(picks.shape[1])
    for pair in binding(choices, pairs):
        first, second = (choices[index].settlement[picks[index], point] for index, point in (pair.first, pair.second))
        excess += np.maximum(np.abs(first - second) - pair.limit, 0.0)
    return picks[:, np.lexsort((cost, excess, shortfall))[0]].tolist()


def _rows(table: Options, diameter: float, reach: Reach) -> Ints:
    """For each ratio, the sparsest layout that has it, or else the densest; −1 if the diameter will not do here.

    Where the rule does not suit the ground, the piles go as deep as they can. Only fill is piled `through-fill`.
    """
    piled = [(number, row) for number, row in enumerate(table.rows) if row]
    no_fill = all(station.base <= station.column.original for station in table.footing.stations)
    if not piled or (reach.toe == "through-fill" and no_fill and table.rows[0] is None):
        return np.zeros(len(_RATIOS), dtype=np.int64)
    if not table.settings.diameter:
        piled = [(number, row) for number, row in piled if row.pile.diameter == diameter]
    if not piled:
        return np.full(len(_RATIOS), -1)
    if not any(row.reach == reach for _, row in piled):
        reach = max((row for _, row in piled), key=lambda row: row.depths[0]).reach
    ratios, numbers = np.array(sorted((row.m, number) for number, row in piled if row.reach == reach)).T
    return numbers[np.minimum(np.searchsorted(ratios, _RATIOS), len(ratios) - 1)].astype(np.int64)
