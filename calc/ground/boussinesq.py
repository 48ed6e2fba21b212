"""Boussinesq's vertical stress under a unit load on an elastic half-space, in closed form. Lengths in m.

An outline is taken as a fan of signed right triangles about the point, two to an edge.
"""

import math

import numpy as np

from calc.core.arrays import Floats
from calc.plan import outlines


def polygon_stress(*, sides: Floats, z: float) -> float:
    """The stress coefficient α under the origin: the vertical stress over a uniform pressure on any outline.

    Args:
        sides: The edges of the outline (n, 2, 2) about the origin, m, each with the inside on its left.
        z: The depth below the loaded surface, m.
    """
    h, start, end = _legs(sides)
    z = max(z, 1e-9)

    def right_triangle(t: Floats) -> Floats:
        R = np.sqrt(h * h + t * t + z * z)
        return np.arctan(t / h) - np.arctan(t * z / (h * R)) + h * t * z / ((h * h + z * z) * R)

    return float((right_triangle(end) - right_triangle(start)).sum() / (2 * np.pi))


def rectangle_centre_stress(*, b: float, length: float, z: float) -> float:
    """The stress coefficient α under the centre of a uniformly loaded rectangle.

    It is four times the corner value of GB 50007-2011 appendix K for a quarter of the rectangle.

    Args:
        b: The width of the whole rectangle, m.
        length: Its length, m.
        z: The depth below the loaded surface, m.
    """
    x, y = b / 2, length / 2
    R = math.sqrt(x * x + y * y + z * z)
    return 2 / math.pi * (math.atan2(x * y, z * R) + x * y * z / R * (1 / (x * x + z * z) + 1 / (y * y + z * z)))


def edge_integrals(*, sides: Floats, z: Floats) -> Floats:
    """∫α dz in m under the origin, from a unit pressure on the triangle between the origin and each edge.

    The sum over the edges of an outline is z·ᾱ of GB 50007-2011 5.3.5.

    Args:
        sides: The edges (…, 2, 2) about the origin, m, each with the inside of its outline on its left.
        z: For each edge, the depths (…, n) down to which the stress is integrated from the surface, m.
    """
    h, start, end = _legs(sides)
    square = h * h + z * z
    slant = np.sqrt(square)

    def right_triangle(t: Floats) -> Floats:
        angle = np.arctan(t / h) - np.arctan(t / h * z / np.sqrt(square + t * t))
        return z * angle + 2 * h * (np.arcsinh(t / np.abs(h)) - np.arcsinh(t / slant))

    return (right_triangle(end) - right_triangle(start)) / (2 * np.pi)


def point_load_integral(*, r: Floats, z: Floats) -> Floats:
    """∫σ dz in kPa·m for each kN of a point load P, where σ = 3·P·z³/(2π·R⁵) and R² = r² + z².

    It is written in a form that loses no digits where z ≪ r.

    Args:
        r: The distance from the load in plan, m. It must be above zero.
        z: The depth down to which the stress is integrated from the surface, m.
    """
    square = z * z
    R = np.sqrt(square + r * r)
    total = R + r
    share = square / (total * R)
    share *= share
    share *= (total + R) / R
    return share / (2 * np.pi * r)


def circle_integral(*, r: Floats, z: Floats) -> Floats:
    """∫α dz in m under the centre of a uniformly loaded circle, where α = 1 − z³/(r² + z²)^1.5.

    Args:
        r: The radius of the circle, m. It must be above zero.
        z: The depth down to which the stress is integrated from the surface, m.
    """
    return z + 2 * r - (z * z + 2 * r * r) / np.sqrt(r * r + z * z)


def _legs(sides: Floats) -> tuple[Floats, Floats, Floats]:
    """The distance h from the origin to the line of each edge, and how far along that line its two ends lie."""
    along = sides[..., 1, :] - sides[..., 0, :]
    along /= np.linalg.norm(along, axis=-1, keepdims=True)
    h = (outlines.left_of(sides[..., 0, :]) * along).sum(axis=-1, keepdims=True)
    start, end = ((sides[..., corner, :] * along).sum(axis=-1, keepdims=True) for corner in (0, 1))
    # An edge in line with the point has a triangle of no area, which is the limit as h tends to zero.
    return np.where(np.abs(h) < 1e-12, 1e-12, h), start, end
