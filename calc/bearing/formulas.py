"""Bearing formulas of GB 50007-2011 section 5.2. Lengths in m, forces in kN, pressures in kPa."""

import math
from functools import lru_cache

import numpy as np

from calc.structure.self_weight import self_weight_pressure

# Table 5.2.7: Es1/Es2, and θ at z/b = 0.25 and at z/b = 0.50.
_MODULUS_RATIOS, _ANGLES_AT_QUARTER, _ANGLES_AT_HALF = (3, 5, 10), (6, 10, 20), (23, 25, 30)


def base_pressure(*, Fk: float, area: float, d: float, submerged: float = 0.0) -> float:
    """The mean pressure under a base in kPa: pk = (Fk + Gk)/A, GB 50007-2011 5.2.2.

    Args:
        Fk: The characteristic vertical load on top of the foundation, kN.
        area: A, the area of the base, m².
        d: The depth of the base below the ground, m. Gk is 20 kN/m³ over this depth.
        submerged: The part of d that lies under water, m.
    """
    return Fk / area + self_weight_pressure(d=d, submerged=submerged)


def corrected_capacity(
    *, fak: float, d: float, gamma_m: float, eta_d: float = 1.0, b: float = 3.0, gamma: float = 0.0, eta_b: float = 0.0
) -> float:
    """The bearing capacity in kPa, corrected for width and depth, GB 50007-2011 5.2.4.

    fa = fak + ηb·γ·(b − 3) + ηd·γm·(d − 0.5). The defaults correct for depth alone, as on treated ground.

    Args:
        fak: The characteristic bearing capacity of the soil, kPa.
        d: The depth of embedment, m. Less than 0.5 m is taken as 0.5 m.
        gamma_m: γm, the mean unit weight of the soil above the base, buoyant below water, kN/m³.
        eta_d: ηd, the depth factor of table 5.2.4.
        b: The width of the base, m. It is held to 3–6 m.
        gamma: γ, the unit weight of the soil under the base, buoyant below water, kN/m³.
        eta_b: ηb, the width factor of table 5.2.4.
    """
    return fak + eta_b * gamma * (min(max(b, 3.0), 6.0) - 3) + eta_d * gamma_m * max(d - 0.5, 0.0)


def tabled_angle(*, z_over_b: float, at_quarter: float, at_half: float) -> float:
    """The spread angle θ in degrees, from one row of GB 50007-2011 table 5.2.7 or JGJ 79-2012 table 4.2.2.

    It is zero below z/b = 0.25, linear from there to z/b = 0.50, and constant beyond.

    Args:
        z_over_b: The depth z below the base, over the width b of the base.
        at_quarter: The row's angle at z/b = 0.25, degrees.
        at_half: The row's angle at z/b = 0.50, degrees.
    """
    if z_over_b < 0.25 - 1e-7:
        return 0.0
    return float(at_half if z_over_b >= 0.5 else np.interp(z_over_b, (0.25, 0.5), (at_quarter, at_half)))


def soft_layer_angle(*, modulus_ratio: float, z_over_b: float) -> float:
    """The angle θ in degrees at which load spreads down to a weaker layer, GB 50007-2011 table 5.2.7.

    Args:
        modulus_ratio: Es1/Es2, the compression modulus of the upper soil over that of the weaker layer.
            θ is linear between the rows for 3, 5 and 10. Outside them, the nearest row is used.
        z_over_b: The depth z from the base to the top of the weaker layer, over the width b of the base.
    """
    at_quarter, at_half = _row_of_angles(modulus_ratio)
    return tabled_angle(z_over_b=z_over_b, at_quarter=at_quarter, at_half=at_half)


@lru_cache(maxsize=256)
def _row_of_angles(modulus_ratio: float) -> tuple[float, ...]:
    return tuple(float(np.interp(modulus_ratio, _MODULUS_RATIOS, row)) for row in (_ANGLES_AT_QUARTER, _ANGLES_AT_HALF))


def spread(*, z: float, theta: float) -> float:
    """How far a load spreads to each side, in m: z·tanθ.

    Args:
        z: The depth below the base, m.
        theta: θ, the spread angle from the vertical, degrees.
    """
    return z * math.tan(math.radians(theta))


def strip_stress(*, b: float, pk: float, pc: float, z: float, theta: float) -> float:
    """The stress in kPa that a strip adds at a depth: pz = b·(pk − pc)/(b + 2z·tanθ), GB 50007-2011 5.2.7.

    Args:
        b: The width of the base, m.
        pk: The mean pressure under the base, kPa.
        pc: The pressure from the soil's own weight at the level of the base, kPa.
        z: The depth below the base, m.
        theta: θ, the spread angle from the vertical, degrees.
    """
    return b * (pk - pc) / (b + 2 * spread(z=z, theta=theta))


def rectangle_stress(*, b: float, length: float, pk: float, pc: float, z: float, theta: float) -> float:
    """The stress in kPa that a rectangular base adds at a depth, GB 50007-2011 5.2.7.

    pz = b·l·(pk − pc)/((b + 2z·tanθ)(l + 2z·tanθ))

    Args:
        b: The width of the base, m.
        length: l, the length of the base, m.
        pk: The mean pressure under the base, kPa.
        pc: The pressure from the soil's own weight at the level of the base, kPa.
        z: The depth below the base, m.
        theta: θ, the spread angle from the vertical, degrees.
    """
    return strip_stress(b=b, pk=pk, pc=pc, z=z, theta=theta) * length / (length + 2 * spread(z=z, theta=theta))
