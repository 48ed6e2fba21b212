"""The capacity of ground with piers in it. Pressures in kPa."""

import math

from calc.piers.shape import mean_area

SAFETY_FACTOR = 2.0
"""Ultimate over characteristic capacity."""


def replacement_ratio(*, count: int, R: float, r: float, area: float) -> float:
    """m: the mean hammer area of `count` piers over the `area` that they carry."""
    return count * mean_area(R=R, r=r) / area


def composite_capacity(*, m: float, Pp: float, fsk: float = 0.0) -> float:
    """fspk = m·Pp/2 + (1 − m)·fsk, with Pp the ultimate capacity. By default the soil between carries nothing."""
    return m * Pp / SAFETY_FACTOR + (1 - m) * fsk


def required_ratio(*, fspk: float, Pp: float, fsk: float = 0.0) -> float:
    """The least m that gives `fspk`. It is infinite where even m = 1 does not."""
    if fspk <= fsk:
        return 0.0
    pier = Pp / SAFETY_FACTOR
    return (fspk - fsk) / (pier - fsk) if fspk <= pier else math.inf
