"""Capacity of bonded piles and of the ground that they reinforce. Lengths in m, forces in kN, stresses in kPa."""

import math
from typing import TypeVar

import numpy as np

from calc.core.arrays import Floats

Number = TypeVar("Number", float, Floats)


def section(*, d: float) -> float:
    """Ap = π·d²/4."""
    return math.pi * d**2 / 4


def soil_capacity(*, d: float, shaft: Number, qp: Number, alpha_p: float = 1.0) -> Number:
    """Ra = up·Σ qsi·li + αp·qp·Ap, JGJ 79-2012 7.1.5-3. `shaft` is Σ qsi·li in kN/m."""
    return math.pi * d * shaft + alpha_p * qp * section(d=d)


def body_capacity(*, d: float, fcu: float, eta: float) -> float:
    """Ra = η·fcu·Ap."""
    return eta * fcu * section(d=d)


def code_body_capacity(*, d: float, fcu: float, m: Floats, soil: Floats, gain: float, pile_factor: float) -> Floats:
    """The greatest Ra with fcu ≥ 4λ·(Ra/Ap)·(1 + gain/fspa), JGJ 79-2012 7.1.6.

    `gain` is γm·(d − 0.5) and `soil` is β·(1 − m)·fsk. fspa grows with Ra, which makes this a quadratic in λ·Ra/Ap.
    """
    linear = soil + 2 * gain - m * fcu / 4
    stress = (np.sqrt(linear**2 + m * fcu * (soil + gain)) - linear) / (2 * m)
    return stress * section(d=d) / pile_factor


def composite_capacity(
    *, m: Number, Ra: Number, Ap: float, beta: float, fsk: float, pile_factor: float = 1.0
) -> Number:
    """fspk = λ·m·Ra/Ap + β·(1 − m)·fsk, JGJ 79-2012 7.1.5-2. λ is `pile_factor`."""
    return pile_factor * m * Ra / Ap + beta * (1 - m) * fsk
