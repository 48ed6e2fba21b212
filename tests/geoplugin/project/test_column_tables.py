"""The tables of stone columns and of each method of piling, as a project file gives them."""

import tomllib

import pytest

import geoplugin
from geoplugin.hosts.engine.form import form_rows
from tests.support.sites import refused
from tests.support.two_pads import PROJECT

STONE, CFG = '[[stone_columns]]\nunder = "*"\n', '[[piles]]\nunder = "F1"\nmethod = "cfg"\nfcu = 15000\n'
DJP = '[[piles]]\nunder = "F2"\nfcu = 5000\n'


@pytest.fixture
def load(folder):
    def load(tables):
        text = PROJECT[: PROJECT.index("[[cushions]]")] + "Es = 6\nqs = 20\nqp = 400\n" + tables
        (folder / "project.toml").write_text(text, encoding="utf-8")
        return geoplugin.load_project(folder)

    return load


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        (STONE + "stress_ratio = 1", "stone_columns[1].stress_ratio"),
        (STONE + "diameter = 800", "stone_columns[1].diameter"),
        (STONE + "guard_rows = 1.5", "stone_columns[1].guard_rows"),
        (STONE + "spacing = 0.8", "stone_columns[1]"),
        (STONE + "min_length = 16", "stone_columns[1]"),
        (STONE + "count = 4", "stone_columns[1].count"),
        (STONE + "length = 30\nspacing = 1.5", ""),
        (STONE.replace("*", "F9"), "stone_columns[1].under"),
        (CFG.replace("cfg", "bored"), "piles[1].method"),
        (CFG.replace("15000", "15"), "piles[1].fcu"),
        (CFG + "count = 16\ndiameter = 0.6", "piles[1].count"),
    ],
)
def test_bad_input_is_refused_by_its_key(load, tables, place):
    with pytest.raises(geoplugin.InputError) as error:
        geoplugin.design(load(tables))
    assert error.value.place.startswith(place) and error.value.place and error.value.mend


def catalogues(load, tables, *rows):
    site = load(f"{tables}[levelling]\ncatalogue = [{', '.join(rows)}]").site
    return {mark: [(row.diameter, row.rate) for row in each.types()] for mark, each in site.all_columns.items()}


def test_each_method_takes_its_own_rows_of_the_catalogue(load):
    plain, own = (
        "{ diameter = 0.8, longest = 20, rate = 300 }",
        '{ diameter = 0.45, longest = 20, rate = 90, method = "cfg" }',
    )
    assert catalogues(load, CFG + DJP, plain, own) == {"F1": [(0.45, 90)], "F2": [(0.8, 300)]}
    assert catalogues(load, CFG, plain) == {"F1": [(0.8, 300)]}


def test_a_method_with_no_row_takes_its_built_in_catalogue(load):
    found = catalogues(load, CFG + DJP, "{ diameter = 0.8, longest = 20 }")
    assert found["F1"] == [(0.4, None), (0.5, None), (0.6, None)]


def test_a_diameter_with_no_rate_is_refused(load):
    with refused("rate-missing", "piles[1].diameter"):
        catalogues(load, CFG + "diameter = 0.5\n", "{ diameter = 0.4, longest = 20, rate = 90 }")


def test_the_form_shows_the_defaults_of_each_method():
    rows = form_rows(tomllib.loads(CFG + DJP + DJP + "method = [3]"), {}, "en")["treatment"]
    assert [row.default for row in rows if row.path[-1] == "beta" and row.path[0] == "piles"] == ["0.9", "0.0", "0.0"]
