"""Capacity of bonded piles and of the ground that they reinforce. Lengths in m, forces in kN, stresses in kPa."""

import math
from typing import TypeVar

import numpy as np

from calc.core.arrays import Floats

Number = TypeVar("Number", float, Floats)


def section(*, d: float) -> float:
    """The area of a pile's section in m²: Ap = π·d²/4, for a diameter d in m."""
    return math.pi * d**2 / 4


def soil_capacity(*, d: float, shaft: Number, qp: Number, alpha_p: float = 1.0) -> Number:
    """The characteristic capacity in kN that the ground gives one pile, JGJ 79-2012 7.1.5-3.

    Ra = up·Σ qsi·li + αp·qp·Ap, with the perimeter up = π·d and the section Ap = π·d²/4.

    Args:
        d: The diameter of the pile, m.
        shaft: Σ qsi·li, kN/m: each layer's characteristic shaft resistance times the length of pile in it.
        qp: The characteristic end resistance of the soil under the toe, kPa.
        alpha_p: αp, the share of the end resistance that is mobilised.
    """
    return math.pi * d * shaft + alpha_p * qp * section(d=d)


def body_capacity(*, d: float, fcu: float, eta: float) -> float:
    """The capacity in kN that a pile's body allows, by a given reduction factor: Ra = η·fcu·Ap.

    Where the designer gives η, this replaces the rule of JGJ 79-2012 7.1.6 in `code_body_capacity`.

    Args:
        d: The diameter of the pile, m.
        fcu: The cube strength of the pile's material, kPa.
        eta: η, the factor that reduces that strength.
    """
    return eta * fcu * section(d=d)


def code_body_capacity(*, d: float, fcu: float, m: Floats, soil: Floats, gain: float, pile_factor: float) -> Floats:
    """The greatest capacity Ra in kN that a pile's body allows, JGJ 79-2012 7.1.6.

    The rule is fcu ≥ 4λ·(Ra/Ap)·[1 + γm·(D − 0.5)/fspa], where D is the depth of the base in m, and
    fspa = fspk + γm·(D − 0.5). fspk grows with Ra, so this solves a quadratic in λ·Ra/Ap.

    Args:
        d: The diameter of the pile, m.
        fcu: The cube strength of the pile's material, kPa.
        m: The area replacement ratio of each layout.
        soil: β·(1 − m)·fsk, the soil's part of fspk in each layout, kPa.
        gain: γm·(D − 0.5), the depth correction, kPa.
        pile_factor: λ, the share of a pile's capacity that is mobilised.
    """
    linear = soil + 2 * gain - m * fcu / 4
    stress = (np.sqrt(linear**2 + m * fcu * (soil + gain)) - linear) / (2 * m)
    return stress * section(d=d) / pile_factor


def composite_capacity(
    *, m: Number, Ra: Number, Ap: float, beta: float, fsk: float, pile_factor: float = 1.0
) -> Number:
    """The characteristic capacity of piled ground in kPa: fspk = λ·m·Ra/Ap + β·(1 − m)·fsk, JGJ 79-2012 7.1.5-2.

    Args:
        m: The area replacement ratio: the piles' sections over the area that they treat.
        Ra: The characteristic capacity of one pile, kN.
        Ap: The section of one pile, m².
        beta: β, the share of the soil's capacity that is mobilised.
        fsk: The characteristic capacity of the soil between the piles, kPa.
        pile_factor: λ, the share of a pile's capacity that is mobilised.
    """
    return pile_factor * m * Ra / Ap + beta * (1 - m) * fsk
