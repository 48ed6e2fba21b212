import datetime
import random

import pytest
import xlsxwriter

from calc.errors import InputError
from geometry.readers.tables import EASTING, FORCE, MARK, MOMENT, NORTHING, RATIO, Column, read_table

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
    ("text", "message"),
    [
        ("mark;Fk\nF1;1.500\n", 'row 2, column "Fk": "1.500" may be 1.5 or 1500'),
        ('mark,Fk\nF1,"1,500"\n', "may be 1.5 or 1500"),
        ("mark;Fk\nF1;1,5\nF2;2.5\n", "mixes decimal points"),
        ("mark,Fk\nF1,1,500\n", "row 2, column 3: the row has values beyond"),
        ("mark,Fk,\nF1,1,500\n", "values beyond"),
        ("mark,Fk,Mx\nF1,1,500,\n", "4 cells and the header has 3"),
        ("mark,Fk,Mx\nF1,500\n", "row 2, column 3: the row ends"),
        ("mark,Fk\nF1,5\nF2,\n", 'row 3, column "Fk": Fk is blank'),
        ("mark,Fk\nF1,5\n\nF2\n", "row 4"),
        ("mark,Fk\nF1,5\nPad at grid A,\n", "Fk is blank"),
        *(
            (f"mark,Fk\nF1,{cell}\n", "is not a number")
            for cell in ("nan", "inf", "1e999", "#REF!", "1_0", "10²", "5-6")
        ),
        ("mark,Fk (kN/m)\nF1,5\n", "not a known unit"),
        ("mark,Fk (kN)\nF1,5 t\n", "the heading says kN"),
        ("编号,轴力(N)\nF1,500\n", "a symbol or in a unit"),
        ("Loads in MN\nmark,Fk\nF1,5\n", "row 1 speaks of MN"),
        ("编号,轴力\nF1,50\n注：单位为吨\n", "row 3 speaks of t"),
        ("mark,Fk,轴力\nF1,5,6\n", "both give Fk"),
        ("mark,Fk max\nF1,5\n", 'no column for Fk among "mark", "Fk max"'),
        ('mark,Fk,note\nF1,5,"a\nF2,6,b\n', "row 2: a quotation mark"),
        ('mark,Fk,note\nF1,5,"\nF2,6,"\n', "runs on"),
        ("mark,Fk\n", "no rows"),
        ("", "empty"),
    ],
)
def test_doubtful_tables_are_refused(read, text, message):
    with pytest.raises(InputError, match=message) as refusal:
        read(text)
    assert refusal.value.file.name == "t.csv"


def test_nothing_is_passed_over_in_silence(read):
    notes = read(",F0,9,\n,mark,Fk,Mz\n0,F1,5,7\n,Total,5,\n").notes
    assert len(notes) == 4
    for words in ("Column 1 has no heading", '"Mz" is not recognised', 'mean "Mx"', "Row 4", "Row 1 is above"):
        assert words in " ".join(notes)


def test_gbk_is_noted_unless_the_header_bears_it_out(read):
    assert read("编号,轴力\n基1,5\n", encoding="gbk").notes == ()
    assert "GBK" in read("mark,Fk\n基1,5\n", encoding="gbk").notes[0]


@pytest.mark.parametrize("header", ["编号,X,Y", "mark,X坐标(m),Y坐标(m)", "mark,N,E", "mark,Y (north),X (east)"])
def test_north_and_east_are_told_apart(read, header):
    (row,) = read(f"{header}\nF1,1,2\n", (MARK, EASTING, NORTHING)).rows
    assert row.numbers == {"northing": 1, "easting": 2}


@pytest.mark.parametrize("header", ["mark,X,Y,备注", "mark,x (m),y (m),note", "mark,easting,X,note"])
def test_bare_x_and_y_are_ambiguous_in_english(read, header):
    with pytest.raises(InputError, match="ambiguous"):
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
            assert "may be" in error.problem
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
    assert table.notes == ("Hidden rows were read like the others: 5.", 'Only the sheet "Loads" was read, not "Cover".')


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda book, sheet: sheet.write_formula("C2", "=1/0", None, "#DIV/0!"), "gives #DIV/0!"),
        (lambda book, sheet: sheet.write_formula("C2", "=B2*2"), "not been calculated"),
        (lambda book, sheet: sheet.merge_range("B2:C2", 5), "merged"),
        (lambda book, sheet: sheet.write("C2", True), "not a number"),
        (lambda book, sheet: sheet.write("C2", datetime.date(2024, 1, 2), book.add_format({"num_format": 14})), "date"),
    ],
)
def test_a_cell_with_no_value_is_not_taken_for_a_blank(read_book, edit, message):
    with pytest.raises(InputError, match=f'row 2, column "Mx": .*{message}'):
        read_book(
            edit, Loads=[["mark", "Fk", "Mx"], ["F1"]] if message == "merged" else [["mark", "Fk", "Mx"], ["F1", 5]]
        )


def test_two_sheets_that_fit_are_refused_unless_one_is_hidden(read_book):
    sheets = {"New": [["mark", "Fk"], ["F1", 5]], "Old": [["mark", "Fk"], ["F1", 4]]}
    with pytest.raises(InputError, match='"New", "Old"'):
        read_book(**sheets)
    assert forces(read_book(lambda book, sheet: sheet.hide(), **sheets)) == {"F1": 5}


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0" + bytes(600)])
def test_a_damaged_or_old_workbook_is_refused(tmp_path, content):
    (tmp_path / "t.xlsx").write_bytes(content)
    with pytest.raises(InputError, match="Save it as XLSX"):
        read_table(tmp_path / "t.xlsx", COLUMNS)


@pytest.mark.parametrize("header", ["编号,坐标,,轴力\n,X,Y,", "编号,坐标,,轴力\n,X(m),Y(m),(kN)", "mark,At,,Fk\n,N,E,"])
def test_a_header_in_two_tiers(read, header):
    (row,) = read(f"{header}\nF1,1,2,3\n", (*COLUMNS, EASTING, NORTHING)).rows
    assert row.numbers == {"northing": 1, "easting": 2, "Fk": 3}


def test_a_unit_in_the_upper_tier_is_not_lost(read):
    with pytest.raises(InputError, match="speaks of mm"):
        read("mark,Position (mm),\n,N,E\nF1,1,2\n", (MARK, EASTING, NORTHING))


def test_an_accent_is_the_same_as_one_character_or_two(read):
    assert forces(read("mark,Fk\nStu\u0308tze,5\n")) == {"St\u00fctze": 5}


def test_a_web_page_named_as_a_table_is_told_apart(read):
    with pytest.raises(InputError, match="web page"):
        read("<html><table><tr><td>mark</td></tr></table></html>")
