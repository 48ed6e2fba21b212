"""Bearing formulas of GB 50007-2011 section 5.2. Lengths in m, forces in kN, pressures in kPa."""

import math
from functools import lru_cache

import numpy as np

from calc.structure.self_weight import self_weight_pressure

# Table 5.2.7: Es1/Es2, and θ at z/b = 0.25 and at z/b = 0.50.
_MODULUS_RATIOS, _ANGLES_AT_QUARTER, _ANGLES_AT_HALF = (3, 5, 10), (6, 10, 20), (23, 25, 30)


def base_pressure(*, Fk: float, area: float, d: float, submerged: float = 0.0) -> float:
    """pk = (Fk + Gk)/A, clause 5.2.2."""
    return Fk / area + self_weight_pressure(d=d, submerged=submerged)


def corrected_capacity(
    *, fak: float, d: float, gamma_m: float, eta_d: float = 1.0, b: float = 3.0, gamma: float = 0.0, eta_b: float = 0.0
) -> float:
    """fa = fak + ηb·γ·(b − 3) + ηd·γm·(d − 0.5), clause 5.2.4, with b held to 3–6 m and d to 0.5 m or more."""
    return fak + eta_b * gamma * (min(max(b, 3.0), 6.0) - 3) + eta_d * gamma_m * max(d - 0.5, 0.0)


def tabled_angle(*, z_over_b: float, at_quarter: float, at_half: float) -> float:
    """A spread angle in degrees: zero below z/b = 0.25, then linear up to z/b = 0.50, then constant."""
    if z_over_b < 0.25 - 1e-7:
        return 0.0
    return float(at_half if z_over_b >= 0.5 else np.interp(z_over_b, (0.25, 0.5), (at_quarter, at_half)))


def soft_layer_angle(*, modulus_ratio: float, z_over_b: float) -> float:
    """θ of table 5.2.7 in degrees, for Es1/Es2 from 3 to 10. Outside that, the nearest row."""
    at_quarter, at_half = _row_of_angles(modulus_ratio)
    return tabled_angle(z_over_b=z_over_b, at_quarter=at_quarter, at_half=at_half)


@lru_cache(maxsize=256)
def _row_of_angles(modulus_ratio: float) -> tuple[float, ...]:
    return tuple(float(np.interp(modulus_ratio, _MODULUS_RATIOS, row)) for row in (_ANGLES_AT_QUARTER, _ANGLES_AT_HALF))


def spread(*, z: float, theta: float) -> float:
    """z·tanθ: how far a load spreads to each side over a depth z."""
    return z * math.tan(math.radians(theta))


def strip_stress(*, b: float, pk: float, pc: float, z: float, theta: float) -> float:
    """pz = b·(pk − pc)/(b + 2z·tanθ), clause 5.2.7."""
    return b * (pk - pc) / (b + 2 * spread(z=z, theta=theta))


def rectangle_stress(*, b: float, length: float, pk: float, pc: float, z: float, theta: float) -> float:
    """pz = b·l·(pk − pc)/((b + 2z·tanθ)(l + 2z·tanθ)), clause 5.2.7."""
    return strip_stress(b=b, pk=pk, pc=pc, z=z, theta=theta) * length / (length + 2 * spread(z=z, theta=theta))
