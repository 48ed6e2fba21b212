"""Text in the cells of a CSV file."""

import csv
from collections.abc import Callable, Iterable
from pathlib import Path

FORMULA_STARTS = ("=", "+", "-", "@")


def as_text(text: str) -> str:
    """With an apostrophe before anything that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip().startswith(FORMULA_STARTS) else text


def cell_text(value: str | float | None, translate: Callable[[str], str]) -> str:
    """Text translated and made safe, a count as it is, and any other number to three decimals."""
    if isinstance(value, str):
        return as_text(translate(value))
    return "" if value is None else str(value) if isinstance(value, int) else f"{value:.3f}"


def write_csv(path: Path, rows: Iterable[Iterable[str]]) -> None:
    # Excel reads UTF-8 only after a byte-order mark.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(rows)
