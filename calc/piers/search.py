"""Two searches for the spiral of least pressure.

Both work on a unit square, about (√(θ0/π), θ1/θ0). The usual minimum, θ1 = θ0, is then an edge that they can land on,
and the narrow second valley at small θ0 is widened.
"""

import math
from collections.abc import Callable

import numpy as np

from calc.core.arrays import Floats

Pressure = Callable[[Floats, Floats], Floats]
Least = tuple[float, float, float]
"""The pressure, θ0 and θ1."""

# A plane is the limit θ1 → 0. This angle is near enough to it, and clear of rounding error.
_LEAST_ANGLE = 5e-4
_RIDGE = 0.35
"""On the square's first axis, between the two valleys."""
_COARSE, _FINE = 48, 13
_SMALLEST_WINDOW, _MOST_STEPS = 1e-5, 300
_PARTICLES, _GENERATIONS = 80, 120


def by_grid(pressure: Pressure) -> Least:
    """Scan every spiral coarsely, then close in on the best of each valley that may hold the minimum."""
    points = _square(_COARSE)
    values = _values(pressure, points)
    valleys = (np.where(side, values, np.inf) for side in (points[:, 0] < _RIDGE, points[:, 0] >= _RIDGE))
    return min(_close_in(pressure, points[v.argmin()]) for v in valleys if v.min() <= 3 * values.min())


def by_swarm(pressure: Pressure, *, seed: int) -> Least:
    """GA-PSO: a particle swarm whose worse half is replaced in each generation by offspring of the better half."""
    random, half = np.random.default_rng(seed), _PARTICLES // 2
    place = random.random((_PARTICLES, 2))
    speed, own_best, own_value = np.zeros_like(place), place.copy(), _values(pressure, place)
    for inertia in np.linspace(0.9, 0.4, _GENERATIONS):
        ranked = np.argsort(own_value, kind="stable")
        to_own, to_best = 1.5 * random.random((2, _PARTICLES, 2))
        speed = inertia * speed + to_own * (own_best - place) + to_best * (own_best[ranked[0]] - place)
        place = place + speed
        mothers, fathers = own_best[random.choice(ranked[:half], (2, half))]
        mutation = random.normal(0, 0.3, (half, 2)) * (random.random((half, 2)) < 0.2)
        place[ranked[half:]] = mothers + random.random((half, 1)) * (fathers - mothers) + mutation
        speed[ranked[half:]] = 0
        place = place.clip(0, 1)
        value = _values(pressure, place)
        better = value < own_value
        own_best[better], own_value[better] = place[better], value[better]
    return _least(pressure, own_best[own_value.argmin()])


def _close_in(pressure: Pressure, best: Floats) -> Least:
    offsets, window = 2 * _square(_FINE) - 1, 2 / _COARSE
    for _ in range(_MOST_STEPS):
        points = (best + window * offsets).clip(0, 1)
        found = points[_values(pressure, points).argmin()]
        # A best point on the window's rim may be part of the way along a valley, so the window keeps its size.
        if np.abs(found - best).max() < 0.99 * window:
            window /= 3
        best = found
        if window < _SMALLEST_WINDOW:
            break
    return _least(pressure, best)


def _square(count: int) -> Floats:
    """A grid over the unit square, one point to a row."""
    return np.indices((count, count)).reshape(2, -1).T / (count - 1)


def _angles(points: Floats) -> tuple[Floats, Floats]:
    theta0 = _LEAST_ANGLE + (math.pi - _LEAST_ANGLE) * points[:, 0] ** 2
    return theta0, theta0 - (theta0 - _LEAST_ANGLE) * (1 - points[:, 1])


def _values(pressure: Pressure, points: Floats) -> Floats:
    return pressure(*_angles(points))


def _least(pressure: Pressure, point: Floats) -> Least:
    theta0, theta1 = _angles(point[None])
    return float(pressure(theta0, theta1)[0]), float(theta0[0]), float(theta1[0])
