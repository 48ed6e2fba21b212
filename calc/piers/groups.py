"""The piers of one foundation as they are to be built."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from calc.composite.groups import ColumnGroup, Proof
from calc.piers.capacity import Capacity, Failure
from calc.piers.settings import PierSettings
from calc.piers.shape import mean_area
from calc.piers.soil import BulgeSoil
from calc.piers.study import Sweep, parameter_study

_MOST_TYPICAL = 6


@dataclass(frozen=True, kw_only=True, eq=False)
class PierGroup(ColumnGroup):
    """Lengths in m, and capacities in kPa on the mean hammer area."""

    settings: PierSettings
    fspk: float
    soil: BulgeSoil
    """Round the bulge, where that gives the least capacity."""
    capacity: Capacity
    """In that soil."""
    sweeps: tuple[Sweep, ...] = ()
    """The capacity as each parameter changes. Only the `typical_piers` have them."""

    @property
    def failure(self) -> Failure:
        """The one that is designed on."""
        return designed_on(self.capacity, self.settings)

    @property
    def ultimate_capacity(self) -> float:
        return self.capacity.ultimate.Pp

    @property
    def plane_strain_capacity(self) -> float:
        return self.capacity.plane_strain.Pp

    @property
    def characteristic_capacity(self) -> float:
        """Half the capacity that is designed on: what a load test must prove."""
        return self.failure.characteristic

    @property
    def mean_area(self) -> float:
        return mean_area(R=self.settings.top_radius, r=self.settings.toe_radius)

    @property
    def toe_diameter(self) -> float:
        return 2 * self.settings.toe_radius

    @property
    def type(self) -> str:
        return f"R = {self.settings.top_radius:g} m, r = {self.settings.toe_radius:g} m"

    @property
    def proofs(self) -> tuple[Proof, ...]:
        return Proof("pier", self.characteristic_capacity, self.mean_area), Proof("penetration")


def designed_on(capacity: Capacity, settings: PierSettings) -> Failure:
    return capacity.plane_strain if settings.design_on == "plane-strain" else capacity.ultimate


def pier_types(groups: Sequence[PierGroup]) -> dict[PierGroup, str]:
    """A name for each group's pier, which it shares with those of the same size and rock."""
    names: dict[tuple, str] = {}
    keys = ((g, (g.settings.place, round(g.length, 3))) for g in groups)
    return {group: names.setdefault(key, f"P{len(names) + 1}") for group, key in keys}


def typical_piers(groups: Sequence[PierGroup]) -> dict[str, PierGroup]:
    """Of the first few types, the group with the least capacity."""
    types = pier_types(groups)
    return {
        name: min((group for group in groups if types[group] == name), key=lambda group: group.failure.Pp)
        for name in list(dict.fromkeys(types.values()))[:_MOST_TYPICAL]
    }


def with_study(group: PierGroup) -> PierGroup:
    own, soil = group.settings, group.soil
    R, r, h = own.top_radius, own.toe_radius, group.length
    sweeps = parameter_study(R=R, r=r, h=h, c=soil.c, phi=soil.phi, gamma=soil.gamma, phi_p=own.phi, delta=own.delta)
    return replace(group, sweeps=sweeps)
