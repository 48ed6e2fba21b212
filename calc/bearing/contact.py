"""Contact pressure under a rigid base of any outline, on ground that takes no tension."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan import outlines

OVERTURNING = 0.98
"""Past this share of the way from the centroid to the edge, a resultant has no useful contact left."""


@dataclass(frozen=True)
class Contact:
    """The pressure under a base with an eccentric load."""

    peak: float
    """pkmax/pk: the greatest pressure at the edge, over the mean pressure on the whole base."""
    share: float
    """The part of the base that stays in contact, from 0 to 1."""


def reach(outline: BaseGeometry, eccentricity: Floats) -> float:
    """The eccentricity in m at which a base tips: from its centroid to its convex hull, along `eccentricity`.

    Args:
        outline: The base in plan, m.
        eccentricity: From the centroid to the resultant (east, north), m. Only its direction counts.
    """
    sides = outlines.edges(outline.convex_hull) - shapely.get_coordinates(outline.centroid)
    outward = -outlines.left_of(sides[:, 1] - sides[:, 0])
    closing = outward @ eccentricity / np.linalg.norm(eccentricity)
    return float(((outward * sides[:, 0]).sum(axis=1)[closing > 0] / closing[closing > 0]).min())


def contact(outline: BaseGeometry, eccentricity: Floats) -> Contact:
    """The peak pressure and the share of a base in contact, under an eccentric load.

    It solves for the plane of pressure whose positive part balances the load. On a rectangle this is
    GB 50007-2011 5.2.2: pkmax = pk + Mk/W, or 2(Fk + Gk)/(3·l·a) once e > b/6. Mk is the moment and W the section
    modulus of the base. b is the side along the eccentricity e, l is the other side, and a = b/2 − e.

    Args:
        outline: The base in plan, m.
        eccentricity: e, from the centroid to the resultant (east, north), m. It must be shorter than `reach`.
    """
    resultant = shapely.get_coordinates(outline.centroid) + eccentricity
    rings = [ring - resultant for ring in outlines.rings(outline)]
    plane = np.array([1.0, 0.0, 0.0])
    for _ in range(200):
        moments = sum((_moments(_pressed(ring, plane)) for ring in rings), np.zeros((3, 3)))
        before, plane = plane, np.linalg.solve(moments, (outline.area, 0.0, 0.0))
        if np.abs(plane - before).max() <= 1e-10 * np.abs(plane).max():
            break
    peak = (plane[0] + np.concatenate(rings) @ plane[1:]).max()
    return Contact(peak=float(peak), share=min(1.0, float(moments[0, 0] / outline.area)))


def _pressed(ring: Floats, plane: Floats) -> Floats:
    """The part of a ring on which the pressure is positive."""
    pressure = plane[0] + ring @ plane[1:]
    kept = []
    for here, there, p, q in zip(ring, np.roll(ring, -1, axis=0), pressure, np.roll(pressure, -1), strict=True):
        if p >= 0:
            kept.append(here)
        if p * q < 0:
            kept.append(here + (there - here) * p / (p - q))
    return np.reshape(kept, (-1, 2))


def _moments(ring: Floats) -> Floats:
    """∫ v·vᵀ dA over a ring, for v = (1, x, y), as a fan of signed triangles about the origin."""
    a, b = ring, np.roll(ring, -1, axis=0)
    areas = (outlines.left_of(a) * b).sum(axis=1) / 2
    # The mid-side rule is exact for quadratics.
    middles = np.stack([a / 2, b / 2, (a + b) / 2])
    v = np.concatenate([np.ones((*middles.shape[:2], 1)), middles], axis=2)
    return np.einsum("t,kti,ktj->ij", areas / 3, v, v)
