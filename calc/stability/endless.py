"""The endless slope: in soil without cohesion, the shallowest slide has the least factor, and no search reaches it."""

import math

import numpy as np

from calc.stability.ends import SHORTEST_CHORD
from calc.stability.profile import TOUCH, Profile
from calc.stability.slip import Slice, Slip, least

_THINNEST = 0.01
"""A skin of soil thinner than this, in m, is taken as the rounding of two lines that were meant to meet."""


def endless_factor(*, beta: float, phi: float, ru: float = 0.0, kh: float = 0.0) -> float:
    """F = (cosβ − kh·sinβ − ru/cosβ)·tanφ / (sinβ + kh·cosβ), which is tanφ/tanβ when dry and still.

    β is the angle of the slope and φ the angle of friction, in degrees. `ru` is the pore pressure over the vertical
    stress, and `kh` the seismic coefficient.
    """
    sin, cos = math.sin(math.radians(beta)), math.cos(math.radians(beta))
    return max(cos - kh * sin - ru / cos, 0.0) * math.tan(math.radians(phi)) / (sin + kh * cos)


def endless_slip(profile: Profile) -> Slip | None:
    """The worst stretch of sloping ground, within the limits of the search, at which a cohesionless soil crops out."""
    section = profile.section
    if section.least_depth > 0:
        return None
    middles = (profile.tops[:, 1:] + profile.tops[:, :-1]) / 2
    soils = (middles[1:] > middles[0] - _THINNEST).sum(axis=0)
    water = np.full_like(profile.x, -np.inf) if profile.water is None else profile.water
    head = (water[1:] + water[:-1]) / 2 - middles[0]
    wetness = (head > -_THINNEST).astype(int) + (head > _THINNEST)
    gradient = profile.gradients[0]
    changes = (np.diff(soils) != 0) | (np.diff(wetness) != 0) | (np.abs(np.diff(np.arctan(gradient))) > 1e-5)
    firsts = np.concatenate([[0], np.flatnonzero(changes) + 1])
    slips = []
    for first, last in zip(firsts, [*firsts[1:], len(gradient)], strict=True):
        layer = section.layers[soils[first]]
        direction = "left" if gradient[first] > 0 else "right"
        if layer.c > 0 or layer.impenetrable or abs(gradient[first]) < TOUCH:
            continue
        # A shallow slide may be as short as it likes, so it needs only the stretch in which it may leave the ground.
        start, end = np.clip(profile.x[[first, last]], *(section.exit or (-np.inf, np.inf)))
        if section.direction in (None, direction) and (end - start) * math.hypot(1, gradient[first]) >= SHORTEST_CHORD:
            surface = (water[last] - water[first]) / (profile.x[last] - profile.x[first]) if wetness[first] else 0.0
            slips.append(_slip(profile, soils[first], (start, end), gradient[first], wetness[first], surface))
    return least(*slips)


def _slip(
    profile: Profile, soil: int, ends: tuple[float, float], gradient: float, wetness: int, water_gradient: float
) -> Slip:
    """The slip of a slice 1 m wide and 1 m deep. `wetness` is 0 if dry, 1 if water seeps out, 2 under free water."""
    section = profile.section
    layer, water = section.layers[soil], section.water_unit_weight
    beta = math.atan(abs(gradient))
    sin, cos = math.sin(beta), math.cos(beta)
    weight, horizontal = layer.unit_weight, section.kh * layer.unit_weight
    u = max(layer.ru * weight, water if wetness else 0.0)
    if wetness == 2:
        # Under free water the slice has its buoyant weight, and any fall of the water surface drags it along.
        weight, u = max(weight - u, 1e-9), 0.0
        horizontal += water * max(water_gradient * math.copysign(1, gradient), 0.0)
    factor = endless_factor(beta=math.degrees(beta), phi=layer.phi, ru=u / weight, kh=horizontal / weight)
    driving = weight * sin + horizontal * cos
    x = np.array(ends)
    row = Slice(
        x=float(x.mean()),
        width=1.0,
        weight=weight,
        load=0.0,
        horizontal=horizontal,
        angle=math.degrees(beta),
        c=0.0,
        phi=layer.phi,
        u=u,
        soil=layer.name,
        m_alpha=1.0,
        driving=driving,
        resisting=factor * driving,
    )
    points = np.column_stack([x, np.interp(x, profile.x, profile.ground)])
    return Slip(factor, "endless", points, (row,), "left" if gradient > 0 else "right", depth=0.0)
