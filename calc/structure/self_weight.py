"""The weight Gk of a footing and of the backfill on it."""

from calc.ground.soils import WATER_UNIT_WEIGHT

FOOTING_UNIT_WEIGHT = 20.0
"""Mean of a footing and the backfill on it, kN/m³."""


def self_weight_pressure(*, d: float, submerged: float = 0.0) -> float:
    """The pressure in kPa from a footing and its backfill: Gk/A = 20·d − 10·hw, for GB 50007-2011 5.2.2.

    Args:
        d: The depth of the base below the ground, m.
        submerged: hw, the part of d that lies under water, m.
    """
    return FOOTING_UNIT_WEIGHT * d - WATER_UNIT_WEIGHT * submerged
