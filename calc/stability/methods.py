"""The factors of safety of many sliced surfaces at once. A surface with no sound solution gets infinity."""

import numpy as np

from calc.core.arrays import Floats
from calc.stability.slices import Slices

LEAST_M_ALPHA = 0.2
"""Below this, mα makes the normal force on a base so large that the factor means nothing (Whitman and Bailey)."""
LEAST_INTERSLICE_ANGLE = np.radians(-5.0)
INTERSLICE_ANGLE_OVER_CHORD = np.radians(25.0)
"""Spencer's equations have false roots, whose interslice forces dip backwards or far more steeply than the slide."""
SEARCH_MARGIN = 0.03
_TOLERANCE = 1e-6
_MOST_ITERATIONS = 14
_NO_FACTOR = 1e-4
"""An iteration that falls to this has no root."""


def bishop_terms(slices: Slices, *, centre_level: Floats, radius: Floats) -> tuple[Floats, Floats]:
    """Each slice's driving term (W + Q)·sinα + H·e/R, and its strength c·b + (W + Q − u·b)·tanφ.

    W is its weight, Q its load, b its width, and H the horizontal force, which acts e below the centre.
    """
    vertical = slices.weight + slices.load
    driving = vertical * slices.sin + (slices.push * (centre_level - slices.y) - slices.push_moment) / radius
    return driving, slices.c * slices.width + np.maximum(vertical - slices.u * slices.width, 0.0) * slices.tan_phi


def bishop_m_alpha(slices: Slices, factor: Floats) -> Floats:
    """mα = cosα + sinα·tanφ/F, which is held to 0.2 or more where the base rises against the slide.

    Setting such a surface aside instead would hide deep slides through soft clay under a sandy crust. At the crest
    mα is small only because the base is steep, which does no harm.
    """
    friction = slices.sin * slices.tan_phi
    return np.maximum(slices.cos + friction / factor, _least_m_alpha(slices, friction))


def _least_m_alpha(slices: Slices, friction: Floats) -> Floats:
    return np.minimum(slices.cos, LEAST_M_ALPHA) * (friction < 0)


def bishop(slices: Slices, *, centre_level: Floats, radius: Floats) -> Floats:
    """Simplified Bishop: F = Σ(strength / mα) / Σ driving."""
    terms, strength = bishop_terms(slices, centre_level=centre_level, radius=radius)
    driving = terms.sum(axis=0)
    possible = slices.possible & (driving > 1e-9 * slices.weight.sum(axis=0))
    friction = slices.sin * slices.tan_phi
    least = _least_m_alpha(slices, friction)
    with np.errstate(all="ignore"):
        factor = (strength / slices.cos).sum(axis=0) / driving
        # Newton's method on the reciprocal of Σ strength / (F·mα), which is almost straight in F.
        for iteration in range(2 * _MOST_ITERATIONS):
            free, held = factor * slices.cos + friction, factor * least
            inverse = 1 / np.maximum(free, held)
            shares = strength * inverse
            total = shares.sum(axis=0)
            slope = _dot(shares * inverse, np.where(free > held, slices.cos, least))
            step = (total - driving) * total / (driving * slope)
            # Half steps end any swinging about the point at which mα starts to be held.
            factor = np.maximum(factor + (step if iteration < 6 else step / 2), 0.1 * factor)
            unsettled = (np.abs(step) > 100 * _TOLERANCE * factor) & (factor > _NO_FACTOR)
            if not (unsettled & possible).any():
                break
    factor = np.where(possible & ~unsettled & (factor > _NO_FACTOR), factor, np.inf)
    return np.where(possible & ~strength.any(axis=0), 0.0, factor)


def spencer_terms(slices: Slices) -> tuple[Floats, Floats]:
    """Each slice's driving force along its base, (W + Q)·sinα + H·cosα, and its strength without interslice forces.

    That strength is c·l + ((W + Q)·cosα − H·sinα − u·l)·tanφ, where l is the length of the base.
    """
    vertical, length = slices.weight + slices.load, slices.width / slices.cos
    u = np.minimum(slices.u, np.maximum(vertical, 0.0) / slices.width)
    normal = vertical * slices.cos - slices.push * slices.sin - u * length
    return vertical * slices.sin + slices.push * slices.cos, slices.c * length + normal * slices.tan_phi


def spencer(
    slices: Slices, *, start: tuple[Floats, Floats] | None = None, margin: float = 0.0
) -> tuple[Floats, Floats]:
    """Spencer: the factor F and the angle θ of the interslice forces, in radians, that balance forces and moments.

    A slice's net interslice force is Z = (strength − F·driving) / (F·mα), with mα = cos(α − θ) + sin(α − θ)·tanφ/F.
    Newton's method brings both ΣZ and its moment to nothing, from `start` if a near solution is known.
    A search asks for a `margin` inside the limits on θ and mα, so that what it finds is still sound in finer slices.
    """
    driving, strength = spencer_terms(slices)
    span, size = slices.width.sum(axis=0), np.abs(driving).sum(axis=0)
    chord = np.arctan((slices.width * slices.sin / slices.cos).sum(axis=0) / span)
    steepest = np.minimum(np.maximum(chord, 0.0) + INTERSLICE_ANGLE_OVER_CHORD, np.radians(85.0)) - margin
    count = len(span)
    factors, angles = np.full(count, np.inf), np.zeros(count)
    with np.errstate(all="ignore"):
        if start is None:
            start = np.clip(1.1 * strength.sum(axis=0) / np.abs(driving.sum(axis=0)), 0.2, 50.0), 0.7 * chord
        x, y = slices.x - slices.x.mean(axis=0), slices.y - slices.y.mean(axis=0)
        each_slice = [slices.sin, slices.cos, slices.tan_phi, driving, strength, x, y]
        each_surface = [np.arange(count), slices.push_moment.sum(axis=0), steepest, size, span, *start]
        going = slices.possible & (size > 0)
        for _ in range(_MOST_ITERATIONS):
            if going.mean() < 0.7:
                each_slice = [values[:, going] for values in each_slice]
                each_surface = [values[going] for values in each_surface]
                going = going[going]
            sin, cos, tan_phi, driving, strength, x, y = each_slice
            index, applied, steepest, size, span, factor, angle = each_surface
            sin_angle, cos_angle = np.sin(angle), np.cos(angle)
            across, along = sin * cos_angle - cos * sin_angle, cos * cos_angle + sin * sin_angle
            divisor = factor * along + across * tan_phi
            net = (strength - factor * driving) / divisor
            by_factor = -(driving + net * along) / divisor
            by_angle = net * (along * tan_phi - factor * across) / divisor
            arm = y * cos_angle - x * sin_angle
            force, moment = net.sum(axis=0), _dot(net, arm) - applied

            least = divisor.min(axis=0) / factor
            balanced = going & (np.abs(force) < _TOLERANCE * size) & (np.abs(moment) < _TOLERANCE * size * span)
            force_f, force_a = by_factor.sum(axis=0), by_angle.sum(axis=0)
            moment_f = _dot(by_factor, arm)
            moment_a = _dot(by_angle, arm) - sin_angle * _dot(net, y) - cos_angle * _dot(net, x)
            # With the forces kept in balance, the moment rises with θ through the true root. A false one, through
            # which it falls, often lies at a small θ, where the toe jams.
            rise = moment_a - moment_f * force_a / force_f
            jammed = (rise < 0.1 * margin * size * span) & (angle < (steepest - INTERSLICE_ANGLE_OVER_CHORD) / 2)
            sound = balanced & (least >= LEAST_M_ALPHA + margin) & ~jammed
            factors[index[sound]], angles[index[sound]] = factor[sound], angle[sound]

            turn = (force * moment_f / force_f - moment) / rise
            turn = np.where(np.abs(force) < 0.2 * size, np.clip(np.nan_to_num(turn), -0.2, 0.2), 0.0)
            turned = np.clip(angle + turn, LEAST_INTERSLICE_ANGLE + margin, steepest)
            step = np.clip(-(force + force_a * (turned - angle)) / force_f, -0.4 * factor, factor)
            stuck = (turned == angle) & (np.abs(step) < 1e-3 * factor) & (np.abs(turn) > 1e-3)
            each_surface[-2:] = np.where(least > 0, factor + step, 1.5 * factor), np.where(least > 0, turned, angle)
            going = going & ~balanced & ~stuck & np.isfinite(step)
            if not going.any():
                break
    return factors, angles


def _dot(one: Floats, other: Floats) -> Floats:
    return np.einsum("ij,ij->j", one, other)
