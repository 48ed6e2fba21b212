"""Warnings where a load that the codes' checks leave out is large enough to matter."""

from collections.abc import Container, Iterator, Sequence

import numpy as np

from calc.checks import Notice
from calc.footings import Footing
from calc.layer_checks import LayerState, layer_states
from calc.phrases import say
from calc.settlement.stress import stress_integral
from calc.spreading import Seat

_NOTICEABLE = 0.02
"""A share of the net pressure."""
_SLICE = 0.01


def omissions(seats: Sequence[Seat], floors: Sequence[Footing], settled: Container[str]) -> Iterator[Notice]:
    """Of the seats without piles. `settled` holds the marks whose settlement is calculated."""
    for seat in seats:
        footing, centre = seat.footing, seat.footing.stations[0]
        net = footing.net_pressure(centre, lasting=True)
        if seat.surcharge(centre) > _NOTICEABLE * net and footing.mark in settled:
            text = say("Settlement leaves out the weight by which the cushion exceeds the soil that it replaces.")
            yield Notice(footing.mark, text)
        others = [floor for floor in floors if floor is not footing]
        for state in layer_states(seat) if others else ():
            if state.faz and state.utilisation <= 1 < state.utilisation + _from_floors(others, state) / state.faz:
                text = say(
                    "The check on {soil} leaves out the floor loads, and would fail with their stress added.",
                    soil=state.layer.soil.name,
                )
                yield Notice(footing.mark, text)


def _from_floors(floors: Sequence[Footing], state: LayerState) -> float:
    """Their vertical stress on top of a layer, kPa."""
    total = 0.0
    for floor in floors:
        z = np.maximum(floor.foundation.base_level - state.layer.top + np.array([0.0, _SLICE]), 0.0)
        upper, lower = stress_integral(outline=floor.foundation.outline, point=state.station.point, z=z)
        total += floor.net_pressure(floor.stations[0]) * (lower - upper) / _SLICE
    return total
