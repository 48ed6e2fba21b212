"""The piles of one foundation as they are to be built, and their checks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.composite.columns import Columns
from calc.composite.groups import ColumnGroup
from calc.composite.moments import moment_check
from calc.core.arrays import Floats
from calc.core.checks import Findings, advised, gather
from calc.core.phrases import say
from calc.piles.capacity import section
from calc.piles.options import Option, Options
from calc.piles.settings import PileSettings, Toe


@dataclass(frozen=True, kw_only=True, eq=False)
class PileGroup(ColumnGroup):
    """Lengths in m, Ra in kN and fspk in kPa. A capacity is None where a soil lacks what it needs."""

    settings: PileSettings
    diameter: float
    toe: Toe | None
    """None for a given length."""
    lengths: Floats
    empty_bore: float
    """Drilled from the finished ground down to the heads, in all."""
    replacement_ratio: float
    Ra: float | None
    """Of its weakest pile: the lesser of `Ra_soil` and `Ra_body`."""
    Ra_soil: float | None
    Ra_body: float
    fak: float | None
    fspk: float | None
    cost: float | None

    @property
    def heads(self) -> Floats:
        """Their levels, at the underside of the bedding."""
        return self.foundation.base_at(self.points) - self.settings.bedding

    @property
    def length(self) -> float:
        """Of the longest."""
        return float(self.lengths.max())

    @property
    def volume(self) -> float:
        return float(self.lengths.sum() * section(d=self.diameter))


def build_group(table: Options, option: Option) -> tuple[PileGroup, Findings]:
    """The group of a chosen option, with its bearing checks."""
    foundation, settings, composite = table.footing.foundation, table.settings, table.composite([option])
    points = option.layout.points
    heads = foundation.base_at(points) - settings.bedding
    group = PileGroup(
        foundation=foundation,
        settings=settings,
        layout=option.layout,
        diameter=option.pile.diameter,
        toe=option.reach.toe,
        lengths=option.lengths.copy(),
        empty_bore=float(np.maximum(table.model.ground.finished.levels(points) - heads, 0.0).sum()),
        replacement_ratio=option.m,
        Ra=_known(option.Ra),
        Ra_soil=_known(option.Ra_soil),
        Ra_body=option.Ra_body,
        fak=_known(table.fak),
        fspk=_known(float(composite.fspk(table.fak)[0])),
        cost=None if option.pile.rate is None else option.cost,
    )
    checks = option.block.check(None if group.Ra is None else composite)
    if bending := table.moment_capacity(option):
        checks = gather(checks, moment_check(table.footing, bending))
    return group, advised(checks, pile_advice(settings))


def pile_advice(settings: PileSettings) -> str:
    """What to do about a footing that fails with these piles."""
    if settings.insists or settings.count == 0 or settings.diameter or settings.length or settings.toe:
        return say(
            "Leave count, spacing, diameter, length and toe out of {place} to have them sized.", place=settings.place
        )
    return say("No choice of piles meets every limit. Enlarge the base, raise fcu, or allow other pile types.")


def circles(groups: Sequence[Columns]) -> tuple[Floats, Floats]:
    """The centres and the radii of all the piles."""
    radii = np.repeat([group.diameter / 2 for group in groups], [group.count for group in groups])
    return np.concatenate([np.empty((0, 2)), *(group.points for group in groups)]), radii


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
