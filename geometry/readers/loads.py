"""Reads a table of characteristic loads, one row for each mark."""

from dataclasses import dataclass
from pathlib import Path

from calc.core.phrases import Note
from geometry.readers.load_warnings import load_doubts
from geometry.readers.tables import FORCE, MARK, MOMENT, Column, Row, read_table

_COLUMNS = (
    MARK,
    Column("Fk", ("Nk", "轴力", "轴力N", "轴力标准值", "竖向力", "竖向力标准值", "竖向荷载"), FORCE, required=True),
    Column("Mx", ("Mxk", "Mkx", "弯矩Mx", "弯矩Mxk"), MOMENT),
    Column("My", ("Myk", "Mky", "弯矩My", "弯矩Myk"), MOMENT),
    Column("Fq", ("Nq", "准永久值", "轴力准永久值", "准永久轴力", "准永久荷载"), FORCE),
)


@dataclass(frozen=True, kw_only=True)
class LoadRow:
    """The loads on one mark, in kN and kN·m, as `calc.structure.foundations.Load` defines them."""

    mark: str
    place: str
    """Where it is in the file, such as "row 4"."""
    Fk: float
    Mx: float = 0.0
    My: float = 0.0
    Fq: float | None = None


@dataclass(frozen=True)
class LoadTable:
    """The rows of a loads file, in its order."""

    rows: tuple[LoadRow, ...]
    notes: tuple[Note, ...] = ()
    """What was passed over or looks wrong. Each becomes a warning."""


def read_loads(path: Path | str) -> LoadTable:
    """Read a CSV or XLSX table with the columns mark and Fk, and perhaps Mx, My and Fq."""
    table = read_table(path, _COLUMNS)
    table.check_unique("mark", mend="Keep one row for each mark, with its governing characteristic combination")
    rows = tuple(_load(row) for row in table.rows)
    return LoadTable(rows, (*table.notes, *load_doubts(table)))


def _load(row: Row) -> LoadRow:
    for name in ("Fk", "Fq"):
        if name in row.numbers and row.numbers[name] <= 0:
            raise row.refuse(
                name,
                f"{name} is {row.numbers[name]:g} kN",
                mend="Give the downward load as a positive number; uplift is not designed for",
                code="value-out-of-range",
            )
    return LoadRow(mark=row.texts["mark"], place=row.place, **row.numbers)
