"""Word tables as XML. Filling them cell by cell through python-docx takes minutes on a large site."""

import unicodedata
from collections.abc import Callable, Sequence
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from geoplugin.report.document import FAILED, INCOMPLETE, Table, Verdict

CELL_STYLE, RED, AMBER = "Cell", "B3151B", "8A5200"
_WIDTH = 9860
"""Of the text, in twentieths of a point."""
_LETTER, _PADDING = 92, 170
_SHORT = 12
"""A table of no more rows stays on one page."""
_BORDERS = "".join(
    f'<w:{side} w:val="single" w:sz="4" w:color="B0B8C2"/>'
    for side in ("top", "left", "bottom", "right", "insideH", "insideV")
)


def table_xml(table: Table, plain: Callable[[str], str]) -> str:
    header, rows = [plain(cell) for cell in table.header], [[plain(cell) for cell in row] for row in table.rows]
    widths, numeric = _widths(header, rows), table.numeric
    parts = [_row([_cell(text, right=n, head=True, keep=True) for text, n in zip(header, numeric, strict=True)], True)]
    for number, (row, source) in enumerate(zip(rows, table.rows, strict=True), 1):
        ink = RED if source[-1] is FAILED else AMBER if source[-1] is INCOMPLETE else ""
        keep = number < len(rows) <= _SHORT
        parts.append(_row([_cell(text, right=n, ink=ink, keep=keep) for text, n in zip(row, numeric, strict=True)]))
    return _table(widths, parts)


def check_xml(check: Verdict, plain: Callable[[str], str]) -> str:
    ink = "" if check.passed else RED
    parts = [_row([_cell(plain(check.title), head=True, ink=ink, keep=True, span=2)])]
    for number, (label, text) in enumerate(check.lines, 1):
        keep = number < len(check.lines)
        parts.append(_row([_cell(plain(label), keep=keep), _cell(plain(text), ink=ink, keep=keep)]))
    return _table([1200, _WIDTH - 1200], parts)


def _widths(header: Sequence[str], rows: Sequence[Sequence[str]]) -> list[int]:
    """Each column gets room for its longest word, and a share of the rest by how much it has to wrap."""

    def length(text: str) -> int:
        return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text)

    least, wanted = [], []
    for title, *cells in zip(header, *rows, strict=True):
        words = {word for cell in {title, *cells} for word in cell.split()}
        longest = max((min(length(word), 14 if word.isascii() else 8) for word in words), default=1)
        least.append(_PADDING + _LETTER * longest)
        wanted.append(max(_PADDING + _LETTER * min(max(map(length, cells)), 80) - least[-1], 0) + 8 * length(title) + 1)
    if sum(least) > _WIDTH:
        return [width * _WIDTH // sum(least) for width in least]
    return [width + (_WIDTH - sum(least)) * more // sum(wanted) for width, more in zip(least, wanted, strict=True)]


def _table(widths: Sequence[int], rows: Sequence[str]) -> str:
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    margins = '<w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/>'
    # Word takes the widths from the cells, and LibreOffice from the grid.
    sized = [_sized(row, widths) for row in rows]
    return (
        f'<w:tbl {nsdecls("w")}><w:tblPr><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
        f'<w:tblBorders>{_BORDERS}</w:tblBorders><w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
        f"</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(sized)}</w:tbl>"
    )


def _sized(row: str, widths: Sequence[int]) -> str:
    start, *cells = row.split("<w:tcPr>")
    sizes = widths if len(cells) == len(widths) else [sum(widths)]
    return start + "".join(f'<w:tcPr><w:tcW w:w="{w}" w:type="dxa"/>{c}' for w, c in zip(sizes, cells, strict=True))


def _row(cells: Sequence[str], repeated: bool = False) -> str:
    return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * repeated}</w:trPr>{''.join(cells)}</w:tr>"


def _cell(text: str, *, right: bool = False, head: bool = False, ink: str = "", keep: bool, span: int = 1) -> str:
    cell = f'<w:gridSpan w:val="{span}"/>' * (span > 1) + '<w:shd w:val="clear" w:fill="EEF1F4"/>' * head
    paragraph = f'<w:pStyle w:val="{CELL_STYLE}"/>' + "<w:keepNext/>" * keep + '<w:jc w:val="right"/>' * right
    run = "<w:b/>" * head + f'<w:color w:val="{ink}"/>' * bool(ink)
    return (
        f"<w:tc><w:tcPr>{cell}</w:tcPr><w:p><w:pPr>{paragraph}</w:pPr>"
        f'<w:r><w:rPr>{run}</w:rPr><w:t xml:space="preserve">{escape(text)}</w:t></w:r></w:p></w:tc>'
    )
