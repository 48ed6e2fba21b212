"""The plan and the sections of slopes, read back from their DXF files."""

import math
import re

import ezdxf
import numpy as np
import pytest
import shapely

import geoplugin
from tests.support.sheet_tools import autocad_faults, overlapping_texts, pdf_texts, texts

pytestmark = pytest.mark.slow

BANDS = ("1-FAILING", "2-PASSING", "3-AMPLE", "4-NOT-ANALYSED")
YARD = """
[ground]
original = 0.0
fill = "sand"
layers = [{{ soil = "rock", thickness = 20 }}]
[[ground.platforms]]
name = "Yard"
outline = [[500, 300], [524, 300], [524, 316], [500, 316]]
level = 4.0
cut = {{}}
fill = {fill}
[soils]
rock = {{ unit_weight = 24, rock = true }}
sand = {{ unit_weight = 19, kind = "sand"{strength} }}
[stability]
surcharge = 0
"""
SAND = ", c = 0, phi = 32"
PITS = """
[[foundations]]
file = "footings.csv"
[loads]
pressure = 140
[ground]
original = 50.0
water_level = 44.0
layers = [{{ soil = "clay", thickness = 6.5 }}, {{ soil = "{lower}", thickness = 20 }}]
[soils]
clay = {{ unit_weight = 18.5, fak = 120, Es = 6, c = {c}, phi = 17 }}
silt = {{ unit_weight = 19, fak = 150, Es = 8 }}
[[cushions]]
under = ["*"]
material = "gravel"
fak = 250
Es = 30
thickness = 1.0
slope = [{slope}]
"""
HILLSIDE = """
[[foundations]]
file = "footings.csv"
[loads]
pressure = 140
[ground]
original = {original}
{finished}
layers = [{{ soil = "clay", thickness = 30 }}]
[soils]
clay = {{ unit_weight = 18.5, fak = 200, Es = 9, c = 12, phi = 20 }}
"""


def drawn(folder, text, files=(), only=("dxf",)):
    for name, content in {"project.toml": 'format = 1\nname = "Slopes"\n' + text, **dict(files)}.items():
        (folder / name).write_text(content, encoding="utf-8")
    design = geoplugin.design(geoplugin.load_project(folder))
    geoplugin.write(design, folder / "out", only=only)
    return design, {path.stem: ezdxf.readfile(path) for path in (folder / "out" / "drawings").iterdir()}


def pads(*places):
    rows = (f"P{n},{east},{north},2,2,0,{base},0.5\n" for n, (east, north, base) in enumerate(places, 1))
    return {"footings.csv": "mark,easting,northing,length,width,rotation,base_level,thickness\n" + "".join(rows)}


def pits(folder, depths, *, c=15, lower="clay", slope="{ ratio = 0.5 }", before="", **more):
    """In a row, 30 m apart."""
    places = [(30 * n, 0, 51 - depth) for n, depth in enumerate(depths)]
    return drawn(folder, before + PITS.format(c=c, lower=lower, slope=slope), pads(*places), **more)


def hatched(sheet):
    """What each band covers. The gaps that are left for lettering and lines are closed."""
    found = {}
    for band in BANDS:
        hatches = sheet.modelspace().query(f'HATCH[layer=="GEO-STABILITY-{band}"]')
        rings = [[shapely.Polygon([v[:2] for v in path.vertices]) for path in hatch.paths] for hatch in hatches]
        if rings:
            found[band] = shapely.union_all([outer.difference(shapely.union_all(holes)) for outer, *holes in rings])
    return found


def lines(sheet, layer):
    return [np.array(line.get_points("xy")) for line in sheet.modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')]


def words(sheet):
    return " ".join(texts(sheet))


def captions(sheet):
    return sorted(re.findall(r"(S\d+): \S+  1:\d+", words(sheet)), key=lambda name: int(name[1:]))


@pytest.mark.parametrize(("ratio", "band"), [(2.0, "1-FAILING"), (2.25, "2-PASSING"), (2.5, "3-AMPLE")])
def test_the_faces_of_a_platform_are_hatched_by_the_factor_of_dry_sand(tmp_path, ratio, band):
    _, sheets = drawn(tmp_path, YARD.format(fill=f"{{ ratio = {ratio} }}", strength=SAND))
    yard = shapely.box(500, 300, 524, 316)
    faces = yard.buffer(4 * ratio, join_style="mitre").difference(yard)
    ((found, shape),) = hatched(sheets["slope-plan"]).items()
    assert found == band
    assert shape.difference(faces.buffer(0.02)).is_empty
    assert shape.area > 0.97 * faces.area
    factor = f"{ratio * math.tan(math.radians(32)):.3f}"
    assert {f"S{n}  {factor}" for n in (1, 2, 3, 4)} <= set(texts(sheets["slope-plan"]))
    assert captions(sheets["slope-sections"]) == ["S1"]
    assert {f"1:{ratio:g}", "The same section: S2, S3, S4."} <= set(texts(sheets["slope-sections"]))


def test_the_grading_plan_says_where_a_ratio_came_from(tmp_path):
    """1.35 / tan 32° is 2.16. The table's flatter end for a low fill of sand is 1.5. The yard has no cut."""
    _, sheets = drawn(tmp_path, YARD.format(fill="{}", strength=SAND))
    assert "1:2.2 (sized)" in texts(sheets["grading"]) and "1:0.5" not in words(sheets["grading"])
    assert "Drawing SP shows which slopes are analysed" in words(sheets["grading"])
    (tmp_path / "plain").mkdir()
    _, sheets = drawn(tmp_path / "plain", YARD.format(fill="{}", strength=""))
    assert {"1:1.5 (from the table)", "The stability of the slopes is not analysed."} <= set(texts(sheets["grading"]))
    assert not {"slope-plan", "slope-sections"} & set(sheets)


def test_a_section_is_the_one_that_was_analysed(tmp_path):
    design, sheets = pits(tmp_path, [3.0], slope="{}", c=7)
    (slope,), sheet = design.slopes, sheets["slope-sections"]
    (ground,), (slip,) = lines(sheet, "GEO-SECTION-FINISHED"), lines(sheet, "GEO-SECTION-SLIP")
    ratio = design.cushions[0].slope[0].ratio
    toe, crest = ground[1:3]
    assert crest - toe == pytest.approx([3 * ratio, 3])
    assert slip - toe + (0, 47) == pytest.approx(slope.slip.points, abs=1e-6)
    pattern = r"radius (\S+) m, with its centre at distance (\S+) and level (\d+\.\d+)"
    radius, x, level = map(float, re.search(pattern, words(sheet)).groups())
    assert np.hypot(*(slip - toe - (x, level - 47)).T) == pytest.approx(radius, abs=0.02)
    shown = {f"Fs = {slope.factor:.3f} ≥ 1.20, passed", f"1:{ratio:g}", "20 kPa", "47.000", "(1) clay", "18.5", "17"}
    assert shown <= set(texts(sheet))
    assert f"1:{ratio:g}" in texts(sheets["cushions"])
    assert "sized by their stability: P1." in words(sheets["cushions"])


def test_every_failing_pit_is_drawn_and_only_the_worst_that_pass(tmp_path):
    depths = [2.0, 2.1, 2.2, 2.3, 2.4, 2.5, 2.5, 4.6, 4.8, 5.0, 5.2, 5.4, 1.4]
    design, sheets = pits(tmp_path, depths)
    assert [slope.check.passed for slope in design.slopes] == [False] * 5 + [True] * 7
    assert captions(sheets["slope-sections"]) == ["S1", "S2", "S3", "S4", "S5", "S6", "S8", "S9", "S10"]
    assert "Pits with no section drawn: 2." in words(sheets["slope-sections"])
    plan = sheets["slope-plan"]
    assert {f"S{n}" for n in range(1, 13)} <= set(texts(plan))
    assert len(lines(plan, "GEO-STABILITY-SECTION")) == 12
    around = [shapely.Point(30 * n, 0).buffer(12) for n in range(len(depths))]
    found = [[band for band, shape in hatched(plan).items() if shape.intersects(pit)] for pit in around]
    assert found == [["3-AMPLE"]] * 7 + [["1-FAILING"]] * 5 + [[]]
    assert overlapping_texts(plan) == overlapping_texts(sheets["slope-sections"]) == []


@pytest.mark.parametrize("waiver", ["", '[[waivers]]\ncheck = "slope-stability"\nreason = "By others"\n'])
def test_a_pit_that_nears_soil_with_no_strength_is_not_analysed(tmp_path, waiver):
    _, sheets = pits(tmp_path, [2.0, 4.0], c=30, lower="silt", before=waiver)
    centres = {band: round(shape.envelope.centroid.x) for band, shape in hatched(sheets["slope-plan"]).items()}
    assert centres == {"3-AMPLE": 0, "4-NOT-ANALYSED": 30}


@pytest.mark.parametrize(
    "surfaces",
    [
        {"original": '"bank.csv"', "finished": ""},
        {"original": "0.0", "finished": 'finished = "bank.csv"\nfill = "clay"'},
    ],
    ids=["natural", "surveyed fill"],
)
def test_a_bank_is_hatched_between_its_toe_and_its_crest_and_carries_its_footing(tmp_path, surfaces):
    corners = [(-40, 0), (0, 0), (9, 6), (50, 6)]
    bank = "easting,northing,level\n" + "".join(f"{x},{y},{z}\n" for x, z in corners for y in (-12, 0, 12))
    design, sheets = drawn(tmp_path, HILLSIDE.format(**surfaces), {"bank.csv": bank, **pads((11, 0, 5))})
    ((band, shape),) = hatched(sheets["slope-plan"]).items()
    assert band == "1-FAILING"
    assert shape.bounds[::2] == pytest.approx((0, 9), abs=0.02)
    assert shape.bounds[1] < -1 and shape.bounds[3] > 1
    (load,) = [load for load in design.slopes[0].section.surcharges if load.level is not None]
    sheet = sheets["slope-sections"]
    assert {"P1 is 1.00 m from the crest.", f"{round(load.pressure, 1):g} kPa", "1:1.5"} <= set(texts(sheet))
    toe = lines(sheet, "GEO-SECTION-FINISHED")[0][1]
    loads = [line - toe for line in lines(sheet, "GEO-SECTION-LOAD") if len(line) == 2]
    assert any(np.allclose(line, [(10, 5), (12, 5)], atol=1e-3) for line in loads)


def test_the_sheets_are_in_the_set_and_in_chinese(tmp_path):
    _, sheets = pits(tmp_path, [5.0], before='language = "zh"\n', only=("dxf", "pdf"))
    assert {"SP-01", "SL-01", "slope-plan.dxf", "slope-sections.dxf"} <= set(texts(sheets["index"]))
    pages = pdf_texts(tmp_path / "out" / "drawings.pdf")[1:]
    for name, title in (("slope-plan", "边坡稳定性平面图"), ("slope-sections", "边坡稳定性剖面图")):
        assert autocad_faults(sheets[name]) == overlapping_texts(sheets[name]) == []
        assert any(title in page and "不得用于施工" in page for page in pages)
    assert lines(sheets["slope-sections"], "GEO-SECTION-WATER")
