"""The pages of the form, and which of their rows are folded away."""

from __future__ import annotations

from typing import Any

from .records import Row

PAGES = ("foundations", "ground", "soils", "loads", "treatment", "settings")


class Form:
    def __init__(self) -> None:
        self.wanting = ""
        """The first thing that the project file still lacks."""
        self._pages: dict[str, list[Row]] = {}
        self._folds: dict[tuple[str | int, ...], bool] = {}

    def rows(self, page: str) -> list[Row]:
        """Those that are to be shown."""
        rows = self._pages.get(page, [])
        shown: list[Row] = []
        for index, row in enumerate(rows):
            if shown and shown[-1].folded and row.depth > shown[-1].depth:
                continue
            has_more = index + 1 < len(rows) and rows[index + 1].depth > row.depth
            shown.append(row._replace(folded=self._folds.get(row.path, row.folded) if has_more else None))
        return shown

    def fold(self, path: tuple[str | int, ...], folded: bool) -> None:
        self._folds[tuple(path)] = folded

    def take(self, answer: dict[str, Any]) -> None:
        """The engine's answer to a request for the form."""
        pages = {page: [Row(*row) for row in rows] for page, rows in answer["pages"].items()}
        self._pages = {
            page: [row._replace(path=tuple(row.path), choices=tuple(row.choices)) for row in rows]
            for page, rows in pages.items()
        }
        self.wanting = answer["wanting"]
