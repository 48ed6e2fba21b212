"""Reads XLSX from its XML.

The libraries that read it show #DIV/0! as a blank or drop merged cells when they stream, and calamine ends the whole
process on a sheet with one cell in its far corner.
"""

import posixpath
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from geometry.readers.markup import local_name
from geometry.readers.tables.grid import Cell, trim
from geometry.readers.tables.workbook.archive import Archive
from geometry.readers.tables.workbook.sheets import (
    DATE,
    UNCALCULATED,
    Book,
    Sheet,
    built_in_format,
    failed,
    numeric,
    shown_as,
)

_TRUE = ("1", "true")
_DIGITS = "0123456789"
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


def read_xlsx(archive: Archive, book: Book) -> None:
    """Add its worksheets to the book."""
    main = next(iter(_linked(archive, "", "officeDocument").values()), "xl/workbook.xml")
    workbook, parts = archive.parse(main), _linked(archive, main, "worksheet")
    # Libraries that cannot calculate store 0 for every formula, and ask the spreadsheet to work them out on loading.
    stale = any(setting.get("fullCalcOnLoad") in _TRUE for setting in workbook.iterfind("{*}calcPr"))
    strings = _shared_strings(archive, _only(archive, main, "sharedStrings"), book)
    styles = _styles(archive, _only(archive, main, "styles"))
    for entry in workbook.iterfind("{*}sheets/{*}sheet"):
        if part := parts.get({local_name(name): value for name, value in entry.items()}["id"]):
            sheet = Sheet(entry.attrib["name"], hidden=entry.get("state", "visible") != "visible")
            root = archive.parse(part, {"sheetData": _Rows(book, sheet, strings, styles, stale).take})
            for merged in root.iterfind("{*}mergeCells/{*}mergeCell"):
                first, _, last = merged.attrib["ref"].partition(":")
                sheet.merged.append((*_position(first), *_position(last or first)))
            book.sheets.append(sheet)


def _linked(archive: Archive, source: str, kind: str) -> dict[str | None, str]:
    """The parts of one kind that another refers to, by the id of each link. Programs start a path where they like."""
    folder, name = posixpath.split(source)
    listing = posixpath.join(folder, "_rels", f"{name}.rels")
    found = {}
    for link in archive.parse(listing) if source or archive.has(listing) else ():
        if link.get("Type", "").endswith(f"/{kind}"):
            target = link.attrib["Target"].lstrip("/")
            part = posixpath.normpath(posixpath.join(folder, target))
            found[link.get("Id")] = part if archive.has(part) else target
    return found


def _only(archive: Archive, main: str, kind: str) -> str:
    return next(iter(_linked(archive, main, kind).values()), f"xl/{kind}.xml")


def _shared_strings(archive: Archive, part: str, book: Book) -> dict[int, str]:
    strings: dict[int, str] = {}

    def take(_: Element, items: list[Element]) -> None:
        book.count(len(items))
        strings.update(enumerate((_text(item) for item in items if local_name(item.tag) == "si"), len(strings)))

    if archive.has(part):
        archive.parse(part, {"sst": take})
    return strings


def _text(item: Element) -> str:
    """Plain or in runs of different fonts, and without the phonetic guide."""
    runs = (run for child in item if local_name(child.tag) != "rPh" for run in child.iter())
    return _unescaped("".join(run.text or "" for run in runs if local_name(run.tag) == "t"))


def _unescaped(text: str) -> str:
    return trim(_ESCAPE.sub(lambda found: chr(int(found[1], 16)), text))


def _styles(archive: Archive, part: str) -> dict[str, str]:
    """How each style shows a number."""
    if not archive.has(part):
        return {}
    styles = archive.parse(part)
    custom = {
        entry.get("numFmtId"): shown_as(entry.get("formatCode", ""))
        for entry in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = (style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(index): custom.get(one, built_in_format(int(one))) for index, one in enumerate(formats)}


class _Rows:
    """Takes the rows of one sheet. A row or cell that gives no position follows the one before it."""

    def __init__(self, book: Book, sheet: Sheet, strings: dict[int, str], styles: dict[str, str], stale: bool) -> None:
        self._book, self._sheet, self._strings, self._styles, self._stale = book, sheet, strings, styles, stale
        self._row = -1

    def take(self, parent: Element, rows: list[Element]) -> None:
        space = parent.tag.removesuffix("sheetData")
        for row in rows:
            self._row, column = int(row.get("r", self._row + 2)) - 1, -1
            for cell in row.findall(space + "c"):
                reference = cell.get("r")
                column = _column(reference.rstrip(_DIGITS)) if reference else column + 1
                if len(cell):
                    self._book.put(self._sheet, self._row, column, self._value(cell, space))
            if row.get("hidden") in _TRUE and self._row in self._sheet.rows:
                self._sheet.hidden_rows.add(self._row)

    def _value(self, cell: Element, space: str) -> Cell:
        value, kind = cell.findtext(space + "v") or "", cell.get("t", "n")
        if kind == "e":
            return failed(value)
        if cell.find(space + "f") is not None and ((not value and kind != "str") or (self._stale and value == "0")):
            return UNCALCULATED
        if not value:
            return "" if (inline := cell.find(space + "is")) is None else _text(inline)
        match kind:
            case "n":
                try:
                    return numeric(float(value), self._styles.get(cell.get("s", "0"), ""))
                except ValueError:
                    return trim(value)
            case "s":
                return self._strings[int(value)]
            case "b":
                return str(value in _TRUE).upper()
            case "d":
                return DATE
        return _unescaped(value)


def _position(reference: str) -> tuple[int, int]:
    letters = reference.rstrip(_DIGITS)
    return int(reference[len(letters) :]) - 1, _column(letters)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters := letters.replace("$", "")):
        raise ValueError(letters)
    index = 0
    for letter in letters.upper():
        index = 26 * index + ord(letter) - ord("A") + 1
    return index - 1
