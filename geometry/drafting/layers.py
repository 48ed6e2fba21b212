"""Layers, hatches and what the legend calls them."""

from dataclasses import dataclass

import numpy as np

from calc.core.arrays import Floats
from calc.core.phrases import say

DASHED, CHAIN = "GEO-DASHED", "GEO-CHAIN"
LINETYPES = {DASHED: (3.0, 2.0, -1.0), CHAIN: (9.0, 6.0, -1.2, 0.6, -1.2)}
"""Total length, then dashes and gaps, in millimetres of paper."""


@dataclass(frozen=True)
class Pattern:
    """Families of hatch lines: (angle, spacing, dash, gap), in millimetres of paper. A dash of 0 is a full line."""

    name: str
    lines: tuple[tuple[float, float, float, float], ...]


@dataclass(frozen=True)
class Pen:
    """A layer. One with a `legend` is explained on the sheets that use it."""

    layer: str
    colour: int = 7
    weight: int = 18
    """Hundredths of a millimetre."""
    linetype: str = "Continuous"
    legend: str = ""
    pattern: Pattern | None = None
    sides: int = 0
    """Of the regular polygon that marks a point on this layer; 16 passes for a circle."""

    def __hash__(self) -> int:
        return hash(self.layer)

    def symbol(self, radius: float) -> Floats:
        """The corners of that polygon."""
        turns = np.pi / 2 + (np.arange(self.sides) + 0.5 * (self.sides == 4)) * 2 * np.pi / self.sides
        return radius * np.c_[np.cos(turns), np.sin(turns)]


FRAME = Pen("GEO-FRAME", weight=70)
RULE = Pen("GEO-TABLE")
TEXT = Pen("GEO-TEXT")
DIMENSION = Pen("GEO-DIMENSION", weight=13)
GRID = Pen("GEO-GRID", colour=8, weight=9)
SECTION_MARK = Pen("GEO-SECTION-MARK", weight=50)
FOUNDATION = Pen("GEO-FOUNDATION", colour=5, weight=50, legend=say("Foundation"))
EXISTING = Pen("GEO-EXISTING", colour=6, weight=35, legend=say("Existing structure"))
STAMP = Pen("GEO-STAMP", colour=1, weight=50)
OPEN_STAMP = Pen("GEO-STAMP-INCOMPLETE", colour=32, weight=50)
CLOUD = Pen("GEO-REVISION", colour=1, weight=35, legend=say("Changed in this revision"))
VIEWPORT = Pen("GEO-VIEWPORT", colour=8)
"""Not plotted."""

STONE = Pattern("GEO-STONE", ((30, 2.2, 0.7, 2.4), (120, 2.9, 0.7, 3.1)))
EARTH = Pattern("GEO-EARTH", ((135, 2.5, 3.0, 2.0),))
CONCRETE = Pattern("GEO-CONCRETE", ((45, 1.2, 0, 0),))
FOOTING = Pen("GEO-SECTION-FOOTING", colour=5, weight=9, pattern=CONCRETE)
