"""s = ψ·Σ Ai/Esi under one point, for many stiffenings of its ground at once. Settlement in mm, moduli in MPa."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.mesh import Floats
from calc.soils import LEVEL_TOLERANCE, Layer, Soil

LAST_SLICE = 0.025
"""The sum stops at a slice that settles no more than this share of it, clause 5.3.7."""
_STEPS = 6
"""Depths are tried this many times to a slice."""

# Table 5.3.5: Ēs, then ψs for p0 ≤ 0.75·fak and for p0 ≥ fak.
_MODULI, _LIGHT, _HEAVY = np.array([(2.5, 4, 7, 15, 20), (1.1, 1.0, 0.7, 0.4, 0.2), (1.4, 1.3, 1.0, 0.4, 0.2)])
# Table 7.2.10: Ēs and ψsp.
_COMPOSITE = (4, 7, 15, 20, 35), (1.0, 0.7, 0.4, 0.25, 0.2)
# Table 6.2.2: h/b and βgz.
_RIGID_BASE = (0.5, 1.0, 1.5, 2.0, 2.5), (1.26, 1.17, 1.12, 1.09, 1.0)


def slice_thickness(*, b: float) -> float:
    """Δz of table 5.3.7 in metres, for a base b wide."""
    return next((dz for widest, dz in ((2, 0.3), (4, 0.6), (8, 0.8)) if b <= widest + 1e-6), 1.0)


def natural_factor(*, Es: Floats, p0_over_fak: float) -> Floats:
    """ψs of table 5.3.5, linear along and between its rows, and held at its ends."""
    heavy = min(max((p0_over_fak - 0.75) / 0.25, 0.0), 1.0)
    return (1 - heavy) * np.interp(Es, _MODULI, _LIGHT) + heavy * np.interp(Es, _MODULI, _HEAVY)


@dataclass(frozen=True, eq=False)
class Terms:
    """What was summed, kept so that the sum can be set out layer by layer."""

    layers: Sequence[Layer]
    integral: Callable[[Floats], Floats]
    p0_over_fak: float
    xi: Floats
    treated: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class Sums:
    """The working of a settlement. Each array has a row for each stiffening."""

    raw: Floats
    """s' = Σ Ai/Esi."""
    modulus: Floats
    """Ēs."""
    factor: Floats
    """ψ."""
    rigid_base: Floats
    """βgz."""
    depth: Floats
    """zn, m."""
    missing: tuple[Soil | None, ...]
    """The first soil that is needed and has no Es."""
    terms: Terms | None = None
    """None on bare rock."""

    @cached_property
    def settlement(self) -> Floats:
        """NaN where a modulus is missing."""
        settlement = self.factor * self.rigid_base * self.raw
        if any(self.missing):
            settlement[[soil is not None for soil in self.missing]] = np.nan
        return settlement


def sum_layers(
    layers: Sequence[Layer],
    integral: Callable[[Floats], Floats],
    *,
    b: float,
    p0_over_fak: float,
    least_depth: float,
    xi: Floats,
    treated: Floats,
) -> Sums:
    """Sum down the `layers` under a base, whose moduli are `xi` times greater down to the depth `treated`.

    `integral` gives ∫σ dz down to depths. The last slice lies below `treated` and `least_depth`, and has no softer
    soil under any part of it. Rock ends the sum; without rock, the last layer is taken to go on.
    """
    base, dz = layers[0].top, slice_thickness(b=b)
    count = next((number for number, layer in enumerate(layers) if layer.soil.rock), len(layers))
    on_rock, soils = count < len(layers), [layer.soil for layer in layers[:count]]
    if not soils:
        zeros, ones = np.zeros(len(xi)), np.ones(len(xi))
        return Sums(raw=zeros, modulus=zeros, factor=ones, rigid_base=ones, depth=zeros, missing=(None,) * len(xi))
    tops = np.array([base - layer.top for layer in layers[:count]])
    end = base - layers[count].top if on_rock else base - layers[-1].bottom + (1 / LAST_SLICE + 1) * dz
    moduli = np.array([soil.Es or math.inf for soil in soils])
    z = np.minimum(dz / _STEPS * np.arange(math.ceil(max(end / dz, 1) * _STEPS - 1e-9) + 1), end)

    def within(depths: Floats) -> np.ndarray:
        return tops[1:].searchsorted(depths - LEVEL_TOLERANCE)

    treated = np.minimum(treated, end)
    depths = np.concatenate([tops, z, treated])
    integrals, layer = integral(depths), within(depths)
    at_tops, tried = integrals[:count], slice(count, count + len(z))
    above = np.concatenate([[0.0], ((at_tops[1:] - at_tops[:-1]) / moduli[:-1]).cumsum()])
    compression = above[layer] + (integrals - at_tops[layer]) / moduli[layer]
    areas, natural, layer = integrals[tried], compression[tried], layer[tried]
    totals = natural - ((1 - 1 / xi) * compression[tried.stop :])[:, None]
    stops = z[:-_STEPS] >= np.maximum(treated, least_depth)[:, None] - LEVEL_TOLERANCE
    stops &= natural[_STEPS:] - natural[:-_STEPS] <= LAST_SLICE * totals[:, _STEPS:]
    # A slice that lies mostly in a stiff layer says nothing of the softer one that it has just entered.
    softest = _softest_from_here(soils)
    stops &= softest[within(z[:-_STEPS] + 2 * LEVEL_TOLERANCE)] & softest[layer[_STEPS:]]
    stops[:, -1] = True
    last = stops.argmax(axis=1) + _STEPS
    raw, depth = np.maximum(totals[np.arange(len(xi)), last], 0.0), z[last]
    modulus = np.divide(areas[last], raw, out=np.zeros(len(xi)), where=raw > 0)
    unknown = next((number for number, soil in enumerate(soils) if soil.Es is None), count)
    return Sums(
        raw=raw,
        modulus=modulus,
        factor=np.where(xi > 1, np.interp(modulus, *_COMPOSITE), natural_factor(Es=modulus, p0_over_fak=p0_over_fak)),
        rigid_base=np.where(on_rock & (depth > end - LEVEL_TOLERANCE), np.interp(end / b, *_RIGID_BASE), 1.0),
        depth=depth,
        missing=tuple(soils[unknown] if reached >= unknown else None for reached in layer[last].tolist()),
        terms=Terms(layers[:count], integral, p0_over_fak, xi, treated),
    )


def _softest_from_here(soils: Sequence[Soil]) -> np.ndarray:
    """Whether no soil under each is softer. Without moduli, only a capacity as high shows that."""

    def as_stiff(lower: Soil, upper: Soil) -> bool:
        if lower.Es and upper.Es:
            return lower.Es >= upper.Es
        return upper.Es is None or (lower.fak or 0.0) >= (upper.fak or math.inf)

    return np.array([all(as_stiff(lower, soil) for lower in soils[at + 1 :]) for at, soil in enumerate(soils)])
