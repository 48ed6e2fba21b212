"""Reads an OpenDocument spreadsheet from its XML."""

from xml.etree.ElementTree import Element

from geometry.readers.markup import local_name
from geometry.readers.tables.grid import Cell, Percentage, trim
from geometry.readers.tables.workbook.archive import Archive
from geometry.readers.tables.workbook.sheets import DATE, READ_COLUMNS, UNCALCULATED, Book, Sheet, failed

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def read_ods(archive: Archive, book: Book) -> None:
    """Add its sheets to the book."""
    sheets: dict[Element, Sheet] = {}
    reached: dict[Element, int] = {}

    def take(table: Element, children: list[Element]) -> None:
        sheet = sheets.setdefault(table, Sheet(table.get(_TABLE + "name", "")))
        for row in (row for child in children for row in child.iter(_TABLE + "table-row")):
            top = reached.get(table, 0)
            reached[table] = top + _count(row, "number-rows-repeated")
            _add_rows(book, sheet, row, range(top, reached[table]))

    root = archive.parse("content.xml", {"table": take})
    hidden = {
        style.get(_STYLE + "name")
        for style in root.iter(_STYLE + "style")
        if any(properties.get(_TABLE + "display") == "false" for properties in style)
    }
    for table in root.iterfind(f"{_OFFICE}body/{_OFFICE}spreadsheet/{_TABLE}table"):
        # The cached copy of a linked file's sheet is named 'file:///…'#Sheet1.
        if table in sheets and not sheets[table].name.startswith("'"):
            sheets[table].hidden = table.get(_TABLE + "style-name") in hidden
            book.sheets.append(sheets[table])


def _add_rows(book: Book, sheet: Sheet, row: Element, numbers: range) -> None:
    """Rows that are alike are written once, and so are cells."""
    column = 0
    for cell in row:
        left, column = column, column + _count(cell, "number-columns-repeated")
        if cell.tag != _TABLE + "table-cell" or (value := _value(cell)) == "":
            continue
        if left >= READ_COLUMNS:
            sheet.has_far_cells = True
            break
        down, across = _count(cell, "number-rows-spanned"), _count(cell, "number-columns-spanned")
        for number in numbers:
            for at in range(left, min(column, READ_COLUMNS + 1)):
                book.put(sheet, number, at, value)
            if down > 1 or across > 1:
                book.count(1)
                sheet.merged.append((number, left, number + down - 1, left + across - 1))
    if numbers[0] in sheet.rows and row.get(_TABLE + "visibility", "visible") != "visible":
        sheet.hidden_rows.update(numbers)


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, 1)), 1)


def _value(cell: Element) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    text = trim("\n".join(_text(paragraph) for paragraph in cell if local_name(paragraph.tag) == "p"))
    is_formula = cell.get(_TABLE + "formula") is not None
    if cell.get(_CALC + "value-type") == "error" or (is_formula and text.startswith(("#", "Err:"))):
        return failed(text)
    match kind:
        case "float" | "currency":
            return float(cell.attrib[_OFFICE + "value"])
        case "percentage":
            return Percentage(cell.attrib[_OFFICE + "value"])
        case "date" | "time":
            return DATE
    return UNCALCULATED if is_formula and kind is None and not len(cell) else text


def _text(element: Element) -> str:
    if local_name(element.tag) in ("s", "tab", "line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
