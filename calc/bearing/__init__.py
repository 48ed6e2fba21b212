"""Bearing to GB 50007-2011 section 5.2: its formulas, and the checks at a base and on the layers under it."""

from calc.bearing.formulas import (
    base_pressure,
    corrected_capacity,
    rectangle_stress,
    soft_layer_angle,
    spread,
    strip_stress,
    tabled_angle,
)
from calc.structure.self_weight import FOOTING_UNIT_WEIGHT, self_weight_pressure

__all__ = [
    "FOOTING_UNIT_WEIGHT",
    "base_pressure",
    "corrected_capacity",
    "rectangle_stress",
    "self_weight_pressure",
    "soft_layer_angle",
    "spread",
    "strip_stress",
    "tabled_angle",
]
