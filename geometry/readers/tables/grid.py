"""Cells as a file holds them, before any is understood."""

from dataclasses import dataclass

from calc.errors import InputError


@dataclass(frozen=True)
class Fault:
    """A cell that has no usable value. It is an error only in a column that is read."""

    problem: str
    mend: str


SPANNED = Fault("the cell is merged with the one on its left", "Unmerge them and give each column its own value")


class Percentage(float):
    """A fraction that a spreadsheet shows in per cent."""


Cell = str | float | Fault


@dataclass(frozen=True)
class Line:
    """A row that is not blank."""

    number: int
    """As an editor or a spreadsheet shows it."""
    cells: list[Cell]
    run_on: tuple[str, ...] = ()
    """What follows each line break inside the quoted cells of a text file."""

    @property
    def filled(self) -> list[Cell]:
        """The cells that hold something of their own."""
        return [cell for cell in self.cells if cell != "" and cell is not SPANNED]

    @property
    def text(self) -> str:
        """Its words and numbers in one string."""
        return " ".join(as_text(cell) for cell in self.filled)


@dataclass(frozen=True, kw_only=True)
class Grid:
    """One sheet of a workbook, or a text file split at one separator."""

    lines: list[Line]
    separator: str = ""
    """Blank for a sheet."""
    sheet: str = ""
    """Its name, in a workbook that has several."""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    error: InputError | None = None
    """What stopped the reading after `lines`."""

    def place(self, line: Line) -> str:
        """Where a row is, for messages."""
        return f'sheet "{self.sheet}", row {line.number}' if self.sheet else f"row {line.number}"


def as_text(cell: Cell) -> str:
    """A cell as it is shown: a spreadsheet holds the mark 1 as 1.0."""
    if isinstance(cell, Fault):
        return ""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def trim(text: str) -> str:
    """Text without the spaces round it, or the invisible characters that come with pasting."""
    return text.translate(_INVISIBLE).strip()


_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u202a\u202c\u2060"))
