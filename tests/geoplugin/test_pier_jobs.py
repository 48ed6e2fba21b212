import csv
import json
import math

import ezdxf
import ifcopenshell
import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist

import geoplugin
from calc.piers.capacity import pier_capacity
from geoplugin.quantities.bill import bill_lines
from tests.support.ifc_tools import solids_read_back, validation_errors
from tests.support.sheet_tools import overlapping_texts, texts

PROJECT = """format = 1
name = "Nanchang"

[[foundations]]
file = "footings.csv"

[loads]
pressure = 100

[ground]
original = 20.0
layers = [{ soil = "muck", thickness = 4.6 }, { soil = "clay", thickness = 6.2 }, { soil = "sand", thickness = 30 }]

[soils.muck]
unit_weight = 16.5
c = 12
phi = 8.8
fak = 77

[soils.clay]
unit_weight = 17.8
fak = 151

[soils.sand]
unit_weight = 20.5
fak = 200

[[piers]]
under = ["*"]
length = 5.0
bedding = 0
"""
HEADER = "mark,easting,northing,length,width,rotation,base_level,thickness\n"
RAFT = "R1,500000,3600000,24,12,30,19.5,0.5\n"
MEAN_AREA = math.pi * (1 + 0.4**2) / 2
MODULI = ("fak = 77", "fak = 77\nEs = 3.0", "fak = 151", "fak = 151\nEs = 7.0", "fak = 200", "fak = 200\nEs = 20.0")


@pytest.fixture
def project(tmp_path):
    def project(*edits, footings=RAFT):
        text = PROJECT
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "project.toml").write_text(text, encoding="utf-8")
        (tmp_path / "footings.csv").write_text(HEADER + footings, encoding="utf-8")
        return tmp_path

    return project


@pytest.fixture
def design(project):
    return lambda *edits, **more: geoplugin.design(geoplugin.load_project(project(*edits, **more)))


def test_the_field_case_is_laid_out_on_the_mean_area(design):
    found = design()
    (group,) = found.pier_groups
    assert group.ultimate_capacity == pytest.approx(571.4, rel=0.005)
    assert group.replacement_ratio <= group.count * MEAN_AREA / 288 + 1e-9
    assert 100 <= group.fspk == pytest.approx(group.replacement_ratio * group.ultimate_capacity / 2)
    assert group.count <= 1.1 * 100 * 288 / (MEAN_AREA * 571.4 / 2)
    assert pdist(group.points).min() >= 2 - 1e-3
    assert found.quantities.piers == pytest.approx(group.count * math.pi * 5 * (1 + 0.4 + 0.16) / 3)
    assert found.passed


def test_the_options_of_the_model(design):
    (grid,), (swarm,) = design().pier_groups, design("bedding", 'search = "ga-pso"\nseed = 7\nbedding').pier_groups
    assert swarm.ultimate_capacity != grid.ultimate_capacity == pytest.approx(swarm.ultimate_capacity, rel=0.005)
    cautious = design("bedding", 'design_on = "plane-strain"\nfsk = 70\nbedding')
    (group,), m = cautious.pier_groups, cautious.pier_groups[0].replacement_ratio
    assert group.fspk == pytest.approx(m * 308.6 / 2 + (1 - m) * 70, rel=1e-3)
    assert not design("bedding", 'design_on = "plane-strain"\nbedding').passed


def test_length_is_sized_from_under_the_top_cushion_to_the_bearing_layer(design):
    found = design("length = 5.0\nbedding = 0", "", "original = 20.0", "original = 20.0\nwater_level = 19.0")
    (group,) = found.pier_groups
    assert (group.length, group.heads[0]) == pytest.approx((19.0 - 15.4, 19.0))
    assert group.ultimate_capacity == pytest.approx(
        pier_capacity(R=1, r=0.4, h=3.6, c=12, phi=8.8, gamma=6.5).ultimate.Pp
    )
    assert found.quantities.bedding == pytest.approx(25 * 13 * 0.5)
    deep = design("length = 5.0", "", "thickness = 4.6", "thickness = 14")
    assert [(c.name, c.value) for c in deep.checks if not c.passed] == [("pier-length", pytest.approx(13.5))]
    floating = design("thickness = 4.6", "thickness = 14")
    assert ("pier-capacity", "piers[1].length") in [(item.name, item.key) for item in floating.not_made]


def test_settlement_under_a_wide_raft_is_that_of_a_stiffened_layer_on_rock(design):
    found = design(
        *("fak = 77", "fak = 77\nEs = 3.0", "fak = 151", "fak = 900\nrock = true", "length = 5.0", "spacing = 2.2"),
        *("fak = 200", "fak = 1500\nrock = true"),
        footings="R1,0,0,120,120,0,19.5,0.5\n",
    )
    Esp = 3.0 * found.pier_groups[0].fspk / 77
    psi = np.interp(Esp, (4, 7), (1.0, 0.7))
    assert found.settlements["R1"] == pytest.approx(psi * 1.26 * (100 - 8.25) * 4.1 / Esp, rel=2e-3)


def test_toes_that_fail_do_not_thin_out_the_piers(design):
    assert [check.name for check in design("length = 5.0", "length = 3.5").checks if not check.passed] == [
        "block-bottom"
    ]


def test_bearing_needs_no_fak_between_the_piers(design):
    found = design("fak = 77\n", "")
    (base,) = (check for check in found.checks if check.name == "base-pressure")
    assert 100 <= base.limit == pytest.approx(found.pier_groups[0].fspk)
    assert "base-pressure" not in [item.name for item in found.findings.not_made]


def test_a_narrow_base_counts_only_the_part_of_a_pier_under_it(design):
    (group,) = design(footings="W1,0,0,20,1.0,0,19.5,0.5\n").pier_groups
    radius = math.sqrt(MEAN_AREA / math.pi)
    band = 2 * (radius**2 * math.asin(0.5 / radius) + 0.5 * math.sqrt(radius**2 - 0.25))
    assert group.replacement_ratio == pytest.approx(group.count * band / 20, rel=2e-3)


@pytest.mark.parametrize("edits", [("pressure = 100", "pressure = 145"), ("bedding", "spacing = 2.0\nbedding")])
def test_the_densest_grid_fills_the_raft(design, edits):
    found = design(*edits)
    # Centres have 22.48 × 10.48 m: seven rows 1.732 m apart, of 12 and 11 in turn.
    assert (found.pier_groups[0].count, found.passed) == (4 * 12 + 3 * 11, True)
    assert pdist(found.pier_groups[0].points).min() >= 2 - 1e-3


def test_piers_that_cannot_pass_are_shown_at_their_densest(design):
    found = design("c = 12", "c = 0")
    assert (found.pier_groups[0].count, found.passed) == (81, False)


@pytest.mark.parametrize(
    ("length", "width", "edits"), [(3, 3, ()), (20, 3, ()), (3.5, 3.5, ("bedding", "count = 4\nbedding"))]
)
def test_a_base_too_small_to_hold_its_piers_counts_the_part_under_it(design, length, width, edits):
    found = design(*edits, footings=f"F1,0,0,{length},{width},0,19.5,0.5\n")
    (group,) = found.pier_groups
    cells = (np.indices((1000, 300)).reshape(2, -1).T + 0.5) / (1000, 300) * (length, width) - (length / 2, width / 2)
    covered = cdist(cells, group.points).min(axis=1) < math.sqrt(MEAN_AREA / math.pi)
    assert group.replacement_ratio == pytest.approx(covered.mean(), rel=3e-3)
    assert pdist(group.points).min() >= 2 - 1e-3
    assert found.passed
    assert "piers-past-edge" in [notice.code for notice in found.notices]


def test_sized_piers_go_on_through_a_layer_that_cannot_bear_them(design):
    edits = ("length = 5.0\n", "", "fak = 151", "fak = 80", "thickness = 4.6", "thickness = 3.6")
    found = design(*edits, "thickness = 6.2", "thickness = 3.0")
    assert (found.pier_groups[0].length, found.passed) == (pytest.approx(3.6 + 3.0 - 0.5), True)
    assert ("pier-length", "") in [(item.name, item.key) for item in found.not_made]
    out_of_reach = design(*edits, "thickness = 6.2", "thickness = 9.0")
    assert (out_of_reach.pier_groups[0].length, out_of_reach.passed) == (pytest.approx(3.1), False)


def test_tops_of_neighbours_never_overlap_unnoticed(design):
    found = design(footings="A,0,0,3.6,3.6,0,19.5,0.5\nB,3.6,0,3.6,3.6,0,19.5,0.5\n")
    assert pdist(np.concatenate([group.points for group in found.pier_groups])).min() >= 2 - 1e-3
    close = design(footings="A,0,0,1.5,1.5,0,19.5,0.5\nB,1.7,0,1.5,1.5,0,19.5,0.5\n")
    assert [(c.name, c.value) for c in close.checks if not c.passed] == [("pier-clearance", pytest.approx(1.7))]


@pytest.mark.parametrize(
    ("edits", "code", "place"),
    [
        (("length = 5.0", "length = 2.5"), "outside-pier-model", "piers[1].length"),
        (("bedding", "toe_radius = 1.2\nbedding"), "outside-pier-model", "piers[1].toe_radius"),
        (("c = 12\nphi = 8.8", "c = 0\nphi = 0"), "outside-pier-model", "soils.muck"),
        (("c = 12\n", ""), "soil-parameter-missing", "soils.muck"),
        (("bedding", "spacing = 1.9\nbedding"), "columns-do-not-fit", "piers[1].spacing"),
        (("bedding", "count = 200\nbedding"), "columns-do-not-fit", "piers[1].count"),
        (("bedding", "seed = 3\nbedding"), "setting-invalid", "piers[1]"),
        (("length = 5.0", "", "fak = 77\n", ""), "soil-parameter-missing", "soils.muck"),
        (("length = 5.0", "", "fak = 151", "fak = 70", "fak = 200", "fak = 60"), "toe-out-of-reach", "piers[1]"),
    ],
)
def test_bad_piers_are_refused_by_name(run, project, edits, code, place):
    outcome = run("design", project(*edits), "--only", "json")
    assert (outcome.status, outcome.code) == (2, code)
    assert "project.toml" in outcome.err
    assert place in outcome.err


def test_a_mixed_site_is_written_whole(run, project):
    (project() / "culvert.csv").write_text(HEADER + "C1,0,-12,20,3.8,0,19.3,0.4\n")
    folder = project(
        *MODULI,
        *('"Nanchang"', '"Nanchang"\nlanguage = "zh"', "length = 5.0\nbedding = 0", "loose_factor = 1.5"),
        *(
            "[loads]",
            '[[foundations]]\nfile = "culvert.csv"\nkind = "culvert"\nfall = 0.01\nfalls_to = "east"\n[loads]',
        ),
        *(
            "[[piers]]",
            "[[limits]]\ndifferential = 0.02\nsettlement = 150\n[[piers]]",
            "original = 20.0",
            'original = "ground.csv"',
        ),
        *("layers", "finished = 19.9\nlayers"),
        footings="R1,0,0,12,8,0,19.5,0.5\nF1,14,0,4,4,20,19.5,0.5\nW1,20,0,12,1.8,90,19.5,0.5\n",
    )
    (folder / "ground.csv").write_text("easting,northing,level\n-20,-20,20\n30,-20,20\n30,20,20\n-20,20,20\n")
    outcome = run("design", folder, "--json")
    assert outcome.status == 0, outcome.err
    results, out = json.loads(outcome.out), folder / "out"
    assert [g["pattern"] for g in results["pier_groups"]][1:] == ["group", "rows", "rows"]
    count = sum(group["count"] for group in results["pier_groups"])
    model = ifcopenshell.open(out / "treatment.ifc")
    assert [pile.PredefinedType for pile in model.by_type("IfcPile")] == ["USERDEFINED"] * count
    assert validation_errors(out / "treatment.ifc", rules=False) == []
    solids = solids_read_back(out / "treatment.ifc")
    measured = sum(solids[pile.GlobalId].volume for pile in model.by_type("IfcPile"))
    assert measured == pytest.approx(results["quantities"]["piers"], rel=1e-5)
    with (out / "quantities.csv").open(encoding="utf-8-sig") as file:
        (loose,) = (float(row[4]) for row in csv.reader(file) if row[1] == "pier_loose")
    assert loose == pytest.approx(1.5 * measured, rel=1e-4)
    sheets = {name: ezdxf.readfile(out / "drawings" / f"{name}.dxf") for name in ("piers", "pier-study", "test-plan")}
    assert len(sheets["piers"].modelspace().query("INSERT[layer=='GEO-PIER']")) == count
    assert {"柱锤段", "中锤段"} <= set(texts(sheets["piers"]))
    assert [pair for sheet in sheets.values() for pair in overlapping_texts(sheet)] == []
    assert ezdxf.readfile(out / "drawings" / "site-sections.dxf").modelspace().query("*[layer=='GEO-SECTION-PIER']")
    with (out / "setting-out" / "points.csv").open(encoding="utf-8-sig") as file:
        staked = {cell for row in csv.reader(file) for cell in row}
    assert {pier["id"] for group in results["pier_groups"] for pier in group["piers"]} <= staked
    assert f"{results['pier_groups'][0]['plane_strain_capacity']:.1f}" in (out / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("edition", "code"), [(2013, "010201015001"), (2024, "010201005001")])
def test_piers_cost_the_same_under_both_editions(design, edition, code):
    found = design("[[piers]]", f"[bill]\nedition = {edition}\nrates = {{ piers = 200 }}\n[[piers]]")
    (line,) = bill_lines(found)
    assert (line.code, line.cost) == (code, pytest.approx(200 * found.quantities.piers, rel=1e-4))


def test_the_chinese_pier_sheet_heads_its_levels_as_those_of_piers(run, project):
    folder = project('"Nanchang"', '"Nanchang"\nlanguage = "zh"')
    run("design", folder, "--only", "dxf")
    shown = set(texts(ezdxf.readfile(folder / "out" / "drawings" / "piers.dxf")))
    assert {"墩号", "墩顶标高", "墩底标高"} <= shown
    assert "层顶标高" not in shown
