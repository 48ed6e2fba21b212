"""Sections for the tests of slope stability, and second methods to hold the searches and the solvers to."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq, fsolve

from calc.stability.methods import bishop
from calc.stability.profile import Profile
from calc.stability.section import Section, SectionLayer, Surcharge
from calc.stability.single import circle_slip
from calc.stability.slices import cut_slices


def line(*points):
    return np.array(points, dtype=float)


def plain_slope(*, height=10.0, run=20.0, c=10.0, phi=25.0, ru=0.0, base=-10.0, **more):
    """One soil of 20 kN/m³, rising to the right from a toe at the origin."""
    ground = line((-3 * height, 0), (0, 0), (run, height), (run + 3 * height, height))
    return Section(ground, base, (SectionLayer("soil", 20.0, c, phi, ru),), **more)


def mirrored(section):
    def flipped(points):
        return None if points is None else points[::-1] * (-1, 1)

    return replace(
        section,
        ground=flipped(section.ground),
        water=flipped(section.water),
        layers=tuple(replace(layer, top=flipped(layer.top)) for layer in section.layers),
        surcharges=tuple(replace(load, start=-load.end, end=-load.start) for load in section.surcharges),
    )


def random_section(seed):
    """One to three steps, in one to four dipping soils, often with water, loads, rock or an earthquake."""
    random = np.random.default_rng(seed)
    points = [(0.0, 0.0)]
    for _ in range(random.integers(1, 4)):
        (x, y), height = points[-1], random.uniform(2, 10)
        crest = x + height * random.uniform(0.4, 2.5)
        points += [(crest, y + height), (crest + random.uniform(1, 6), y + height)]
    crest, height = points[-2]
    left, right = -1.5 * height - 5, crest + 1.5 * height + 10
    ground = line((left, random.uniform(-1, 0.5)), *points[:-1], (right, height + random.uniform(0, 2)))
    across = np.linspace(left, right, 4)

    layers = []
    for index, level in enumerate([height, *np.sort(random.uniform(-0.5, 0.9, random.integers(0, 4)) * height)[::-1]]):
        top = np.column_stack([across, level + random.uniform(-0.1, 0.1, 4) * height]) if index else None
        c, phi = (random.uniform(15, 60), 0) if random.random() < 0.2 else random.uniform((2, 10), (35, 36))
        ru = random.choice([0, 0, 0, 0.2])
        layers.append(SectionLayer(f"soil {index + 1}", random.uniform(16, 22), c, phi, ru, top))
    if random.random() < 0.3:
        top = np.column_stack([across, random.uniform(-0.6, 0.1, 4) * height])
        layers.append(SectionLayer("rock", 24.0, top=top, impenetrable=True))
    water = None
    if random.random() < 0.4:
        low = random.uniform(-0.3, 0.2) * height
        x = np.union1d(ground[:, 0], np.linspace(left, right, 12))
        seeping = np.minimum(np.interp(x, (0, right), (low, 0.7 * height)), np.interp(x, *ground.T))
        water = np.column_stack([x, np.maximum(seeping, low)])
    loads = []
    if random.random() < 0.5:
        loads.append(Surcharge(crest + 1, right, 20.0))
    if random.random() < 0.3:
        start = crest + random.uniform(0.2, 5)
        loads.append(Surcharge(start, start + random.uniform(1.5, 4), random.uniform(50, 200), height - 1.5))
    kh = random.choice([0, 0, 0.1])
    section = Section(ground, -height - 2, tuple(layers), water, surcharges=tuple(loads), kh=kh)
    return mirrored(section) if seed % 2 else section


def brute_force(section, *, places=40, angles=16):
    """The least Bishop factor over a dense grid of ends and depths, and then over random arcs near the worst."""
    profile, random = Profile(section), np.random.default_rng(0)
    corners = section.ground[:, 0]
    xs = np.union1d(np.linspace(corners[0], corners[-1], places), np.interp(np.arange(0, 20, 0.25), *_indexed(corners)))
    trials = np.stack(np.meshgrid(xs, xs, np.linspace(0.05, 1.45, angles))).reshape(3, -1)
    trials = trials[:, trials[1] > trials[0]]
    factors = np.concatenate([_arcs(profile, part)[0] for part in np.array_split(trials, 40, axis=1)])
    found = []
    for _ in range(10):
        best, least = trials[:, factors.argmin()], factors.min()
        span = best[1] - best[0]
        factors[(np.abs(trials - best[:, None]) < [[span / 5], [span / 5], [0.3]]).all(axis=0)] = np.inf
        for size in 0.1 * 0.7 ** np.arange(12):
            moves = random.normal(size=(3, 300)) * (random.random((3, 300)) < 0.7)
            near = best[:, None] + size * moves * [[span], [span], [1]]
            near[:2] = np.clip(near[:2], corners[0], corners[-1])
            values = _arcs(profile, near)[0]
            if values.min() < least:
                best, least = near[:, values.argmin()], values.min()
            _, circle, sense = _arcs(profile, best[:, None])
            if np.isfinite(least):
                found.append(circle_slip(profile, tuple(circle[:, 0]), tuple(best[:2]), "bishop", sense[0]))
    return min((slip for slip in found if slip), key=lambda slip: slip.factor)


def _indexed(values):
    return np.arange(len(values)), values


def _arcs(profile, trials):
    """The factor, circle and sense of sliding of each column: the left end, the right end and half the angle."""
    section, (left, right, angle) = profile.section, trials
    low, high = np.interp([left, right], *section.ground.T)
    tilt, half = np.arctan2(high - low, right - left), np.hypot(high - low, right - left) / 2
    with np.errstate(all="ignore"):
        radius = half / np.sin(angle)
        centre_x, centre_y = left - radius * np.sin(tilt - angle), low + radius * np.cos(tilt - angle)
        turns = tilt + angle * np.linspace(-1, 1, 41)[:, None]
        x, y = centre_x + radius * np.sin(turns), centre_y - radius * np.cos(turns)
        stations = np.clip(profile.x[:, None], left, right)
        x_all = np.vstack([x, stations])
        y_all = centre_y - np.sqrt(radius**2 - (x_all - centre_x) ** 2)
        depth = np.interp(x_all, profile.x, profile.ground) - y_all
        sound = (depth.min(axis=0) > -1e-6) & (y_all > np.interp(x_all, profile.x, profile.floor) - 1e-6).all(axis=0)
        sound &= (right > left + 0.01) & (half > 0.1) & (angle > 0.02) & (np.abs(tilt) + angle < np.pi / 2)
        sense = np.where(high >= low, 1.0, -1.0)
        loaded = depth.max(axis=0) >= section.unloaded_depth
        slices = cut_slices(profile, x[:, sound], y[:, sound], sense=sense[sound], loaded=loaded[sound])
    factors = np.full(len(left), np.inf)
    factors[sound] = bishop(slices, centre_level=centre_y[sound], radius=radius[sound])
    return factors, np.array([centre_x, centre_y, radius]), sense


def plain_slices(section, points, *, loaded, parts=20):
    """The slices of a surface that slides to the left, one at a time, each read at its middle."""
    for (x1, y1), (x2, y2) in pairwise(points):
        alpha, b = math.atan2(y2 - y1, x2 - x1), (x2 - x1) / parts
        for index in range(parts):
            x = x1 + (index + 0.5) * b
            y, ground = y1 + (x - x1) * math.tan(alpha), np.interp(x, *section.ground.T)
            stress, moment, bottom, soil = 0.0, 0.0, y, None
            for layer in reversed(section.layers):
                top = ground if layer.top is None else min(np.interp(x, *layer.top.T), ground)
                if top > bottom:
                    stress += layer.unit_weight * (top - bottom)
                    moment += layer.unit_weight * (top - bottom) * (top + bottom) / 2
                    bottom, soil = top, soil or layer
            soil = soil or section.layers[0]
            water = -math.inf if section.water is None else np.interp(x, *section.water.T)
            pond = section.water_unit_weight * max(water - ground, 0)
            thrust = -pond * np.ptp(np.interp([x - b / 2, x + b / 2], *section.ground.T))
            thrust *= np.sign(np.interp(x + b / 2, *section.ground.T) - ground)
            load = sum(
                each.pressure
                for each in section.surcharges
                if loaded and each.start <= x <= each.end and (each.level is None or y < each.level)
            )
            u = max(soil.ru * (stress + pond), section.water_unit_weight * (water - y))
            yield {
                "x": x,
                "y": y,
                "b": b,
                "alpha": alpha,
                "V": (stress + pond + load) * b,
                "H": section.kh * stress * b + thrust,
                "H·y": section.kh * moment * b + thrust * ground,
                "c": soil.c,
                "tan": math.tan(math.radians(soil.phi)),
                "u": min(u, stress + pond + load),
            }


def _normal(s, factor, theta):
    """The normal and shear forces on a base, from the balance of the slice across the interslice forces."""
    length, turn = s["b"] / math.cos(s["alpha"]), s["alpha"] - theta
    fixed = (s["c"] - s["u"] * s["tan"]) * length / factor
    normal = s["V"] * math.cos(theta) - s["H"] * math.sin(theta) - fixed * math.sin(turn)
    normal /= math.cos(turn) + math.sin(turn) * s["tan"] / factor
    return normal, fixed + normal * s["tan"] / factor


def _unbalanced(slices, factor, theta, about):
    """The horizontal force and the moment about a point that are left on the whole slide."""
    force = moment = 0.0
    for s in slices:
        normal, shear = _normal(s, factor, theta)
        sin, cos = math.sin(s["alpha"]), math.cos(s["alpha"])
        across, up = shear * cos - normal * sin, shear * sin + normal * cos - s["V"]
        force += across - s["H"]
        moment += (s["x"] - about[0]) * up - (s["y"] - about[1]) * across + s["H·y"] - s["H"] * about[1]
    return force, moment


def plain_factor(section, slip):
    """The factor of a slip that slides to the left, from the equilibrium of the whole mass."""
    slices = list(plain_slices(section, slip.points, loaded=slip.depth >= section.unloaded_depth - 1e-6))
    if slip.method == "bishop":
        return brentq(lambda f: _unbalanced(slices, f, 0.0, slip.centre)[1], 0.9 * slip.factor, 1.1 * slip.factor)
    start = 1.02 * slip.factor, math.radians(slip.interslice_angle)
    return fsolve(lambda guess: _unbalanced(slices, *guess, slip.points.mean(axis=0)), start)[0]
