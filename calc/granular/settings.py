"""What the designer asks of stone columns."""

from dataclasses import dataclass

from calc.composite.layouts import GridPattern
from calc.composite.settings import ColumnSettings, Method
from calc.core.checks import Clause
from calc.core.phrases import say

STONE_COLUMNS = Method(
    treatment="stone_columns",
    title=say("Stone columns"),
    noun=say("Stone column"),
    code="STONE",
    prefix="SC",
    tested_by=Clause("JGJ 79-2012 7.2.6", "unconfirmed"),
    granular=True,
)

CLOSEST_RATIO, WIDEST_RATIO, WIDEST = 1.5, 4.5, 3.0
"""Sized spacings run between these two numbers of diameters, and up to this many metres."""


@dataclass(frozen=True, kw_only=True)
class StoneColumnSettings(ColumnSettings):
    place: str = "stone_columns"
    bedding: float = 0.3
    diameter: float = 0.8
    stress_ratio: float = 2.0
    pattern: GridPattern = "staggered"
    guard_rows: int = 1
    min_length: float = 4.0
    max_length: float = 15.0

    @property
    def made_by(self) -> Method:
        return STONE_COLUMNS

    @property
    def closest(self) -> float:
        return CLOSEST_RATIO * self.diameter

    @property
    def advice(self) -> str:
        if self.spacing or self.length:
            return say("Leave spacing and length out of {place} to have them sized.", place=self.place)
        return say("No layout of stone columns meets every limit. Enlarge the base, prove a higher n, or use piles.")
