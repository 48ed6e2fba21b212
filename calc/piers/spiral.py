"""The log-spiral mechanism of a bulging pier. Angles are in radians here.

The soil turns about a pole O, with x outward and y down. A is the rim of the pier's top, B the foot of the bulge,
J the middle of AB, and C the place where the spiral from B comes out. OB lies θ0 below the horizontal and is ρ0 long,
and the spiral sweeps θ1. docs/piers.md lists where these formulas correct the printed ones.
"""

import math
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from calc.core.arrays import Floats

Number = TypeVar("Number", float, Floats)


def passive_coefficient(*, alpha: float, phi_p: float, delta: float) -> float:
    """Coulomb's passive coefficient Kp of the pier's rock.

    Kp = sin²(α − φp) / (sin²α·sin(α + δ)·[1 − √(sin(φp + δ)·sinφp / (sin(α + δ)·sinα))]²)

    Args:
        alpha: α, from the horizontal to the pier's side, radians.
        phi_p: φp, the friction angle of the rock, radians.
        delta: δ, the friction angle between pier and soil, radians.
    """
    sin = math.sin
    root = math.sqrt(sin(phi_p + delta) * sin(phi_p) / (sin(alpha + delta) * sin(alpha)))
    return sin(alpha - phi_p) ** 2 / (sin(alpha) ** 2 * sin(alpha + delta) * (1 - root) ** 2)


class Terms(NamedTuple, Generic[Number]):
    """The terms of Pp for one spiral, or for an array of them.

    Attributes:
        rho0: ρ0, the length of OB, m.
        f1: The first moment of the spiral's sector OBC about the vertical through O, over ρ0³.
        f2: That of the triangle OAC, over ρ0³.
        f3: That of the triangle OBA, over ρ0³. So f1 − f2 − f3 belongs to the moving soil ABC.
        f4: The moment about O of the cohesion along the spiral, over c·ρ0².
        f_sigma: fσ, the term for the moment of the pier's thrust. It has no unit in the study's form, and is in m
            in the plane-strain form.
    """

    rho0: Number
    f1: Number
    f2: Number
    f3: Number
    f4: Number
    f_sigma: Number


@dataclass(frozen=True, kw_only=True)
class Mechanism:
    """A pier and its soil: everything that Pp depends on, except the two angles of the spiral.

    Attributes:
        alpha: α, from the horizontal to the pier's side, radians.
        H: The bulging depth, m.
        phi_p: φp, the friction angle of the pier's rock, radians.
        delta: δ, the friction angle between pier and soil, radians.
        c: The cohesion of the soil, kPa.
        phi: φ, the friction angle of the soil, radians.
        gamma: γ, the unit weight of the soil, buoyant below water, kN/m³.
        plane_strain: Whether fσ takes the dimensionally consistent form, in place of the study's.
    """

    alpha: float
    H: float
    phi_p: float
    delta: float
    c: float
    phi: float
    gamma: float
    plane_strain: bool

    def pressure(self, theta0: Floats, theta1: Floats) -> Floats:
        """The pressure on the pier in kPa that sets each spiral moving, or infinity if the spiral cannot form.

        Pp = Kp·[(f1 − f2 − f3)·γ·ρ0² + f4·c·ρ0]/fσ. `Terms` gives the meaning of each term.

        Args:
            theta0: θ0, the angle of OB below the horizontal, radians.
            theta1: θ1, the angle that the spiral sweeps from B to C, radians. It is at most θ0.
        """
        (rho0, f1, f2, f3, f4, f_sigma), forms = self._terms(theta0, theta1)
        Kp = passive_coefficient(alpha=self.alpha, phi_p=self.phi_p, delta=self.delta)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            Pp = Kp * ((f1 - f2 - f3) * self.gamma * rho0**2 + f4 * self.c * rho0) / f_sigma
        return np.where(forms & (Pp > 0), Pp, np.inf)

    def terms(self, theta0: float, theta1: float) -> Terms[float]:
        """The terms of Pp for the one spiral with the angles θ0 and θ1, in radians."""
        return Terms(*map(float, self._terms(np.array(theta0), np.array(theta1))[0]))

    def _terms(self, theta0: Floats, theta1: Floats) -> tuple[Terms[Floats], NDArray[np.bool_]]:
        """The terms, and whether each spiral can form."""
        alpha, delta, k = self.alpha, self.delta, math.tan(self.phi)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            E = np.exp(k * theta1)
            bx, by = np.cos(theta0), np.sin(theta0)
            cx, cy = E * np.cos(theta0 - theta1), E * np.sin(theta0 - theta1)
            eta = by - cy
            ax, rho0 = bx + eta / math.tan(alpha), self.H / eta
            f1 = (E**2 * (3 * k * cx - cy) - (3 * k * bx - by)) / (3 * (1 + 9 * k**2))
            f2, f3 = _moment(ax, cy, cx, cy), _moment(bx, by, ax, cy)
            f4 = np.expm1(2 * k * theta1) / (2 * k) if k else theta1
            jx, jy = (ax + bx) / 2, (cy + by) / 2
            if self.plane_strain:
                f_sigma = self.H / math.sin(alpha) * (jy * math.sin(alpha - delta) - jx * math.cos(alpha - delta))
            else:
                theta_j = theta0 - np.arctan2(jy, jx)
                f_sigma = np.cos(math.pi - theta0 - alpha + theta_j - delta) * np.exp(k * theta_j)
        forms = (theta1 > 0) & (theta1 <= theta0) & (eta > 0) & (cx > ax) & (f_sigma > 0)
        return Terms(rho0, f1, f2, f3, f4, f_sigma), forms

    def surface(self, theta0: float, theta1: float, count: int) -> Floats:
        """Points on the spiral from B to C, in metres outward and down from A."""
        swept = np.linspace(0, theta1, count)
        radius = np.exp(math.tan(self.phi) * swept)
        x, y = radius * np.cos(theta0 - swept), radius * np.sin(theta0 - swept)
        rho0 = self.H / (y[0] - y[-1])
        return np.column_stack([(x - x[0]) * rho0 - self.H / math.tan(self.alpha), (y - y[-1]) * rho0])


def _moment(px: Floats, py: Floats, qx: Floats, qy: Floats) -> Floats:
    """The first moment of the triangle OPQ about the vertical through O."""
    return (qx * py - px * qy) * (px + qx) / 6
