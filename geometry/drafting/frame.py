"""An A2 page: its frame, title block, stamp and legend. Sizes are millimetres of paper."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BlockLayout

from calc.core.phrases import say
from geometry.drafting import lettering
from geometry.drafting.batches import Attribute, References
from geometry.drafting.canvas import LETTER, Canvas
from geometry.drafting.layers import FRAME, RULE, TEXT, Pen
from geometry.drafting.own_block import OwnBlock
from geometry.drafting.panels import SIDE_WIDTH, Panel

PAPER = (594, 420)
MAIN_CORNER = (30.0, 405.0)
SIDE_CORNER = (439.0, 406.0)

_LEFT, _BOTTOM, _RIGHT, _TOP, _SIDE = 25.0, 10.0, 584.0, 410.0, 434.0
_TITLE_BLOCK = "GEO-TITLE"
_Cell = tuple[str, str, tuple[float, float, float, float], float]
"""Tag, caption, and the cell as left, bottom, width, height; then the text height."""
_CELLS: tuple[_Cell, ...] = (
    ("PROJECT", say("Project"), (0, 40, 150, 12), 3.5),
    ("TITLE", say("Drawing"), (0, 28, 150, 12), 3.5),
    ("STATUS", say("Status"), (0, 19, 150, 9), LETTER),
    ("NUMBER", say("Sheet"), (0, 10, 56, 9), LETTER),
    ("SCALE", say("Scale on A2"), (56, 10, 56.5, 9), LETTER),
    ("REVISION", say("Revision"), (112.5, 10, 37.5, 9), LETTER),
    ("DESIGNED", say("Designed"), (0, 0, 37.5, 10), LETTER),
    ("CHECKED", say("Checked"), (37.5, 0, 37.5, 10), LETTER),
    ("APPROVED", say("Approved"), (75, 0, 37.5, 10), LETTER),
    ("DATE", say("Date"), (112.5, 0, 37.5, 10), LETTER),
)
_NEEDED = ("REVISION", "NUMBER", "STATUS", "TITLE", "PROJECT")
"""Where a user's block has no place for one of these, it gets a row above the block."""
_CAPTION_WIDTH = 19.0
_ROW, _STAMP, _STAMP_LINE = 7.0, 16.0, 4.4
STAMP_WIDTH = _RIGHT - _SIDE - 14
"""Of the lines in a stamp."""


@dataclass(frozen=True)
class Stamp:
    """The box over the title block of a design that has not passed."""

    title: str
    pen: Pen
    lines: Sequence[str] = ()
    """Translated, and wrapped to `STAMP_WIDTH`."""

    @property
    def height(self) -> float:
        return _STAMP + _STAMP_LINE * len(self.lines)


def side_height(own: OwnBlock | None, stamp: Stamp | None) -> float:
    """Of the column above the title block and the stamp."""
    return SIDE_CORNER[1] - _top(own) - (stamp.height if stamp else 0) - 3


def draw_frame(page: Canvas, values: Mapping[str, str], own: OwnBlock | None, stamp: Stamp | None) -> None:
    """The border, and the title block as a block with attributes. Signatures are left blank."""
    page.rectangle((_LEFT, _BOTTOM, _RIGHT, _TOP), FRAME)
    page.line([(_SIDE, _BOTTOM), (_SIDE, _TOP)], RULE)
    values = {name: page.translate(value) for name, value in values.items()}
    if own:
        own.place(page, (_RIGHT, _BOTTOM), values)
    if cells := _cells(own):
        _title_block(page, cells, values | {"number": "{number}  ({page}/{pages})".format(**values)})
    if stamp:
        _draw_stamp(page, stamp, _top(own))


def _draw_stamp(page: Canvas, stamp: Stamp, bottom: float) -> None:
    top = bottom + stamp.height
    page.rectangle((_SIDE + 4, bottom + 2, _RIGHT - 4, top - 2), stamp.pen)
    page.text(stamp.title, ((_SIDE + _RIGHT) / 2, top - _STAMP / 2), anchor="centre", height=4.5, pen=stamp.pen)
    for row, line in enumerate(stamp.lines):
        page.text(line, (_SIDE + 7, top - _STAMP + 1 - row * _STAMP_LINE))


def _cells(own: OwnBlock | None) -> Sequence[_Cell]:
    if own is None:
        return _CELLS
    captions = {tag: caption for tag, caption, *_ in _CELLS}
    missing = [tag for tag in _NEEDED if not own.shows(tag.lower())]
    return [(tag, captions[tag], (0, own.size[1] + row * _ROW, 150, _ROW), LETTER) for row, tag in enumerate(missing)]


def _top(own: OwnBlock | None) -> float:
    tops = [bottom + height for _, _, (_, bottom, _, height), _ in _cells(own)]
    return _BOTTOM + max(tops, default=own.size[1] if own else 0)


def _title_block(page: Canvas, cells: Sequence[_Cell], values: Mapping[str, str]) -> None:
    assert page.layout.doc
    if _TITLE_BLOCK not in page.layout.doc.blocks:
        _define(page.layout.doc.blocks.new(_TITLE_BLOCK), page, cells)
    corner, fields = np.array([(_SIDE, _BOTTOM)]), []
    for tag, _, (left, bottom, width, height), letter in cells:
        text, place = values.get(tag.lower(), ""), corner + (left + _CAPTION_WIDTH, bottom + height / 2)
        fitted = min(letter, (width - _CAPTION_WIDTH - 3) / (lettering.width(text, 1) or 1))
        fields.append(Attribute(TEXT, tag, [text], place, fitted, "left"))
    page.add(References(RULE, _TITLE_BLOCK, corner, attributes=fields))


def _define(block: BlockLayout, page: Canvas, cells: Sequence[_Cell]) -> None:
    canvas = page.on(block)
    for tag, caption, (left, bottom, width, height), letter in cells:
        canvas.rectangle((left, bottom, left + width, bottom + height), RULE)
        canvas.text(caption, (left + 1.5, bottom + height / 2), height=2.2)
        style = {"style": lettering.LATIN_STYLE, "width": lettering.WIDTH_FACTOR}
        field = block.add_attdef(tag, height=letter, dxfattribs=page.attributes(TEXT) | style)
        field.set_placement((left + _CAPTION_WIDTH, bottom + height / 2), align=TextEntityAlignment.MIDDLE_LEFT)


def legend(pens: Sequence[Pen], translate: Callable[[str], str]) -> Panel:
    """A sample of each pen, in two columns."""
    rows = (len(pens) + 1) // 2

    def draw(page: Canvas, left: float, top: float) -> None:
        page.text(say("Legend"), (left, top - 3), height=3.5)
        for index, pen in enumerate(pens):
            x, y = left + index // rows * SIDE_WIDTH / 2, top - 10 - index % rows * 6.5
            if pen.pattern:
                swatch = shapely.box(x, y - 2.4, x + 12, y + 2.4)
                page.hatch(swatch, pen)
                page.shape(swatch, RULE)
            elif pen.sides:
                page.line(pen.symbol(1.3) + (x + 6, y), pen, close=True)
            else:
                page.line([(x, y), (x + 12, y)], pen)
            height = min(LETTER, (SIDE_WIDTH / 2 - 15) / lettering.width(translate(pen.legend), 1))
            page.text(pen.legend, (x + 14, y), height=height)

    return Panel(SIDE_WIDTH, 7 + rows * 6.5, draw)
