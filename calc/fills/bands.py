"""Tamping energy by fill thickness, and how deep it reaches."""

import math
from dataclasses import dataclass

import numpy as np

from calc.core.phrases import say
from calc.ground.soils import SoilKind


@dataclass(frozen=True, kw_only=True)
class Band:
    """How fill up to some thickness is tamped. Energy is in kN·m, the hammer in tonnes, lengths in metres."""

    up_to: float = math.inf
    energy: float
    hammer: float
    drop: float
    main_passes: int = 2
    infill_passes: int = 0
    ironing_passes: int = 2
    spacing: float | None = None
    effective_depth: float | None = None

    @property
    def passes(self) -> int:
        return self.main_passes + self.infill_passes + self.ironing_passes


PUBLISHED_BANDS = (
    # The study gives no passes for its lightest band; it takes those of the next.
    Band(up_to=4, energy=2000, hammer=20, drop=10),
    Band(up_to=8, energy=4000, hammer=25, drop=16),
    Band(up_to=14, energy=6000, hammer=30, drop=20),
    Band(up_to=20, energy=8000, hammer=52, drop=15.5, infill_passes=1),
    Band(up_to=30, energy=10_000, hammer=55, drop=18.5, infill_passes=1),
    Band(energy=12_000, hammer=70, drop=17.5, infill_passes=1),
)
PUBLISHED_SOURCE = say("the Shiyan plant case study")

# JGJ 79-2012 table 6.3.3-1, lower bounds: second-hand up to 6000 kN·m, unconfirmed above.
TABLED_ENERGIES = (1000, 2000, 3000, 4000, 5000, 6000, 8000, 10_000, 12_000)
_COARSE = (4.0, 5.0, 6.0, 7.0, 8.0, 8.5, 9.0, 9.5, 10.0)
_FINE = (3.0, 4.0, 5.0, 6.0, 7.0, 7.5, 8.0, 8.5, 9.0)
DEPTH_SOURCE = say("JGJ 79-2012 table 6.3.3-1, lower bound; second-hand, and unconfirmed above 6000 kN·m")


def effective_depth(*, energy: float, kind: SoilKind) -> float | None:
    """The depth in m that dynamic compaction improves: the lower bound of JGJ 79-2012 table 6.3.3-1.

    It is linear between the rows, and held above 12,000 kN·m. Below 1000 kN·m the table gives none, and this is None.

    Args:
        energy: The energy of one blow, kN·m.
        kind: The kind of soil. Gravel and sand take the column for coarse soils, and the rest that for fine soils.
    """
    if energy < TABLED_ENERGIES[0]:
        return None
    return float(np.interp(energy, TABLED_ENERGIES, _COARSE if kind in ("gravel", "sand") else _FINE))


def deepest_reach(*, energy: float) -> float:
    """Menard's H = α·√(M·h) in metres, with α = 0.8, the top of its usual range. `energy` is in kN·m. Unconfirmed."""
    return 0.8 * math.sqrt(energy / 10)
