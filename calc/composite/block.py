"""Bearing on a reinforced block: at the base, on weaker soil within it, and on the soil under it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc import bearing
from calc.bearing.base_checks import Capacity, check_base, needed_capacity, needed_in_case, treated_capacity
from calc.bearing.layer_checks import LayerState, eta_d, eta_d_default, layer_check, no_fak
from calc.bearing.spreading import BearingSupport
from calc.core.arrays import Floats
from calc.core.checks import Finding, Findings, gather, governing
from calc.core.phrases import say
from calc.ground.soils import LEVEL_TOLERANCE, Layer, Soil
from calc.settlement.model import SettlementModel
from calc.settlement.subsoil import BEARING_DEPTH
from calc.structure.footings import CheckPoint


@dataclass(frozen=True, eq=False)
class Composite:
    """fspk = columns + soil·fsk, for any number of alternatives."""

    columns: Floats
    """What the columns carry, per area of the base, kPa."""
    soil: Floats
    """The share of its own capacity that the soil between them gives."""

    def fspk(self, fak: float) -> Floats:
        return self.columns + self.soil * fak

    def capacity(self, fak: float) -> Floats:
        """fspk, or fak where that is more: columns do not weaken the ground."""
        return np.maximum(self.fspk(fak), fak)

    def xi(self, fak: Floats) -> Floats:
        """ξ = fspk/fak (alternatives, points), by which the moduli grow. GB 50007 7.2.12."""
        return np.maximum(self.columns[:, None] / fak + self.soil[:, None], 1.0)


def depth_gain(station: CheckPoint, level: float) -> float:
    """γm·(d − 0.5) at a level, kPa: the whole correction that treated ground earns. JGJ 79 3.0.4."""
    d, gamma_m = station.embedment(level)
    return bearing.corrected_capacity(fak=0.0, d=d, gamma_m=gamma_m)


class Beneath:
    """The ground under one footing, as any columns find it. It keeps what their alternatives share.

    The load spreads as it would without the columns, and the neighbours add their elastic stress.
    """

    def __init__(self, model: SettlementModel, index: int, seat: BearingSupport, bedding: float) -> None:
        self._model, self._index, self._seat, self.footing, self.bedding = model, index, seat, seat.footing, bedding
        self._states: dict[tuple[CheckPoint, float], LayerState] = {}
        self.tops = {station: self._weakest(station) for station in self.footing.stations}
        """At each station, the soil that gives fsk."""

    @cached_property
    def least_fak(self) -> float:
        """fsk: the least in the first metre below the bedding, kPa. NaN where a soil has none."""
        return float(np.min([soil.fak or np.nan for soil in self.tops.values()]))

    @cached_property
    def mean_fak(self) -> Floats:
        """At each settlement point, the fak that gives ξ."""
        return self._model.subsoil(self._index).mean_fak(self.bedding)

    @cached_property
    def lacking_fak(self) -> list[Soil]:
        """The soils that leave ξ unknown."""
        soils = self._model.subsoil(self._index).soils
        return [soil for soil in soils if not soil.rock and soil.fak is None] if np.isnan(self.mean_fak).any() else []

    @cached_property
    def needed(self) -> list[float]:
        """At each station, the fspk at which the base pressures hold in every case."""
        return [needed_capacity(self.footing, s) - depth_gain(s, s.base) for s in self.footing.stations]

    @cached_property
    def bent(self) -> list[CheckPoint]:
        """The stations under each case with a moment that the ground would not bear without columns."""
        footing, fak = self.footing, min(soil.fak or 0.0 for soil in self.tops.values())
        found = []
        for case in footing.load.moment_cases:
            stations = [footing.under(case, station) for station in footing.stations]
            if any(needed_in_case(footing, s) - depth_gain(s, s.base) > fak for s in stations):
                found += stations
        return found

    def state(self, station: CheckPoint, layer: Layer) -> LayerState:
        """The stresses on top of a layer."""
        if (station, layer.top) not in self._states:
            others, soil = self._model.from_neighbours(self._index, station, layer.top), layer.soil
            self._states[station, layer.top] = LayerState(
                station=station,
                layer=layer,
                direct=False,
                pz=self._seat.stress(station, layer.top).plus(others, "Σσz"),
                pcz=station.column.overburden(layer.top),
                surcharge=0.0,
                faz=None if soil.fak is None else soil.fak + eta_d(soil) * depth_gain(station, layer.top),
            )
        return self._states[station, layer.top]

    def _weakest(self, station: CheckPoint) -> Soil:
        """Of the soils in the first metre below the bedding. Rock counts only where there is nothing else."""
        layers, bottom = self.footing.layers_under(station, self.bedding), station.base - self.bedding - BEARING_DEPTH
        soils = [layer.soil for layer in layers if layer.top > bottom + LEVEL_TOLERANCE]
        return min([soil for soil in soils if not soil.rock] or soils, key=lambda soil: soil.fak or 0.0)


class Block:
    """The ground under one footing, reinforced down to a depth at each of its stations."""

    def __init__(self, beneath: Beneath, depths: Sequence[float]) -> None:
        self._beneath, self._footing, self._tops = beneath, beneath.footing, beneath.tops
        self._within: list[LayerState] = []
        self._toes: list[LayerState] = []
        self._deeper: list[LayerState] = []
        for station, depth in zip(self._footing.stations, depths, strict=True):
            inside = station.column.between(station.base - beneath.bedding, station.base - depth)
            least = self._tops[station].fak or 0.0
            self._within += [beneath.state(station, x) for x in _weakening(inside) if (x.soil.fak or 0.0) < least]
            below = self._footing.layers_under(station, depth)
            for layer in _weakening(below):
                (self._toes if layer is below[0] else self._deeper).append(beneath.state(station, layer))
        self._under = self._toes + self._deeper

    @cached_property
    def missing(self) -> list[Soil]:
        """The soils whose fak is needed and not given."""
        soils = [*self._tops.values(), *(state.layer.soil for state in (*self._within, *self._under))]
        return list(dict.fromkeys(soil for soil in soils if soil.fak is None))

    @property
    def utilisation_below(self) -> float:
        """Of the soil under the block, which is the same for every layout."""
        return max((state.utilisation for state in self._under), default=0.0)

    def utilisation(self, composite: Composite) -> Floats:
        """Of the check nearest to failing, for each alternative."""
        worst = np.full(len(composite.columns), self.utilisation_below)
        for (station, soil), needed in zip(self._tops.items(), self._beneath.needed, strict=True):
            if soil.fak:
                gain = depth_gain(station, station.base)
                worst = np.maximum(worst, (needed + gain) / (composite.capacity(soil.fak) + gain))
        for state in self._within:
            if fak := state.layer.soil.fak:
                gain = depth_gain(state.station, state.layer.top)
                worst = np.maximum(worst, (state.pz.value + state.pcz) / (composite.capacity(fak) + gain))
        return worst

    def check(self, composite: Composite | None) -> Findings:
        """The checks of one alternative. Without its capacity, only those under the block are made."""
        mark = self._footing.mark

        def capacity_at(station: CheckPoint) -> Capacity | None:
            if composite is None or (fak := self._tops[station].fak) is None:
                return None
            fspk = float(composite.capacity(fak)[0])
            return treated_capacity(station, fspk, symbol="fspk" if fspk > fak else "fak", shown=f"{fspk:.1f}")

        found: list[Finding] = [check_base(self._footing, capacity_at)]
        found += [
            no_fak(mark, "base-pressure" if soil in self._tops.values() else "weaker-layer", soil)
            for soil in self.missing
        ]
        for state in self._within:
            soil = state.layer.soil
            if composite and soil.fak:
                fspk = float(composite.capacity(soil.fak)[0])
                layer = replace(state.layer, soil=replace(soil, fak=fspk, eta_d=1.0))
                title = say("Reinforced layer {soil}", soil=soil.name)
                faz = fspk + depth_gain(state.station, layer.top)
                found += self._checked("reinforced-layer", title, replace(state, layer=layer, faz=faz))
        for state in self._toes:
            found += self._checked("block-bottom", say("Treated block on {soil}", soil=state.layer.soil.name), state)
        for state in self._deeper:
            found += self._checked("weaker-layer", say("Weaker layer {soil}", soil=state.layer.soil.name), state)
        findings = gather(*found)
        return replace(findings, checks=governing(findings.checks))

    def _checked(self, name: str, title: str, state: LayerState) -> Iterator[Finding]:
        if state.faz is not None:
            yield layer_check(self._footing.mark, name, title, state, state.faz)
            yield from eta_d_default(state.layer.soil)


def _weakening(layers: Sequence[Layer]) -> Iterator[Layer]:
    """The first layer, and each that is weaker than all above it. Rock with no fak is not in doubt."""
    above: list[tuple[float, float]] = []
    for layer in layers:
        soil = layer.soil
        if soil.fak is None:
            if not soil.rock:
                yield layer
        elif not any(soil.fak >= fak and eta_d(soil) >= eta for fak, eta in above):
            above.append((soil.fak, eta_d(soil)))
            yield layer
