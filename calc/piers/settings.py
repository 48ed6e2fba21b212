"""What the designer asks of piers."""

from dataclasses import dataclass
from typing import Literal

from calc.composite.layouts import GridPattern
from calc.composite.settings import ColumnSettings, Method
from calc.core.checks import Clause
from calc.core.phrases import say, say_in
from calc.piers.capacity import INTERFACE_FRICTION, PIER_FRICTION

DesignOn = Literal["ultimate", "plane-strain"]
Search = Literal["grid", "ga-pso"]

PIERS = Method(
    treatment="piers",
    title=say_in("method", "Replacement piers"),
    noun=say("Replacement pier"),
    code="PIER",
    prefix="RP",
    tested_by=Clause("JGJ 79-2012 6.3.14", "unconfirmed"),
    granular=True,
    clearance_check="pier-clearance",
)


@dataclass(frozen=True, kw_only=True)
class PierSettings(ColumnSettings):
    """Pressures are in kPa, and angles in degrees."""

    place: str = "piers"
    top_radius: float = 1.0
    toe_radius: float = 0.4
    embedment: float = 0.0
    max_length: float = 10.0
    round_to: float = 0.1
    max_spacing_ratio: float = 3.0
    pattern: GridPattern | None = None
    phi: float = PIER_FRICTION
    delta: float = INTERFACE_FRICTION
    fsk: float = 0.0
    bedding: float = 0.5
    overburden_share: float = 1.0
    design_on: DesignOn = "ultimate"
    search: Search = "grid"
    seed: int = 0
    loose_factor: float | None = None

    @property
    def made_by(self) -> Method:
        return PIERS

    @property
    def closest(self) -> float:
        return 2 * self.top_radius

    @property
    def insists(self) -> bool:
        return True

    @property
    def advice(self) -> str:
        if self.count or self.spacing or self.length:
            return say("Leave count, spacing and length out of {place} to have them sized.", place=self.place)
        return say("No layout of piers meets every limit. Enlarge the base, prove an fsk, lengthen them, or use piles.")
