"""Every layout of piers that one footing may have, with its bearing and its settlement."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from calc.bearing.base_checks import check_base, needed_capacity, treated_capacity
from calc.bearing.spreading import BearingSupport
from calc.composite.block import Beneath, Block, Composite, depth_gain
from calc.composite.moments import MomentCapacity, least_moment_capacity, moment_check
from calc.composite.shortfall import shortfall
from calc.core.checks import Findings, gather
from calc.core.errors import InputError
from calc.ground.soils import Soil
from calc.piers.capacity import check_pier, pier_capacity
from calc.piers.fitting import fit_piers
from calc.piers.groups import PierGroup
from calc.piers.lengths import pier_lengths
from calc.piers.settings import PierSettings
from calc.piers.shape import bulging_depth, side_angle
from calc.piers.soil import BulgeSoil, bulge_soil, layer_bulges, weakest_soils
from calc.piers.spiral import passive_coefficient
from calc.selection.optimiser import Choices
from calc.settlement.model import Settled, SettlementModel
from calc.settlement.summation import Stiffening
from calc.structure.foundations import Foundation


class PierOptions:
    """The table of one footing. Its piers all take the capacity of the weakest place under it."""

    def __init__(
        self,
        model: SettlementModel,
        index: int,
        seat: BearingSupport,
        settings: PierSettings,
        others: Sequence[Foundation],
    ) -> None:
        self.model, self.index, self.settings, self.footing = model, index, settings, seat.footing
        self.stations = self.footing.stations
        self._beneath = Beneath(model, index, seat, settings.bedding)
        self.faks = [soil.fak for soil in self._beneath.tops.values()]
        """At each station, the least in the first metre below the top cushion."""
        foundation, place = self.footing.foundation, settings.place
        R, r, phi_p, delta = settings.top_radius, settings.toe_radius, settings.phi, settings.delta
        H, seed = bulging_depth(R=R, r=r, phi_p=phi_p), settings.seed if settings.search == "ga-pso" else None
        check_pier(R=R, r=r, h=settings.length or H, phi_p=phi_p, delta=delta, place=place)
        at_top = [bulge_soil(s.column, top=s.base - settings.bedding, depth=H) for s in self.stations]
        fitting = fit_piers(foundation, settings, others)
        lengths = pier_lengths(foundation.mark, self.stations, settings)
        h, self._block = self._founded(lengths)
        self.lengthened = h > lengths[0]
        along = [
            x for s in self.stations for x in layer_bulges(s.column, top=s.base - settings.bedding, length=h, depth=H)
        ]
        self.without_strength = list(dict.fromkeys(each for each in along if isinstance(each, Soil)))
        """The weak soils along the piers in which the model cannot be tried."""
        alpha = math.radians(side_angle(R=R, r=r, h=h))
        Kp = passive_coefficient(alpha=alpha, phi_p=math.radians(phi_p), delta=math.radians(delta))
        in_each_soil = (
            PierGroup(
                foundation=foundation,
                settings=settings,
                layout=fitting[0][0],
                length=h,
                replacement_ratio=fitting[0][1],
                soil=s,
                capacity=pier_capacity(
                    R=R, r=r, h=h, c=s.c, phi=s.phi, gamma=s.gamma, phi_p=phi_p, delta=delta, seed=seed, place=place
                ).under(settings.overburden_share * s.overburden, Kp=Kp),
            )
            for s in weakest_soils([*at_top, *(each for each in along if isinstance(each, BulgeSoil))])
        )
        weakest = min(in_each_soil, key=lambda group: group.failure.Pp)
        self.rows = [replace(weakest, layout=layout, replacement_ratio=m) for layout, m in fitting]
        self._drop_idle_rows()

    def _founded(self, lengths: Sequence[float]) -> tuple[float, Block]:
        """The first length at which the soil under the toes holds; else the shortest."""

        def block(h: float) -> Block:
            return Block(self._beneath, [h + self.settings.bedding] * len(self.footing.stations))

        shortest = block(lengths[0])
        for h in lengths[1:] if shortest.utilisation_below > 1 else ():
            with suppress(InputError):  # The profile may end too soon to check this length.
                if not (longer := block(h)).missing and longer.utilisation_below <= 1:
                    return h, longer
        return lengths[0], shortest

    def settle(self, rows: Sequence[PierGroup]) -> Settled:
        """The settlement on each row. It is NaN where the soil under the base has no fak."""
        xi, depths = _composite(rows).xi(self._beneath.mean_fak), [[row.length + self.settings.bedding] for row in rows]
        stiffening = Stiffening(
            xi=xi,
            depth=np.broadcast_to(depths, xi.shape),
            fak=self._beneath.mean_fak,
            composite_share=self.settings.composite_share,
        )
        return self.model.settle(self.index, stiffened=stiffening)

    @property
    def lacking_fak(self) -> list[Soil]:
        """The soils that leave the settlement unknown."""
        return self._beneath.lacking_fak

    def choices(self) -> Choices:
        """The rows for levelling, at the cost of their volume."""
        movement = self.model.movement(self.index, self.settle(self.rows))
        return Choices(
            cost=np.array([row.volume for row in self.rows]),
            shortfall=shortfall(self.model, self.index, bearing=self._bearing(), movement=movement),
            settlement=movement.compared,
            kind=np.zeros(len(self.rows)),
        )

    def check(self, row: PierGroup) -> Findings:
        """The bearing checks of one row."""
        found = self._block.check(_composite([row]))
        if bending := self._moment_capacity(row):
            found = gather(found, moment_check(self.footing, bending))
        if all(self.faks):
            return found

        # Unlike that of piles, fspk needs no fak.
        base = check_base(self.footing, lambda s: treated_capacity(s, row.fspk, symbol="fspk", shown=f"{row.fspk:.1f}"))
        names = {check.name for check in base.checks}
        checks = tuple(check for check in found.checks if check.name not in names)
        return gather(
            base, replace(found, checks=checks, not_made=tuple(n for n in found.not_made if n.name not in names))
        )

    def _bearing(self) -> np.ndarray:
        """Above 1 for each row that fails. The base counts apart, since the toes may fail whatever the layout."""
        composite = _composite(self.rows)
        base = np.max(
            [
                needed_capacity(self.footing, s) / (np.maximum(composite.columns, fak or 0.0) + depth_gain(s, s.base))
                for s, fak in zip(self.footing.stations, self.faks, strict=False)
            ],
            axis=0,
        )
        bending = [each.utilisation if each else 0.0 for each in map(self._moment_capacity, self.rows)]
        return np.maximum(np.maximum(self._block.utilisation(composite), bending), 1.0) + np.maximum(base - 1, 0.0)

    def _moment_capacity(self, row: PierGroup) -> MomentCapacity | None:
        """None without a moment, or where the ground bears it as it would without piers."""
        if not self.footing.load.moment_cases:
            return None
        return least_moment_capacity(
            self._beneath,
            row.points,
            fspk=row.fspk,
            soil=(1 - row.replacement_ratio) * self.settings.fsk,
            Ra=row.replacement_ratio * row.characteristic_capacity * self.footing.foundation.area / row.count,
            radius=math.sqrt(row.mean_area / math.pi),
        )

    def _drop_idle_rows(self) -> None:
        """Leave out piers that add nothing, and those that would win only because their settlement is unknown."""
        fak = min(fak or 0.0 for fak in self.faks)
        if useful := [row for row in self.rows if row.fspk > fak]:
            self.rows = useful
        elif (self._bearing() > 1).all():  # The densest shows how far short the piers fall.
            self.rows = [max(self.rows, key=lambda row: row.fspk)]
        known = np.isfinite(self.settle(self.rows).values).all(axis=1)
        if (known & (self._bearing() <= 1)).any():
            self.rows = [self.rows[at] for at in np.flatnonzero(known).tolist()]


def _composite(rows: Sequence[PierGroup]) -> Composite:
    return Composite(np.array([row.fspk for row in rows]), np.zeros(len(rows)))
