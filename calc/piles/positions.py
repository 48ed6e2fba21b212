"""Where the piles of each footing might stand, with the ground there. It is looked up for many footings at once."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from calc.composite.candidates import Job, Offer
from calc.composite.layouts import Layout
from calc.core.errors import InputError
from calc.piles.fitting import fitting_types
from calc.piles.lengths import Shafts
from calc.piles.settings import PileType

_FOOTINGS_AT_ONCE = 128


class Positions(NamedTuple):
    """Of one type of pile under one footing."""

    pile: PileType
    layouts: Sequence[Layout]
    shafts: Shafts
    """At the points of each layout in turn, then at the footing's stations, then at its settlement points."""


def pile_positions(job: Job, offers: Sequence[Offer]) -> Iterator[list[Positions] | InputError]:
    """For each offer, its positions for each type that fits; or the refusal of a given layout that does not."""
    for first in range(0, len(offers), _FOOTINGS_AT_ONCE):
        found: list[list[Positions] | InputError] = []
        wanted = []
        for _, seat, settings in offers[first : first + _FOOTINGS_AT_ONCE]:
            footing, own = seat.footing, list[Positions]()
            checked = np.concatenate([[station.point for station in footing.stations], footing.points.plan])
            try:
                fitting = fitting_types(footing.foundation, settings, job.structures)
            except InputError as refusal:
                found.append(refusal)
                continue
            found.append(own)
            for pile, layouts in fitting.items():
                points = np.concatenate([*(each.points for each in layouts), checked])
                wanted.append((own, pile, layouts, footing.foundation.base_at(points) - settings.bedding, points))
        ground, start = job.model.ground.profiles(np.concatenate([np.empty((0, 2)), *(row[-1] for row in wanted)])), 0
        for own, pile, layouts, heads, _ in wanted:
            own.append(
                Positions(pile, layouts, Shafts(ground.part(slice(start, start + len(heads))), heads, pile.diameter))
            )
            start += len(heads)
        yield from found
