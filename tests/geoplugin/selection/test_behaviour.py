"""The choice by cost, from the project file to the results."""

import json

import pytest

import geoplugin
from benchmarks.choice import total
from geoplugin.quantities.bill import bill_lines
from tests.support.codes import codes, refused

GROUND = """format = 1
[[foundations]]
file = "footings.csv"
[ground]
original = 0.0
layers = [{ soil = "soft", thickness = 8 }, { soil = "rock", thickness = 10 }]
[soils]
rock = { unit_weight = 24, fak = 1000, qs = 80, qp = 1000, rock = true }
soft = { unit_weight = 18, fak = 80, Es = 5, qs = 14, qp = 100, c = 25, phi = 12, kind = "soft-clay" }
[selection]
by = "cost"
[[levelling.catalogue]]
diameter = 0.6
longest = 15
rate = 600
[bill.rates]
cushion = { gravel = 60 }
excavation = 10
backfill = 11
bedding = 100
piers = 300
stone_columns = 30
"""
CUSHIONS = """[[cushions]]
under = ["*"]
material = "gravel"
unit_weight = 19
fak = 200
Es = 30
slope = [{ ratio = 0.5 }]
"""
PILES = '[[piles]]\nunder = ["*"]\nfcu = 6000\nbeta = 0.4\nmin_count = 4\n'
PIERS = '[[piers]]\nunder = ["*"]\ntop_radius = 0.6\ntoe_radius = 0.3\n'
STONE = '[[stone_columns]]\nunder = ["*"]\nstress_ratio = 4\n'
EXISTING = '[[foundations]]\nfile = "old.csv"\nexisting = true\n'
# On 3 m pads, fa is 98 kPa on the clay and 218 kPa on a cushion.
LIGHT, MEDIUM, HEAVY = 500, 900, 2100
APART = {"A": (0, MEDIUM), "B": (60, HEAVY), "C": (120, LIGHT)}
LOOSE = '[[limits]]\nunder = ["A", "*"]\ndifferential = 0.02\ntilt = 0.02\n'
HEADER = "mark,easting,northing,length,width,base_level,thickness,kind\n"


@pytest.fixture
def designed(tmp_path):
    def designed(tables, pads=APART, *, edits=(), more="", **options):
        rows = "".join(f"{mark},{east},0,3,3,-1.5,0.6,pad\n" for mark, (east, _) in pads.items())
        loads = "".join(f"{mark} = {{ Fk = {load} }}\n" for mark, (_, load) in pads.items() if load)
        text = f"{GROUND}{tables}[loads.marks]\n{loads}"
        for old, new in dict(edits).items():
            assert old in text
            text = text.replace(old, new)
        (tmp_path / "footings.csv").write_text(HEADER + rows + more, encoding="utf-8")
        (tmp_path / "project.toml").write_text(text, encoding="utf-8")
        return geoplugin.design(geoplugin.load_project(tmp_path), **options)

    return designed


def rows(design):
    return {option.name: option for option in design.selection}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("cushion = { gravel = 60 }\n", "rate-missing: bill.rates.cushion.gravel"),
        ("excavation = 10\n", "rate-missing: bill.rates.excavation"),
        ("backfill = 11\n", "rate-missing: bill.rates.backfill"),
        ("bedding = 100\n", "rate-missing: bill.rates.bedding"),
        ("piers = 300\n", "rate-missing: bill.rates.piers"),
        ("stone_columns = 30\n", "rate-missing: bill.rates.stone_columns"),
        ("rate = 600\n", 'rate-missing: levelling.catalogue.rate; "djp"'),
        ("[[levelling.catalogue]]\ndiameter = 0.6\nlongest = 15\nrate = 600\n", "rate-missing: levelling.catalogue"),
        ("fak = 200\n", "soil-parameter-missing: cushions[1]; fak"),
        ("fak = 80, ", "soil-parameter-missing: soils.soft; fak"),
        ("Es = 5, ", "soil-parameter-missing: soils.soft; Es"),
        ("qs = 14, ", "soil-parameter-missing: soils.soft; qs"),
        ("qp = 1000, ", "soil-parameter-missing: soils.rock; qp"),
        ("c = 25, ", "soil-parameter-missing: soils.soft; c"),
    ],
)
def test_what_a_candidate_needs_is_refused_by_its_key(designed, text, expected):
    with refused(expected):
        designed(CUSHIONS + PILES + PIERS + STONE, {"A": (0, MEDIUM)}, edits={text: ""})


def test_a_fine_cushion_needs_its_modulus(designed):
    with refused("soil-parameter-missing: cushions[1]; Es"):
        designed(CUSHIONS + PILES, edits={"gravel = 60": "lime-soil = 60", '"gravel"': '"lime-soil"', "Es = 30\n": ""})


def test_given_piles_do_not_win_for_want_of_a_parameter(designed):
    with refused("soil-parameter-missing: soils.soft; qs"):
        designed(CUSHIONS + PILES + "count = 4\nlength = 3\ndiameter = 0.6\n", edits={"qs = 14, ": ""})


@pytest.mark.parametrize(
    ("table", "edits", "english", "chinese"),
    [
        (STONE, {"c = 25, phi = 12": "c = 10, phi = 2"}, "too soft", "碎石桩"),
        (PIERS + "count = 40\n", {}, "does not fit", "布置"),
    ],
)
def test_a_table_that_does_not_suit_is_left_out_with_its_reason(designed, tmp_path, table, edits, english, chinese):
    design = designed(PILES + table, edits=edits | {"format = 1": 'format = 1\nlanguage = "zh"'})
    (remark,) = (each for each in design.notices if each.code == "treatment-left-out")
    assert (design.treatments, remark.subjects) == ({"A": "piles", "B": "piles"}, ("A", "B", "C"))
    assert english in remark.text
    geoplugin.write(design, tmp_path / "out", only=["html"])
    page = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert any(chinese in line and "比选" in line for line in page.split("<"))
    assert english not in page


def test_a_base_over_its_neighbours_pit_takes_a_cushion_too(designed):
    design = designed(CUSHIONS + PILES, {"A": (0, MEDIUM), "C": (3.2, LIGHT + 70)})
    assert (design.passed, design.treatments) == (True, {"A": "cushions", "C": "cushions"})


def test_a_pit_keeps_from_under_a_base_that_is_offered_nothing(designed):
    design = designed(CUSHIONS + PILES + LOOSE, {"A": (0, MEDIUM), "C": (3.2, 300)}, edits={'["*"]': '["A"]'})
    assert (design.passed, design.treatments) == (True, {"A": "piles"})


def test_a_pit_keeps_clear_of_an_existing_base(designed, tmp_path):
    (tmp_path / "old.csv").write_text(HEADER + "OLD,3.5,0,3,3,-1.5,0.6,pad\n", encoding="utf-8")
    design = designed(CUSHIONS + PILES + EXISTING + LOOSE, {"A": (0, MEDIUM), "D": (60, MEDIUM)})
    assert (design.passed, design.treatments) == (True, {"A": "piles", "D": "cushions"})


def test_the_cheapest_says_what_it_leaves_open_and_the_other_can_be_asked_for(designed, tmp_path):
    (tmp_path / "old.csv").write_text(HEADER + "OLD,12,0,3,3,-1.5,0.6,pad\n", encoding="utf-8")
    tables, pads = STONE + PILES + EXISTING, {"A": (0, 800), "D": (100, 800)}
    cheapest = designed(tables, pads)
    assert cheapest.treatments == {"A": "stone_columns", "D": "stone_columns"}
    assert "vibration" in {item.name for item in cheapest.not_made}
    assert "fewer-open-checks" in codes(cheapest.notices)

    avoid = {'by = "cost"': 'by = "cost"\nopen_checks = "avoid"'}
    surest = designed(tables, pads, edits=avoid)
    assert (surest.verdict, surest.treatments) == ("passed", {"A": "piles", "D": "stone_columns"})
    assert (rows(cheapest)["fewest-open"].cost, rows(surest)["cheapest"].cost) == pytest.approx(
        (total(surest), total(cheapest))
    )
    assert (rows(cheapest)["chosen"].verdict, rows(cheapest)["piles"].verdict) == ("incomplete", "passed")

    waiver = '[[waivers]]\ncheck = "vibration"\nunder = ["OLD"]\nreason = "Monitored"\n'
    waived = designed(tables + waiver, pads, edits=avoid)
    assert (waived.verdict, waived.treatments) == ("passed", cheapest.treatments)


def test_mobilisation_is_paid_once_and_may_put_all_on_one_treatment(designed):
    free, paid = (designed(CUSHIONS + PILES + f"[bill.mobilisation]\ncushions = {each}\n") for each in (0, 50000))
    assert (free.treatments, paid.treatments) == ({"A": "cushions", "B": "piles"}, {"A": "piles", "B": "piles"})


def test_mobilisation_is_billed_without_a_choice(designed):
    design = designed(
        PILES + "[bill.mobilisation]\npiles = 8000\npiers = 1\n", edits={'[selection]\nby = "cost"\n': ""}
    )
    assert ([line.cost for line in bill_lines(design) if line.item == "mobilisation"], design.selection) == ([8000], ())


def test_mobilisation_of_no_treatment_is_refused(designed):
    with refused('setting-invalid: bill.mobilisation; "pile"'):
        designed(PILES + "[bill.mobilisation]\npile = 8000\n")


def test_tables_that_are_not_chosen_leave_no_defaults_or_warnings(designed):
    design = designed(
        CUSHIONS + PILES + PIERS,
        edits={"unit_weight = 19\n": "", "gravel = 60": "gravel = 6000", "piers = 300": "piers = 9000"},
    )
    tables = {each.key.partition(".")[0] for each in design.findings.defaults}
    assert tables & {"cushions[1]", "piles[1]", "piers[1]"} == {"piles[1]"}
    assert not {"cushion-weight-assumed", "pier-model"} & set(codes(design.notices))


def test_when_nothing_passes_the_nearest_miss_is_shown_and_the_rest_is_still_cheapest(designed):
    design = designed(CUSHIONS + PILES, APART | {"B": (60, 20000)})
    assert (design.verdict, design.treatments) == ("failed", {"A": "cushions", "B": "piles"})
    assert {check.subject for check in design.checks if not check.passed} == {"B"}
    assert "levelling-conflict" in codes(design.notices)


CFG = '[[piles]]\nunder = ["*"]\nmethod = "cfg"\nfcu = 15000\nbeta = 0.4\n'
CFG_ROW = '[[levelling.catalogue]]\nmethod = "cfg"\ndiameter = 0.4\nlongest = 8\nrate = 60\n'


def test_two_pile_methods_compete_and_share_the_cap_on_types(designed):
    pads = {"A": (0, 700), "B": (60, 3400)}
    free = designed(PILES + CFG + CFG_ROW, pads)
    capped = designed("[levelling]\nmax_pile_types = 1\n" + PILES + CFG + CFG_ROW, pads)
    assert [[group.settings.method for group in each.pile_groups] for each in (free, capped)] == [
        ["cfg", "djp"],
        ["djp", "djp"],
    ]
    assert free.passed and capped.passed


def test_a_pile_method_with_no_rate_is_named(designed):
    with refused('rate-missing: "cfg"'):
        designed(PILES + CFG)


CLOSE = {"A": (0, 800), "B": (4, 900), "C": (8, 1000)}


def test_the_cap_on_levels_holds_and_is_in_the_cost(designed):
    free, capped = designed(CUSHIONS + PILES, CLOSE), designed(CUSHIONS + "max_levels = 1\n" + PILES, CLOSE)
    assert [len({each.thickness for each in design.cushions}) > 1 for design in (free, capped)] == [True, False]
    assert (capped.passed, capped.selection[0].cost) == (True, pytest.approx(total(capped)))


def test_one_pit_is_taken_where_it_is_cheaper(designed):
    bulk = {"excavation = 10": "excavation = 100\nbulk_excavation = 5"}
    apart, one = (designed(CUSHIONS + pit + PILES, CLOSE, edits=bulk) for pit in ("", 'pit = "cheaper"\n'))
    assert [choice.chosen for choice in one.pit_choices] == ["building"]
    assert one.selection[0].cost == pytest.approx(total(one))
    assert total(one) < total(apart)


def test_the_load_case_that_governs_decides(designed, tmp_path):
    cases = f"mark,case,Fk\nA,C1,{LIGHT}\nA,C2,{HEAVY}\nC,C1,{LIGHT}\nC,C2,{LIGHT}\n"
    (tmp_path / "loads.csv").write_text(cases, encoding="utf-8")
    loads = {"[loads.marks]\n": '[loads]\nfile = "loads.csv"\n'}
    design = designed(CUSHIONS + PILES, {"A": (0, None), "C": (60, None)}, edits=loads)
    assert (design.passed, design.treatments) == (True, {"A": "piles"})


def test_a_floor_and_a_culvert_take_part(designed, tmp_path):
    floor = '[[floors]]\nname = "Slab"\noutline = [[200, 0], [212, 0], [212, 12], [200, 12]]\npressure = 130\n'
    culvert = {"[loads.marks]\n": "[loads.marks]\nK = { Fk = 4800 }\n"}
    design = designed(CUSHIONS + PILES + STONE + floor, {}, edits=culvert, more="K,0,0,16,3,-1.5,0.6,culvert\n")
    assert (design.passed, set(design.treatments)) == (True, {"K", "Slab"})
    geoplugin.write(design, tmp_path / "out", only=["json"])
    results = json.loads((tmp_path / "out/results.json").read_text(encoding="utf-8"))
    assert [results[key][0]["treatment"] for key in ("foundations", "floors")] == [
        design.treatments[mark] for mark in ("K", "Slab")
    ]
    assert results["selection"][0]["cost"] == pytest.approx(total(design))


def test_an_issued_revision_keeps_its_ids_when_another_footing_changes_treatment(designed, tmp_path):
    first = designed(CUSHIONS + PILES, issue="A")
    geoplugin.write(first, tmp_path / "out", only=["json"])
    second = designed(CUSHIONS + PILES, APART | {"A": (0, HEAVY)})
    (before,), (new, kept) = first.pile_groups, second.pile_groups
    assert (kept.ids, kept.points.tolist()) == (before.ids, before.points.tolist())
    assert not set(new.ids) & set(kept.ids)


def test_piers_of_neighbours_do_not_cut_into_each_other(designed):
    wide = '[[piers]]\nunder = ["*"]\ntop_radius = 1.6\ntoe_radius = 0.6\ncount = 1\n'
    design = designed(wide + PILES, {"A": (0, 700), "B": (3.05, 700)}, edits={"piers = 300": "piers = 10"})
    assert (design.passed, sorted(design.treatments.values())) == (True, ["piers", "piles"])


def test_a_cushion_whose_given_side_would_slide_is_passed_over(designed):
    weak = {"c = 25, phi = 12": "c = 5, phi = 12"}
    assert designed(CUSHIONS + PILES, {"A": (0, MEDIUM)}).treatments == {"A": "cushions"}
    design = designed(CUSHIONS + PILES, {"A": (0, MEDIUM)}, edits=weak)
    assert design.passed and design.treatments == {"A": "piles"}


def test_cushions_that_overload_a_layer_only_together_give_way(designed):
    thin = CUSHIONS + "thickness = 1.2\n" + LOOSE
    pads, alone = {mark: (3.1 * at, 1000) for at, mark in enumerate("ABC")}, {"A": (0, 1000)}
    plain = designed(thin, pads, edits={'[selection]\nby = "cost"\n': ""})
    assert {check.name.endswith("-group") for check in plain.checks if not check.passed} == {True}
    assert designed(thin + PILES, alone).treatments == {"A": "cushions"}
    design = designed(thin + PILES, pads)
    assert (design.passed, design.treatments["B"]) == (True, "piles")
