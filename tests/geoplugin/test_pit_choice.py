"""Separate pits, or one under the whole building, from the project file to the outputs."""

import csv
import json

import pytest

import geoplugin
from geoplugin.quantities.bill import bill_lines

PROJECT = """format = 1
[[foundations]]
file = "footings.csv"
[loads]
pressure = 150
[ground]
original = 0
layers = [{{ soil = "clay", thickness = 30 }}]
[soils.clay]
unit_weight = 18.5
fak = 140
[[cushions]]
under = ["P*"]
material = "gravel"
slope = [{{ ratio = 0.5 }}]
fak = 220
thickness = 1
pit = "{pit}"
{more}
"""
RATES = "[bill.rates]\nexcavation = 90\nbackfill = 25\ncushion = { gravel = 60 }\n"
BULK = RATES + "bulk_excavation = 10"
CLOSE = [(f"P{i}{j}", 4.5 * i, 4.5 * j) for i in range(3) for j in range(2)]
APART = [(f"PA{i}{j}", 100 + 12 * i, 12 * j) for i in range(2) for j in range(2)]


@pytest.fixture
def designed(tmp_path):
    def designed(pit, more="", pads=CLOSE):
        rows = "".join(f"{mark},{east},{north},2,2,0,-1.5,0.6,pad\n" for mark, east, north in pads)
        header = "mark,easting,northing,length,width,rotation,base_level,thickness,kind\n"
        (tmp_path / "footings.csv").write_text(header + rows, encoding="utf-8")
        (tmp_path / "project.toml").write_text(PROJECT.format(pit=pit, more=more), encoding="utf-8")
        return geoplugin.design(geoplugin.load_project(tmp_path))

    return designed


def total(design):
    return sum(line.cost for line in bill_lines(design))


def offers(design):
    return [remark.text for remark in design.notices if remark.code == "one-pit-cheaper"]


def test_the_cheaper_is_kept_and_both_figures_are_those_of_the_bills(designed):
    separate, building, cheaper = (designed(pit, BULK) for pit in ("separate", "building", "cheaper"))
    (choice,) = cheaper.pit_choices
    assert (choice.separate, choice.building) == pytest.approx((total(separate), total(building)), rel=1e-4)
    assert (choice.chosen, cheaper.quantities, offers(cheaper)) == ("building", building.quantities, [])
    (offer,) = offers(separate)
    assert f"{choice.building:.0f}" in offer
    assert f"{choice.separate:.0f}" in offer


def test_a_buildings_pit_is_billed_upright_at_the_bulk_rate(designed):
    # Each bottom is 2 + 2 × 1 × tan 30° = 3.155, rounded up to 3.2 m. The floor is rounded up past them.
    (line,) = (line for line in bill_lines(designed("building", BULK)) if line.item == "pit")
    assert (line.quantity, line.rate) == (pytest.approx(12.25 * 7.75 * 2.5, abs=0.005), 10)


def test_with_one_rate_for_all_digging_nothing_is_offered_or_designed_twice(designed):
    design = designed("separate", RATES)
    assert (design.pit_choices, offers(design)) == ((), [])


def test_without_rates_the_volumes_are_compared(designed):
    (choice,) = designed("cheaper").pit_choices
    found = [designed(pit).quantities for pit in ("separate", "building")]
    assert [choice.separate, choice.building] == pytest.approx([q.excavation + q.cushion + q.backfill for q in found])
    assert (choice.priced, choice.chosen) == (False, "separate")


def test_each_building_takes_its_own_cheaper_way(designed):
    design = designed("cheaper", BULK, CLOSE + APART)
    close, apart = design.pit_choices
    assert (close.chosen, apart.chosen, len(design.pits)) == ("building", "separate", 5)
    assert total(design) == pytest.approx(close.building + apart.separate, rel=1e-4)


def test_one_pit_is_not_taken_if_it_undermines_a_footing_with_no_cushion(designed):
    pads = [("P1", 0, 0), ("U", 6, 0), ("P2", 12, 0)]
    design = designed("cheaper", BULK.replace("= 90", "= 900"), pads)
    (choice,) = design.pit_choices
    assert choice.building < choice.separate
    assert (choice.chosen, design.passed, "undermined of U" in choice.obstacle) == ("separate", True, True)


def test_the_outputs_give_both_figures_and_the_corners_of_the_one_pit(designed, tmp_path):
    design = designed("cheaper", BULK)
    geoplugin.write(design)
    (choice,) = json.loads((tmp_path / "out/results.json").read_text(encoding="utf-8"))["pit_choices"]
    report = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert all(f"{choice[way]:.2f}" in report for way in ("separate", "building"))
    assert "across the building's pit" in (tmp_path / "out/drawings/cushions.dxf").read_text(encoding="utf-8")
    with (tmp_path / "out/setting-out/points.csv").open(encoding="utf-8-sig") as file:
        assert len(list(csv.DictReader(file))) == 8
