"""Settings that multiply work are refused past their limits, with a value that would do."""

import re

import numpy as np
import pytest
import shapely

import geoplugin
from calc.core import size_limits
from calc.plan import grids
from calc.plan.grids import Grid, cells_near


def square(side):
    return [[500_000 + x * side / 2, 3_600_000 + y * side / 2] for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]


GROUND = """format = 1
soils.clay = { unit_weight = 18, fak = 150, Es = 8, qs = 20, qp = 200, c = 12, phi = 9, kind = "silt" }
ground.layers = [{ soil = "clay", thickness = 40 }]
ground.original = 80
"""
FILL = GROUND + f'ground.finished = 100\nground.fill = "clay"\nground.boundary.outline = {square(100)}\n'
FLOOR = GROUND + f'floors = [{{ name = "F", pressure = 50, outline = {square(30)} }}]\n'
PLATFORM = f"""{GROUND}ground.fill = "clay"
[[ground.platforms]]
outline = {square(20)}
level = 100
cut.ratio = 1
"""
PILES = '[[piles]]\nunder = ["F"]\nfcu = 6000\n'


def design(folder, text):
    (folder / "project.toml").write_text(text, encoding="utf-8")
    return geoplugin.design(geoplugin.load_project(folder))


@pytest.mark.parametrize(
    ("limit", "most", "text", "value", "place"),
    [
        ("MOST_TAMPING_POINTS", 500, FILL + "compaction.spacing = ?", 2, "compaction.spacing"),
        ("MOST_GROUT_HOLES", 500, FILL + "grouting.spacing = ?", 2, "grouting.spacing"),
        ("MOST_NODES", 2000, FILL + "grouting.spacing = ?", 2, "grouting.spacing"),
        ("MOST_CELLS", 500, FILL + "output.grid_size = ?", 2, "output.grid_size"),
        ("MOST_CONTOURS", 50, FILL + "output.contour_interval = ?", 0.1, "output.contour_interval"),
        ("MOST_TESTS", 50, FILL + "grouting = {}\nacceptance.hole_share = ?", 0.5, "acceptance.hole_share"),
        ("MOST_TESTS", 50, FILL + "compaction = {}\nacceptance.area_per_sounding = ?", 25, "acceptance.area_per"),
        ("MOST_COLUMNS", 50, FLOOR + PILES + "spacing = ?", 2, "piles[1].spacing"),
        ("MOST_COLUMNS", 50, FLOOR + '[[piers]]\nunder = ["F"]\nlength = 4\nspacing = ?', 2, "piers[1].spacing"),
        ("MOST_BENCHES", 4, PLATFORM + "fill = { ratio = 1, bench = 1, height = ? }", 1, "ground.platforms[1].fill"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_the_value_that_a_refusal_offers_will_do(tmp_path, monkeypatch, limit, most, text, value, place):
    monkeypatch.setattr(size_limits, limit, most)
    with pytest.raises(geoplugin.InputError, match=f"{most:,}") as refused:
        design(tmp_path, text.replace("?", str(value)))
    assert refused.value.place.startswith(place)
    assert refused.value.file.name == "project.toml"
    design(tmp_path, text.replace("?", re.search(r"\d[\d.]*", refused.value.mend)[0]))


@pytest.mark.parametrize(
    ("text", "place", "code"),
    [
        (FLOOR.replace(str(square(30)), str(square(2000))) + PILES, "piles[1].spacing", "size-limit"),
        (FLOOR.replace(str(square(30)), str(square(30_000))), "floors[1]", "size-limit"),
        (FLOOR.replace(str(square(30)), str(square(3000))), "floors[1]", "size-limit"),
        (FILL.replace(str(square(100)), str(square(60_000))), "ground.boundary", "size-limit"),
        (FILL.replace("500050.0", "5000050.0", 1), "ground.boundary.outline", "size-limit"),
        (FILL.replace("500050.0", "1e300", 1), "ground.boundary.outline[2][1]", "value-out-of-range"),
        (FILL + "output.sections = [[[500000, 3600000], [5000000, 3600000]]]", "output.sections", "setting-invalid"),
        (FILL.replace("qs = 20", "qs = 1e308"), "soils.clay.qs", "value-out-of-range"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_what_no_site_has_is_refused(tmp_path, text, place, code):
    with pytest.raises(geoplugin.InputError) as refused:
        design(tmp_path, text)
    assert (refused.value.place, refused.value.code) == (place, code)


def test_a_grid_that_no_site_has_is_refused(tmp_path):
    with pytest.raises(geoplugin.InputError) as refused:
        design(tmp_path, FILL.replace(str(square(100)), str(square(3000))) + "grouting.spacing = 0.5")
    assert refused.value.place == "grouting.spacing"


def test_a_stray_footing_is_named_but_culverts_may_lie_along_a_road(run, folder, edit):
    edit("footings.csv", "F2,", "F3,38500000,3600000,2,2,0,98.5,0.6\nF2,")
    edit("loads.csv", "F2,", "F3,500\nF2,")
    done = run("design", folder)
    assert (done.code, "F3" in done.err, "38500000.0" in done.err) == ("size-limit", True, True)
    edit("footings.csv", "38500000,3600000", "700000,3800000")
    assert run("design", folder, "--only", "dxf").status == 0


def test_a_vanishing_step_rounds_nothing(run, folder, edit):
    exact = run("design", folder, "--only", "json", "--json").out
    edit("project.toml", "round_to = 0", "round_to = 5e-324")
    assert run("design", folder, "--only", "json", "--json").out == exact


def test_a_grid_made_in_strips_is_the_whole_grid(monkeypatch):
    monkeypatch.setattr(grids, "_AT_ONCE", 70)
    _, cells = Grid(np.zeros(2), 0.0, 1.0).nodes_in(shapely.Point(0, 0).buffer(10.2, 64), place="")
    assert cells.tolist() == [[x, y] for y in range(-11, 12) for x in range(-11, 12) if x * x + y * y <= 10.2**2]


def test_no_cell_that_touches_a_shape_is_missed():
    shape = shapely.union_all(shapely.buffer(shapely.points(np.random.default_rng(0).uniform(0, 90, (9, 2))), 4))
    every = [(column, row) for row in range(9)[::-1] for column in range(9)]
    touching = [(c, r) for c, r in every if shape.intersects(shapely.box(10 * c, 10 * r, 10 * c + 10, 10 * r + 10))]
    near = cells_near(shape, np.zeros(2), np.full(2, 10.0), (9, 9))
    assert [cell for cell in near if cell in touching] == touching
    assert len(near) < len(every) / 2
