"""Where panels go on pages."""

from collections.abc import Sequence

from geometry.drafting.panels import MAIN_HEIGHT, MAIN_WIDTH, Panel

GAP = 5.0

Placed = tuple[Panel, float, float]
"""A panel, and its distance from the left and from the top."""
_Stack = list[Panel]
_Row = list[_Stack]


def in_rows(contents: Sequence[Panel]) -> list[list[Placed]]:
    """Each page's panels, in order. Short panels stack beside a tall one, and spare room is shared out."""
    pages: list[list[_Row]] = []
    for panel in contents:
        if not pages or not _add(pages[-1], panel):
            pages.append([[[panel]]])
    return [_spread(rows) for rows in pages]


def in_columns(contents: Sequence[Panel], width: float) -> list[list[Placed]]:
    """Each page's panels, to be read down one column of `width` and then down the next."""
    pages: list[list[Placed]] = [[]]
    x = y = 0.0
    total = _total([panel.height for panel in contents])
    for panel in contents:
        halfway = not x and total <= MAIN_HEIGHT and y + panel.height / 2 > total / 2
        if y and (halfway or y + panel.height > MAIN_HEIGHT):
            x, y = x + width + 2 * GAP, 0.0
            if x + width > MAIN_WIDTH + 0.1:
                pages.append([])
                x = 0.0
        pages[-1].append((panel, x, y))
        y += panel.height + GAP
    return pages


def _add(rows: list[_Row], panel: Panel) -> bool:
    """Put a panel under the last one if that row grows no higher, or else beside it, or else on a new row."""
    *above, row = rows
    stacked = [*row[:-1], [*row[-1], panel]]
    options = [[*above, stacked]] if _height(stacked) <= _height(row) else []
    for option in (*options, [*above, [*row, [panel]]], [*rows, [[panel]]]):
        if _width(option[-1]) <= MAIN_WIDTH + 0.1 and _total([*map(_height, option)]) <= MAIN_HEIGHT + 0.1:
            rows[:] = option
            return True
    return False


def _total(lengths: Sequence[float]) -> float:
    return sum(lengths) + GAP * (len(lengths) - 1)


def _height(row: _Row) -> float:
    return max(_total([panel.height for panel in stack]) for stack in row)


def _width(row: _Row) -> float:
    return _total([max(panel.width for panel in stack) for stack in row])


def _spread(rows: list[_Row]) -> list[Placed]:
    placed = []
    y = lead = max(0.0, MAIN_HEIGHT - _total([*map(_height, rows)])) / (len(rows) + 1)
    for row in rows:
        x = spare = (MAIN_WIDTH - _width(row)) / (len(row) + 1)
        for stack in row:
            width, top = max(panel.width for panel in stack), y
            for panel in stack:
                placed.append((panel, x + (width - panel.width) / 2, top))
                top += panel.height + GAP
            x += width + GAP + spare
        y += _height(row) + GAP + lead
    return placed
