"""One surface, sliced wherever the ground, a layer, the water or a load changes, so that each slice has one soil."""

from dataclasses import replace

import numpy as np

from calc.core.arrays import Floats, Ints
from calc.stability.methods import bishop, bishop_m_alpha, bishop_terms, spencer, spencer_terms
from calc.stability.profile import TOUCH, Profile, crossings
from calc.stability.slices import Slices, cut_slices
from calc.stability.slip import Method, Slice, Slip

SLICES = 30
"""No slice is wider than this share of the surface, and the changes add more."""
Circle = tuple[float, float, float]
"""The distance and level of the centre, and the radius."""


def circle_slip(
    profile: Profile, circle: Circle, ends: tuple[float, float], method: Method, sense: float
) -> Slip | None:
    """The slip on the arc between two distances. `sense` is 1 for sliding to the left, and -1 to the right."""
    centre_x, centre_y, radius = circle

    def levels(x: Floats) -> Floats:
        return centre_y - np.sqrt(np.maximum(radius**2 - (x - centre_x) ** 2, 0.0))

    first, last = np.arcsin(np.clip((np.array(ends) - centre_x) / radius, -1, 1))
    breaks = [circle_crossings(profile.bends(line), circle) for line in _changes(profile)]
    fixed = _edges(profile, ends, np.concatenate([np.empty(0), *breaks]))
    turns = np.arcsin(np.clip((fixed - centre_x) / radius, -1, 1))
    x = centre_x + radius * np.sin(_subdivided(turns, (last - first) / SLICES))

    ground = profile.ground_bends
    gradient = np.diff(ground[:, 1]) / np.diff(ground[:, 0])
    deepest = np.clip(np.concatenate([ground[:, 0], centre_x + radius * gradient / np.hypot(1, gradient)]), *ends)
    depth = float((np.interp(deepest, *ground.T) - levels(deepest)).max())
    # An arc that dips into a layer within one slice has its chord on that layer's top.
    sag = (levels(x[1:]) + levels(x[:-1])) / 2 - levels((x[1:] + x[:-1]) / 2)
    return _slip(profile, x, levels(x), method, sense, depth, circle, sag)


def line_slip(profile: Profile, points: Floats, sense: float) -> Slip | None:
    """Spencer's slip on a broken line. Where the line follows a boundary, it takes the weaker of the two soils."""
    ends = points[0, 0], points[-1, 0]
    x = np.union1d(points[:, 0], np.clip(profile.x, *ends))
    y = np.interp(x, *points.T)
    breaks = [crossings(x, np.round(np.interp(x, profile.x, line) - y, 9)) for line in _changes(profile)]
    depth = float((np.interp(x, profile.x, profile.ground) - y).max())
    x = _subdivided(_edges(profile, ends, np.concatenate([points[:, 0], *breaks])), (ends[1] - ends[0]) / SLICES)
    return _slip(profile, x, np.interp(x, *points.T), "spencer", sense, depth, None, None)


def circle_crossings(line: Floats, circle: Circle) -> Floats:
    """The distances at which the lower half of a circle meets a line, in order."""
    start, run = line[:-1] - circle[:2], np.diff(line, axis=0)
    square, half = (run * run).sum(axis=1), (start * run).sum(axis=1)
    with np.errstate(invalid="ignore"):
        root = np.sqrt(half**2 - square * ((start * start).sum(axis=1) - circle[2] ** 2))
    shares = np.array([-half - root, -half + root]) / square
    x, y = start[:, 0] + shares * run[:, 0], start[:, 1] + shares * run[:, 1]
    return np.sort(x[(shares >= -1e-9) & (shares <= 1 + 1e-9) & (y <= TOUCH)]) + circle[0]


def _changes(profile: Profile) -> list[Floats]:
    """The lines at which something changes for the base of a slice."""
    buried = [np.full_like(profile.x, load.level) for load in profile.section.surcharges if load.level is not None]
    return [*profile.tops[1:], *([] if profile.water is None else [profile.water]), *buried]


def _edges(profile: Profile, ends: tuple[float, float], breaks: Floats) -> Floats:
    """The ends, and between them the `breaks`, the edges of loads, and the marked bends of the ground."""
    ground = profile.ground_bends
    turns = np.abs(np.diff(np.arctan2(np.diff(ground[:, 1]), np.diff(ground[:, 0]))))
    loads = [edge for load in profile.section.surcharges for edge in (load.start, load.end)]
    shores = []
    if profile.water is not None and profile.flooded:
        shores = list(profile.x[1:-1][np.diff(profile.water > profile.ground + TOUCH, 2)])
    x = np.unique(np.concatenate([breaks, ground[1:-1, 0][turns > 0.05], loads, shores]))
    x = np.concatenate([[ends[0]], x[(x > ends[0]) & (x < ends[1] - 2e-5)]])
    return np.append(x[np.concatenate([[True], np.diff(x) > 2e-5])], ends[1])


def _subdivided(edges: Floats, widest: float) -> Floats:
    counts = np.maximum(np.ceil(np.diff(edges) / widest - 1e-6), 1)
    return np.interp(np.arange(counts.sum() + 1), np.concatenate([[0], np.cumsum(counts)]), edges)


def _slip(
    profile: Profile,
    x: Floats,
    y: Floats,
    method: Method,
    sense: float,
    depth: float,
    circle: Circle | None,
    sag: Floats | None,
) -> Slip | None:
    loaded = np.array([depth >= profile.section.unloaded_depth - TOUCH])
    slices = cut_slices(profile, x[:, None], y[:, None], sense=np.array([sense]), loaded=loaded)
    soils = _soils(profile, slices, (x[1:] + x[:-1]) / 2, sag)
    if (slices.width[:, 0] * profile.impenetrable[soils]).sum() > 1e-3:
        return None
    slices = _with_soils(profile, slices, soils)

    angle = 0.0
    if method == "bishop" and circle is not None:
        about = {"centre_level": np.array([circle[1]]), "radius": np.array([circle[2]])}
        factor = bishop(slices, **about).item()
        driving, strength = bishop_terms(slices, **about)
    else:
        factor, angle = _spencer_root(slices)
        driving, strength = spencer_terms(slices)
    if not np.isfinite(factor):
        return None

    alpha = np.arctan2(slices.sin, slices.cos)
    if method == "bishop":
        m_alpha = bishop_m_alpha(slices, np.array([max(factor, 1e-12)]))
    else:
        m_alpha = np.cos(alpha - angle) + np.sin(alpha - angle) * slices.tan_phi / factor
        driving = driving / m_alpha
    before = [sense * slices.x, slices.width, slices.weight, slices.load, slices.push, np.degrees(alpha), slices.c]
    table = zip(np.hstack(before).tolist(), soils, slices.u[:, 0], m_alpha, driving, strength / m_alpha, strict=True)
    layers = profile.section.layers
    return Slip(
        factor=factor,
        method=method,
        points=np.column_stack([x, y]),
        slices=tuple(
            Slice(at, b, w, q, h, a, c, layers[soil].phi, float(u), layers[soil].name, m.item(), t.item(), r.item())
            for (at, b, w, q, h, a, c), soil, u, m, t, r in table
        ),
        direction="left" if sense > 0 else "right",
        depth=depth,
        centre=None if circle is None else (circle[0], circle[1]),
        radius=None if circle is None else circle[2],
        interslice_angle=None if method == "bishop" else float(np.degrees(angle)),
    )


def _spencer_root(slices: Slices) -> tuple[float, float]:
    """Spencer's factor and angle. If the usual start leads to no sound root, others are tried."""
    factor, angle = spencer(slices)
    for guess in (0.0, 0.2, 0.4, 0.7, 1.0):
        if np.isfinite(factor[0]):
            break
        factor, angle = spencer(slices, start=(np.array([2.0]), np.array([guess])))
    return factor.item(), angle.item()


def _soils(profile: Profile, slices: Slices, x: Floats, sag: Floats | None) -> Ints:
    """The index of the layer at the base of each slice."""
    tops = np.array([np.interp(x, profile.x, top) for top in profile.tops])
    y = slices.y[:, 0] - (0.0 if sag is None else sag)
    y = np.minimum(y, tops[0] - 4 * TOUCH)
    above, below = (tops[1:] > y + TOUCH).sum(axis=0), (tops[1:] > y - TOUCH).sum(axis=0)
    if sag is not None:
        return above
    stress = np.maximum((slices.weight + slices.load) / slices.width - slices.u, 0.0)[:, 0]
    strength_above, strength_below = (
        np.where(profile.impenetrable[soil], np.inf, profile.c[soil] + stress * profile.tan_phi[soil])
        for soil in (above, below)
    )
    return np.where(strength_below < strength_above, below, above)


def _with_soils(profile: Profile, slices: Slices, soils: Ints) -> Slices:
    return replace(slices, c=profile.c[soils, None], tan_phi=profile.tan_phi[soils, None], possible=np.array([True]))
