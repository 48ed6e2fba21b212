import math

import pytest
import xlsxwriter

from calc.core.errors import InputError
from geometry.readers.field_tests import read_field_tests

PLATES = """test,kind,zone,plate_side (m),pressure (kPa),settlement (mm)
P1,plate,Z1,1.5,100,1.25
P1,,,,200,2.75
P1,,,,0,1.5
P2,composite,Z2,1.2,100,2.5
P2,,,,200,4.5
"""
PILES = "test,kind,Q (MN),s (cm)\nA,pile,0.1,0.2\nA,pile,0.2,0.5\n"
SOUNDINGS = "test,stage,depth (m),blows\nD1,before,0.1,3\nD1,before,0.2,4\nD1,after,0.2,9\nD1,after,0.1,8\n"


@pytest.fixture
def read(tmp_path):
    def run(text, encoding="utf-8", **options):
        (tmp_path / "tests.csv").write_text(text, encoding=encoding)
        return read_field_tests(tmp_path / "tests.csv", **options)

    return run


def test_several_plates(read):
    first, second = read(PLATES).load_tests

    assert (first.name, first.kind, first.zone, first.width, first.area) == ("P1", "plate", "Z1", 1.5, 2.25)
    assert first.readings == ((100, 1.25), (200, 2.75), (0, 1.5))
    assert (second.kind, second.zone, second.place) == ("composite", "Z2", "row 5 to row 6")


def test_piles_in_other_units(read):
    assert read(PILES).load_tests[0].readings == ((100, 2), (200, 5))
    assert read(PILES.replace(",pile", ","), kind="pile").load_tests[0].kind == "pile"


@pytest.mark.parametrize(("unit", "pressure"), [("kN", 100 / (math.pi * 0.64)), ("kPa", 100)])
def test_the_unit_tells_a_force_from_a_pressure(read, unit, pressure):
    found = read(
        f"试验点号,试验类型,基础编号,处理前后,承压板直径(mm),荷载({unit}),本级沉降(mm),累计沉降(mm)\n"
        "1,单墩静载试验,J1,处理后,1600,100,2,2\n1,,,处理后,,200,3,5\n",
        "gbk",
    )
    (test,) = found.load_tests

    assert (test.kind, test.foundation, test.stage, test.width) == ("pier", "J1", "after", 1.6)
    assert test.readings[1] == pytest.approx((2 * pressure, 5))


def test_a_plate_known_by_its_area_is_taken_as_square(read):
    found = read(PLATES.replace("plate_side (m)", "plate_area (m2)"))

    assert found.load_tests[0].width == pytest.approx(1.5**0.5)
    assert {note.code for note in found.notes} == {"plate-shape-assumed"}


def test_soundings_in_rows_or_side_by_side(read):
    beside = "孔号,深度(cm),夯前击数,夯后击数\nD1,10,3,8\nD1,20,4,9\n"
    for text in (SOUNDINGS, beside):
        assert [(found.stage, found.readings) for found in read(text).soundings] == [
            ("before", ((0.1, 3), (0.2, 4))),
            ("after", ((0.1, 8), (0.2, 9))),
        ]
    assert read(SOUNDINGS.replace("blows", "锤击数N63.5(击/10cm)")).soundings[0].probe == "N63.5"


def workbook(path, **sheets):
    with xlsxwriter.Workbook(path, {"strings_to_numbers": True}) as book:
        for name, text in sheets.items():
            sheet = book.add_worksheet(name)
            for index, line in enumerate(text.splitlines()):
                sheet.write_row(index, 0, line.split(","))
    return path


def test_every_sheet_of_a_workbook_is_read(tmp_path):
    found = read_field_tests(workbook(tmp_path / "a.xlsx", cover="Report 7", a=PLATES, b=PILES, c=SOUNDINGS))

    assert ([test.name for test in found.load_tests], len(found.soundings)) == (["P1", "P2", "A"], 2)
    assert [(note.code, "cover" in note) for note in found.notes] == [("sheets-skipped", True)]
    with pytest.raises(InputError, match="P1") as error:
        read_field_tests(workbook(tmp_path / "b.xlsx", a=PLATES, copy=PLATES))
    assert error.value.code == "name-repeated"


@pytest.mark.parametrize(
    ("text", "old", "new", "code", "named"),
    [
        (PLATES, "pressure (kPa)", "pressure", "unit-missing", 'row 2, column "pressure"'),
        (PLATES, "settlement (mm)", "settlement", "unit-missing", 'column "settlement"'),
        (PLATES, "settlement (mm)", "gauge (mm)", "column-missing", "settlement"),
        (PLATES, "kPa", "MPa", "unit-unknown", "MPa"),
        (PLATES, "pressure (kPa)", "jack", "cell-blank", "row 2"),
        (PLATES, "plate_side (m)", "size", "plate-size-missing", "P1"),
        (PLATES, "plate_side (m)", "plate_side (mm)", "value-out-of-range", "0.0015"),
        (PLATES, "plate_side (m),pressure (kPa)", "plate_width (m),load (kN)", "plate-size-missing", "row 2"),
        (PLATES, "P1,plate", "P1,", "test-kind-missing", "P1"),
        (PLATES, "P1,plate", "P1,plat", "word-unknown", '"plate"'),
        (PLATES, "P1,plate", "P1,pile", "load-not-a-force", "row 2"),
        (PLATES, "P2,", "P1,", "test-inconsistent", "row 5"),
        (PLATES, "2.75", "0.75", "settlement-not-total", "row 2 to row 4"),
        ("test,kind,plate_side (m),Q (kN),p (kPa),s (mm)\nA,plate,2,400,200,1\n", "", "", "test-inconsistent", "100.0"),
        (
            "test,kind,plate_side (m),plate_area (m2),p (kPa),s (mm)\nA,plate,2,2,50,1\n",
            "",
            "",
            "test-inconsistent",
            "2",
        ),
        (SOUNDINGS, "stage", "remark", "test-stage-missing", "D1"),
        (SOUNDINGS, "after,0.2", ",0.2", "cell-blank", "row 4"),
        (SOUNDINGS, "before,0.2", "before,0.1", "depth-repeated", "row 2"),
        (SOUNDINGS, "depth (m)", "depth", "unit-missing", 'column "depth"'),
        (SOUNDINGS, "blows", "count", "cell-blank", 'column "blows"'),
        (SOUNDINGS, "0.2,4", "0.2,-4", "value-out-of-range", "-4"),
        ("a,b\n1,2\n", "", "", "test-record-missing", "tests.csv"),
    ],
)
def test_unclear_records_are_refused(read, text, old, new, code, named):
    with pytest.raises(InputError, match=named) as error:
        read(text.replace(old, new))
    assert (error.value.code, error.value.file.name) == (code, "tests.csv")
