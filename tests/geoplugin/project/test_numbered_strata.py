"""Strata with different layer numbers are different soils, whatever their names."""

import json
import tomllib

import pytest

import geoplugin
from calc.ground.layer_numbers import spelling
from geoplugin.hosts.engine.sources import look

PROJECT = """format = 1
foundations = [{ file = "footings.csv" }]
loads.pressure = 190
ground = { original = 100.0, boreholes = "holes.csv" }

[soils]
"中砂" = { unit_weight = 19, fak = 240, Es = 20 }
"""
FIRM, SOFT = "unit_weight = 18.5, fak = 180, Es = 9", "unit_weight = 18.5, fak = 80, Es = 3"


@pytest.fixture
def project(folder):
    """Two strata of 粉质黏土 over sand, with the second hole numbering them as `again`."""

    def project(tables, numbers=("②", "③"), again=None, between=","):
        lines = [f"孔号,X,Y,孔口高程,{'地层编号,' * (between == ',')}岩土名称,层底深度"]
        for name, east, (upper, lower) in (("ZK1", 499_990, numbers), ("ZK2", 500_010, again or numbers)):
            for number, soil, depth in ((upper, "粉质黏土", 2.2), (lower, "粉质黏土", 6), ("⑨", "中砂", 15)):
                lines.append(f"{name},3600000,{east},100,{number}{between}{soil},{depth}")
        (folder / "holes.csv").write_text("\n".join(lines), encoding="utf-8")
        soils = "".join(f'"{key}" = {{ {values} }}\n' for key, values in tables.items())
        (folder / "project.toml").write_text(PROJECT + soils, encoding="utf-8")
        return geoplugin.load_project(folder)

    return project


def capacities(project):
    return [soil.fak for soil, _ in project.site.ground.strata.at((500_000, 3_600_000))]


def unconfirmed(project):
    return [item for item in project.findings.not_made if item.name == "soil-parameters"]


def test_spellings_of_one_number_agree_and_those_of_different_numbers_do_not():
    groups = [
        ["③1", "③-1", "③₁", "③_1", "(3)1", "（３）－１", "3-1", "3.1", "3-1-0", "第3-1层", "⑶1", "❸1", "3月1日"],
        ["③", "3", "３", "03", "3.0", "3-0", "第③层", "Layer 3"],
        ["㉛", "31"],
        ["⑪", "11"],
        ["①1", "1-1"],
        ["③₁₀", "3-10"],
        ["③a", "3A", "3-a"],
        ["③′", "3'"],
    ]
    assert [len(set(map(spelling, group))) for group in groups] == [1] * len(groups)
    assert len({spelling(group[0]) for group in groups}) == len(groups)


@pytest.mark.parametrize("between", [",", " ", ""], ids=["own column", "before the name", "joined to the name"])
@pytest.mark.parametrize(
    ("numbers", "upper", "lower"),
    [
        (("②", "③"), "②", "③"),
        (("②", "③"), "2", "３"),
        (("2-1", "2-2"), "②1粉质黏土", "2-2 粉质粘土"),
        (("③", "③1"), "粉质黏土③", "粉质黏土(3-1)"),
        (("⑪", "①1"), "11", "1-1"),
        (("2", "3"), "粉质黏土", "③"),
    ],
)
def test_a_key_may_be_the_number_the_name_or_both(project, numbers, upper, lower, between):
    loaded = project({upper: FIRM, lower: SOFT}, numbers, between=between)
    assert (capacities(loaded), unconfirmed(loaded)) == ([180, 80, 240], [])


def test_the_soft_stratum_under_a_firm_one_of_its_name_fails(project):
    checks = geoplugin.design(project({"②": FIRM, "③": SOFT})).checks
    assert "weaker-layer" in {check.name for check in checks if not check.passed}


@pytest.mark.parametrize("confirmed", ["", ', strata = ["③1"]'])
def test_one_table_for_two_strata_designs_but_leaves_the_verdict_open(project, confirmed):
    loaded = project({"粉质黏土": FIRM + confirmed}, ("③1", "③2"))
    (item,) = unconfirmed(loaded)
    assert ("③1" in item.reason, "③2" in item.reason, item.key) == (True, True, "soils.粉质黏土.strata")
    assert geoplugin.design(loaded).verdict == "incomplete"


@pytest.mark.parametrize("key", ["粉质黏土", "clay"])
def test_a_table_that_lists_its_strata_serves_them(project, key):
    loaded = project({key: f'{FIRM}, strata = ["2", "③"]'})
    assert (capacities(loaded), unconfirmed(loaded)) == ([180, 240], [])


def test_one_stratum_in_two_spellings_or_with_a_blank_number_is_one(project):
    assert unconfirmed(project({"粉质黏土": FIRM}, ("③1", "3-1"), again=("", "③-1"))) == []


def test_one_number_for_two_soils_leaves_the_verdict_open(project, edit, folder):
    project({"②": FIRM, "③": SOFT})
    edit("holes.csv", "500010,100,②,粉质黏土", "500010,100,②,淤泥")
    (item,) = unconfirmed(geoplugin.load_project(folder))
    assert "淤泥" in item.reason


def test_soils_that_are_called_by_numbers_keep_their_tables(project, edit, folder):
    project({"2": FIRM, "3": SOFT}, ("2", "3"))
    edit("holes.csv", "2,粉质黏土", "2,3")
    edit("holes.csv", "3,粉质黏土", "3,2")
    assert capacities(geoplugin.load_project(folder)) == [80, 180, 240]


def test_the_table_of_the_new_fill_is_not_taken_for_a_name_and_number(project, edit, folder):
    project({"②": FIRM, "③": SOFT, "中砂-9": "unit_weight = 20, fak = 300"})
    edit("project.toml", "original = 100.0", 'original = 100.0, fill = "中砂-9"')
    assert capacities(geoplugin.load_project(folder)) == [180, 80, 240]


@pytest.mark.parametrize(
    ("tables", "code", "file", "shown"),
    [
        ({"②": FIRM}, "soil-unknown", "holes.csv", "③ 粉质黏土"),
        ({"②": FIRM, "③": SOFT, "3": FIRM}, "soil-ambiguous", "holes.csv", "③ 粉质黏土"),
        ({"粉质黏土": f'{FIRM}, strata = ["②", "③"]', "③": SOFT}, "soil-ambiguous", "holes.csv", "③"),
        ({"粉质黏土": f'{FIRM}, strata = ["②", "⑤"]'}, "stratum-unknown", "project.toml", "⑤"),
    ],
)
def test_tables_that_do_not_fit_the_strata_are_refused(project, tables, code, file, shown):
    with pytest.raises(geoplugin.InputError, match=shown) as refusal:
        project(tables)
    assert (refusal.value.code, refusal.value.file.name) == (code, file)


def test_every_soil_with_no_table_is_named(project, edit, folder):
    project({"②": FIRM, "③": SOFT})
    edit("holes.csv", "②,粉质黏土", ",")
    edit("holes.csv", "⑨,中砂", ",中沙")
    with pytest.raises(geoplugin.InputError) as refusal:
        geoplugin.load_project(folder)
    assert (refusal.value.subjects, refusal.value.place) == (("unlogged", "中沙"), "row 2")


def test_inspect_init_and_the_form_show_each_stratum(project, run, folder):
    project({"粉质黏土": FIRM}, again=("2", "3"))
    found = json.loads(run("inspect", folder / "holes.csv", "--json").out)
    assert found["boreholes"][0]["layers"][1] == {"soil": "粉质黏土", "depth": 6, "number": "③"}
    assert look(folder / "project.toml", "en")["soils"] == ["② 粉质黏土", "③ 粉质黏土", "中砂"]
    run("init", folder / "holes.csv", folder / "footings.csv", folder / "loads.csv", "--out", folder / "new")
    draft = folder / "new" / "project.toml"
    assert list(tomllib.loads(draft.read_text("utf-8"))["soils"]) == ["② 粉质黏土", "③ 粉质黏土", "⑨ 中砂"]
    draft.write_text(draft.read_text("utf-8").replace('"?"', "20"), "utf-8")
    loaded = geoplugin.load_project(draft)
    assert (len(capacities(loaded)), unconfirmed(loaded)) == (3, [])
