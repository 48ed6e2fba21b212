"""The piles of one foundation as they are to be built, and their checks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from calc.checks import Finding, Findings, Notice, NotMade, advised, gather
from calc.composite.columns import Columns
from calc.composite.groups import ColumnGroup
from calc.mesh import Floats
from calc.phrases import say
from calc.piles.capacity import section
from calc.piles.options import Option, Options
from calc.piles.settings import PileSettings, Toe
from calc.soils import LEVEL_TOLERANCE

_LEAST_UNDER_A_PAD = 4
_THIN_SOIL = 1.0
_SLIGHT_GAIN = 1.1
_FULL_GRID = 0.98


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
    return group, gather(advised(checks, pile_advice(settings)), *_caveats(table, option, group))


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


def clashes(groups: Sequence[PileGroup]) -> list[Notice]:
    """Warn where the piles of two foundations cut into each other, as they may where outlines overlap."""
    (centres, radii), marks = circles(groups), [g.foundation.mark for g in groups for _ in range(g.count)]
    pairs = sorted(KDTree(centres).query_pairs(2 * radii.max(initial=0.0)))
    text = say("Its piles cut into those of an overlapping foundation. Trim the outlines, or join them into one.")
    cutting = (pair for pair in pairs if math.dist(*centres[list(pair)]) < radii[list(pair)].sum() - 1e-3)
    return [Notice(marks[pile], text) for pair in cutting for pile in pair]


def _caveats(table: Options, option: Option, group: PileGroup) -> Iterator[Finding]:
    mark, settings, ground = group.foundation.mark, group.settings, table.model.ground
    if group.fspk is None:
        reason = say("Bearing and settlement on the piles are not calculated: {key} is not given.", key=option.lacking)
        yield from (NotMade(mark, name, reason) for name in ("base-pressure", "settlement"))
    elif group.fak and group.fspk <= group.fak:
        yield Notice(mark, say("The piles add nothing: fspk is no more than fak. The ground keeps its own values."))
    elif group.fak and group.fspk < _SLIGHT_GAIN * group.fak:
        text = say(
            "The piles stiffen the ground by under 10 %. Any further gain in settlement comes from the ψ of "
            "composite ground: confirm it by a load test."
        )
        yield Notice(mark, text)
    counted = group.count * section(d=group.diameter) / group.foundation.area
    if group.foundation.kind == "raft" and counted < _FULL_GRID * group.replacement_ratio:
        text = say(
            "The grid is credited with m = d²/de² = {ratio:.3f}, but the piles that fit under the base give only "
            "{counted:.3f}. Choose a spacing that suits the base, or leave it out to have it sized.",
            ratio=group.replacement_ratio,
            counted=counted,
        )
        yield Notice(mark, text)
    if settings.eta:
        text = say("The given η = {eta:g} replaces the strength rule of JGJ 79 7.1.6 (0.25 at most).", eta=settings.eta)
        yield Notice(mark, text)
    if group.length > option.pile.longest + LEVEL_TOLERANCE:
        yield Notice(mark, say("The piles are longer than the catalogue allows for their diameter."))
    if group.foundation.kind == "pad" and group.count < _LEAST_UNDER_A_PAD:
        yield Notice(
            mark, say("It has fewer than four piles, which JGJ 79 7.4.7 may ask of a pad (unconfirmed): see min_count.")
        )
    if group.toe == "rock" and group.length <= settings.socket + _THIN_SOIL:
        text = say("Rock lies just under the base. Digging out the soil down to it would serve in place of the piles.")
        yield Notice(mark, text)
    original = ground.original.levels(group.points)
    if ground.fill and (group.heads > original + LEVEL_TOLERANCE).any():
        if ground.fill.qs:
            yield Notice(
                mark, say("Shaft resistance is counted in the fill. Fill that is still settling drags instead.")
            )
        else:
            yield Notice(mark, say("No shaft resistance is counted in the fill, and its drag is not calculated."))
        if (group.heads - group.lengths > original + LEVEL_TOLERANCE).any():
            yield Notice(mark, say("The piles end in the fill, and will follow it as it settles."))


def _known(value: float) -> float | None:
    return None if math.isnan(value) else value
