"""The result for one slip surface, with the table of slices that sums to its factor."""

from dataclasses import dataclass
from typing import Literal

from calc.core.arrays import Floats

Method = Literal["bishop", "spencer", "endless"]


@dataclass(frozen=True)
class Slice:
    """One row of the table. Forces are in kN per metre of slope, and angles in degrees."""

    x: float
    """The distance of its middle along the section."""
    width: float
    weight: float
    load: float
    """The surcharges on it, and the weight of free water."""
    horizontal: float
    """The seismic force and the thrust of free water, in the direction of sliding."""
    angle: float
    """α, positive where the base falls in the direction of sliding."""
    c: float
    phi: float
    u: float
    soil: str
    m_alpha: float
    """cos(α − θ) + sin(α − θ)·tanφ/F, where the interslice angle θ is 0 for Bishop. It is 1 on an endless slope."""
    driving: float
    """Bishop: (W + Q)·sinα + H·e/R. The others: ((W + Q)·sinα + H·cosα) / mα."""
    resisting: float
    """Bishop: (c·b + (W + Q − u·b)·tanφ) / mα. The others: (c·l + ((W + Q)·cosα − H·sinα − u·l)·tanφ) / mα."""


@dataclass(frozen=True, eq=False)
class Slip:
    """A slip surface and its factor of safety, the sum of the resisting terms over the sum of the driving ones."""

    factor: float
    method: Method
    points: Floats
    """(n, 2), from left to right. For an endless slope, the stretch of ground to which the factor applies."""
    slices: tuple[Slice, ...]
    direction: Literal["left", "right"]
    depth: float
    """The greatest vertical depth under the ground."""
    centre: tuple[float, float] | None = None
    radius: float | None = None
    interslice_angle: float | None = None
    """Spencer's θ, in degrees."""

    @property
    def driving(self) -> float:
        return sum(each.driving for each in self.slices)

    @property
    def resisting(self) -> float:
        return sum(each.resisting for each in self.slices)


@dataclass(frozen=True, eq=False)
class Analysis:
    """The worst slip by each method. One is None if the method does not apply, or converged on no surface."""

    bishop: Slip | None
    spencer: Slip | None
    endless: Slip | None = None

    @property
    def governing(self) -> Slip | None:
        """The slip with the least factor. An endless slope alone gives none, since a deeper slide may be worse."""
        if self.bishop is None and self.spencer is None:
            return None
        return least(self.bishop, self.spencer, self.endless)


def least(*slips: Slip | None) -> Slip | None:
    """The slip with the least factor."""
    return min((slip for slip in slips if slip is not None), key=lambda slip: slip.factor, default=None)
