"""s = ψ·βgz·Σ Ai/Esi, GB 50007-2011 5.3.5, at many points and for many stiffenings of their ground at once.

Settlement is in mm, moduli in MPa, and depths in m below the base.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from calc.core.arrays import Floats, Ints
from calc.ground.soils import LEVEL_TOLERANCE, Soil
from calc.settlement.factors import composite_factor, natural_factor, rigid_base_factor, slice_thickness
from calc.settlement.stress import StressTable
from calc.settlement.subsoil import SEAM, Subsoil

LAST_SLICE = 0.025
"""The sum stops at a slice that settles no more than this share of it, clause 5.3.7."""
COMPOSITE_SHARE = 2 / 3
"""Columns earn the ψ of composite ground if their zone holds this share of ΣAi. Our own rule, unconfirmed."""
LEAST_XI = 1.1
"""And if they stiffen it by this much. Likewise."""
_STEPS = 6
"""Depths are tried this many times to a slice."""
_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, kw_only=True, eq=False)
class Stiffening:
    """What columns do to the ground under the points of a base. Each array is (alternatives, points)."""

    xi: Floats
    """ξ, by which the moduli grow."""
    depth: Floats
    """Of the treated zone."""
    fak: Floats | None = None
    """At each point, that from which ξ was found."""
    composite_share: float = COMPOSITE_SHARE
    neutral: Floats | None = None
    """Of rigid piles: the depth above which the ground settles past them under a fill's weight."""

    @staticmethod
    def none(count: int) -> "Stiffening":
        return Stiffening(xi=np.ones((1, count)), depth=np.zeros((1, count)))


@dataclass(frozen=True, kw_only=True, eq=False)
class Sums:
    """The working of a settlement. Each array is (alternatives, points)."""

    raw: Floats
    """s' = Σ Ai/Esi."""
    modulus: Floats
    """Ēs. Rock, and a cushion that is taken as incompressible, have no part in it."""
    factor: Floats
    """ψ."""
    rigid_base: Floats
    """βgz."""
    depth: Floats
    """zn."""
    treated_share: Floats
    """The part of ΣAi that lies in the treated zone."""
    composite: NDArray[np.bool_]
    """Whether ψ is that of table 7.2.10 alone."""

    @property
    def settlement(self) -> Floats:
        return self.factor * self.rigid_base * self.raw


def reach_of_sum(subsoil: Subsoil, *, b: float) -> Floats:
    """The deepest that the sum may go at each point. Without rock under it, the last layer is taken to go on."""
    return np.where(subsoil.on_rock, subsoil.soil_ends, subsoil.soil_ends + (1 / LAST_SLICE + 1) * slice_thickness(b=b))


def sum_layers(
    subsoil: Subsoil,
    stress: StressTable,
    stiffening: Stiffening,
    *,
    b: float,
    p0_over_fak: Floats,
    least_depth: Floats,
    together: Sequence[int] = (),
) -> Sums:
    """Sum down the soils under each point of a base `b` wide.

    The last slice lies below the treated zone and `least_depth`. No slice under it is over the limit, and no soil
    under it is softer. Rock ends the sum only if no soil is logged beneath it.

    The points `together`, which are among the first, share the greatest of their depths and the choice of table for
    ψ. Otherwise a step in either rule would show as a tilt.
    """
    count, ends = len(subsoil.depths), reach_of_sum(subsoil, b=b)
    steps = math.ceil(max(ends.max() / slice_thickness(b=b), 1) * _STEPS - 1e-9) + 1
    size = max(_CELLS_AT_ONCE // (steps * max(len(stiffening.xi), 4 * len(subsoil.soils))), 8)
    if count <= size:
        return _Descent(subsoil, stress, ends, steps, b).sums(
            stiffening.xi, stiffening.depth, stiffening.composite_share, p0_over_fak, least_depth, list(together)
        )
    parts = [
        _Descent(subsoil.part(rows), stress.part(rows), ends[rows], steps, b).sums(
            stiffening.xi[:, rows],
            stiffening.depth[:, rows],
            stiffening.composite_share,
            p0_over_fak[rows],
            least_depth[rows],
            [] if rows.start else list(together),
        )
        for rows in (slice(start, start + size) for start in range(0, count, size))
    ]
    return Sums(**{field.name: np.hstack([getattr(part, field.name) for part in parts]) for field in fields(Sums)})


class _Descent:
    """The running sums under some points, in the ground as it is before any columns."""

    def __init__(self, subsoil: Subsoil, stress: StressTable, ends: Floats, steps: int, b: float) -> None:
        self._subsoil, self._stress, self._ends, self._b = subsoil, stress, ends, b
        self._step = slice_thickness(b=b) / _STEPS
        # The last soil reaches to the end of the sum.
        self._bounds = np.where(
            subsoil.depths >= subsoil.soil_ends[:, None] - LEVEL_TOLERANCE, ends[:, None], subsoil.depths
        )
        self._at_bounds = stress.integral(self._bounds)
        self._z = np.minimum(self._step * np.arange(steps), ends[:, None])

    def sums(
        self, xi: Floats, treated: Floats, share: float, p0_over_fak: Floats, least_depth: Floats, together: list[int]
    ) -> Sums:
        z, points = self._z, np.arange(len(self._z))
        treated = np.minimum(treated, self._ends)
        both_areas, both = self._down_to(np.hstack([z, treated.T]))
        areas, natural = both_areas[:, : z.shape[1]], both[:, : z.shape[1]]
        saved = (1 - 1 / xi) * both[:, z.shape[1] :].T
        last = self._last_slices(natural, saved, np.maximum(treated, least_depth))
        if together:
            last[:, together] = last[:, together].max(axis=1, keepdims=True)
        raw, area = np.maximum(natural[points, last] - saved, 0.0), areas[points, last]
        modulus = np.divide(area, raw, out=np.zeros(raw.shape), where=raw > 0)
        treated_share = np.divide(both_areas[:, z.shape[1] :].T, area, out=np.ones(raw.shape), where=area > 0)
        composite = (treated_share >= share - 1e-9) & ((xi >= LEAST_XI - 1e-9) | (area <= 0))
        if together:
            composite[:, together] = composite[:, together].all(axis=1, keepdims=True)
        bare, reinforced = natural_factor(Es=modulus, p0_over_fak=p0_over_fak), composite_factor(Es=modulus)
        on_rock, h = self._subsoil.on_rock, self._subsoil.rock_head
        rigid_base = np.where(on_rock, rigid_base_factor(h_over_b=h / self._b), 1.0)
        return Sums(
            raw=raw,
            modulus=modulus,
            factor=np.where(xi > 1, np.where(composite, reinforced, np.maximum(bare, reinforced)), bare),
            rigid_base=np.broadcast_to(rigid_base, raw.shape),
            depth=z[points, last],
            treated_share=treated_share,
            composite=composite & (xi > 1),
        )

    def _down_to(self, z: Floats) -> tuple[Floats, Floats]:
        """ΣAi and Σ Ai/Esi down to depths z (points, n)."""
        layer = (z[:, :, None] > self._bounds[:, None, 1:-1]).sum(axis=2)
        points, whole = np.arange(len(z))[:, None], self._at_bounds[:, 1:] - self._at_bounds[:, :-1]
        part = self._stress.integral(z) - self._at_bounds[points, layer]

        def summed(weights: Floats | NDArray[np.bool_]) -> Floats:
            each = whole * weights
            return (each.cumsum(axis=1) - each)[points, layer] + part * weights[layer]

        return summed(self._subsoil.compressible), summed(self._subsoil.compliance)

    def _last_slices(self, natural: Floats, saved: Floats, least_depth: Floats) -> Ints:
        """The index of the depth zn, (alternatives, points). `saved` is what each takes off the `natural` sum."""
        slices = natural.shape[1] - _STEPS
        # A slice is small enough for an alternative that saves no more than this.
        spare = natural[:, _STEPS:] - (natural[:, _STEPS:] - natural[:, :-_STEPS]) / LAST_SLICE
        spare = np.minimum.accumulate(spare[:, ::-1], axis=1)[:, ::-1]
        first = np.maximum((spare < saved[:, :, None] - 1e-12).sum(axis=2), np.ceil((least_depth - 1e-6) / self._step))
        allowed = np.where(self._over_nothing_softer(), np.arange(slices), slices - 1)
        next_allowed = np.minimum.accumulate(allowed[:, ::-1], axis=1)[:, ::-1]
        return next_allowed[np.arange(len(natural)), np.minimum(first, slices - 1).astype(np.int64)] + _STEPS

    def _over_nothing_softer(self) -> NDArray[np.bool_]:
        """For each slice, whether no part of it has softer soil beneath."""
        thicknesses = self._bounds[:, 1:] - self._bounds[:, :-1]
        covers_softer = (thicknesses @ _softer_below(self._subsoil.soils) >= SEAM - 1e-9) & (thicknesses > 0)
        if not covers_softer.any():
            return np.ones((len(self._z), self._z.shape[1] - _STEPS), dtype=bool)
        within = np.clip(self._z[:, :, None], self._bounds[:, None, :-1], self._bounds[:, None, 1:])
        passed = (within * covers_softer[:, None]).sum(axis=2)
        return passed[:, _STEPS:] - passed[:, :-_STEPS] <= 2 * LEVEL_TOLERANCE


@lru_cache(maxsize=256)
def _softer_below(soils: tuple[Soil, ...]) -> Floats:
    """1 where the soil of the row lies under that of the column, and is softer."""

    def softer(lower: Soil, upper: Soil) -> bool:
        if lower.rock or upper.rock:
            return not lower.rock
        if lower.Es and upper.Es:
            return lower.Es < upper.Es
        # Without moduli, only a capacity as high shows that a soil is as stiff.
        return upper.Es is not None and (lower.fak or 0.0) < (upper.fak or math.inf)

    return np.array([[i > j and softer(a, b) for j, b in enumerate(soils)] for i, a in enumerate(soils)], dtype=float)
