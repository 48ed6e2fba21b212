"""Where the piles of each footing might stand, with the ground there. It is looked up for many footings at once."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from calc.composite.layouts import Layout
from calc.piles.fitting import fitting_types
from calc.piles.lengths import Shafts
from calc.piles.settings import LevellingSettings, PileSettings, PileType
from calc.settlement.model import SettlementModel
from calc.structure.foundations import Foundation

_FOOTINGS_AT_ONCE = 128


class Positions(NamedTuple):
    """Of one type of pile under one footing."""

    pile: PileType
    layouts: Sequence[Layout]
    shafts: Shafts
    """At the points of each layout in turn, then at the footing's stations, then at its settlement points."""


def pile_positions(
    model: SettlementModel,
    settings: Mapping[int, PileSettings],
    levelling: LevellingSettings,
    others: Sequence[Foundation],
) -> Iterator[tuple[int, list[Positions]]]:
    """The index of each footing that has `settings`, and its positions for each type that fits."""
    indices = list(settings)
    for first in range(0, len(indices), _FOOTINGS_AT_ONCE):
        found: dict[int, list[Positions]] = {index: [] for index in indices[first : first + _FOOTINGS_AT_ONCE]}
        wanted = []
        for index in found:
            footing = model.footings[index]
            checked = np.concatenate([[station.point for station in footing.stations], footing.points.plan])
            for pile, layouts in fitting_types(footing.foundation, settings[index], levelling, others).items():
                wanted.append((index, pile, layouts, np.concatenate([*(each.points for each in layouts), checked])))
        ground, start = model.ground.profiles(np.concatenate([np.empty((0, 2)), *(row[-1] for row in wanted)])), 0
        for index, pile, layouts, points in wanted:
            heads = model.footings[index].foundation.base_at(points) - settings[index].bedding
            shafts = Shafts(ground.part(slice(start, start + len(points))), heads, pile.diameter)
            found[index].append(Positions(pile, layouts, shafts))
            start += len(points)
        yield from found.items()
