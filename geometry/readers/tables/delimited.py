"""Splits a text table into cells."""

import csv
import io
import re

from calc.errors import InputError
from geometry.readers.tables.grid import Grid, Line, trim

_SEPARATORS = ",;\t|，； "
_DECLARED = re.compile(r'\A"?sep=(.)"?[,;\t ]*$', re.IGNORECASE | re.MULTILINE)


def split_text(text: str) -> list[Grid]:
    """The text split at each separator that it may have. The header tells which is right."""
    if declared := _DECLARED.match(text):
        separators, text = declared[1].replace('"', ","), text[declared.end() :]
    else:
        separators = "".join(separator for separator in _SEPARATORS if separator in text)
    return [_split(text, separator) for separator in separators or ","]


def _split(text: str, separator: str) -> Grid:
    if separator == " ":
        text = re.sub(r"(?m) +$", "", text)
    else:
        text = re.sub(rf'(?m)" +(?={re.escape(separator)}|$)', '"', text)
    # Unless it is strict, an unclosed quote swallows every row after it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    lines, number = [], 1
    try:
        for cells in reader:
            run_on = tuple(part for cell in cells for part in cell.split("\n")[1:])
            line = Line(number, [_unwrap(trim(cell)) for cell in cells], run_on)
            if line.filled:
                lines.append(line)
            number = reader.line_num + 1
    except csv.Error:
        error = InputError(
            "a quotation mark is not closed at the end of its cell",
            mend="Close it or remove it",
            place=f"row {number}",
        )
        return Grid(lines=lines, separator=separator, error=error)
    return Grid(lines=lines, separator=separator)


def _unwrap(cell: str) -> str:
    """Exporters write ="007" to keep a spreadsheet from changing the text."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell
