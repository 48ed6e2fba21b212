"""How far the alternatives of one footing are from meeting its own limits."""

import numpy as np

from calc.core.arrays import Floats
from calc.settlement.deformation import Movement
from calc.settlement.model import SettlementModel

_BEARING_FIRST = 1000.0
"""A failure in bearing is this much worse than one in settlement."""


def shortfall(model: SettlementModel, index: int, *, bearing: Floats, movement: Movement) -> Floats:
    """Zero for each alternative that passes. `bearing` is its utilisation."""
    return _BEARING_FIRST * _over(bearing) + _over(model.deformations[index].utilisation(movement))


def _over(utilisation: Floats) -> Floats:
    """By how much each fails. What is unknown does not fail."""
    return np.where(utilisation > 1 + 1e-9, np.minimum(utilisation, 1e6) - 1, 0.0)
