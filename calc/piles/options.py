"""Every piling that one footing may have, with its capacity, its settlement and its cost."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate

import numpy as np

from calc.bearing.spreading import BearingSupport
from calc.composite.block import Beneath, Block, Composite, depth_gain
from calc.composite.layouts import Layout
from calc.composite.moments import MomentCapacity, least_moment_capacity
from calc.composite.shortfall import shortfall
from calc.core.arrays import Floats
from calc.core.errors import InputError
from calc.core.phrases import say
from calc.ground.soils import LEVEL_TOLERANCE
from calc.piles import capacity
from calc.piles.lengths import Reach
from calc.piles.positions import Positions
from calc.piles.settings import PileSettings, PileType
from calc.selection.optimiser import Choices
from calc.settlement.deformation import Movement
from calc.settlement.model import Settled, SettlementModel
from calc.settlement.summation import Stiffening

_NEUTRAL_POINT = 0.5
"""The shallowest of JGJ 94-2008 table 5.4.4-2, as a share of the length. On rock it is at the toe."""


@dataclass(frozen=True, kw_only=True, eq=False, slots=True)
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
        return self.Ra_body if self.Ra_body < self.Ra_soil else self.Ra_soil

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
        seat: BearingSupport,
        settings: PileSettings,
        fitting: Sequence[Positions],
    ) -> None:
        self.model, self.index, self.seat, self.settings = model, index, seat, settings
        self.footing = footing = seat.footing
        self._beneath = Beneath(model, index, seat, settings.bedding)
        self._blocks: dict[bytes, Block] = {}
        self.fak = float(np.min([soil.fak or np.nan for soil in self._beneath.tops.values()]))
        """The least in the first metre below the bedding, kPa."""
        on_rock = all(layer.soil.rock for s in footing.stations for layer in s.column.below(s.base))
        piled = list(self._tabulate(fitting)) if settings.insists or not on_rock else []
        if settings.insists and not piled:
            raise self._out_of_reach()
        if not settings.given and (lacking := next((option.lacking for option in piled if option.lacking), "")):
            raise self._unsizable(lacking)
        reaches = bool(piled)
        if piled and not settings.insists:
            # The weakest soil may be one that the bedding replaces, or lie under a seam of rock.
            at_base = (footing.layers_under(station, 0.0)[0].soil.fak or np.inf for station in footing.stations)
            least = min(self.fak, *at_base, *self._beneath.mean_fak)
            useful = self.composite(piled).fspk(least) > least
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
        depths = np.array([option.depths for option in options])
        subsoil = self.model.subsoil(self.index)
        on_rock = subsoil.on_rock & (depths >= subsoil.soil_ends - LEVEL_TOLERANCE)
        stiffening = Stiffening(
            xi=self.composite(options).xi(self._beneath.mean_fak),
            depth=depths,
            fak=self._beneath.mean_fak,
            composite_share=self.settings.composite_share,
            neutral=depths * np.where(on_rock, 1.0, _NEUTRAL_POINT),
        )
        return self.model.settle(self.index, stiffened=stiffening)

    def moment_capacity(self, option: Option) -> MomentCapacity | None:
        """The least at any station. None without a moment, or where the ground bears it as it would without piles."""
        if not self.footing.load.moment_cases:
            return None
        return least_moment_capacity(
            self._beneath,
            option.layout.points,
            fspk=float(self.composite([option]).fspk(self.fak)[0]),
            soil=self.settings.beta * (1 - option.m) * self.fak,
            Ra=self.settings.pile_factor * option.Ra,
        )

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
            bearing += [max(by_block[each.block][row], self._in_bending(each)) for row, each in enumerate(piled)]
        for state in states if not self.settings.given else ():
            if soil := next(filter(None, map(state.missing, range(len(state.values)))), None):
                raise self._unsizable(f"{soil.place}.Es")
        self.movement = Movement.stacked([self.model.movement(self.index, state) for state in states])
        return Choices(
            cost=np.array([row.cost if row else 0.0 for row in self.rows]),
            shortfall=shortfall(self.model, self.index, bearing=np.array(bearing), movement=self.movement),
            settlement=self.movement.compared,
            kind=np.array([row.pile.diameter if row else 0.0 for row in self.rows]),
        )

    def _in_bending(self, option: Option) -> float:
        """How near an option is to failing under the moment."""
        capacity = self.moment_capacity(option)
        return capacity.utilisation if capacity else 0.0

    def _tabulate(self, fitting: Sequence[Positions]) -> Iterator[Option]:
        longest = max((each.pile.longest for each in fitting), default=0.0)
        stations = len(self.footing.stations)
        for pile, layouts, shafts in fitting:
            bounds = [0, *accumulate(len(layout.points) for layout in layouts)]
            starts, end = bounds[:-1], bounds[-1]
            m = capacity.section(d=pile.diameter) / np.array([layout.tributary for layout in layouts])
            ratios, bodies = m.tolist(), self._body(pile.diameter, m).tolist()
            for reach, wanted in shafts.reaches(self.settings, pile, longest):
                lengths = wanted if reach.toe is None else np.minimum(wanted, pile.longest)
                short = wanted > lengths + LEVEL_TOLERANCE
                if short.all():
                    continue
                known = shafts.known(lengths)
                possible = np.logical_and.reduceat((known & ~short)[:end], starts).nonzero()[0].tolist()
                if not possible or not known[end:].all():
                    continue
                shaft, qp = shafts.resistance(lengths)
                soil = capacity.soil_capacity(d=pile.diameter, shaft=shaft, qp=qp, alpha_p=self.settings.alpha_p)
                least = np.minimum.reduceat(soil[:end], starts).tolist()
                depths = lengths[end:] + self.settings.bedding
                block = self._block(depths[:stations])
                no_fak = [*block.missing, *self._beneath.lacking_fak]
                for number in possible:
                    own = slice(bounds[number], bounds[number + 1])
                    lacking = f"{no_fak[0].place}.fak" if no_fak else ""
                    if math.isnan(least[number]):
                        lacking = shafts.lacking(lengths, own.start + int(np.isnan(soil[own]).argmax()))
                    yield Option(
                        pile=pile,
                        reach=reach,
                        layout=layouts[number],
                        lengths=lengths[own],
                        m=ratios[number],
                        Ra_soil=least[number],
                        Ra_body=bodies[number],
                        block=block,
                        depths=depths[stations:],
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
            soil=settings.beta * (1 - m) * (0.0 if math.isnan(self.fak) else self.fak),
            gain=self._gain,
            pile_factor=settings.pile_factor,
        )

    @cached_property
    def _gain(self) -> float:
        return max(depth_gain(station, station.base) for station in self.footing.stations)

    def _block(self, depths: Floats) -> Block:
        if depths.tobytes() not in self._blocks:
            self._blocks[depths.tobytes()] = Block(self._beneath, depths.tolist())
        return self._blocks[depths.tobytes()]

    def _unsizable(self, key: str) -> InputError:
        soil, _, name = key.rpartition(".")
        return InputError(
            f"the piles under {self.footing.mark} cannot be sized on a soil with no {name}",
            place=soil,
            mend=f"Give {name} for this soil, or the count or spacing, diameter and length in {self.settings.place}",
            code="soil-parameter-missing",
        )

    def _out_of_reach(self) -> InputError:
        mark, settings = self.footing.mark, self.settings
        if settings.length:
            bottom = max(station.column.bottom for station in self.footing.stations)
            problem = (
                f"the soil profile ends at level {bottom:.2f}, and {settings.length:g} m piles under {mark} reach it"
            )
            return InputError(
                problem,
                place=f"{settings.place}.length",
                mend="Shorten them, or extend the layers",
                code="profile-too-short",
            )
        mend = "Give a length, allow another toe or diameter, or extend the layers downwards"
        return InputError(
            f"no pile under {mark} can reach its toe in the known ground",
            place=settings.place,
            mend=mend,
            code="toe-out-of-reach",
        )


def _obstacle(fits: bool, reaches: bool) -> str:
    if not fits:
        return say("No pile fits inside its outline.")
    if not reaches:
        return say("No pile reaches its toe within the catalogue's lengths and the depth that was investigated.")
    return say("No piling raises fspk above fak. The piles get too little from the ground (qs, qp) or from fcu.")
