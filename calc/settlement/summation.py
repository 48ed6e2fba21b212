"""s = ψ·Σ Ai/Esi under one point, for many stiffenings of its ground at once. Settlement in mm, moduli in MPa."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.mesh import Floats
from calc.settlement.factors import composite_factor, natural_factor, rigid_base_factor, slice_thickness
from calc.soils import LEVEL_TOLERANCE, Layer, Soil

LAST_SLICE = 0.025
"""The sum stops at a slice that settles no more than this share of it, clause 5.3.7."""
_STEPS = 6
"""Depths are tried this many times to a slice."""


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
        factor=np.where(xi > 1, composite_factor(Es=modulus), natural_factor(Es=modulus, p0_over_fak=p0_over_fak)),
        rigid_base=np.where(on_rock & (depth > end - LEVEL_TOLERANCE), rigid_base_factor(h_over_b=end / b), 1.0),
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
