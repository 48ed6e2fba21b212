"""The thinnest cushions that pass, found together because neighbours load one another's ground."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calc.cushions.settings import THICKEST, THINNEST, CushionSettings
from calc.errors import InputError
from calc.footings import Footing
from calc.layer_checks import check_layers, layer_states
from calc.spreading import Neighbourhood, Seat

THICKNESSES = tuple(round(THINNEST + 0.05 * step, 2) for step in range(round((THICKEST - THINNEST) / 0.05) + 1))


@dataclass
class _Search:
    """One footing's way up through the thicknesses. Passing is not monotonic in layered ground."""

    footing: Footing
    settings: CushionSettings
    soil_angle: float | None
    untried: list[float] = field(default_factory=lambda: list(THICKNESSES))
    failed: list[tuple[float, Seat]] = field(default_factory=list)
    obstacle: InputError | None = None
    exhausted: bool = False

    def advance(self) -> Seat:
        """The next seat that passes under its own load, or, when none is left, the one that came nearest."""
        while self.untried:
            seat = self.settings.seat(self.footing, self.untried.pop(0), self.soil_angle)
            try:
                states = list(layer_states(seat))
            except InputError as too_shallow:
                self.obstacle = too_shallow
                break
            unknown = [state.layer.soil for state in states if state.direct and state.faz is None]
            if (utilisation := max(state.utilisation for state in states)) > 1:
                self.failed.append((utilisation, seat))
            elif not unknown:
                return seat
            else:
                self.obstacle = InputError(
                    f"the cushion under {self.footing.mark} cannot be sized on a soil with no fak",
                    place=unknown[0].place,
                    mend=f"Give fak for this soil, or a thickness in {self.settings.place}",
                )
        if self.obstacle:
            raise self.obstacle
        self.exhausted = True
        return min(self.failed, key=lambda tried: round(tried[0], 9))[1]


def seat_all(
    footings: Sequence[Footing], settings: Mapping[str, CushionSettings], soil_angle: float | None
) -> Neighbourhood:
    """Seat every footing: on the given thickness, on the thinnest that passes, or on the bare ground.

    Footings that fail together step up together, so the outcome does not depend on their order.
    """
    seats, searches = [], {}
    for index, footing in enumerate(footings):
        cushion = settings.get(footing.mark)
        if cushion is None:
            seats.append(Seat(footing, soil_angle=soil_angle))
        elif cushion.thickness is not None:
            seats.append(cushion.seat(footing, cushion.thickness, soil_angle))
        else:
            searches[index] = _Search(footing, cushion, soil_angle)
            seats.append(searches[index].advance())
    while True:
        neighbourhood, settled = Neighbourhood(seats), True
        for index, search in searches.items():
            if search.exhausted or (found := check_layers(neighbourhood, index)).passed:
                continue
            search.failed.append((max(check.utilisation for check in found.checks), seats[index]))
            seats[index], settled = search.advance(), False
        if settled:
            return neighbourhood
