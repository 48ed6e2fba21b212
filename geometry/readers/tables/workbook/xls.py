"""Reads the binary workbooks of Excel 97–2003 through xlrd, which tells an error from a blank."""

import io

import xlrd
from xlrd.compdoc import CompDoc

from calc.core.errors import InputError
from geometry.readers.tables.grid import Cell, trim
from geometry.readers.tables.workbook.sheets import Book, Sheet, built_in_format, failed, numeric, shown_as, unreadable


def read_xls(data: bytes, book: Book) -> None:
    """Add its worksheets to the book."""
    try:
        _check_chains(data)
        with xlrd.open_workbook(
            file_contents=data, logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        ) as source:
            shown = [_shown(source, style.format_key) for style in source.xf_list]
            for index in range(source.nsheets):
                book.sheets.append(_sheet(source.sheet_by_index(index), shown, book))
                source.unload_sheet(index)
    except InputError:
        raise
    except Exception:  # noqa: BLE001
        # xlrd meets damage with assertions and with errors of every type.
        raise unreadable() from None


def _check_chains(data: bytes) -> None:
    """The sectors of a small workbook are a linked list, which xlrd would follow round a loop for ever."""
    document = CompDoc(data, logfile=io.StringIO())
    for entry in document.dirlist:
        if entry.name.casefold() in ("workbook", "book") and entry.tot_size < document.min_size_std_stream:
            sector, seen = entry.first_SID, set()
            while sector >= 0:
                if sector in seen:
                    raise unreadable()
                seen.add(sector)
                sector = document.SSAT[sector]


def _shown(source: xlrd.Book, key: int) -> str:
    code = source.format_map[key].format_str if key in source.format_map else None
    return shown_as(code) if code else built_in_format(key)


def _sheet(source: xlrd.sheet.Sheet, shown: list[str], book: Book) -> Sheet:
    sheet = Sheet(source.name, hidden=bool(source.visibility))
    sheet.hidden_rows = {row for row, details in source.rowinfo_map.items() if details.hidden}
    sheet.merged = [(top, left, below - 1, beyond - 1) for top, below, left, beyond in source.merged_cells]
    for row in range(source.nrows):
        for column, kind in enumerate(source.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                book.put(sheet, row, column, _value(source.cell(row, column), shown))
    return sheet


def _value(cell: xlrd.sheet.Cell, shown: list[str]) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_TEXT:
            return trim(cell.value)
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value)).upper()
        case xlrd.XL_CELL_ERROR:
            return failed(xlrd.error_text_from_code.get(cell.value, "an error"))
    return numeric(float(cell.value), shown[cell.xf_index])
