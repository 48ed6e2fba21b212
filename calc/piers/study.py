"""How a pier's capacity changes with each parameter, the others being held."""

from dataclasses import dataclass

from calc.core.errors import InputError
from calc.core.phrases import say
from calc.piers.capacity import INTERFACE_FRICTION, PIER_FRICTION, Capacity, pier_capacity

# Each runs over the studied range, and the pier's own value is added.
_SWEEPS = (
    ("R", say("Top radius R"), "m", (0.8, 0.85, 0.9, 0.95, 1.0)),
    ("h", say("Pier length h"), "m", (3.5, 4.0, 4.5, 5.0)),
    ("c", say("Soil cohesion c"), "kPa", (5.0, 7.5, 10.0, 12.0)),
    ("phi", say("Soil friction angle φ"), "°", (5.0, 6.0, 7.0, 8.0, 9.0, 10.0)),
    ("delta", say("Interface friction angle δ"), "°", (2.0, 3.0, 4.0, 5.0)),
)


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """The capacities at rising values of one parameter."""

    parameter: str
    """Its keyword in `pier_capacity`."""
    title: str
    unit: str
    own: float
    """The pier's own value, which is among the points."""
    points: tuple[tuple[float, Capacity], ...]


def parameter_study(
    *,
    R: float,
    r: float,
    h: float,
    c: float,
    phi: float,
    gamma: float,
    phi_p: float = PIER_FRICTION,
    delta: float = INTERFACE_FRICTION,
) -> tuple[Sweep, ...]:
    """Vary R, h, c, φ and δ in turn. A value that makes an impossible pier, such as too short a one, is left out."""
    own = {"R": R, "r": r, "h": h, "c": c, "phi": phi, "gamma": gamma, "phi_p": phi_p, "delta": delta}
    sweeps = []
    for parameter, title, unit, values in _SWEEPS:
        points = []
        for value in sorted({own[parameter], *(v for v in values if abs(v - own[parameter]) > 1e-6)}):
            try:
                points.append((value, pier_capacity(**own | {parameter: value}, seed=None, place="piers")))
            except InputError:
                if value == own[parameter]:
                    raise
        sweeps.append(Sweep(parameter=parameter, title=title, unit=unit, own=own[parameter], points=tuple(points)))
    return tuple(sweeps)
