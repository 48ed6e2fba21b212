"""CSV files that open safely in a spreadsheet."""

import csv
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path


def write_csv(path: Path, rows: Iterable[Sequence[str | float | None]], translate: Callable[[str], str]) -> None:
    def cell(value: str | float | None) -> str:
        if not isinstance(value, str):
            return "" if value is None else str(value) if isinstance(value, int) else f"{value:.3f}"
        text = translate(value)
        # A spreadsheet would run text that starts like a formula.
        return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text

    # Excel reads UTF-8 only after a byte-order mark.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([cell(value) for value in row] for row in rows)
