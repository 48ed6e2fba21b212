"""Bearing on a reinforced block: at the base, on weaker soil within it, and on the soil under it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from calc import bearing
from calc.base_checks import Capacity, check_base, needed_capacity, treated_capacity
from calc.checks import Finding, Findings, NotMade, gather, governing
from calc.footings import Station
from calc.layer_checks import LayerState, angle_notices, eta_d, eta_d_default, layer_check, no_fak
from calc.mesh import Floats
from calc.phrases import say
from calc.settlement.model import SettlementModel
from calc.soils import Layer, Soil
from calc.spreading import Seat, Stress, own_stress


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

    def xi(self, fak: float) -> Floats:
        """ξ = fspk/fak, by which the moduli grow. GB 50007 7.2.12."""
        return self.capacity(fak) / fak


def depth_gain(station: Station, level: float) -> float:
    """γm·(d − 0.5) at a level, kPa: the whole correction that treated ground earns. JGJ 79 3.0.4."""
    d, gamma_m = station.embedment(level)
    return bearing.corrected_capacity(fak=0.0, d=d, gamma_m=gamma_m)


class Block:
    """The ground under one footing, reinforced down to a depth at each of its stations.

    The load spreads as it would without the columns, and the neighbours add their elastic stress.
    """

    def __init__(self, model: SettlementModel, index: int, seat: Seat, depths: Sequence[float]) -> None:
        self._model, self._index, self._seat, self._footing = model, index, seat, seat.footing
        self._within: list[LayerState] = []
        self._under: list[LayerState] = []
        self._tops = {station: self._footing.layers_under(station, 0.0)[0].soil for station in self._footing.stations}
        for station, depth in zip(self._footing.stations, depths, strict=True):
            inside = station.column.between(station.base, station.base - depth)
            self._within += [self._state(station, layer, False) for layer in _weakening(inside)][1:]
            below = self._footing.layers_under(station, depth)
            self._under += [self._state(station, layer, layer is below[0]) for layer in _weakening(below)]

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
        demands = [(s, s.base, soil, needed_capacity(self._footing, s)) for s, soil in self._tops.items()]
        demands += [(s.station, s.layer.top, s.layer.soil, s.pz.value + s.pcz) for s in self._within]
        for station, level, soil, pressure in demands:
            if soil.fak:
                worst = np.maximum(worst, pressure / (composite.capacity(soil.fak) + depth_gain(station, level)))
        return worst

    def check(self, composite: Composite | None) -> Findings:
        """The checks of one alternative. Without its capacity, only those under the block are made."""
        mark = self._footing.mark

        def capacity_at(station: Station) -> Capacity | None:
            if composite is None or (fak := self._tops[station].fak) is None:
                return None
            fspk = float(composite.capacity(fak)[0])
            return treated_capacity(station, fspk, symbol="fspk" if fspk > fak else "fak", shown=f"{fspk:.1f}")

        found: list[Finding] = [check_base(self._footing, capacity_at)]
        found += [
            NotMade(mark, "base-pressure" if soil in self._tops.values() else "weaker-layer", no_fak(soil))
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
        for state in self._under:
            name = state.layer.soil.name
            title = say("Treated block on {soil}", soil=name) if state.direct else say("Weaker layer {soil}", soil=name)
            found += self._checked("block-bottom" if state.direct else "weaker-layer", title, state)
        findings = gather(*found)
        return replace(findings, checks=governing(findings.checks))

    def _checked(self, name: str, title: str, state: LayerState) -> Iterator[Finding]:
        if state.faz is not None:
            yield layer_check(self._footing.mark, name, title, state, state.faz)
            yield from eta_d_default(state.layer.soil)
            if self._footing.net_pressure(state.station) + state.pcz > state.faz:
                # The layer passes only if the load spreads, so the angle matters.
                yield from angle_notices(self._seat, state)

    def _state(self, station: Station, layer: Layer, direct: bool) -> LayerState:
        own = own_stress(self._footing.foundation, station, self._seat.margin(station, layer.top))
        others = self._model.from_neighbours(self._index, station, layer.top)
        soil = layer.soil
        return LayerState(
            station=station,
            layer=layer,
            direct=direct,
            pz=Stress(own.value + others, f"{own.formula} + Σσz", f"{own.substituted} + {others:.1f}"),
            pcz=station.column.overburden(layer.top),
            surcharge=0.0,
            faz=None if soil.fak is None else soil.fak + eta_d(soil) * depth_gain(station, layer.top),
        )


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
