"""The piers of one foundation as they are to be built."""

from dataclasses import dataclass

import numpy as np

from calc.composite.groups import ColumnGroup
from calc.core.arrays import Floats
from calc.piers.capacity import Capacity, Failure
from calc.piers.composite import composite_capacity
from calc.piers.settings import PierSettings
from calc.piers.shape import frustum_volume, mean_area
from calc.piers.soil import BulgeSoil
from calc.piers.study import Sweep, parameter_study


@dataclass(frozen=True, kw_only=True, eq=False)
class PierGroup(ColumnGroup):
    """Lengths in m, and capacities in kPa on the mean hammer area."""

    settings: PierSettings
    length: float
    replacement_ratio: float
    soil: BulgeSoil
    """Round the bulge, where that gives the least capacity."""
    capacity: Capacity
    """In that soil."""

    @property
    def failure(self) -> Failure:
        """The one that is designed on."""
        return self.capacity.plane_strain if self.settings.design_on == "plane-strain" else self.capacity.ultimate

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
    def fspk(self) -> float:
        return composite_capacity(m=self.replacement_ratio, Pp=self.failure.Pp, fsk=self.settings.fsk)

    @property
    def mean_area(self) -> float:
        return mean_area(R=self.settings.top_radius, r=self.settings.toe_radius)

    @property
    def diameter(self) -> float:
        """Of a top."""
        return 2 * self.settings.top_radius

    @property
    def heads(self) -> Floats:
        """The levels of the tops, at the underside of the top cushion."""
        return self.foundation.base_at(self.points) - self.settings.bedding

    @property
    def lengths(self) -> Floats:
        return np.full(self.count, self.length)

    @property
    def volume(self) -> float:
        """Of all the rock, in place."""
        return self.count * frustum_volume(R=self.settings.top_radius, r=self.settings.toe_radius, h=self.length)

    def study(self) -> tuple[Sweep, ...]:
        """The capacity of this pier as each parameter changes."""
        own, soil = self.settings, self.soil
        return parameter_study(
            R=own.top_radius,
            r=own.toe_radius,
            h=self.length,
            c=soil.c,
            phi=soil.phi,
            gamma=soil.gamma,
            phi_p=own.phi,
            delta=own.delta,
        )
