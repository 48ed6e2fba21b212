"""Cushion materials, and the formulas that depend on them."""

from dataclasses import dataclass

from calc import bearing
from calc.core.phrases import say


@dataclass(frozen=True)
class Material:
    """A row of JGJ 79-2012 tables 4.2.2 and 4.2.4, both read second-hand."""

    title: str
    angles: tuple[float, float]
    """θ at z/b = 0.25 and from z/b = 0.50, degrees."""
    compaction: float
    """The least compaction coefficient λc."""
    unit_weight: float
    """A heavy typical value in kN/m³, from no code, for when the user gives none."""
    bound: bool = False
    """Whether it spreads load however thin it is."""

    @property
    def coarse(self) -> bool:
        """Whether its own compression may be left out, clause 4.2.7."""
        return self.angles == _GRANULAR


_GRANULAR, _FINE = (20.0, 30.0), (6.0, 23.0)

MATERIALS = {
    "gravel": Material(say("gravel"), _GRANULAR, 0.97, 21.0),
    "crushed-stone": Material(say("crushed stone"), _GRANULAR, 0.97, 22.0),
    "cobble": Material(say("cobble"), _GRANULAR, 0.97, 22.0),
    "sand-gravel": Material(say("graded sand and gravel"), _GRANULAR, 0.97, 21.0),
    "sand": Material(say("medium, coarse or gravelly sand"), _GRANULAR, 0.97, 20.0),
    "stone-chips": Material(say("stone chips"), _GRANULAR, 0.97, 21.0),
    "slag": Material(say("slag"), _GRANULAR, 0.97, 21.0),
    "silty-clay": Material(say("silty clay"), _FINE, 0.97, 20.0),
    "fly-ash": Material(say("fly ash"), _FINE, 0.95, 17.0),
    "lime-soil": Material(say("lime-soil"), (28.0, 28.0), 0.95, 19.0, bound=True),
}


def spread_angle(*, material: str, z: float, b: float) -> float:
    """θ of table 4.2.2 in degrees, for a cushion z thick under a base b wide."""
    row = MATERIALS[material]
    z_over_b = max(z / b, 0.25) if row.bound else z / b
    return bearing.tabled_angle(z_over_b=z_over_b, at_quarter=row.angles[0], at_half=row.angles[1])


def width_angle(*, material: str, z: float, b: float) -> float:
    """θ for the bottom width, clause 4.2.3: a thin cushion takes the angle at z/b = 0.25, not zero."""
    return spread_angle(material=material, z=max(z, b / 4), b=b)


def bottom_width(*, material: str, z: float, b: float) -> float:
    """b' = b + 2z·tanθ in metres, clause 4.2.3, unrounded."""
    return b + 2 * bearing.spread(z=z, theta=width_angle(material=material, z=z, b=b))
