"""Reads a table's records into text and numbers."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from calc.errors import InputError
from geometry.readers.tables.body import split_body
from geometry.readers.tables.columns import Column, Heading
from geometry.readers.tables.delimited import split_text
from geometry.readers.tables.grid import Cell, Fault, Grid, Line, Percentage, as_text
from geometry.readers.tables.header import Header, check_remarks, find_header, header_notes, likely_headers, one_line
from geometry.readers.tables.numbers import Written, parse_number
from geometry.readers.tables.units import RATIO, Dimension
from geometry.readers.tables.workbook import is_workbook, read_sheets
from geometry.readers.text import is_taken_for_gbk, read_bytes, read_text

_NO_VALUE = ("", "-", "--", "–", "—", "－", "/")
_HALF_WIDTH = {code + 0xFEE0: code for code in range(128) if chr(code).isalnum() or chr(code) in "-."} | {0xA0: 0x20}


@dataclass(frozen=True, kw_only=True)
class Row:
    """One record, by column name. A blank cell or an absent column has no entry."""

    file: Path | str
    place: str
    """Such as "row 4"."""
    texts: Mapping[str, str]
    numbers: Mapping[str, float]
    """In the base unit of each column's dimension."""
    units: Mapping[str, str]
    """The unit of each number for which the file states one."""

    def refuse(self, column: str, problem: str, *, mend: str) -> InputError:
        """An error in one of its cells."""
        return InputError(problem, mend=mend, file=self.file, place=f'{self.place}, column "{column}"')


@dataclass(frozen=True)
class Table:
    """The records of a file: at least one."""

    rows: tuple[Row, ...]
    notes: tuple[str, ...]
    """What was passed over or assumed."""

    def check_unique(self, column: str, *, mend: str) -> None:
        """Refuse text that comes twice in a required column, in any letter case."""
        seen: dict[str, Row] = {}
        for row in self.rows:
            text = row.texts[column]
            if (first := seen.setdefault(text.casefold(), row)) is not row:
                raise row.refuse(column, f'"{text}" is also in {first.place}', mend=mend)


def columns_by_sheet(path: Path | str, columns: Sequence[Column]) -> dict[str, set[Column]]:
    """Which of the columns each visible sheet has. A text file or a workbook's only sheet is named ""."""
    data = read_bytes(path)
    try:
        grids = read_sheets(data) if is_workbook(data) else split_text(read_text(path))
    except InputError as error:
        raise error.in_file(path) from None
    headers = sorted(likely_headers(grids, columns), key=lambda header: len(header.columns))
    return {header.grid.sheet: header.columns for header in headers}


def read_table(
    path: Path | str,
    columns: Sequence[Column],
    *,
    default_units: Mapping[Dimension, str] | None = None,
    sheet: str = "",
) -> Table:
    """Read a CSV or XLSX file. `default_units` replace the base units where the file states none.

    Where a `sheet` is named, the others are left to the caller.
    """
    data = read_bytes(path)
    try:
        grids = read_sheets(data) if is_workbook(data) else split_text(read_text(path))
        grids = [grid for grid in grids if sheet in ("", grid.sheet)]
        header = find_header(grids, columns)
        records, passed = split_body(header)
        if not records:
            raise header.refuse("the table has no rows under its header", mend="Add a row for each item")
        check_remarks(header, [*header.grid.lines[: header.index], *passed], default_units or {})
        rows = read_rows(path, header, records, default_units or {})
    except InputError as error:
        raise error.in_file(path) from None
    notes = [*header_notes(header, records, columns), *_row_notes(grids, header, records, passed)]
    if header.grid.separator and not header.chinese and is_taken_for_gbk(data):
        notes.append("The text was read as Chinese (GBK). If names look wrong, save the file as UTF-8.")
    return Table(rows, tuple(notes))


def read_rows(
    path: Path | str, header: Header, records: Sequence[Line], default_units: Mapping[Dimension, str]
) -> tuple[Row, ...]:
    """The records under a header, which the caller may have made up for a file that has none."""
    reader = _RowReader(path, header, records, default_units)
    return tuple(reader.row(line) for line in records)


def _row_notes(grids: Sequence[Grid], header: Header, records: Sequence[Line], passed: Sequence[Line]) -> list[str]:
    notes = [f'Row {line.number} was taken as a remark or total: "{one_line(line.text)}".' for line in passed]
    above = header.grid.lines[: header.index]
    notes += [f"Row {line.number} is above the header and was not read." for line in above if _has_values(line, header)]
    if hidden := [str(line.number) for line in records if line.number in header.grid.hidden_rows]:
        notes.append(f"Hidden rows were read like the others: {one_line(', '.join(hidden))}.")
    if others := [f'"{grid.sheet}"' for grid in grids if grid.sheet and grid is not header.grid]:
        notes.append(f'Only the sheet "{header.grid.sheet}" was read, not {", ".join(others)}.')
    return notes


def _has_values(line: Line, header: Header) -> bool:
    """Whether a row has a number in every required column of numbers, as a record does."""
    needed = [at for at, heading in header.headings.items() if heading.column.required and heading.column.dimension]
    return bool(needed) and all(at < len(line.cells) and parse_number(as_text(line.cells[at])) for at in needed)


class _RowReader:
    """Converts cells, knowing what the whole table shows about its decimal mark."""

    def __init__(
        self, file: Path | str, header: Header, records: Sequence[Line], default_units: Mapping[Dimension, str]
    ) -> None:
        self._file, self._header, self._default_units = file, header, default_units
        self._written: dict[str, Written | None] = {}
        self._proof: dict[str, str] = {}
        numeric = [at for at, heading in header.headings.items() if heading.column.dimension]
        for line in records:
            for cell in (line.cells[at] for at in numeric):
                if isinstance(cell, str) and cell not in self._written:
                    written = self._written[cell] = parse_number(cell)
                    if written and written.decimal_mark:
                        self._proof.setdefault(written.decimal_mark, f'"{cell}" in row {line.number}')

    def row(self, line: Line) -> Row:
        place = self._header.grid.place(line)
        texts, numbers, units = {}, {}, {}
        for at, heading in self._header.headings.items():
            column, cell = heading.column, line.cells[at]
            try:
                if isinstance(cell, Fault):
                    raise InputError(cell.problem, mend=cell.mend)
                if cell in _NO_VALUE:
                    if column.required:
                        raise InputError(f"{column.name} is blank", mend="Fill it in, or delete the row")
                elif column.dimension is None:
                    texts[column.name] = " ".join(as_text(cell).translate(_HALF_WIDTH).split())
                else:
                    numbers[column.name], unit = self._number(cell, heading, column.dimension)
                    if unit:
                        units[column.name] = unit
            except InputError as error:
                where = f'{place}, column "{one_line(heading.text)}"'
                raise InputError(error.problem, mend=error.mend, place=where) from None
        return Row(file=self._file, place=place, texts=texts, numbers=numbers, units=units)

    def _number(self, cell: Cell, heading: Heading, dimension: Dimension) -> tuple[float, str | None]:
        """The value in the base unit, and the unit that the file states for it."""
        value, suffix = math.nan, ""
        if isinstance(cell, Percentage):
            value, suffix = cell / RATIO.units["%"], "%"
        elif isinstance(cell, float):
            value = cell
        elif isinstance(cell, str) and (written := self._written[cell]):
            value, suffix = self._choose(cell, written), written.unit
        own, headed = dimension.unit(suffix), dimension.unit(heading.unit)
        shown = f"{value:g}%" if isinstance(cell, Percentage) else one_line(as_text(cell))
        if own and headed and own != headed:
            raise InputError(f'"{shown}" is in {own}, but the heading says {headed}', mend="Make them agree")
        value *= dimension.units[own or headed or self._default_units.get(dimension, dimension.base)]
        if not math.isfinite(value) or (suffix and not own):
            raise InputError(
                f'"{shown}" is not a number in {headed or "a known unit"}',
                mend="Write a plain number, such as 1250.5, and put any unit in the heading",
            )
        return value + 0.0, own or headed

    def _choose(self, text: str, written: Written) -> float:
        """The reading of a number that the rest of the table bears out."""
        values = set(written.readings.values())
        if len(self._proof) > 1 and (written.decimal_mark or len(values) > 1):
            raise InputError(
                f"the table mixes decimal points ({self._proof['.']}) and commas ({self._proof[',']})",
                mend="Use one decimal mark throughout",
            )
        if len(values) == 1:
            return values.pop()
        if self._proof:
            return written.readings[next(iter(self._proof))]
        if self._header.chinese or (self._header.grid.separator in (",", " ") and "." in text):
            return written.readings["."]
        raise InputError(
            f'"{text}" may be {min(values, key=abs):g} or {max(values, key=abs):g}',
            mend="Write it with no thousands separator, or with other than three decimals",
        )
