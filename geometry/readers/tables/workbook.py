"""Reads the sheets of an XLSX workbook into cells.

Calamine gives the values, but it shows #DIV/0! as a blank and 2 % as 0.02. Those are found in the sheet's XML.
"""

import io
import re
import zipfile
import zlib
from dataclasses import dataclass, field
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from calc.errors import InputError
from geometry.readers.tables.grid import SPANNED, Cell, Fault, Grid, Line, Percentage, trim

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_BUILT_IN_PERCENT = {"9", "10"}
_TRUE = ("1", "true")
_UNCALCULATED = Fault("the formula has not been calculated", "Open the workbook in a spreadsheet, and save it again")
_DAMAGE = (
    CalamineError,
    zipfile.BadZipFile,
    zlib.error,
    ElementTree.ParseError,
    LookupError,
    ValueError,
    RuntimeError,
    EOFError,
    OSError,
)

_Position = tuple[int, int]


@dataclass
class _Markup:
    """What the values of a sheet do not show."""

    faults: dict[_Position, Fault] = field(default_factory=dict)
    percentages: set[_Position] = field(default_factory=set)
    hidden_rows: set[int] = field(default_factory=set)


def is_workbook(data: bytes) -> bool:
    """Whether the content is a spreadsheet's, whatever the file is called."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_sheets(data: bytes) -> list[Grid]:
    """Every worksheet that is not empty."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            markup = _markup_by_sheet(archive)
        with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
            sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            lines = {sheet.name: _lines(book.get_sheet_by_name(sheet.name), markup[sheet.name]) for sheet in sheets}
    except _DAMAGE:
        raise InputError(
            "this is not a readable XLSX workbook: it is damaged, has a password, or is in a format such as XLS or ODS",
            mend="Save it as XLSX with no password, or as CSV",
        ) from None
    sheets = [sheet for sheet in sheets if lines[sheet.name]]
    return [
        Grid(
            lines=lines[sheet.name],
            sheet=sheet.name if len(sheets) > 1 else "",
            hidden=sheet.visible != SheetVisibleEnum.Visible and len(sheets) > 1,
            hidden_rows=frozenset(markup[sheet.name].hidden_rows),
        )
        for sheet in sheets
    ]


def _lines(sheet: CalamineSheet, markup: _Markup) -> list[Line]:
    rows: dict[int, dict[int, Cell]] = {}
    for row, values in enumerate(sheet.to_python(skip_empty_area=False)):
        for column, value in enumerate(values):
            if (cell := _cell(value, percentage=(row, column) in markup.percentages)) != "":
                rows.setdefault(row, {})[column] = cell
    for (row, column), fault in markup.faults.items():
        rows.setdefault(row, {})[column] = fault
    width = 1 + max((max(cells) for cells in rows.values()), default=0)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if left not in rows.get(top, {}):
            continue
        for row in filter(rows.__contains__, range(top, bottom + 1)):
            rows[row] |= {left: rows[top][left]} | dict.fromkeys(range(left + 1, min(right + 1, width)), SPANNED)
    return [Line(row + 1, [rows[row].get(column, "") for column in range(width)]) for row in sorted(rows)]


def _cell(value: object, *, percentage: bool) -> Cell:
    if isinstance(value, str):
        return trim(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Percentage(value) if percentage else float(value)
    return Fault(f"the cell holds a date or time, {value}", "Format the cell as text or a number, and type it again")


def _markup_by_sheet(archive: zipfile.ZipFile) -> dict[str, _Markup]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): "xl/" + link.attrib["Target"].removeprefix("/").removeprefix("xl/") for link in links}
    # Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet to work them out on loading.
    stale = any(setting.get("fullCalcOnLoad") in _TRUE for setting in book.iterfind("{*}calcPr"))
    styles = _percent_styles(archive)
    markup = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = {name.rpartition("}")[2]: value for name, value in sheet.attrib.items()}["id"]
        markup[sheet.attrib["name"]] = _markup(ElementTree.fromstring(archive.read(parts[link])), styles, stale=stale)
    return markup


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT | {
        custom.attrib["numFmtId"]
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", custom.get("formatCode", ""))
    }
    return {str(i) for i, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if style.get("numFmtId") in formats}


def _markup(sheet: ElementTree.Element, percent_styles: set[str], *, stale: bool) -> _Markup:
    markup, number = _Markup(), 0
    for row in sheet.iterfind("{*}sheetData/{*}row"):
        number, column = int(row.get("r", number + 1)), -1
        if row.get("hidden") in _TRUE:
            markup.hidden_rows.add(number)
        for cell in row.iterfind("{*}c"):
            column = _column_index(cell.attrib["r"]) if "r" in cell.attrib else column + 1
            position, value, kind = (number - 1, column), cell.findtext("{*}v"), cell.get("t")
            if kind == "e":
                markup.faults[position] = Fault(f"the formula gives {value}", "Mend the formula, or type the value")
            elif cell.find("{*}f") is not None and ((not value and kind != "str") or (stale and value == "0")):
                markup.faults[position] = _UNCALCULATED
            elif cell.get("s") in percent_styles:
                markup.percentages.add(position)
    return markup


def _column_index(reference: str) -> int:
    index = 0
    for letter in reference.upper().rstrip("0123456789"):
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1
