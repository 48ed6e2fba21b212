"""Compaction, grouting and the column that they leave, on valleys whose answers are known."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import shapely
from scipy.spatial import Delaunay

from calc.design.site import design_site
from calc.fills.bands import Band, effective_depth
from calc.fills.compaction import CompactionSettings
from calc.fills.grouting import GroutingSettings
from calc.ground.model import Ground, UniformStrata
from calc.ground.soils import Layer, Soil
from calc.ground.surfaces import Level
from calc.plan.outlines import direction, left_of
from geometry.surfaces.overlay import overlay
from geometry.surfaces.tin import make_tin
from tests.support.sites import CLAY, box, check, cushion, footing, left_open, notices, refused, site

FILL = Soil(name="fill", unit_weight=20, fak=100, Es=5, kind="gravel")
EXACT = CompactionSettings(min_zone_width=0)


def designed(original, *foundations, fill=FILL, compaction=EXACT, grouting=None, **more):
    ground = Ground(original=original, finished=Level(100), strata=UniformStrata(((CLAY, 30),)), fill=fill)
    more = {"settings": {}} | more
    thickness = overlay(original, ground.finished)
    return design_site(
        site(*foundations, on=ground, thickness=thickness, compaction=compaction, grouting=grouting, **more)
    )


def valley(side=3.0, turn=0.0, shift=(0, 0)):
    """100 m long and filled 40 m deep, with sides at 1:`side` that rise on to 10 m of cut."""
    plan = np.array([(x * 50 * side, y) for y in (-50, 50) for x in (-1, 0, 1)])
    plan = plan @ np.stack([direction(turn), left_of(direction(turn))]) + shift
    return make_tin(np.c_[plan, [110, 60, 110] * 2], [(0, 1, 4), (0, 4, 3), (1, 2, 5), (1, 5, 4)])


def hills(seed):
    rng = np.random.default_rng(seed)
    plan = np.vstack([rng.uniform(0, 200, (60, 2)), [(0, 0), (200, 0), (200, 200), (0, 200)]])
    levels = 88 + 24 * np.sin(plan[:, 0] / 35 + seed) * np.cos(plan[:, 1] / 50) + rng.normal(0, 2, len(plan))
    return make_tin(np.c_[plan + (478_000, 3_612_000), levels], Delaunay(plan).simplices)


@pytest.mark.parametrize(("turn", "shift"), [(0, (0, 0)), (37, (33_479_000, 5_700_000))])
def test_a_v_shaped_valley(turn, shift):
    fill = designed(valley(3, turn, shift), grouting=GroutingSettings(take=0.1, round_to=0)).fill
    assert [zone.area for zone in fill.zones] == pytest.approx([600 * h for h in (4, 4, 6, 6, 10, 10)], rel=1e-3)
    assert [zone.passes for zone in fill.zones] == [4, 4, 4, 5, 5, 5]
    # Fill deeper than h holds 300·(40 − h)² m³.
    assert fill.zones[5].volume == pytest.approx(6000 * 10)
    assert fill.zones[0].volume == pytest.approx(2400 * 2)
    grouting = fill.grouting
    assert (grouting.area, grouting.holes, grouting.grout_volume) == pytest.approx((15_000, 2400, 30 * 25**2))
    assert (grouting.drilled_length, grouting.grouted_length) == pytest.approx((2400 * 28, 2400 * 13))
    crust = sum(zone.volume for zone in fill.zones)
    assert fill.untreated_volume == pytest.approx(300 * 40**2 - crust - 300 * 25**2)
    assert fill.untreated_region.area == pytest.approx(600 * (40 - 7) - 600 * 0.5)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("least_width", [0, 8])
def test_zones_tile_the_fill_points_lie_in_them_and_holes_pass_the_fill(seed, least_width):
    ground = hills(seed)
    settings = CompactionSettings(min_zone_width=least_width)
    fill = designed(ground, compaction=settings, grouting=GroutingSettings(below_fill=0.8)).fill

    assert all(a.region.intersection(b.region).area < 1e-5 for a, b in combinations(fill.zones, 2))
    probes = np.random.default_rng(seed).uniform(0, 200, (3000, 2)) + (478_000, 3_612_000)
    thickness = 100 - ground.levels(probes)
    inside = np.array([shapely.contains_xy(zone.region, probes) for zone in fill.zones])
    assert (inside.sum(axis=0) == (thickness > 0.002)).all()
    for zone, within in zip(fill.zones, inside, strict=True):
        assert (thickness[within] <= zone.band.up_to).all()
        assert least_width or (thickness[within] > zone.thinnest).all()
        assert all(shapely.intersects_xy(zone.region, points).all() for points in zone.pass_points)
    points = np.concatenate([points for zone in fill.zones for points in zone.pass_points])
    assert len(np.unique(points.round(3), axis=0)) == len(points)
    ids = [id for zone in fill.zones for n in range(len(zone.pass_points)) for id in zone.point_ids(n + 1)]
    assert len(set(ids)) == len(points)

    grouting = fill.grouting
    past = ground.levels(grouting.points) - (grouting.collars - grouting.depths)
    assert ((past >= 0.8 - 1e-6) & (past < 0.9 + 1e-6)).all()
    assert (100 - ground.levels(grouting.points) > 15 - 1e-6).all()
    parts = sum(zone.volume for zone in fill.zones) + grouting.treated_volume + fill.untreated_volume
    assert parts == pytest.approx(overlay(ground, Level(100)).fill, rel=1e-6)


def test_a_narrow_zone_joins_the_heavier_one():
    # At 1:1 the bands are 4, 4, 6, 6, 10 and 20 m wide.
    fill = designed(valley(1), compaction=CompactionSettings(min_zone_width=7)).fill
    assert {zone.energy: zone.area for zone in fill.zones} == pytest.approx(
        {4000: 1600, 8000: 2400, 10_000: 2000, 12_000: 2000}, rel=1e-3
    )


def test_later_passes_fall_between_earlier_ones_on_the_buildings_grid():
    zone = designed(valley(), footing("F", box(3, 2, turn=20))).fill.zones[-1]
    axes = np.c_[direction(20), left_of(direction(20))]
    cells = [((points - zone.pass_points[0][0]) @ axes / 7.5 * 2).round(6) % 2 for points in zone.pass_points]
    assert [set(map(tuple, places.tolist())) for places in cells] == [{(0, 0)}, {(1, 1)}, {(0, 1), (1, 0)}]


def test_the_column_holds_crust_loose_fill_and_grouted_ground():
    compaction, grouting = replace(EXACT, fak=200, Es=15), GroutingSettings(Es=14)
    ground = designed(valley(), compaction=compaction, grouting=grouting).ground

    def layers(east):
        return [
            (x.soil.name, x.soil.fak, x.soil.Es, round(x.bottom, 6)) for x in ground.column_at((east, 0)).below(100)
        ]

    assert layers(0) == [
        ("tamped fill", 200, 15, 90),
        ("fill", 100, 5, 85),
        ("grouted fill", 100, 14, 60),
        ("clay", 110, None, 30),
    ]
    assert layers(114) == [("tamped fill", 200, 15, 98), ("clay", 110, None, 68)]
    assert layers(135) == [("clay", 110, None, 75)]


def test_a_cushion_is_designed_on_the_tamped_ground():
    settings = cushion(thickness=1, unit_weight=20)
    scheme = designed(valley(), footing("F", box(2, 2)), compaction=replace(EXACT, fak=200), settings=settings)
    assert scheme.cushions[0].faz == pytest.approx(200 + 20 * 2)
    assert check(scheme, "weaker-layer").limit == pytest.approx(100 + 20 * 9.5)


def test_the_extent_may_be_the_buildings_with_a_margin_or_a_boundary():
    pads = footing("A", box(2, 2, -10)), footing("B", box(2, 2, 10))
    around = designed(valley(), *pads, compaction=replace(EXACT, extent="buildings")).fill
    assert sum(zone.area for zone in around.zones) == pytest.approx((22 + 14) * (2 + 14))
    bounded = designed(valley(), compaction=replace(EXACT, extent=box(20, 10))).fill
    assert bounded.untreated_volume == pytest.approx(300 * 40**2 - 200 * 10)


def test_tamping_and_holes_keep_clear_of_culverts_and_existing_structures():
    culvert, near, far = (
        footing("C", box(60, 3), 70, kind="culvert"),
        footing("E", box(4, 4, 128)),
        footing("X", box(4, 4, 145)),
    )
    scheme = designed(valley(), culvert, grouting=GroutingSettings(), existing=(near, far))
    assert notices(scheme, "tamping-kept-clear") == ["E", "C"]
    for structure in (culvert, near):
        assert min(zone.region.distance(structure.outline) for zone in scheme.fill.zones) == pytest.approx(15, abs=0.02)
        points = np.concatenate([points for zone in scheme.fill.zones for points in zone.pass_points])
        assert shapely.distance(shapely.points(points), structure.outline).min() >= 15
    assert scheme.ground.column_at((0, 16)).layers[0].soil == FILL
    assert scheme.fill.untreated_region.contains(shapely.Point(115, 0))
    assert shapely.distance(shapely.points(scheme.fill.grouting.points), culvert.outline).min() >= 1
    assert notices(scheme, "grout-holes-left-out") == ["C"]


def test_effective_depth_is_the_tabled_lower_bound():
    assert [effective_depth(energy=e, kind="gravel") for e in (2000, 7000, 12_000, 18_000)] == [5, 8.75, 10, 10]
    assert effective_depth(energy=4000, kind="silt") == 6


def test_fill_of_no_kind_earns_nothing_from_tamping():
    scheme = designed(valley(), fill=replace(FILL, kind=None), compaction=replace(EXACT, fak=200))
    assert scheme.fill.untreated_volume is None
    assert scheme.ground.column_at((0, 0)).layers[0].soil.fak == 100
    assert "effective-depth" in {item.name for item in scheme.findings.not_made}


def test_own_bands_are_checked_and_must_cover_the_fill():
    weak = Band(up_to=math.inf, energy=4000, hammer=20, drop=15)
    assert not check(designed(valley(), compaction=replace(EXACT, bands=(weak,))), "tamping-energy").passed
    with refused("bands-too-thin", "compaction.bands"):
        designed(valley(), compaction=replace(EXACT, bands=(replace(weak, up_to=30),)))


def test_a_small_pad_across_a_change_of_soil_is_checked_on_the_weaker():
    scheme = designed(valley(), footing("F", box(4, 4, 9)), compaction=replace(EXACT, fak=200, extent=box(20, 20)))
    assert check(scheme, "base-pressure").limit == pytest.approx(100 + 20)


def test_fill_kept_clear_of_holes_counts_as_not_grouted():
    scheme = designed(valley(), grouting=GroutingSettings(), existing=(footing("E", box(8, 8)),))
    assert scheme.fill.grouting.area == pytest.approx(15_000 - 100)
    assert scheme.ground.column_at((0, 0)).layers[0] == Layer(FILL, 100, 60)


@pytest.mark.parametrize(("reach", "credited"), [(4.2, False), (4.3, True)])
def test_tamping_counts_for_a_footing_only_with_half_its_depth_as_a_margin(reach, credited):
    """The tamping reaches 10 m down, which is 8.5 m below the base."""
    settings = replace(EXACT, fak=200, extent=box(40, 40, 1 + reach - 20))
    scheme = designed(valley(), footing("F", box(2, 2)), compaction=settings)
    assert check(scheme, "base-pressure").limit == pytest.approx((200 if credited else 100) + 20)
    assert notices(scheme, "tamping-not-credited") == ["F"] * (not credited)


def test_cut_within_the_margin_need_not_be_tamped():
    """The fill runs out 120 m from the middle, and is 1 m thick under this base."""
    scheme = designed(valley(), footing("F", box(2, 2, 117.5), base=99.7), compaction=replace(EXACT, fak=200))
    assert (check(scheme, "base-pressure").limit, notices(scheme, "tamping-not-credited")) == (200, [])


@pytest.mark.parametrize(("spacing", "credited"), [(12, True), (12.5, False)])
def test_points_too_far_apart_fail_and_earn_nothing(spacing, credited):
    scheme = designed(valley(), footing("F", box(2, 2)), compaction=replace(EXACT, fak=200, spacing=spacing))
    assert check(scheme, "tamping-spacing", "F").passed == credited
    assert check(scheme, "base-pressure").limit == pytest.approx((200 if credited else 100) + 20)
    assert (scheme.fill.untreated_volume == pytest.approx(300 * 40**2)) != credited


def test_rounding_does_not_push_a_uniform_fill_over_a_limit():
    ground = hills(0)
    noise = np.random.default_rng(0).uniform(-5e-4, 5e-4, len(ground.vertices))
    for thickness, energy in ((4, 2000), (15, 8000)):
        flat = make_tin(np.c_[ground.vertices[:, :2], 100 - thickness + noise], ground.faces)
        fill = designed(flat, grouting=GroutingSettings()).fill
        assert ([zone.energy for zone in fill.zones], fill.grouting) == ([energy], None)


@pytest.mark.parametrize(("depth", "is_open"), [(6, False), (20, True)])
def test_a_depth_that_the_energy_cannot_reach_is_left_open(depth, is_open):
    settings = CompactionSettings(bands=(Band(energy=1000, hammer=10, drop=10),), effective_depth=depth)
    scheme = designed(valley(), compaction=settings)
    assert left_open(scheme, "tamping-energy") == [("A", "compaction.effective_depth")] * is_open


@pytest.mark.parametrize(("safe", "is_open"), [(0.5, True), (12, False)])
def test_tamping_close_to_an_existing_structure_is_left_open(safe, is_open):
    old = footing("OLD", box(4, 4))
    scheme = designed(valley(), compaction=replace(EXACT, safe_distance=safe), existing=(old,))
    assert left_open(scheme, "vibration") == [("OLD", "compaction.safe_distance")] * is_open


@pytest.mark.parametrize(("spacing", "is_open"), [(2.5, False), (20, True)])
def test_grout_holes_far_apart_are_left_open(spacing, is_open):
    scheme = designed(valley(), grouting=GroutingSettings(spacing=spacing, Es=20))
    assert left_open(scheme, "grout-spacing") == [("", "grouting.spacing")] * is_open


@pytest.mark.parametrize(("margin", "fak"), [(0.05, 100), (3, 250)])
def test_grouting_counts_for_a_base_only_with_a_margin_round_it(margin, fak):
    grouting = GroutingSettings(deeper_than=1, from_depth=0, extent="buildings", margin=margin, fak=250, Es=20)
    scheme = designed(valley(), footing("P", box(4, 4)), compaction=None, grouting=grouting)
    assert check(scheme, "base-pressure").limit == pytest.approx(fak + 20)
    assert notices(scheme, "grouting-not-credited") == ["P"] * (fak == 100)
