"""Each indexed or batched method against the plain one that it stands for."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from calc.acceptance.positions import spread
from calc.plan import outlines
from calc.plan.boxes import Boxes
from calc.settlement.pairs import adjacent
from calc.settlement.stress import FAR, NEAR, NEGLIGIBLE, LoadedAreas, stress_integral
from calc.structure.foundations import Foundation, matching
from calc.structure.spread_outlines import GrowingOutlines

MAP = np.array([478_000.0, 3_612_000.0])


def pad(centre, length, width, rotation=0.0, notched=False):
    outline = outlines.rectangle(centre=tuple(MAP + centre), length=length, width=width, rotation=rotation)
    if notched:
        outline = outline.difference(shapely.Point(outline.exterior.coords[0]).buffer(0.4, quad_segs=1))
    return Foundation(id="", mark="", kind="pad", outline=outline, base_level=0.0, thickness=0.5, volume=None)


@pytest.mark.parametrize("seed", range(4))
def test_boxes_hold_the_points_that_lie_within_their_bounds(seed):
    rng = np.random.default_rng(seed)
    low = rng.integers(0, 60, (200, 2)).astype(float)
    high = low + rng.integers(0, 9, (200, 2))
    clustered = np.repeat(rng.integers(0, 60, (12, 2)), 40, axis=0) + rng.integers(0, 4, (480, 2))
    points = np.concatenate([clustered, rng.uniform(-5, 70, (101, 2))])
    expected = np.argwhere(((points[:, None] >= low) & (points[:, None] <= high)).all(axis=2))
    found = np.column_stack(Boxes(np.stack([low, high], axis=1)).holding(points))
    assert sorted(found.tolist()) == expected.tolist()


@pytest.mark.parametrize("mixed", [False, True])
@pytest.mark.parametrize("rotation", [0.0, 31.7, 90.0, -45.0])
def test_grown_outlines_overlap_and_unite_as_their_polygons_do(rotation, mixed):
    rng = np.random.default_rng(5)
    turns = rng.choice([0, 90, 20] if mixed else [0, 90], 20)
    pads = [
        pad(rng.uniform(0, 30, 2), *rng.uniform(1, 5, 2), rotation + turn, mixed and rng.random() < 0.2)
        for turn in turns
    ]
    growing = GrowingOutlines(pads)
    for most in (0.5, 4.0):
        margins = rng.uniform(0, most, 20).tolist()
        grown = [outlines.offset(each.outline, margin) for each, margin in zip(pads, margins, strict=True)]
        for one in range(20):
            meeting = [at for at in range(20) if at != one and grown[one].intersection(grown[at]).area > 1e-6]
            near = growing.near(one, margins[one] + most)
            assert sorted(at for at in near if growing.overlap(one, margins[one], at, margins[at])) == meeting
            union = shapely.union_all([grown[at] for at in (one, *meeting)])
            assert growing.area({at: margins[at] for at in (one, *meeting)}) == pytest.approx(union.area, rel=1e-8)


@pytest.mark.parametrize("scatter", [0.0, 3.0])
def test_adjacent_foundations_are_those_that_a_search_of_every_pair_finds(scatter):
    rng = np.random.default_rng(2)
    centres = np.mgrid[0:14, 0:7].reshape(2, -1).T * (6.0, 20.0) + rng.uniform(-scatter, scatter, (98, 2))
    centres = centres[rng.random(98) < 0.9]
    expected = set()
    for one, centre in enumerate(centres):
        offsets = centres - centre
        distances = np.hypot(*offsets.T)
        for heading in np.array([(1, 0), (0, 1), (-1, 0), (0, -1)]):
            ahead, aside = offsets @ heading, np.abs(offsets @ heading[::-1])
            cone = (ahead > 0) & (aside <= ahead)
            for among in (cone, cone & (aside < 2)):
                nearest = np.flatnonzero(among & (distances == distances[among].min(initial=np.inf)))
                expected |= {((min(one, other), 0), (max(one, other), 0)) for other in nearest.tolist()}
    assert adjacent([pad(centre, 2, 2) for centre in centres], (MAP + centres)[:, None]) == sorted(expected)


@pytest.mark.parametrize("seed", range(3))
def test_the_index_of_loads_leaves_out_only_what_a_scan_of_all_would(seed):
    rng = np.random.default_rng(seed)
    centres, sides = rng.uniform(0, 900, (120, 2)), rng.uniform(1, 5, 120)
    levels, loads = rng.uniform(-3, 3, 120), rng.uniform(20, 400, 120)
    shapes = [pad(centre, side, side).outline for centre, side in zip(centres, sides, strict=True)]
    point, depth = tuple(MAP + centres[0]), 30.0
    r, z = np.hypot(*(centres - centres[0]).T), np.maximum(np.array([0, depth]) + levels[:, None] - levels[0], 0)
    near = r < FAR * sides / 2**0.5
    each = np.array([loads[i] * np.ptp(stress_integral(outline=shapes[i], point=point, z=z[i])) for i in range(120)])
    exact, by_gauss = each[near].sum(), each[near & (r >= NEAR * sides / 2**0.5)].sum()
    forces = loads * sides**2
    far = ~near & (3 * forces * z[:, 1] ** 4 / (8 * np.pi) > NEGLIGIBLE * exact / 120 * r**5)
    assert 0 < far.sum() < (~near).sum()
    R = np.hypot(r[far, None], z[far])
    distant = 3 / (2 * np.pi) * forces[far] @ np.diff(r[far, None] ** 2 / (3 * R**3) - 1 / R)[:, 0]
    areas = LoadedAreas(shapes, levels=levels, quasi_permanent=loads, full=loads)
    found = areas.under(np.array([point]), levels[:1], np.array([0, depth]), own=0, own_integral=each[:1])
    assert each[0] + found[0, 0, -1] == pytest.approx(exact + distant, abs=1e-9 + 1e-3 * by_gauss)


@pytest.mark.parametrize(("first", "avoided"), [([], 0), ([], 3), ([700, 5], 0), ([40], 3)])
@pytest.mark.parametrize("side", [12, 60])
def test_each_test_position_is_the_first_of_those_furthest_from_the_rest(side, first, avoided):
    rng = np.random.default_rng(side)
    points, away = (rng.integers(0, side, (count, 2)).astype(float) for count in (900, avoided))
    expected = list(first) if first or avoided else [np.hypot(*(points - points.mean(axis=0)).T).argmin()]
    while len(expected) < 160:
        nearest = ((points[:, None] - np.concatenate([points[expected], away])) ** 2).sum(axis=2).min(axis=1)
        nearest[expected] = -1
        expected.append(nearest.argmax())
    assert spread(MAP + points, 160, first=first, away_from=MAP + away) == expected


def test_the_index_of_names_finds_what_trying_every_foundation_does():
    rng = np.random.default_rng(3)

    def words(letters, count):
        return ["".join(rng.choice(list(letters), rng.integers(1, 4))) for _ in range(count)]

    names = zip(*(words("aAb1ß[]柱", 60) for _ in range(3)), strict=True)
    pads = [replace(pad((0, 0), 1, 1), id=id, mark=mark, aliases=(alias,)) for id, mark, alias in names]
    patterns = [*words("aAb1ßS[]柱*?", 300), "[ab]*", *(each.id for each in pads)]
    assert list(matching(pads, patterns)) == [[f for f in pads if f.matches([pattern])] for pattern in patterns]
