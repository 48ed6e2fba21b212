import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from calc.cushions.materials import spread_angle
from calc.design.site import design_site
from calc.ground.soils import Soil
from calc.pits.slopes import SlopeStep
from calc.structure.foundations import Load
from tests.support.sites import CLAY, box, check, cushion, failures, footing, ground, left_open, notices, refused, site

TAN30 = math.tan(math.radians(30))
PAD = footing("F", box(2, 2))


def soil(name, **changes):
    return replace(CLAY, name=name, **changes)


@pytest.mark.parametrize(
    ("material", "angles"),
    [("gravel", (0, 20, 25, 30, 30)), ("fly-ash", (0, 6, 14.5, 23, 23)), ("lime-soil", (28,) * 5)],
)
def test_spread_angles_follow_table_4_2_2(material, angles):
    assert [spread_angle(material=material, z=z, b=4) for z in (0.9, 1, 1.5, 2, 3)] == pytest.approx(angles)


def test_a_thin_cushion_spreads_no_load_but_is_still_widened():
    (found,) = design_site(site(footing("R", box(20, 12)), settings=cushion(thickness=2))).cushions
    assert (found.angle, found.pz) == (0, pytest.approx(180 - 27))
    assert found.bottom_width == pytest.approx(12 + 4 * math.tan(math.radians(20)))


def test_sizes_are_rounded_up_and_reach_the_overhang():
    (rounded,) = design_site(site(footing("F", box(3.02, 2)), settings=cushion(thickness=1, round_to=0.05))).cushions
    assert (rounded.bottom_length, rounded.bottom_width) == pytest.approx((4.2, 3.2))
    settings = cushion(thickness=1, overhang=1.0, slope=(SlopeStep(ratio=0.25),))
    assert design_site(site(PAD, settings=settings)).cushions[0].bottom_width == pytest.approx(2 + 2 * 0.75)


def test_a_given_width_is_checked():
    found = check(design_site(site(PAD, settings=cushion(thickness=1.5, bottom_width=3.0))), "bottom-width")
    assert not found.passed
    assert "3.74" in found.advice


@pytest.mark.parametrize("seed", range(30))
def test_sizing_matches_a_scan_by_hand(seed):
    b, stretch, pk, fak, weight = np.random.default_rng(seed).uniform((1, 1, 120, 40, 17), (4, 2, 240, 120, 22))

    def passes(z):
        theta = 0 if z / b < 0.25 else min(30, 20 + 40 * (z / b - 0.25))
        wider = 2 * z * math.tan(math.radians(theta))
        pz = b * b * stretch * (pk - 27) / ((b + wider) * (b * stretch + wider))
        return pz + 18 * (1.5 + z) + max(weight - 18, 0) * z <= fak + 18 * (1 + z)

    thinnest = next((z / 100 for z in range(50, 301, 5) if passes(z / 100)), None)
    on, pad = ground((soil("clay", fak=fak), 20)), footing("F", box(b * stretch, b))
    scheme = design_site(site(pad, on=on, load=Load(pressure=pk), settings=cushion(unit_weight=weight)))
    if thinnest:
        assert (scheme.cushions[0].thickness, scheme.findings.passed) == (thinnest, True)
    else:
        assert "reaches deeper" in check(scheme, "cushion-bottom").advice


def test_sizing_goes_through_a_soft_lens_although_a_thin_cushion_passes_at_its_own_bottom():
    on = ground((soil("crust", fak=200), 2.5), (soil("mud", fak=30), 1.0), (soil("sand", fak=200), 10))
    thin = design_site(site(PAD, on=on, settings=cushion(thickness=0.5)))
    assert check(thin, "cushion-bottom").passed
    # 0.5 m of gravel at 20°. The soils have no Es, so the rest is elastic: α of a square, 0.5 m under its centre.
    half = 1 + 0.5 * math.tan(math.radians(20))
    R = math.sqrt(2 * half**2 + 0.25)
    alpha = 2 / math.pi * (math.atan(half**2 / (0.5 * R)) + half**2 / (R * (half**2 + 0.25)))
    assert check(thin, "weaker-layer").value == pytest.approx(alpha * 153 / half**2 + 45)
    assert not thin.findings.passed
    assert design_site(site(PAD, on=on)).cushions[0].thickness == 2.0


def test_neighbours_whose_spreads_overlap_are_checked_and_sized_together():
    pads = [footing(f"F{n}", box(2, 2, 2.2 * n)) for n in range(3)]
    scheme = design_site(site(*pads, settings=cushion(thickness=1.5)))
    side = 2 + 3 * TAN30
    assert check(scheme, "cushion-bottom-group", "F0").value == pytest.approx(3 * 4 * 153 / (side * (side + 4.4)) + 54)

    on = ground((soil("clay", fak=70), 20))
    together = design_site(site(*pads, on=on))
    (z,) = {found.thickness for found in together.cushions}
    assert together.findings.passed
    assert z > design_site(site(pads[0], on=on)).cushions[0].thickness
    assert not design_site(site(*pads, on=on, settings=cushion(thickness=z - 0.05))).findings.passed


def test_a_long_chain_of_light_footings_does_not_hide_a_heavy_pair():
    pads = [footing(f"F{n}", box(2, 2, east)) for n, east in enumerate((0, 2.1, 5.7, 9.3, 12.9))]
    loads = {pad.mark: Load(pressure=240 if n < 2 else 40) for n, pad in enumerate(pads)}
    scheme = design_site(site(*pads, load=loads, settings=cushion(thickness=1.5)))
    side = 2 + 3 * TAN30
    assert check(scheme, "cushion-bottom-group", "F1").value == pytest.approx(2 * 4 * 213 / (side * (side + 2.1)) + 54)


def test_a_network_spreads_by_its_local_width_not_its_bounding_box():
    ring = footing("N", box(12, 9).difference(box(10, 7)))
    assert (ring.kind, ring.width, ring.length) == ("strip", pytest.approx(1), pytest.approx(38))
    (found,) = design_site(site(ring, settings=cushion(thickness=1))).cushions
    assert found.pz == pytest.approx(153 / (1 + 2 * TAN30))

    # Once the spreads close the opening, the whole outline governs.
    close = footing("N", box(12, 2.5).difference(box(10, 0.5)), kind="strip")
    (found,) = design_site(site(close, settings=cushion(thickness=1))).cushions
    assert found.pz == pytest.approx(153 * 25 / ((12 + 2 * TAN30) * (2.5 + 2 * TAN30)))


def test_a_round_pad_spreads_as_a_cone():
    disc = footing("F", shapely.Point(0, 0).buffer(1, quad_segs=32))
    (found,) = design_site(site(disc, settings=cushion(thickness=1.5))).cushions
    assert found.pz == pytest.approx(153 / (1 + 1.5 * TAN30) ** 2, rel=1e-3)


def test_fill_earns_no_depth_correction_when_counted_from_the_original_ground():
    on = ground(finished=104, fill=soil("fill", unit_weight=20))
    culvert = replace(PAD, kind="culvert")
    counted, not_counted = (
        design_site(site(culvert, on=on, settings=cushion(thickness=1), depth_from={"F": datum}))
        for datum in ("finished", "original")
    )
    assert counted.cushions[0].faz == pytest.approx(110 + 125 / 6.5 * 6)
    assert not_counted.cushions[0].faz == pytest.approx(110 + 18 * 2)
    assert counted.cushions[0].pcz == not_counted.cushions[0].pcz == pytest.approx(125)
    assert counted.cushions[0].dig_from == "original"
    # pz + pcz = 46.3 + 125 holds against 225, and not against 146.
    assert (left_open(counted, "depth-correction"), failures(counted)) == ([("F", "ground.depth_from")], set())
    assert (left_open(not_counted, "depth-correction"), failures(not_counted)) == ([], {("F", "cushion-bottom")})


def test_cut_takes_the_top_off_the_column():
    on = ground((soil("top", unit_weight=15), 2), (CLAY, 20), original=103, finished=100)
    assert design_site(site(PAD, on=on, settings=cushion(thickness=1))).cushions[0].pcz == pytest.approx(18 * 2.5)


def test_a_falling_base_is_checked_at_both_ends():
    on = ground((soil("crust", fak=300), 2.9), (soil("mud", fak=60), 20))
    culvert = footing("C", box(30, 2), kind="culvert", gradient=(0.04, 0))
    scheme = design_site(site(culvert, on=on, settings=cushion(thickness=1)))
    (found,) = scheme.cushions
    assert found.pcz == pytest.approx(18 * 3.1)
    assert found.bottom_width == pytest.approx(2 + 2 * 1.4 * TAN30)
    assert check(scheme, "base-pressure").limit == pytest.approx(250 + 18 * 0.4)


def test_an_overloaded_cushion_reports_the_base_area_that_would_pass():
    found = check(design_site(site(PAD, load=Load(Fk=1428))), "base-pressure")
    assert not found.passed
    assert f"{1428 / (268 - 30):.2f} m²" in found.advice


def test_missing_data_is_listed_where_it_is_not_needed_for_sizing():
    on = ground((soil("clay", fak=None), 20))
    scheme = design_site(site(PAD, on=on, settings=cushion(thickness=1, fak=None, unit_weight=None)))
    assert {"cushion-bottom", "base-pressure"} <= {item.name for item in scheme.findings.not_made}
    assert not {"cushion-bottom", "base-pressure"} & {item.name for item in scheme.findings.checks}
    assert scheme.findings.passed
    assert notices(scheme, "cushion-weight-assumed") == ["F"]


@pytest.mark.parametrize(
    ("layers", "settings", "code", "place"),
    [
        ([(soil("clay", fak=None), 20)], cushion(), "soil-parameter-missing", "soils.clay"),
        ([(soil("clay", fak=40), 2.5)], cushion(), "profile-too-short", "ground"),
        ([(CLAY, 3)], cushion(thickness=1.5), "profile-too-short", "ground"),
        ([(CLAY, 20)], cushion(slope=()), "slope-missing", "cushions"),
        ([(CLAY, 20)], cushion(bottom_width=1.0), "cushion-too-small", "cushions"),
    ],
)
def test_what_cannot_be_sized_is_refused(layers, settings, code, place):
    with refused(code, place):
        design_site(site(PAD, on=ground(*layers), settings=settings))


def test_a_foundation_above_the_ground_is_refused():
    with refused("base-above-ground", "ground"):
        design_site(site(PAD, on=ground(original=50)))


@pytest.mark.parametrize(
    ("kind", "ratio", "base", "expected"),
    [
        ("sand", 1.0, 98.5, 1),
        ("soft-clay", 1.5, 96, 1),
        ("hard-clay", 0, 99.2, 0),
        ("sand", 1.25, 96, 0),
    ],
)
def test_cuts_are_held_against_the_table(kind, ratio, base, expected):
    on = ground((Soil(name="soil", unit_weight=18, fak=200, kind=kind), 30))
    settings = cushion(thickness=1, slope=(SlopeStep(ratio=ratio),))
    scheme = design_site(site(footing("F", box(2, 2), base), on=on, settings=settings))
    # One reason is that the soil has no strength. Each limit of the table that is passed gives another.
    assert len(left_open(scheme, "slope-stability")) == 1 + expected


@pytest.mark.parametrize(("east", "warned"), [(4.4, True), (5.5, False)])
def test_a_pit_inside_a_neighbours_line_of_support_is_warned_of(east, warned):
    settings = {"F": cushion(thickness=1, bottom_width=4, bottom_length=4)}
    scheme = design_site(site(PAD, footing("U", box(2, 2, east), base=99.2), settings=settings))
    assert notices(scheme, "dig-first") == ["F"] * warned


def test_an_untreated_footing_left_on_backfill_fails():
    settings = {"F": cushion(thickness=1, bottom_width=4, bottom_length=4, slope=(SlopeStep(ratio=0),))}
    scheme = design_site(site(PAD, footing("U", box(1, 1, 2.0), base=99.2), load=Load(pressure=90), settings=settings))
    assert (check(scheme, "undermined").value, scheme.findings.passed) == (pytest.approx(0.5), False)


def test_a_culvert_wider_than_it_is_long_spreads_across_its_stated_axis():
    panel = footing("C", box(3, 4, turn=20), kind="culvert", rotation=20.0)
    (found,) = design_site(site(panel, settings=cushion(thickness=2))).cushions
    assert (panel.length, panel.width, found.pz) == pytest.approx((3, 4, 153 * 4 / (4 + 4 * TAN30)))
    assert left_open(design_site(site(replace(panel, rotation=None))), "input-reading") == [("C", "foundations.file")]


def test_a_layer_under_a_width_corrected_base_is_checked_although_its_fak_is_no_lower():
    on = ground((soil("sand", eta_b=2), 2), (soil("clay"), 20))
    scheme = design_site(site(footing("R", box(10, 10)), on=on, load=Load(pressure=200), settings={}))
    assert (check(scheme, "base-pressure").passed, check(scheme, "weaker-layer").passed) == (True, False)


def test_a_base_pressure_counts_once_where_outlines_overlap():
    strips = footing("A", box(10, 1)), footing("B", box(1, 10))
    scheme = design_site(site(*strips, settings=cushion(thickness=1)))
    b, length = 1 + 2 * TAN30, 10 + 2 * TAN30
    assert check(scheme, "cushion-bottom-group", "A").value == pytest.approx(153 * 19 / (2 * b * length - b * b) + 45)


def test_a_cushion_that_fails_on_a_deeper_layer_is_no_input_error_for_want_of_fak_above():
    on = ground((soil("made", fak=None), 2.5), (soil("mud", fak=15), 20))
    assert not design_site(site(footing("F", box(4, 4)), on=on)).findings.passed
