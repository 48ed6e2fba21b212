import math
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from calc.ground.soils import Soil
from calc.pits.slopes import SlopeStep
from tests.support.sites import CLAY, box, by_slices, cushion, footing, frustum, ground, shaped, site, solid, volumes

TAN30 = math.tan(math.radians(30))
VERTICAL = (SlopeStep(ratio=0),)


def meshes(pits):
    return [m for pit in pits for m in (pit.excavation, pit.backfill, pit.code_form, *pit.fills.values()) if m]


@pytest.mark.parametrize("seed", range(10))
def test_a_single_pit_matches_the_closed_form(seed):
    rng = np.random.default_rng(seed)
    width, z, low, high, bench = rng.uniform((1, 1.6, 0, 0.2, 0), (3, 3, 1, 1.5, 1))
    length = width * rng.uniform(1, 3)
    slope = (SlopeStep(height=1.0, ratio=low, bench=bench), SlopeStep(ratio=high))
    pad = footing("F", box(length, width, 500_000, 3_600_000, rng.uniform(0, 360)))
    _, pits = shaped(site(pad, settings=cushion(thickness=z, slope=slope)))

    a, b = length + 2 * z * TAN30, width + 2 * z * TAN30
    grown = 2 * (low + bench)

    def dug(height):
        return frustum(a, b, 1.0, low) + frustum(a + grown, b + grown, height - 1.0, high)

    assert volumes(pits) == pytest.approx(
        {
            "excavation": dug(z + 1.5),
            "cushion": dug(z),
            "backfill": dug(z + 1.5) - dug(z) - length * width * 0.6,
            "code_form": frustum(length + 0.6, width + 0.6, z, TAN30 - 0.3 / z),
        },
        rel=1e-6,
    )


SHAPES = {
    "L": shapely.union(box(10, 1, 4.5), box(1, 8, 0, 3.5)),
    "ring": box(12, 9).difference(box(10, 7)),
    "ring that closes on the way up": box(7, 6).difference(box(5, 4)),
    "grid": box(21, 15).difference(shapely.union_all([box(9, 6, x, y) for x in (-5, 5) for y in (-3.5, 3.5)])),
    "skewed": shapely.Polygon([(0, 0), (12, 0), (13.5, 2), (1.5, 2)]),
    "sharp": shapely.Polygon([(0, 0), (6, 0), (0, 2)]),
    "round": shapely.Point(0, 0).buffer(1),
}


@pytest.mark.parametrize("name", SHAPES)
def test_any_outline_matches_its_offsets_slice_by_slice(name):
    outline = affinity.rotate(SHAPES[name], 17)
    scheme, pits = shaped(site(footing("F", outline), settings=cushion(thickness=1.5)))
    bottom = scheme.cushions[0].bottom

    def section(level):
        return bottom.buffer((level - 97) / 2, join_style="mitre", mitre_limit=3)

    found = volumes(pits)
    assert found["excavation"] == pytest.approx(by_slices(section, 97, 100), rel=1e-4)
    assert found["cushion"] == pytest.approx(by_slices(section, 97, 98.5), rel=1e-4)
    assert all(solid(mesh).is_volume for mesh in meshes(pits))


def random_site(seed, turn=0.0, shift=(0.0, 0.0)):
    rng = np.random.default_rng(seed)
    aligned, foundations, settings = seed % 2, [], {}
    slopes = [VERTICAL, (SlopeStep(ratio=0.5),), (SlopeStep(height=1, ratio=0, bench=0.5), SlopeStep(ratio=1))]
    for number in range(5):
        shape = rng.choice([box(2, 2), box(3, 1.6), box(8, 1), SHAPES["L"], SHAPES["skewed"]])
        shape = affinity.rotate(shape, 90 * rng.integers(4) if aligned else rng.uniform(0, 360))
        shape = affinity.translate(shape, *np.round(rng.uniform(-8, 8, 2), 1))
        if any(shape.distance(other) < 0.05 for other, _ in foundations):
            continue
        fall = 0.06 * (rng.random() < 0.2)
        gradient = (fall * math.cos(math.radians(turn)), fall * math.sin(math.radians(turn)))
        moved = affinity.translate(affinity.rotate(shape, turn, origin=(0, 0)), *shift)
        foundations.append((shape, footing(f"F{number}", moved, rng.choice([98.5, 98.5, 97.2]), gradient=gradient)))
        settings[f"F{number}"] = cushion(
            material=rng.choice(["gravel", "gravel", "lime-soil"]),
            thickness=rng.choice([None, 1.0, 1.5]),
            round_to=0.05,
            slope=slopes[rng.integers(3)],
        )
    return site(*(foundation for _, foundation in foundations), settings=settings)


@pytest.mark.parametrize("seed", range(20))
def test_random_pits_are_watertight_add_up_and_do_not_care_where_the_site_lies(seed):
    here = random_site(seed)
    scheme, pits = shaped(here)
    moved_scheme, moved = shaped(random_site(seed, turn=13.7 * seed + 5, shift=(33_479_000.123, 5_700_000.456)))

    assert all(solid(mesh).is_volume for mesh in meshes(pits) + meshes(moved))
    found = volumes(pits)
    concrete = sum(foundation.volume for foundation in here.foundations)
    assert found["excavation"] == pytest.approx(found["cushion"] + found["backfill"] + concrete, rel=1e-5)
    assert volumes(moved) == pytest.approx(found, rel=1e-5)
    assert [c.thickness for c in moved_scheme.cushions] == [c.thickness for c in scheme.cushions]


def pair(gap, slope=VERTICAL, base=98.5):
    """Two 2 m pads on 3 m square floors, `gap` apart."""
    pads = footing("A", box(2, 2)), footing("B", box(2, 2, 3 + gap), base)
    return shaped(site(*pads, settings=cushion(thickness=0.8, bottom_width=3, bottom_length=3, slope=slope)))


@pytest.mark.parametrize(("gap", "length", "count"), [(-0.4, 5.6, 1), (0, 6, 1), (0.45, 6.45, 1), (0.55, 6, 2)])
def test_ribs_under_half_a_metre_are_dug_out(gap, length, count):
    _, pits = pair(gap)
    assert len(pits) == count
    assert volumes(pits)["excavation"] == pytest.approx(length * 3 * 2.3)


def test_a_dug_out_rib_leaves_one_plain_sloping_pit():
    _, pits = pair(0.4, slope=(SlopeStep(ratio=0.75),))
    assert volumes(pits)["excavation"] == pytest.approx(frustum(6.4, 3, 2.3, 0.75))


def test_a_thin_wall_above_sloping_feet_is_dug_out():
    _, pits = pair(1.3, slope=(SlopeStep(height=1, ratio=0.5), SlopeStep(ratio=0)))
    assert volumes(pits)["excavation"] == pytest.approx(2 * frustum(3, 3, 1, 0.5) + 8.3 * 4 * 1.3)


def test_a_thin_island_inside_one_network_is_dug_out():
    ring = box(10, 3.4).difference(box(8, 1.4))
    _, pits = shaped(site(footing("F", ring), settings=cushion(thickness=0.8, bottom_width=2, slope=VERTICAL)))
    assert volumes(pits)["excavation"] == pytest.approx(11 * 4.4 * 2.3)


def test_floors_at_different_levels_are_joined_by_steps():
    scheme, pits = pair(0, base=97.0)
    assert sorted({round(floor.level, 6) for floor in scheme.floors}) == [96.2, 96.7, 97.2, 97.7]
    treads = 3 * 1 * 1.0 + 3 * 1 * 0.5
    assert volumes(pits)["excavation"] == pytest.approx(9 * 2.3 + 9 * 3.8 + treads, rel=1e-3)
    # Beside A's floor its load spreads at 30° into B's pit, down to B's base.
    assert volumes(pits)["cushion"] == pytest.approx(2 * 9 * 0.8 + treads + 3 * 0.7**2 * TAN30 / 2, rel=5e-3)
    assert [c.floor_levels for c in scheme.cushions] == [(96.7, 97.2, 97.7), (96.2,)]
    assert [(n.subject, " A." in n.text) for n in scheme.findings.notices if n.code == "dig-first"] == [("B", True)]


def test_a_falling_culvert_gets_level_steps_that_keep_the_thickness():
    culvert = footing("C", box(30, 2), 97.0, kind="culvert", gradient=(0.04, 0), height=2.0)
    settings = cushion(thickness=1.0, bottom_width=4, bottom_length=32, slope=VERTICAL)
    scheme, pits = shaped(site(culvert, settings=settings))

    # 1.2 m of fall makes three floors, 11, 10 and 11 m long.
    assert [floor.level for floor in scheme.floors] == pytest.approx([95.4, 95.8, 96.2])
    found = volumes(pits)
    assert found["excavation"] == pytest.approx(4 * (11 * 4.6 + 10 * 4.2 + 11 * 3.8))
    assert found["cushion"] == pytest.approx(4 * 32 * (97.0 - 95.8))
    assert found["backfill"] == pytest.approx(4 * 32 * 3.0 - 30 * 2 * 2.0, rel=1e-5)


@pytest.mark.parametrize(
    ("dig_from", "original", "finished", "dug", "refilled"),
    [
        ("finished", 100, 102, 4.5, 4.5),
        ("original", 100, 102, 2.5, 2.5),
        ("original", 102, 100, 4.5, 2.5),
        ("original", 98, 102, 1.0, 1.0),
        ("foundation-top", 100, 102, 1.6, 1.6),
    ],
)
def test_the_pit_rises_to_the_ground_it_is_dug_from(dig_from, original, finished, dug, refilled):
    on = ground(original=original, finished=finished, fill=replace(CLAY, name="fill"))
    settings = cushion(thickness=1.0, bottom_width=4, bottom_length=4, dig_from=dig_from)
    _, pits = shaped(site(footing("F", box(2, 2)), on=on, settings=settings))
    found = volumes(pits)
    assert found["excavation"] == pytest.approx(frustum(4, 4, dug, 0.5))
    backfill = frustum(4, 4, refilled, 0.5) - frustum(4, 4, 1, 0.5) - 4 * min(0.6, refilled - 1)
    assert found["backfill"] == pytest.approx(backfill, abs=1e-4)


def test_sides_follow_the_kind_of_each_soil():
    on = ground((Soil(name="crust", unit_weight=18, kind="hard-clay"), 1.0), (replace(CLAY, kind="soft-clay"), 9.0))
    settings = cushion(thickness=1.0, bottom_width=4, bottom_length=4, slope=())
    _, pits = shaped(site(footing("F", box(2, 2)), on=on, settings=settings))
    assert volumes(pits)["excavation"] == pytest.approx(frustum(4, 4, 1.5, 1.5) + frustum(8.5, 8.5, 1.0, 1.0))


@pytest.mark.parametrize("order", [1, -1])
def test_each_material_keeps_its_own_bottom_whatever_the_order(order):
    pads = [footing("A", box(2, 2)), footing("B", box(2, 2, 3.6))][::order]
    sizes = {"thickness": 1, "bottom_width": 3, "bottom_length": 3, "slope": (SlopeStep(ratio=2),)}
    _, (pit,) = shaped(site(*pads, settings={"A": cushion(material="fly-ash", **sizes), "B": cushion(**sizes)}))
    whole = {material: solid(mesh).volume for material, mesh in pit.fills.items()}
    # Gravel takes all that lies under its 7 m square top, except over the fly ash's bottom.
    flanks_of_a = 1.4 * (3 + 7) / 2 - 1.4 * 3
    ridge, beside_ridge = 0.6 * 0.15 / 2 * 3, 2 * 0.15**3 * 8 / 3
    gravel = frustum(6.6, 3, 1, 2) / 2 + 0.3 * 5 + flanks_of_a - ridge - beside_ridge
    assert whole["gravel"] == pytest.approx(gravel, rel=2e-3)


def test_pits_that_meet_are_dug_from_one_level():
    pads = footing("A", box(2, 2), 98.9), footing("B", box(2, 2, 3), 97.9)
    sizes = {"bottom_width": 3, "bottom_length": 3, "slope": VERTICAL, "dig_from": "foundation-top"}
    scheme, pits = shaped(
        site(*pads, settings={"A": cushion(thickness=1.5, **sizes), "B": cushion(thickness=0.5, **sizes)})
    )
    assert volumes(pits)["excavation"] == pytest.approx(6 * 3 * (99.5 - 97.4))
    assert [notice.subject for notice in scheme.findings.notices if notice.code == "pit-ground-raised"] == ["B"]
