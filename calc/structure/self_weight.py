"""The weight Gk of a footing and of the backfill on it."""

from calc.ground.soils import WATER_UNIT_WEIGHT

FOOTING_UNIT_WEIGHT = 20.0
"""Mean of a footing and the backfill on it, kN/m³."""


def self_weight_pressure(*, d: float, submerged: float = 0.0) -> float:
    """Gk/A = 20·d, less the buoyancy of the `submerged` part of the depth d."""
    return FOOTING_UNIT_WEIGHT * d - WATER_UNIT_WEIGHT * submerged
