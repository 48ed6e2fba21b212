"""What is asked of slopes."""

from dataclasses import dataclass
from typing import Literal

from calc.core.checks import Clause, Default
from calc.core.phrases import say
from calc.structure.limits import Limit

SlopeKind = Literal["fill", "cut", "pit", "natural"]

KINDS: dict[SlopeKind, str] = {
    "fill": say("Fill slope"),
    "cut": say("Cut slope"),
    "pit": say("Pit side"),
    "natural": say("Natural slope"),
}

LOWEST = 1.5 + 1e-3
"""A slope of 1.5 m or less needs no check."""
HIGHEST = 15.0
"""GB 50330-2013 is understood to cover soil slopes up to this height, m. Unconfirmed."""
GRADED, NATURAL = 1 / 5, 1 / 3
"""The gradients above which ground is a slope."""
ROUNDING = 1.001
"""Ground must be this many times as steep, so that a slope at exactly the limit does not count."""
PARALLEL = 0.85
"""The cosine of the angle within which two lines are on one face."""
WIDEST_BENCH = 4.0
"""Flights with a bench up to this wide between them are always one slope, m."""

PERMANENT = {1: 1.35, 2: 1.30, 3: 1.25}
SEISMIC = {1: 1.15, 2: 1.10, 3: 1.05}
"""By the grade of the slope, GB 50330-2013 5.3.2."""
OPEN_PIT = 1.2
_GIVEN = Clause(say("The factor that the designer requires"), "unconfirmed")
_CLAUSES = {
    "permanent": Clause("GB 50330-2013 5.3.2", "second-hand"),
    "seismic": Clause("GB 50330-2013 5.3.2", "unconfirmed"),
    "temporary": Clause("JGJ 120-2012 3.3.6", "unconfirmed"),
}


@dataclass(frozen=True, kw_only=True)
class StabilitySettings:
    """A required factor that is left as None is the code's."""

    surcharge: float = 20.0
    """Behind every crest, kPa."""
    grade: int = 1
    permanent: float | None = None
    temporary: float | None = None
    seismic: float | None = None
    kh: float = 0.0
    lines: tuple[tuple[tuple[float, float], tuple[float, float]], ...] = ()
    """The two ends of each further section that the user asks for."""

    def cases(self, kind: SlopeKind) -> list[tuple[float, Limit]]:
        """The seismic coefficient and the required factor of each analysis. An open pit has no earthquake."""
        if kind == "pit":
            return [(0.0, self._required("temporary", OPEN_PIT))]
        shaken = [(self.kh, self._required("seismic", SEISMIC[self.grade]))] if self.kh else []
        return [(0.0, self._required("permanent", PERMANENT[self.grade])), *shaken]

    def defaults(self, kind: SlopeKind) -> list[Default]:
        """The record of the required factors that were used and not given."""
        names = ["temporary"] if kind == "pit" else ["permanent", "seismic"]
        return [
            Default(f"stability.{name}", limit.value, limit.clause.reference)
            for name, (_, limit) in zip(names, self.cases(kind), strict=False)
            if getattr(self, name) is None
        ]

    def _required(self, name: str, tabled: float) -> Limit:
        given = getattr(self, name)
        return Limit(tabled, _CLAUSES[name]) if given is None else Limit(given, _GIVEN)
