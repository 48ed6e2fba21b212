import re

import numpy as np
import pytest
import xlsxwriter

from calc.core.errors import InputError
from calc.ground.soils import Soil
from calc.ground.strata import BoreholeStrata
from geometry.readers.boreholes import is_borehole_file, read_boreholes
from geometry.readers.tables import Column, columns_by_sheet, read_table

EXPECTED = [("A", (10, 20), 100, (("clay", 2), ("rock", 9))), ("B", (40, 25), 101, (("sand", 3),))]
HEADER = "hole,easting,northing,level,depth,soil\n"
SINGLE = HEADER + "A,10,20,100,2,clay\nA,10,20,100,9,rock\nB,40,25,101,3,sand\n"
COLLARS = "Hole ID,Easting,Northing,Elevation,Depth\na,10,20,100,9\nB,40,25,101,3\n"
LAYERS = "BHID,From,To,Description,Lithology\nA,2,9,Hard,rock\nB,0,3,Loose,sand\nA,0,2,Soft,clay\n"
AGS = """"GROUP","GEOL"
"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_DESC","GEOL_LEG","GEOL_GEOL"
"UNIT","","m","m","","",""
"DATA","A","2.00","9.00","Hard,
jointed","801","rock"
"DATA","B","0.00","3.00","Loose","401","sand"
"DATA","A","0.00","2.00","Soft","201","clay"

"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN","LOCA_GL"
"UNIT","","m","m","m"
"DATA","A","10","20","100"
"DATA","B","40","25","101"
"""


@pytest.fixture
def save(tmp_path):
    def save(text, name="holes.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for number, line in enumerate(text.splitlines()):
                sheet.write_row(number, 0, [float(cell) if cell.isdigit() else cell for cell in line.split(",")])
    return path


def codes(reading):
    return [note.code for note in reading.notes]


def refusal(*paths):
    with pytest.raises(InputError) as refused:
        read_boreholes(*paths)
    return refused.value


def holes(reading):
    return [(hole.name, hole.point, hole.level, hole.layers) for hole in reading.boreholes]


@pytest.mark.parametrize(
    "text",
    [
        SINGLE,
        HEADER + "A,10,20,100,2,clay\n,,,,9,rock\nB,40,25,101,3,sand\n",
        HEADER + "A,10,20,100,,\nA,,,,2,clay\nB,40,25,101,3,sand\nA,,,,9,rock\n",
        "孔号,X,Y,孔口标高(m),层底深度(m),层厚,岩土名称\nA,20,10,100,2,2,clay\n,,,,9,7,rock\nB,25,40,101,3,3,sand\n",
        "孔号,X,Y,孔口标高,层底标高,岩土名称\nA,20,10,100,98,clay\n,,,,91,rock\nB,25,40,101,98,sand\n",
        "孔号,X,Y,孔口标高,层厚(cm),岩土名称\nA,20,10,100,200,clay\n,,,,700,rock\nB,25,40,101,300,sand\n",
        "id,hole,e,n,z,depth,from,to,soil\n1,A,10,20,100,9,2,9,rock\n2,A,,,,9,0,2,clay\n3,B,40,25,101,3,0,3,sand\n",
    ],
)
def test_layouts_of_one_table(save, text):
    path = save(text, encoding="gbk")
    assert is_borehole_file(path)
    assert holes(read_boreholes(path)) == EXPECTED


def test_two_files_in_either_order(save):
    collars, layers = save(COLLARS, "collars.csv"), save(LAYERS, "layers.csv")
    assert holes(read_boreholes(layers, collars)) == EXPECTED
    assert read_boreholes(collars, layers) == read_boreholes(layers, collars)
    assert read_boreholes(collars, layers).file == layers


def test_half_of_a_pair_says_what_else_is_needed(save):
    layers, collars = read_boreholes(save(LAYERS)), read_boreholes(save(COLLARS))
    assert layers.boreholes == collars.boreholes == ()
    assert [(log.name, log.layers) for log in layers.unplaced] == [(hole[0], hole[3]) for hole in EXPECTED]
    assert codes(layers)[-1] == "collars-missing"
    assert codes(collars)[-1] == "layers-missing"


@pytest.mark.parametrize(
    ("first", "second", "code", "shown"),
    [
        (LAYERS, SINGLE, "layers-twice", "a.csv"),
        (COLLARS, COLLARS, "layers-missing", "b.csv"),
        (LAYERS, "hole,easting,northing\nZK1,1,2\n", "borehole-without-position", "b.csv"),
        (SINGLE, COLLARS.replace("40", "41"), "collars-disagree", "b.csv, row 3"),
    ],
)
def test_files_that_are_no_pair(save, first, second, code, shown):
    error = refusal(save(first, "a.csv"), save(second, "b.csv"))
    assert (error.code, shown in str(error)) == (code, True)


def test_two_sheets_of_a_workbook(tmp_path):
    samples = "hole,depth,description\nA,1,tube"
    reading = read_boreholes(workbook(tmp_path / "a.xlsx", Samples=samples, Logs=LAYERS, Holes=COLLARS))
    assert holes(reading) == EXPECTED
    assert reading.boreholes[0].place == 'sheet "Logs", row 2'
    assert '"Samples"' in reading.notes[codes(reading).index("sheets-skipped")]
    assert refusal(workbook(tmp_path / "b.xlsx", Old=SINGLE, New=SINGLE)).code == "selection-ambiguous"


def test_a_sheet_is_found_by_its_columns_and_read_by_name(tmp_path):
    path, (a, b) = workbook(tmp_path / "a.xlsx", One="a\nx", Two="a,b\ny,z"), map(Column, "ab")
    assert columns_by_sheet(path, (a, b)) == {"One": {a}, "Two": {a, b}}
    assert [row.texts for row in read_table(path, (a, b), sheet="One").rows] == [{"a": "x"}]


def test_merged_collars(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER.strip().split(","))
        for at, value in enumerate(("A", 10, 20, 100)):
            sheet.merge_range(1, at, 2, at, value)
        sheet.write_column(1, 4, (2, 9))
        sheet.write_column(1, 5, ("clay", "rock"))
    assert holes(read_boreholes(tmp_path / "a.xlsx")) == EXPECTED[:1]


def test_every_incomplete_hole_is_accounted_for(save):
    rows = "A,5e5,4e6,,1,\nA,,,,2,clay\nA,,,,3,\nB,5e5,4e6,,,\nC,5e5,,,2,clay\nD,5e5,4e6,,2,\nE,0,0,,2,clay\n"
    reading = read_boreholes(save(HEADER + rows))
    assert holes(reading) == [("A", (5e5, 4e6), None, (("unlogged", 1), ("clay", 2)))]
    assert [skip.what for skip in reading.skipped] == ["C", "D", "E", "B"]
    assert codes(reading) == ["log-ends-early", "borehole-without-position", "soil-unlogged"]
    (doubt,) = (note for note in reading.notes if note.doubt)
    assert "C, E" in doubt


def test_a_log_that_does_not_reach_the_stated_depth_is_noted(save):
    reading = read_boreholes(save(LAYERS), save(COLLARS.replace(",9", ",11"), "collars.csv"))
    assert (codes(reading)[-1], "11 m" in reading.notes[-1]) == ("log-depth-differs", True)


@pytest.mark.parametrize(
    ("text", "code", "shown"),
    [
        (HEADER + "A,1,2,100,98,clay\nA,1,2,100,91,rock", "log-out-of-order", 'row 3: .*"bottom level"'),
        (HEADER + "A,1,2,9,2,clay\nA,1,2,9,5,sand\nA,1,2,9,3,rock", "log-out-of-order", 'row 4: .*"thickness"'),
        (HEADER + "A,1,2,9,2,clay\nA,1,2,9,2,clay", "log-out-of-order", "row 3"),
        (HEADER + "A,1,2,9,-2,clay", "log-depth-negative", "row 2: .*-2"),
        (HEADER + "A,1,2,9,2500,clay", "log-depth-implausible", r"2500.*\(mm\)"),
        (HEADER + "A,1,2,-9999,2,clay", "collar-implausible", "-9999"),
        (HEADER + "A,1,2,9,,clay", "log-depth-missing", "row 2"),
        (HEADER + ",1,2,9,2,clay", "borehole-without-name", "row 2"),
        (HEADER + "A,1,2,9,2,clay\nA,5,2,9,4,rock", "collars-disagree", "row 3: .*5.*1.*row 2"),
        (HEADER + "A,1,2,9,2,clay\n,5,2,9,4,rock", "collars-disagree", "row 3"),
        ("hole,from,to,soil\nA,0,2,clay\nA,3,5,rock", "log-gap", "row 3: .*2 m.*3 m"),
        ("hole,from,to,soil\nA,1,2,clay", "log-gap", "0 m.*1 m"),
        ("hole,from,to,soil\nA,1,5,rock\nA,0,2,clay", "log-overlap", "row 2: .*row 3"),
        ("hole,from,to,soil\nA,100,98,clay", "log-out-of-order", "100 m.*98 m"),
        ("hole,depth,thickness,soil\nA,2,2,clay\nA,9,4,rock", "log-depths-disagree", "9 m.*6 m"),
        ("hole,bottom level,soil\nA,98,clay", "collar-level-missing", "row 2"),
        ("hole,level,bottom level,soil\nA,10,98,clay", "datum-mismatch", "98 m"),
        (SINGLE.replace("easting,northing", "x,y"), "axes-ambiguous", ""),
        (SINGLE.replace("soil", "stuff"), "column-missing", "soil"),
        (SINGLE.replace("depth", "deep"), "column-missing", "depth"),
        (HEADER, "table-empty", ""),
        ("", "table-empty", ""),
        ("\x00\x01\x02\x03", "file-format", ""),
    ],
)
def test_bad_tables_are_refused_with_the_cause(save, text, code, shown):
    error = refusal(save(text))
    assert error.code == code
    assert re.search(rf"holes\.csv: .*{shown}", str(error))


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx", "a.ags"])
def test_missing_files(tmp_path, name):
    assert refusal(tmp_path / name).code == "file-missing"


@pytest.mark.parametrize(
    "text",
    ["name,easting,northing,base_level,thickness,description\nF1,1,2,3,1,pad", "id,e,n,z\n1,2,3,4", "", "\x00\x01"],
)
def test_other_tables_are_not_boreholes(save, text):
    assert not is_borehole_file(save(text))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (AGS, "utf-8-sig"),
        (AGS.replace("\n", "\r\n"), "utf-16"),
        (AGS.replace("Soft", "Dips 5° "), "cp1252"),
        (AGS.replace("Soft", 'Soft, 2" bands'), "ascii"),
        (AGS.replace("NATE", "LOCX").replace("NATN", "LOCY"), "ascii"),
        (AGS.replace('"m","m","m"', '"m","m","mOD"'), "ascii"),
        (AGS + '\n"GROUP","LLPL"\n"DATA","broken', "ascii"),
    ],
)
def test_forms_of_ags(save, text, encoding):
    path = save(text, "a.AGS", encoding)
    assert is_borehole_file(path)
    assert holes(read_boreholes(path)) == EXPECTED


def test_ags_names_soils_from_the_first_field_that_is_filled_throughout(save):
    reading = read_boreholes(save(AGS.replace('"sand"', '""'), "a.ags"))
    assert reading.boreholes[0].layers == (("201", 2), ("801", 9))
    assert "GEOL_LEG: 201, 401, 801" in reading.notes[0]


def test_ags_in_feet_with_no_level_and_a_log_that_starts_below_ground(save):
    text = AGS.replace('"m","m",""', '"ft","ft",""').replace('"101"', '"Null"').replace('"B","0.00"', '"B","1.00"')
    hole = read_boreholes(save(text, "a.txt")).boreholes[1]
    assert (hole.level, hole.layers) == (None, (("unlogged", 0.3048), ("sand", pytest.approx(0.9144))))


@pytest.mark.parametrize(
    ("text", "code", "place"),
    [
        ("", "file-empty", ""),
        ("hello", "file-format", ""),
        ('"**PROJ"\n"*PROJ_ID"\n', "boreholes-missing", ""),
        ('"GROUP","PROJ"\n', "boreholes-missing", ""),
        (AGS[:-3], "file-damaged", "line 13"),
        (AGS.replace('"3.00"', '"3,0"'), "number-invalid", "line 6, GEOL_BASE"),
        (AGS.replace('"A","2.00"', '"A","2.50"'), "log-gap", "line 4"),
        (AGS.replace('"m","m","m"', '"deg","deg","m"'), "unit-unknown", "line 12, LOCA_NATE"),
    ],
)
def test_bad_ags_is_refused(save, text, code, place):
    error = refusal(save(text, "a.ags"))
    assert (error.code, error.place) == (code, place)


@pytest.mark.parametrize(
    ("names", "count", "skipped", "code"),
    [
        (["ags4_bom_spt_lab.ags"], 4, 0, "soil-names-assumed"),
        (["ags4_newlines_in_fields.ags"], 11, 0, "borehole-remote"),
        (["wekahills_location.csv", "wekahills_geol.csv"], 62, 37, "soil-unlogged"),
    ],
)
def test_third_party_files_read_and_interpolate(corpus, names, count, skipped, code):
    paths = [corpus / "boreholes" / name for name in names]
    assert all(map(is_borehole_file, paths))
    reading = read_boreholes(*paths)
    assert (len(reading.boreholes), len(reading.skipped)) == (count, skipped)
    assert code in codes(reading)
    soils = {name: Soil(name=name, unit_weight=19) for hole in reading.boreholes for name, _ in hole.layers}
    points = np.array([hole.point for hole in reading.boreholes])
    depths = BoreholeStrata(reading.boreholes, soils).thicknesses(points).sum(axis=1)
    assert depths == pytest.approx([hole.depth for hole in reading.boreholes])


def test_ags3_with_wrapped_headings_and_continued_rows(tmp_path):
    (tmp_path / "a.ags").write_text(
        '"**PROJ"\n"*PROJ_ID"\n"a "broken row\n\n'
        '"**HOLE"\n"*HOLE_ID","*HOLE_NATE",\n"*HOLE_NATN","*HOLE_GL","*?HOLE_X"\n"<UNITS>","m",\n"m","ft",""\n'
        '"A","10.0","","",""\n"<CONT>","","20.0","100",""\n\n'
        '"**GEOL"\n"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_DESC"\n"<UNITS>","m","m",""\n'
        '"A","2.50","4.00","2" gravel"\n"A","0.00","2.50","Soft\x02cl"\n"<CONT>","","","ay"\n'
    )
    (hole,) = read_boreholes(tmp_path / "a.ags").boreholes
    assert (hole.point, hole.level) == ((10, 20), pytest.approx(30.48))
    assert hole.layers == (("Soft clay", 2.5), ('2" gravel', 4))


def test_a_chinese_log_with_a_header_in_two_tiers(tmp_path):
    text = "孔号,坐标,,孔口,层底,,岩土名称\n,X,Y,标高,深度,标高,\nZK1,20,10,100,2.5,97.5,填土\n,,,,6,94,黏土\n"
    (tmp_path / "a.csv").write_bytes(text.encode("gbk"))
    (hole,) = read_boreholes(tmp_path / "a.csv").boreholes
    assert (hole.point, hole.level, hole.layers) == ((10, 20), 100, (("填土", 2.5), ("黏土", 6)))


def test_a_level_under_a_heading_for_the_bottom_is_not_the_collar(tmp_path):
    (tmp_path / "a.csv").write_text(
        "钻孔,坐标,,层底,,岩土\n孔号,X,Y,深度,标高,岩土名称\nZK1,20,10,2.5,97.5,填土\n", "utf-8"
    )
    (hole,) = read_boreholes(tmp_path / "a.csv").boreholes
    assert (hole.level, hole.layers) == (None, (("填土", 2.5),))


def test_bare_columns_beside_feet_are_a_stated_doubt(save):
    layers = save(LAYERS.replace("From,To", "From (ft),To (ft)"))
    (note,) = (
        note for note in read_boreholes(layers, save(COLLARS, "collars.csv")).notes if note.code == "unit-doubtful"
    )
    assert note.doubt and "depth, easting, level, northing" in note
    assert not read_boreholes(save(SINGLE.replace("depth", "depth (m)"))).notes


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("孔号,X,Y,地层编号,岩土名称,层底深度\nA,20,10,②,clay,2\n,,,③1,clay,9\n", ("②", "③1")),
        ("孔号,X,Y,层号,地层编号,岩土名称,层底深度\nA,20,10,1,2-1,clay,2\n,,,2,4,clay,9\n", ("2-1", "4")),
        ("孔号,X,Y,主层编号,亚层编号,岩土名称,层底深度\nA,20,10,3,0,clay,2\n,,,3,1,clay,9\n", ("3", "3-1")),
        ("hole,E,N,Layer No.,from,to,description\nA,10,20,3,2,9,clay\nA,,,,0,2,clay\n", ("", "3")),
        ("hole,E,N,depth,soil\nA,10,20,2,clay\n,,,9,clay\n", ()),
    ],
)
def test_layer_numbers_are_kept_as_they_are_written(save, text, numbers):
    (hole,) = read_boreholes(save(text)).boreholes
    assert (hole.layers, hole.numbers) == ((("clay", 2), ("clay", 9)), numbers)


def test_layer_numbers_in_a_workbook_and_in_ags(save, tmp_path):
    layers = "hole,layer,depth,soil\nA,2,2,clay\nA,3,9,clay"
    assert read_boreholes(workbook(tmp_path / "a.xlsx", Logs=layers, Holes=COLLARS)).boreholes[0].numbers == ("2", "3")
    assert read_boreholes(save(AGS.replace("GEOL_LEG", "GEOL_STAT"), "a.ags")).boreholes[0].numbers == ("201", "801")
