"""What the designer asks of piers."""

from dataclasses import dataclass
from typing import Literal

from calc.composite.layouts import GridPattern
from calc.piers.capacity import INTERFACE_FRICTION, PIER_FRICTION
from calc.plan.grids import Grid
from calc.settlement.summation import COMPOSITE_SHARE

DesignOn = Literal["ultimate", "plane-strain"]
Search = Literal["grid", "ga-pso"]


@dataclass(frozen=True, kw_only=True)
class PierSettings:
    """A length, count or spacing left as None is sized; one that is given is checked. Metres, kPa and degrees."""

    place: str = "piers"
    """Where these settings stand, for messages."""
    top_radius: float = 1.0
    toe_radius: float = 0.4
    length: float | None = None
    embedment: float = 0.0
    max_length: float = 10.0
    round_to: float = 0.1
    count: int | None = None
    spacing: float | None = None
    max_spacing_ratio: float = 3.0
    pattern: GridPattern | None = None
    phi: float = PIER_FRICTION
    delta: float = INTERFACE_FRICTION
    fsk: float = 0.0
    bedding: float = 0.5
    overburden_share: float = 1.0
    composite_share: float = COMPOSITE_SHARE
    design_on: DesignOn = "ultimate"
    search: Search = "grid"
    seed: int = 0
    loose_factor: float | None = None
    issued: Grid | None = None
    """The grid that a floor's piers were issued on."""
