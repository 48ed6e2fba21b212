"""An A2 page: its frame, title block, stamp and legend. Sizes are millimetres of paper."""

from collections.abc import Sequence

import shapely
from ezdxf.document import Drawing as Document
from ezdxf.enums import TextEntityAlignment

from calc.phrases import say
from geometry.sheets import lettering
from geometry.sheets.canvas import LETTER, Canvas
from geometry.sheets.layers import FRAME, RULE, STAMP, TEXT, Pen
from geometry.sheets.panels import SIDE_WIDTH, Panel

PAPER = (594, 420)
MAIN_CORNER = (30.0, 405.0)
SIDE_CORNER = (439.0, 406.0)
SIDE_HEIGHT = 328.0

_LEFT, _BOTTOM, _RIGHT, _TOP, _SIDE = 25.0, 10.0, 584.0, 410.0, 434.0
_TITLE_BLOCK = "GEO-TITLE"
# Tag, caption, and the cell as left, bottom, width, height; then the text height.
_CELLS = (
    ("PROJECT", say("Project"), (0, 40, 150, 12), 3.5),
    ("TITLE", say("Drawing"), (0, 28, 150, 12), 3.5),
    ("STATUS", say("Status"), (0, 19, 150, 9), LETTER),
    ("NUMBER", say("Sheet"), (0, 10, 75, 9), LETTER),
    ("SCALE", say("Scale"), (75, 10, 75, 9), LETTER),
    ("DESIGNED", say("Designed"), (0, 0, 37.5, 10), LETTER),
    ("CHECKED", say("Checked"), (37.5, 0, 37.5, 10), LETTER),
    ("APPROVED", say("Approved"), (75, 0, 37.5, 10), LETTER),
    ("DATE", say("Date"), (112.5, 0, 37.5, 10), LETTER),
)
_CAPTION_WIDTH = 17.0


def draw_frame(document: Document, page: Canvas, values: dict[str, str], *, failed: bool) -> None:
    """The border, and the title block as a block with attributes. Signatures are left blank."""
    page.shape(shapely.box(_LEFT, _BOTTOM, _RIGHT, _TOP), FRAME)
    page.line([(_SIDE, _BOTTOM), (_SIDE, _TOP)], RULE)
    if _TITLE_BLOCK not in document.blocks:
        _define_title_block(document, page)
    texts = {tag: page.translate(values.get(tag, "")) for tag, *_ in _CELLS}
    reference = page.layout.add_blockref(_TITLE_BLOCK, (_SIDE, _BOTTOM), dxfattribs=page.attributes(RULE))
    reference.add_auto_attribs({tag: lettering.plain(text) for tag, text in texts.items()})
    for attribute, (tag, _, (_, _, width, _), height) in zip(reference.attribs, _CELLS, strict=True):
        attribute.dxf.style = lettering.style_of(texts[tag])
        attribute.dxf.height = min(height, (width - _CAPTION_WIDTH - 3) / (lettering.width(texts[tag], 1) or 1))
    if failed:
        page.shape(shapely.box(_SIDE + 4, 64, _RIGHT - 4, 76), STAMP)
        stamp = say("CHECKS FAIL - NOT FOR CONSTRUCTION")
        page.text(stamp, ((_SIDE + _RIGHT) / 2, 70), anchor="centre", height=5, pen=STAMP)


def _define_title_block(document: Document, page: Canvas) -> None:
    block = document.blocks.new(_TITLE_BLOCK)
    canvas = page.on(block)
    for tag, caption, (left, bottom, width, height), letter in _CELLS:
        canvas.shape(shapely.box(left, bottom, left + width, bottom + height), RULE)
        canvas.text(caption, (left + 1.5, bottom + height / 2), height=2.2)
        style = {"style": lettering.LATIN_STYLE, "width": lettering.WIDTH_FACTOR}
        field = block.add_attdef(tag, height=letter, dxfattribs=page.attributes(TEXT) | style)
        field.set_placement((left + _CAPTION_WIDTH, bottom + height / 2), align=TextEntityAlignment.MIDDLE_LEFT)


def legend(pens: Sequence[Pen]) -> Panel:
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
            page.text(pen.legend, (x + 14, y))

    return Panel(SIDE_WIDTH, 7 + rows * 6.5, draw)
