"""The cheapest uniform piling that passes, against which levelling is measured.

Uniform means one diameter, one rule for the toes and one least replacement ratio for every footing that is sized.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from calc.core.arrays import Ints
from calc.piles.lengths import Reach
from calc.piles.option import Option
from calc.piles.settings import PileSettings
from calc.selection.optimiser import Choices, binding
from calc.settlement.pairs import Pair
from calc.structure.footings import LoadedFoundation

_RATIOS = np.arange(0.0, 0.5, 0.005)


class Offered(NamedTuple):
    """The rows of one footing. None is the footing without piles."""

    footing: LoadedFoundation
    settings: PileSettings
    rows: Sequence[Option | None]


def uniform_piling(tables: Mapping[int, Offered], choices: Sequence[Choices], pairs: Sequence[Pair]) -> list[int]:
    """The row of each footing; where no uniform piling passes, those of the one that comes nearest."""
    options = [row for table in tables.values() if not table.settings.given for row in table.rows if row]
    kinds = list(dict.fromkeys((option.pile.diameter, option.reach) for option in options))
    picks = np.zeros((len(choices), 1 + len(kinds) * len(_RATIOS)), dtype=np.int64)
    for index, table in tables.items():
        picks[index, 1:] = np.concatenate([np.empty(0), *_rows(table, kinds)])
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


def _rows(table: Offered, kinds: Sequence[tuple[float, Reach]]) -> Iterator[Ints]:
    """For each kind and each ratio, the sparsest layout that has it, or else the densest; −1 if the diameter won't do.

    Where the rule does not suit the ground, the piles go as deep as they can. Only fill is piled `through-fill`.
    """
    given = table.settings.diameter
    offered: dict[float, dict[Reach, list[tuple[float, int]]]] = {}
    deepest: dict[float, Option] = {}
    for number, row in enumerate(table.rows):
        if row:
            diameter = row.pile.diameter
            offered.setdefault(diameter, {}).setdefault(row.reach, []).append((row.m, number))
            if diameter not in deepest or row.depths[0] > deepest[diameter].depths[0]:
                deepest[diameter] = row
    no_fill = all(station.base <= station.column.original for station in table.footing.stations)
    for diameter, reach in kinds:
        if not offered or (reach.toe == "through-fill" and no_fill and table.rows[0] is None):
            yield np.zeros(len(_RATIOS), dtype=np.int64)
        elif rules := offered.get(given or diameter):
            ratios, numbers = np.array(sorted(rules.get(reach) or rules[deepest[given or diameter].reach])).T
            yield numbers[ratios[:-1].searchsorted(_RATIOS)].astype(np.int64)
        else:
            yield np.full(len(_RATIOS), -1)
