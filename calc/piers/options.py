"""Every layout of piers that one footing may have, with its bearing and its settlement."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from calc.bearing.base_checks import check_base, needed_capacity, treated_capacity
from calc.composite.block import Block, Composite, depth_gain
from calc.composite.candidates import ColumnCandidates, Job, Offer
from calc.composite.groups import ColumnGroup
from calc.composite.moments import MomentCapacity, least_moment_capacity, moment_check
from calc.core.checks import Findings, advised, gather
from calc.core.errors import InputError
from calc.ground.soils import Soil
from calc.piers.capacity import check_pier, pier_capacity
from calc.piers.caveats import caveats
from calc.piers.composite import composite_capacity
from calc.piers.fitting import fit_piers
from calc.piers.groups import PierGroup, designed_on, typical_piers, with_study
from calc.piers.lengths import pier_lengths
from calc.piers.settings import PierSettings
from calc.piers.shape import bulging_depth, side_angle
from calc.piers.soil import BulgeSoil, bulge_soil, layer_bulges, weakest_soils
from calc.piers.spiral import passive_coefficient
from calc.selection.prices import Prices
from calc.settlement.model import Settled
from calc.structure.floor_loads import CLEAR_OF_FOOTINGS


class PierOptions(ColumnCandidates[PierGroup]):
    """The table of one footing. Its piers all take the capacity of the weakest place under it."""

    settings: PierSettings

    def __init__(self, job: Job, offer: Offer) -> None:
        super().__init__(job, offer)
        settings, self.stations = self.settings, self.footing.stations
        self.faks = [soil.fak for soil in self.beneath.tops.values()]
        """At each station, the least in the first metre below the top cushion."""
        foundation, place = self.footing.foundation, settings.place
        R, r, phi_p, delta = settings.top_radius, settings.toe_radius, settings.phi, settings.delta
        H, seed = bulging_depth(R=R, r=r, phi_p=phi_p), settings.seed if settings.search == "ga-pso" else None
        check_pier(R=R, r=r, h=settings.length or H, phi_p=phi_p, delta=delta, place=place)
        at_top = [bulge_soil(s.column, top=s.base - settings.bedding, depth=H) for s in self.stations]
        fitting = fit_piers(foundation, settings, job.near(foundation, max(2 * R, CLEAR_OF_FOOTINGS)))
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
        capacities = {
            s: pier_capacity(
                R=R, r=r, h=h, c=s.c, phi=s.phi, gamma=s.gamma, phi_p=phi_p, delta=delta, seed=seed, place=place
            ).under(settings.overburden_share * s.overburden, Kp=Kp)
            for s in weakest_soils([*at_top, *(each for each in along if isinstance(each, BulgeSoil))])
        }
        soil = min(capacities, key=lambda each: designed_on(capacities[each], settings).Pp)
        self.rows = [
            PierGroup(
                foundation=foundation,
                settings=settings,
                layout=layout,
                diameter=2 * R,
                lengths=np.full(len(layout.points), h),
                replacement_ratio=m,
                fspk=composite_capacity(m=m, Pp=designed_on(capacities[soil], settings).Pp, fsk=settings.fsk),
                soil=soil,
                capacity=capacities[soil],
            )
            for layout, m in fitting
        ]
        self.lacking = next((f"{each.place}.fak" for each in (*self.beneath.lacking_fak, *self._block.missing)), "")
        self._drop_idle_rows()

    def _founded(self, lengths: Sequence[float]) -> tuple[float, Block]:
        """The first length at which the soil under the toes holds; else the shortest."""

        def block(h: float) -> Block:
            return Block(self.beneath, [h + self.settings.bedding] * len(self.footing.stations))

        shortest = block(lengths[0])
        for h in lengths[1:] if shortest.utilisation_below > 1 else ():
            with suppress(InputError):  # The profile may end too soon to check this length.
                if not (longer := block(h)).missing and longer.utilisation_below <= 1:
                    return h, longer
        return lengths[0], shortest

    def settle(self, rows: Sequence[PierGroup]) -> list[Settled]:
        depths = np.outer([row.length + self.settings.bedding for row in rows], np.ones(len(self.footing.points)))
        return self.stiffened(_composite(rows), depths)

    def price(self, row: PierGroup, prices: Prices | None) -> float:
        return row.volume * (prices.rate(self.treatment) if prices else 1.0)

    def build(self, row: PierGroup) -> tuple[PierGroup, Findings]:
        return row, gather(advised(self.check(row), self.settings.advice), *caveats(self, row))

    @classmethod
    def finish(cls, groups: Sequence[PierGroup], others: Sequence[ColumnGroup]) -> list[PierGroup]:
        typical = set(typical_piers(groups).values())
        return [with_study(group) if group in typical else group for group in groups]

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

    def bearing(self) -> np.ndarray:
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
            self.beneath,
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
        elif (self.bearing() > 1).all():  # The densest shows how far short the piers fall.
            self.rows = [max(self.rows, key=lambda row: row.fspk)]
        known = np.isfinite(self.settle(self.rows)[0].values).all(axis=1)
        if (known & (self.bearing() <= 1)).any():
            self.rows = [self.rows[at] for at in np.flatnonzero(known).tolist()]


def _composite(rows: Sequence[PierGroup]) -> Composite:
    return Composite(np.array([row.fspk for row in rows]), np.zeros(len(rows)))
