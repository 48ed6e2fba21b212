"""The files loads.xls and loads.ods are a synthetic workbook of our own, as LibreOffice 7.4 saves it."""

import io
import random
import zipfile

import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

from geometry.readers.tables import FORCE, MARK, MOMENT, RATIO, Column, read_table
from geometry.readers.tables.workbook import archive, read_sheets, sheets
from tests.support.codes import codes, noted, refused
from tests.support.paths import FILES

COLUMNS = (MARK, Column("Fk", ("轴力",), FORCE, required=True), Column("fall", (), RATIO), Column("Fq", (), FORCE))


def workbook(fill=lambda book, sheet: None, **options):
    with xlsxwriter.Workbook(stream := io.BytesIO(), options) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["mark", "Fk"])
        sheet.write_row(1, 0, ["F1", 5])
        fill(book, sheet)
    return stream.getvalue()


def edited(data, old, new):
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        assert any(old in source.read(name) for name in source.namelist())
        for name in source.namelist():
            copy.writestr(name, source.read(name).replace(old, new), zipfile.ZIP_DEFLATED)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def from_bytes(data):
        (tmp_path / "a.xlsx").write_bytes(data)
        return read_table(tmp_path / "a.xlsx", COLUMNS)

    return from_bytes


@pytest.mark.parametrize("name", ["loads.xls", "loads.ods"])
def test_other_formats_keep_merged_cells_percentages_and_faults(name):
    table = read_table(FILES / name, COLUMNS)
    assert {row.texts["mark"]: row.numbers for row in table.rows} == {
        "基1": pytest.approx({"Fk": 1500.5, "fall": 0.02, "Fq": 7}),
        "2": pytest.approx({"Fk": 1500.5, "fall": 0.03, "Fq": 7}),
    }
    assert [row.units.get("fall") for row in table.rows] == ["%", None]
    assert noted(table, "hidden-read: 5")
    assert noted(table, 'sheets-skipped: "荷载"; "Old"')
    for column, message in (("Mx", "cell-unreadable: #DIV/0!"), ("My", "cell-unreadable")):
        with refused(message, f'row 4, column "{column}": '):
            read_table(FILES / name, (*COLUMNS, Column(column, (), MOMENT)))


@pytest.mark.parametrize("inline", [False, True])
def test_values_agree_with_another_reader(inline):
    def fill(book, sheet):
        rng, styles = random.Random(1), [book.add_format({"num_format": code}) for code in ('0" m"', "[Red]0.00E+00")]
        sheet.write_rich_string(2, 0, "J", book.add_format({"bold": True}), "1 基")
        for row in range(3, 900):
            for column in sorted(rng.sample(range(30), 4)):
                value = rng.choice([rng.uniform(-1e7, 1e7), row, f"a<&>\r{row}", "_x0041_"])
                sheet.write(row, column, value, rng.choice([None, *styles]))

    data = workbook(fill, constant_memory=inline)
    theirs = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()
    assert [line.cells for line in read_sheets(data)[0].lines] == theirs


def test_a_cell_in_the_far_corner_takes_no_room(read):
    table = read(workbook(lambda book, sheet: sheet.write("XFD1048576", 1)))
    assert [row.numbers for row in table.rows] == [{"Fk": 5}]
    assert codes(table.notes) == ["columns-skipped"]
    merged = edited(
        workbook(), b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>'
    )
    assert [row.numbers for row in read(merged).rows] == [{"Fk": 5}]


def test_unpacking_stops_at_the_limit_whatever_size_is_declared(read, monkeypatch):
    monkeypatch.setattr(archive, "MOST_UNPACKED", 1_000_000)
    data = edited(workbook(), b"</sheetData>", b" " * 2_000_000 + b"</sheetData>")
    with refused("size-limit: 1"):
        read(data)
    size = zipfile.ZipFile(io.BytesIO(data)).getinfo("xl/worksheets/sheet1.xml").file_size
    with refused("file-unreadable"):
        read(data.replace(size.to_bytes(4, "little"), (900).to_bytes(4, "little")))


def test_entities_in_a_part_are_refused(read):
    with refused("file-format"):
        read(edited(workbook(), b"<sst ", b'<!DOCTYPE sst [<!ENTITY a "b">]><sst '))


def test_repeated_rows_count_against_the_limit(read, monkeypatch):
    monkeypatch.setattr(sheets, "MOST_CELLS", 1000)
    data = (FILES / "loads.ods").read_bytes()
    with refused("size-limit: 1,000"):
        read(edited(data, b'table:visibility="collapse"', b'table:number-rows-repeated="999999999"'))


def test_an_xls_whose_sectors_run_in_a_loop_is_refused(read):
    data = (FILES / "loads.xls").read_bytes()
    chain = b"".join(sector.to_bytes(4, "little") for sector in range(1, 20))
    assert data.count(chain) == 1
    with refused("file-unreadable"):
        read(data.replace(chain, chain[:-4] + bytes(4)))


@pytest.mark.parametrize("part", ["workbook", "sharedStrings", "styles"])
def test_parts_are_found_by_their_links_whatever_they_are_called(read, part):
    def fall(book, sheet):
        sheet.write(0, 2, "fall")
        sheet.write(1, 2, 0.02, book.add_format({"num_format": "0%"}))

    old, new = f"{part}.xml", f"{part}2.xml"
    linked = io.BytesIO(edited(workbook(fall), old.encode(), new.encode()))
    with zipfile.ZipFile(linked) as source, zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
        for name in source.namelist():
            copy.writestr(name.replace(old, new), source.read(name))
    (row,) = read(stream.getvalue()).rows
    assert (row.texts["mark"], row.numbers["Fk"], row.units["fall"]) == ("F1", 5, "%")
