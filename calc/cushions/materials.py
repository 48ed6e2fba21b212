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
    """Whether it is bound, as lime-soil is, and so keeps its spread angle below z/b = 0.25."""

    @property
    def coarse(self) -> bool:
        """Whether it is granular, so that JGJ 79-2012 4.2.7 lets its own compression be left out."""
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
    """The angle θ in degrees at which load spreads through a cushion, JGJ 79-2012 table 4.2.2.

    Below z/b = 0.25 it is zero, except in a bound material.

    Args:
        material: A key of `MATERIALS`.
        z: The thickness of the cushion, m.
        b: The width of the base, m.
    """
    row = MATERIALS[material]
    z_over_b = max(z / b, 0.25) if row.bound else z / b
    return bearing.tabled_angle(z_over_b=z_over_b, at_quarter=row.angles[0], at_half=row.angles[1])


def width_angle(*, material: str, z: float, b: float) -> float:
    """The angle θ in degrees for a cushion's bottom width, JGJ 79-2012 4.2.3.

    It is the `spread_angle`, except that a thin cushion takes the angle at z/b = 0.25 and not zero.

    Args:
        material: A key of `MATERIALS`.
        z: The thickness of the cushion, m.
        b: The width of the base, m.
    """
    return spread_angle(material=material, z=max(z, b / 4), b=b)


def bottom_width(*, material: str, z: float, b: float) -> float:
    """The least width of a cushion's bottom in m, unrounded: b' = b + 2z·tanθ, JGJ 79-2012 4.2.3.

    Args:
        material: A key of `MATERIALS`. It gives θ, by `width_angle`.
        z: The thickness of the cushion, m.
        b: The width of the base, m.
    """
    return b + 2 * bearing.spread(z=z, theta=width_angle(material=material, z=z, b=b))
