"""The ways of making a bonded pile. All share the formulas of JGJ 79-2012 7.1.5; each has its own figures."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from calc.composite.settings import Method
from calc.core.checks import Clause
from calc.core.phrases import say
from calc.ground.soils import Soil

MethodName = Literal["djp", "cfg", "mixing"]

MUCK = 50.0
"""A soil with a lower fak than this, in kPa, is taken as muck. Our own rule, unconfirmed."""


@dataclass(frozen=True, kw_only=True)
class PileType:
    """A diameter that the rig can make, in metres."""

    diameter: float
    longest: float
    rate: float | None = None
    """Cost of one metre."""
    setup: float = 0.0
    """Cost of each pile, whatever its length."""


@dataclass(frozen=True, kw_only=True, eq=False)
class PileMethod(Method):
    catalogue: tuple[PileType, ...]
    spacing_ratios: tuple[float, ...]
    """The spacings that sizing tries, in diameters."""
    defaults: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    """Each setting whose default is not that of `PileSettings`, with its value and its source."""
    eta_rule: bool = False
    """Whether the code limits its body by Ra ≤ η·fcu·Ap (7.3.3), and not by clause 7.1.6."""
    floats: bool = False
    """Whether it may end in the soil even where it could reach rock."""
    spaced_under_pads: bool = False
    """Whether its spacings also bound the sized group of a pad, which may then be a grid."""
    highest_beta: Callable[[Soil], float] = lambda soil: 1.0
    """The top of the code's range of β, for the soil between the piles."""
    unsuited: Callable[[Soil], bool] = lambda soil: False
    objection: str = ""
    """Why it does not suit such a soil."""


def _types(*rows: tuple[float, float]) -> tuple[PileType, ...]:
    return tuple(PileType(diameter=diameter, longest=longest) for diameter, longest in rows)


_CFG, _MIXING = say("the low end of JGJ 79-2012 7.7, unconfirmed"), say("the low end of JGJ 79-2012 7.3, unconfirmed")
_ON_ROCK = 0.0, say("the rig does not enter rock")

METHODS: dict[MethodName, PileMethod] = {
    "djp": PileMethod(
        treatment="piles",
        title=say("DJP piles"),
        noun=say("DJP pile"),
        code="PILE",
        prefix="DP",
        tested_by=Clause("JGJ 79-2012 7.4.10", "unconfirmed"),
        catalogue=_types((0.6, 15.0), (0.8, 25.0), (1.0, 42.3)),
        spacing_ratios=(6.0, 5.0, 4.5, 4.0, 3.5, 3.0, 2.5, 2.0, 1.75, 1.5),
    ),
    "cfg": PileMethod(
        treatment="piles",
        title=say("CFG piles"),
        noun=say("CFG pile"),
        code="CFG",
        prefix="CF",
        tested_by=Clause("JGJ 79-2012 7.7.4", "unconfirmed"),
        catalogue=_types((0.4, 20.0), (0.5, 25.0), (0.6, 30.0)),
        spacing_ratios=(5.0, 4.75, 4.5, 4.25, 4.0, 3.75, 3.5, 3.25, 3.0),
        defaults={
            "pile_factor": (0.8, _CFG),
            "beta": (0.9, _CFG),
            "min_spacing_ratio": (3.0, _CFG),
            "socket": _ON_ROCK,
        },
        floats=True,
        spaced_under_pads=True,
        unsuited=lambda soil: soil.very_soft or (soil.fak or MUCK) < MUCK,
        objection=say("fresh concrete necks in so soft a soil"),
    ),
    "mixing": PileMethod(
        treatment="piles",
        title=say("Cement-mixing piles"),
        noun=say("Cement-mixing pile"),
        code="MIXING",
        prefix="MX",
        tested_by=Clause("JGJ 79-2012 7.3.7", "unconfirmed"),
        catalogue=_types((0.5, 20.0), (0.6, 20.0), (0.7, 20.0)),
        spacing_ratios=(4.0, 3.5, 3.0, 2.75, 2.5, 2.25, 2.0, 1.75, 1.5),
        defaults={
            "eta": (0.25, say("JGJ 79-2012 7.3.3, wet mixing, second-hand")),
            "beta": (0.1, _MIXING),
            "alpha_p": (0.4, _MIXING),
            "socket": _ON_ROCK,
        },
        eta_rule=True,
        highest_beta=lambda soil: 0.4 if soil.soft else 0.8,
        floats=True,
        spaced_under_pads=True,
        unsuited=lambda soil: soil.rock or soil.kind in ("gravel", "hard-clay"),
        objection=say("the blades cannot mix it"),
    ),
}
