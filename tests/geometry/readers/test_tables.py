import datetime
import random

import pytest
import xlsxwriter

from calc.core.errors import InputError
from geometry.readers.tables import EASTING, FORCE, MARK, MOMENT, NORTHING, RATIO, Column, read_table
from tests.support.codes import codes, noted, refused, says

COLUMNS = (
    MARK,
    Column("Fk", ("轴力", "轴力N"), FORCE, required=True),
    Column("Mx", (), MOMENT),
    Column("fall", (), RATIO),
)


@pytest.fixture
def read(tmp_path):
    def from_text(text, columns=COLUMNS, encoding="utf-8"):
        (tmp_path / "t.csv").write_text(text, encoding)
        return read_table(tmp_path / "t.csv", columns)

    return from_text


@pytest.fixture
def read_book(tmp_path):
    def from_sheets(edit=None, **sheets):
        with xlsxwriter.Workbook(tmp_path / "t.xlsx") as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
            if edit:
                edit(book, sheet)
        return read_table(tmp_path / "t.xlsx", COLUMNS)

    return from_sheets


def forces(table):
    return {row.texts["mark"]: row.numbers["Fk"] for row in table.rows}


@pytest.mark.parametrize(
    "text",
    [
        "mark;Fk\nF1;1500,5\nF2;2.000\n",
        'mark,Fk\nF1,"1,500.5"\nF2,"2,000"\n',
        "mark\tFk\nF1\t1 500,5\nF2\t2\u00a0000\n",
        "sep=|\nmark|Fk\nF1|1'500.5\nF2|2e3\n",
        "mark    Fk\nF1  1500.5 \nF2    2000\n",
        'Loads, block T\n\n"MARK" , fk \n F1 , 1500.5\n,\n="F2",+2000\nTotal,3500.5\n\nChecked by the engineer\n',
        "编号，轴力 Fk（kN）\nＦ１，１５００．５\nF2，2000\n注：标准组合\n",
        "mark,Fk [MN]\nF1,1.5005\nF2,2.000\n",
        "mark,Fk_N\nF1,1500500\nF2,2000000\n",
        "mark,Fk\n-,(MN)\nF1,1.5005\nF2,2\n",
        "mark,Fk\n,-\nF1,1500.5 kN\nmark,Fk\nF2,2MN\n",
        "mark,Fk\nF1,1500.5,\nF2,2000,\n",
        '编号,轴力N(kN)\nF1,1500.5\nF2,"2,000"\n',
    ],
)
def test_the_ways_people_write_one_table(read, text):
    assert forces(read(text)) == pytest.approx({"F1": 1500.5, "F2": 2000})


def test_units_are_converted(read):
    (row,) = read("mark,Fk (t),Mx / N·mm,fall %\nF1,100,2e6,2\n").rows
    assert row.numbers == pytest.approx({"Fk": 980.665, "Mx": 2, "fall": 0.02})
    assert row.units == {"Fk": "t", "Mx": "N·mm", "fall": "%"}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("mark;Fk\nF1;1.500\n", 'number-ambiguous: row 2, column "Fk"; "1.500"; 1.5; 1500'),
        ('mark,Fk\nF1,"1,500"\n', "number-ambiguous: 1.5; 1500"),
        ("mark;Fk\nF1;1,5\nF2;2.5\n", "number-ambiguous"),
        ("mark,Fk\nF1,1,500\n", "row-misaligned: row 2, column 3"),
        ("mark,Fk,\nF1,1,500\n", "row-misaligned"),
        ("mark,Fk,Mx\nF1,1,500,\n", "row-misaligned: 4; 3"),
        ("mark,Fk,Mx\nF1,500\n", "row-misaligned: row 2, column 3"),
        ("mark,Fk\nF1,5\nF2,\n", 'cell-blank: row 3, column "Fk"'),
        ("mark,Fk\nF1,5\n\nF2\n", "row-misaligned: row 4"),
        ("mark,Fk\nF1,5\nPad at grid A,\n", 'cell-blank: "Fk"'),
        *(
            (f"mark,Fk\nF1,{cell}\n", "number-invalid")
            for cell in ("nan", "inf", "1e999", "#REF!", "1_0", "10²", "5-6")
        ),
        ("mark,Fk (kN/m)\nF1,5\n", "unit-unknown"),
        ("mark,Fk (kN)\nF1,5 t\n", "unit-conflict"),
        ("编号,轴力(N)\nF1,500\n", "unit-ambiguous"),
        ("Loads in MN\nmark,Fk\nF1,5\n", "unit-conflict: row 1"),
        ("编号,轴力\nF1,50\n注：单位为吨\n", "unit-conflict: row 3"),
        ("mark,Fk,轴力\nF1,5,6\n", "column-repeated"),
        ("mark,Fk max\nF1,5\n", 'column-missing: "mark", "Fk max"'),
        ('mark,Fk,note\nF1,5,"a\nF2,6,b\n', "row-misaligned: row 2"),
        ('mark,Fk,note\nF1,5,"\nF2,6,"\n', "row-misaligned"),
        ("mark,Fk\n", "table-empty"),
        ("", "table-empty"),
    ],
)
def test_doubtful_tables_are_refused(read, text, expected):
    with refused(expected) as refusal:
        read(text)
    assert refusal.value.file.name == "t.csv"


def test_nothing_is_passed_over_in_silence(read):
    notes = read(",F0,9,\n,mark,Fk,Mz\n0,F1,5,7\n,Total,5,\n").notes
    expected = ('columns-skipped: column 1; "Mz"; "Mx"', "rows-skipped: row 4", "rows-above-header: row 1")
    assert [says(*pair) for pair in zip(notes, expected, strict=True)] == [True] * 3
    assert [note.doubt for note in notes] == [False, False, True]


def test_gbk_is_noted_unless_the_header_bears_it_out(read):
    assert read("编号,轴力\n基1,5\n", encoding="gbk").notes == ()
    assert noted(read("mark,Fk\n基1,5\n", encoding="gbk"), "encoding-guessed: GBK")


@pytest.mark.parametrize("header", ["编号,X,Y", "mark,X坐标(m),Y坐标(m)", "mark,N,E", "mark,Y (north),X (east)"])
def test_north_and_east_are_told_apart(read, header):
    (row,) = read(f"{header}\nF1,1,2\n", (MARK, EASTING, NORTHING)).rows
    assert row.numbers == {"northing": 1, "easting": 2}


@pytest.mark.parametrize("header", ["mark,X,Y,备注", "mark,x (m),y (m),note", "mark,easting,X,note"])
def test_bare_x_and_y_are_ambiguous_in_english(read, header):
    with refused("axes-ambiguous"):
        read(f"{header}\nF1,1,2,\n", (MARK, EASTING, NORTHING))


def test_numbers_in_any_style_are_read_rightly_or_refused_as_ambiguous(read):
    rng, accepted = random.Random(1), 0
    for _ in range(300):
        decimals, (point, group) = rng.randrange(5), rng.choice([(".", ","), (",", "."), (",", " "), (".", "")])
        values = [round(rng.uniform(-1, 1) * 10 ** rng.randrange(8), decimals) for _ in range(2)]
        cells = [f"{value:,.{decimals}f}".translate({ord(","): group, ord("."): point}) for value in values]
        try:
            assert forces(read(f"mark;Fk\nA;{cells[0]}\nB;{cells[1]}\n")) == {"A": values[0], "B": values[1]}
            accepted += 1
        except InputError as error:
            assert error.code == "number-ambiguous"
    assert accepted > 200


def test_damaged_text_never_gives_a_traceback(read):
    rng, outcomes = random.Random(2), set()
    for _ in range(500):
        text = list('Title\nmark,Fk (kN),Mx,note\nF1,1500.5,-3,"a, b"\nF2,20,,\n')
        for _ in range(rng.randrange(1, 5)):
            text[rng.randrange(len(text))] = rng.choice(["", *',;"\n\t .e-(%１٣'])
        try:
            outcomes.add(bool(read("".join(text)).rows))
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_a_workbook_with_merged_cells_numeric_marks_and_percentages(read_book):
    def edit(book, sheet):
        sheet.merge_range("A1:D1", "Loads")
        sheet.merge_range("A2:A3", "mark")
        sheet.merge_range("B2:C2", "Actions")
        sheet.merge_range("B4:B5", 500)
        sheet.write("D4", 0.02, book.add_format({"num_format": "0.0%"}))
        sheet.set_row(4, options={"hidden": True})

    table = read_book(edit, Cover=[["Shop"]], Loads=[[], [], [None, "Fk", "Mx", "fall (%)"], [1], [2.5, None, 7, 3]])
    assert forces(table) == {"1": 500, "2.5": 500}
    assert [row.numbers["fall"] for row in table.rows] == pytest.approx([0.02, 0.03])
    assert table.rows[0].place == 'sheet "Loads", row 4'
    assert codes(table.notes) == ["hidden-read", "sheets-skipped"]
    assert noted(table, "hidden-read: 5")
    assert noted(table, 'sheets-skipped: "Loads"; "Cover"')


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda book, sheet: sheet.write_formula("C2", "=1/0", None, "#DIV/0!"), "cell-unreadable: #DIV/0!"),
        (lambda book, sheet: sheet.write_formula("C2", "=B2*2"), "cell-unreadable"),
        (lambda book, sheet: sheet.merge_range("B2:C2", 5), "cell-unreadable"),
        (lambda book, sheet: sheet.write("C2", True), "number-invalid"),
        (
            lambda book, sheet: sheet.write("C2", datetime.date(2024, 1, 2), book.add_format({"num_format": 14})),
            "cell-unreadable",
        ),
    ],
)
def test_a_cell_with_no_value_is_not_taken_for_a_blank(read_book, edit, expected):
    with refused(expected, 'row 2, column "Mx": '):
        read_book(
            edit, Loads=[["mark", "Fk", "Mx"], ["F1"]] if expected == "merged" else [["mark", "Fk", "Mx"], ["F1", 5]]
        )


def test_two_sheets_that_fit_are_refused_unless_one_is_hidden(read_book):
    sheets = {"New": [["mark", "Fk"], ["F1", 5]], "Old": [["mark", "Fk"], ["F1", 4]]}
    with refused('selection-ambiguous: "New", "Old"'):
        read_book(**sheets)
    assert forces(read_book(lambda book, sheet: sheet.hide(), **sheets)) == {"F1": 5}


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0" + bytes(600)])
def test_a_damaged_or_old_workbook_is_refused(tmp_path, content):
    (tmp_path / "t.xlsx").write_bytes(content)
    with refused("file-unreadable"):
        read_table(tmp_path / "t.xlsx", COLUMNS)


@pytest.mark.parametrize("header", ["编号,坐标,,轴力\n,X,Y,", "编号,坐标,,轴力\n,X(m),Y(m),(kN)", "mark,At,,Fk\n,N,E,"])
def test_a_header_in_two_tiers(read, header):
    (row,) = read(f"{header}\nF1,1,2,3\n", (*COLUMNS, EASTING, NORTHING)).rows
    assert row.numbers == {"northing": 1, "easting": 2, "Fk": 3}


def test_a_unit_in_the_upper_tier_is_not_lost(read):
    with refused("unit-conflict"):
        read("mark,Position (mm),\n,N,E\nF1,1,2\n", (MARK, EASTING, NORTHING))


def test_an_accent_is_the_same_as_one_character_or_two(read):
    assert forces(read("mark,Fk\nStu\u0308tze,5\n")) == {"St\u00fctze": 5}


def test_a_web_page_named_as_a_table_is_told_apart(read):
    with refused("file-format"):
        read("<html><table><tr><td>mark</td></tr></table></html>")
