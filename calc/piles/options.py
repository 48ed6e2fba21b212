"""Every piling that one footing may have, with its capacity, its settlement and its cost."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.composite.block import Block, Composite, depth_gain
from calc.composite.layouts import Layout
from calc.errors import InputError
from calc.foundations import Foundation
from calc.levelling import Choices
from calc.mesh import Floats
from calc.phrases import say
from calc.piles import capacity
from calc.piles.fitting import layouts_for, misfit
from calc.piles.lengths import Reach, Shafts
from calc.piles.settings import LevellingSettings, PileSettings, PileType
from calc.settlement.model import Settled, SettlementModel
from calc.soils import LEVEL_TOLERANCE
from calc.spreading import Seat

_BEARING_FIRST = 1000.0
"""A failure in bearing is this much worse than one in settlement."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Option:
    """One piling of a footing. Ra and all that follows from it are NaN where the key `lacking` is not given."""

    pile: PileType
    reach: Reach
    layout: Layout
    lengths: Floats
    m: float
    Ra_soil: float
    """Of the pile that gets least from the ground."""
    Ra_body: float
    block: Block
    depths: Floats
    """Of the treated zone at each of the footing's settlement points."""
    lacking: str

    @property
    def Ra(self) -> float:
        return float(np.minimum(self.Ra_soil, self.Ra_body))

    @property
    def cost(self) -> float:
        """At the rates of its type, or else its volume."""
        pile, metres = self.pile, float(self.lengths.sum())
        if pile.rate is None:
            return metres * capacity.section(d=pile.diameter)
        return metres * pile.rate + len(self.lengths) * pile.setup


class Options:
    """The table of one footing. In `rows`, None is the footing without piles."""

    def __init__(
        self,
        model: SettlementModel,
        index: int,
        seat: Seat,
        settings: PileSettings,
        levelling: LevellingSettings,
        others: Sequence[Foundation],
    ) -> None:
        self.model, self.index, self.seat, self.settings = model, index, seat, settings
        self.footing = footing = seat.footing
        self._stations = (*footing.stations, *model.points[index])
        self._soils = [footing.layers_under(station, 0.0)[0].soil for station in self._stations]
        self._blocks: dict[bytes, Block] = {}
        self.fak = float(np.min([soil.fak or np.nan for soil in self._soils]))
        """The least under the base, kPa."""
        types = settings.types(levelling) if settings.count != 0 else []
        fitting = {
            pile: found for pile in types if (found := layouts_for(footing.foundation, settings, pile.diameter, others))
        }
        if settings.insists and not fitting:
            raise misfit(footing.foundation, settings, types[0].diameter)
        on_rock = all(soil.rock for soil in self._soils)
        piled = list(self._tabulate(fitting)) if settings.insists or not on_rock else []
        if settings.insists and not piled:
            raise self._out_of_reach()
        if not settings.given and (lacking := next((option.lacking for option in piled if option.lacking), "")):
            raise self._unsizable(lacking)
        reaches = bool(piled)
        if piled and not settings.insists:
            useful = self.composite(piled).fspk(self.fak) > self.fak
            piled = [option for option, adds in zip(piled, useful, strict=True) if adds]
        self.rows: list[Option | None] = [*([] if settings.insists else [None]), *piled]
        self.obstacle = "" if piled or on_rock or settings.count == 0 else _obstacle(bool(fitting), reaches)
        """Why there is no piling to choose from."""

    def composite(self, options: Sequence[Option]) -> Composite:
        """The reinforced ground that each option makes."""
        m, Ra, Ap = np.array([(o.m, o.Ra, capacity.section(d=o.pile.diameter)) for o in options]).T
        columns = capacity.composite_capacity(m=m, Ra=Ra, Ap=Ap, beta=0, fsk=0, pile_factor=self.settings.pile_factor)
        return Composite(columns, self.settings.beta * (1 - m))

    def settle(self, options: Sequence[Option]) -> Settled:
        """The settlement on each option."""
        composite, depths = self.composite(options), np.array([option.depths for option in options])
        soils = self._soils[len(self.footing.stations) :]
        stiffened = [(composite.xi(soil.fak or np.nan), depth) for soil, depth in zip(soils, depths.T, strict=True)]
        return self.model.settle(self.index, stiffened=stiffened)

    def choices(self, bare_utilisation: float) -> Choices:
        """The rows for levelling, given how near to failing the footing is in bearing without piles."""
        piled = [row for row in self.rows if row]
        states, bearing = [], [bare_utilisation] * (self.rows[0] is None)
        if self.rows[0] is None:
            states.append(self.model.settle(self.index))
        if piled:
            states.append(self.settle(piled))
            composite = self.composite(piled)
            by_block = {block: block.utilisation(composite) for block in {option.block for option in piled}}
            bearing += [by_block[option.block][row] for row, option in enumerate(piled)]
        for state in states if not self.settings.given else ():
            if soil := next(filter(None, map(state.missing, range(len(state.values)))), None):
                raise self._unsizable(f"{soil.place}.Es")
        settlement = np.concatenate([state.values for state in states])
        sinking = settlement.max(axis=1) / self.model.limits[self.index].total.value
        for pair in self.model.pairs_of(self.index):
            if pair.first[0] == pair.second[0]:
                difference = np.abs(settlement[:, pair.first[1]] - settlement[:, pair.second[1]])
                sinking = np.maximum(sinking, difference / pair.limit)
        return Choices(
            cost=np.array([row.cost if row else 0.0 for row in self.rows]),
            shortfall=_BEARING_FIRST * _over(np.array(bearing)) + _over(sinking),
            settlement=settlement,
            kind=np.array([row.pile.diameter if row else 0.0 for row in self.rows]),
        )

    def _tabulate(self, fitting: dict[PileType, list[Layout]]) -> Iterator[Option]:
        longest = max((pile.longest for pile in fitting), default=0.0)
        for pile, layouts in fitting.items():
            sizes = [len(layout.points) for layout in layouts]
            starts, end = np.cumsum([0, *sizes[:-1]]), sum(sizes)
            points = np.concatenate([*(layout.points for layout in layouts), [s.point for s in self._stations]])
            heads = self.footing.foundation.base_at(points) - self.settings.bedding
            shafts = Shafts(self.model.ground.profiles(points), heads)
            m = capacity.section(d=pile.diameter) / np.array([layout.tributary for layout in layouts])
            body = self._body(pile.diameter, m)
            for reach, wanted in shafts.reaches(self.settings, pile, longest):
                lengths = wanted if reach.toe is None else np.minimum(wanted, pile.longest)
                possible = (wanted <= lengths + LEVEL_TOLERANCE) & (known := shafts.known(lengths))
                possible = np.logical_and.reduceat(possible[:end], starts)
                if not possible.any() or not known[end:].all():
                    continue
                shaft, qp = shafts.resistance(lengths)
                soil = capacity.soil_capacity(d=pile.diameter, shaft=shaft, qp=qp, alpha_p=self.settings.alpha_p)
                least = np.minimum.reduceat(soil[:end], starts)
                at_stations, at_points = np.split(lengths[end:] + self.settings.bedding, [len(self.footing.stations)])
                block = self._block(at_stations)
                no_fak = [*block.missing, *(soil for soil in self._soils if soil.fak is None)]
                for number in np.flatnonzero(possible).tolist():
                    own = slice(starts[number], starts[number] + sizes[number])
                    lacking = f"{no_fak[0].place}.fak" if no_fak else ""
                    if np.isnan(least[number]):
                        lacking = shafts.lacking(lengths, own.start + int(np.isnan(soil[own]).argmax()))
                    yield Option(
                        pile=pile,
                        reach=reach,
                        layout=layouts[number],
                        lengths=lengths[own],
                        m=float(m[number]),
                        Ra_soil=float(least[number]),
                        Ra_body=float(body[number]),
                        block=block,
                        depths=at_points,
                        lacking=lacking,
                    )

    def _body(self, d: float, m: Floats) -> Floats:
        settings = self.settings
        if settings.eta:
            return np.full(len(m), capacity.body_capacity(d=d, fcu=settings.fcu, eta=settings.eta))
        return capacity.code_body_capacity(
            d=d,
            fcu=settings.fcu,
            m=m,
            soil=settings.beta * (1 - m) * np.nan_to_num(self.fak),
            gain=max(depth_gain(station, station.base) for station in self.footing.stations),
            pile_factor=settings.pile_factor,
        )

    def _block(self, depths: Floats) -> Block:
        if depths.tobytes() not in self._blocks:
            self._blocks[depths.tobytes()] = Block(self.model, self.index, self.seat, depths.tolist())
        return self._blocks[depths.tobytes()]

    def _unsizable(self, key: str) -> InputError:
        soil, _, name = key.rpartition(".")
        return InputError(
            f"the piles under {self.footing.mark} cannot be sized on a soil with no {name}",
            place=soil,
            mend=f"Give {name} for this soil, or the count or spacing, diameter and length in {self.settings.place}",
        )

    def _out_of_reach(self) -> InputError:
        mark, settings = self.footing.mark, self.settings
        if settings.length:
            bottom = max(station.column.bottom for station in self._stations)
            problem = (
                f"the soil profile ends at level {bottom:.2f}, and {settings.length:g} m piles under {mark} reach it"
            )
            return InputError(problem, place=f"{settings.place}.length", mend="Shorten them, or extend the layers")
        mend = "Give a length, allow another toe or diameter, or extend the layers downwards"
        return InputError(
            f"no pile under {mark} can reach its toe in the known ground", place=settings.place, mend=mend
        )


def _obstacle(fits: bool, reaches: bool) -> str:
    if not fits:
        return say("No pile fits inside its outline.")
    if not reaches:
        return say("No pile reaches its toe within the catalogue's lengths and the depth that was investigated.")
    return say("No piling raises fspk above fak. The piles get too little from the ground (qs, qp) or from fcu.")


def _over(utilisation: Floats) -> Floats:
    """By how much each fails. What is unknown does not fail."""
    return np.where(utilisation > 1 + 1e-9, np.minimum(utilisation, 1e6) - 1, 0.0)
