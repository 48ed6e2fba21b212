"""The size of a pier: R at the top, r at the toe and h long, in metres."""

import math
from dataclasses import dataclass
from typing import Literal

Hammer = Literal["flat", "middle", "column"]

HAMMER_SHARES: dict[Hammer, float] = {"flat": 0.03, "middle": 0.38, "column": 0.59}
"""Of the length, top down. The study gives about 3 %, 35–40 % and 50–60 %."""


@dataclass(frozen=True, kw_only=True)
class Part:
    """The length of a pier that one hammer forms. `top` and `bottom` are depths below the pier's top."""

    hammer: Hammer
    top: float
    bottom: float
    top_radius: float
    bottom_radius: float

    @property
    def volume(self) -> float:
        return frustum_volume(R=self.top_radius, r=self.bottom_radius, h=self.bottom - self.top)


def frustum_volume(*, R: float, r: float, h: float) -> float:
    """The volume of a pier in place, in m³: V = π·h·(R² + R·r + r²)/3.

    Args:
        R: The radius of the top, m.
        r: The radius of the toe, m.
        h: The length, m.
    """
    return math.pi * h * (R**2 + R * r + r**2) / 3


def mean_area(*, R: float, r: float) -> float:
    """The mean hammer area in m²: π·(R² + r²)/2. The capacity Pp acts on this, and not on the larger top.

    Args:
        R: The radius of the top, m.
        r: The radius of the toe, m.
    """
    return math.pi * (R**2 + r**2) / 2


def side_angle(*, R: float, r: float, h: float) -> float:
    """The angle from the horizontal to a pier's side, in degrees: α = atan(h/(R − r)). It is 90 for a cylinder.

    Args:
        R: The radius of the top, m.
        r: The radius of the toe, m.
        h: The length, m.
    """
    return math.degrees(math.atan2(h, R - r))


def bulging_depth(*, R: float, r: float, phi_p: float) -> float:
    """The depth in m over which a pier bulges, by the Nanchang study: H = (R + r)·tan(45° + φp/2).

    Args:
        R: The radius of the top, m.
        r: The radius of the toe, m.
        phi_p: φp, the friction angle of the pier's rock, degrees.
    """
    return (R + r) * math.tan(math.radians(45 + phi_p / 2))


def hammer_parts(*, R: float, r: float, h: float) -> tuple[Part, ...]:
    """The part of a pier that each of the three hammers forms, top down, by `HAMMER_SHARES`.

    Args:
        R: The radius of the top, m.
        r: The radius of the toe, m.
        h: The length, m.
    """
    parts, top, taper = [], 0.0, (R - r) / h
    for hammer, share in HAMMER_SHARES.items():
        bottom = top + share * h
        parts.append(
            Part(hammer=hammer, top=top, bottom=bottom, top_radius=R - taper * top, bottom_radius=R - taper * bottom)
        )
        top = bottom
    return tuple(parts)
