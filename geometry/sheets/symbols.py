"""Numbered points, as blocks with attributes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.lldxf.const import ATTRIB_INVISIBLE

from calc import outlines
from calc.mesh import Floats
from calc.progress import tracked
from geometry.sheets import lettering
from geometry.sheets.canvas import Canvas, upright
from geometry.sheets.layers import Pen
from geometry.sheets.panels import SCALES

LETTER = 1.8
_RADIUS = 0.9
_LIFTS = (2.3, -2.3)
"""Of the first and the second attribute, above the point."""


@dataclass(frozen=True)
class Symbols:
    """Points of one kind. The pen's `sides` give the shape."""

    pen: Pen
    points: Floats
    attributes: Mapping[str, Sequence[str]]
    """One or two tags, each with a text for every point."""


def scale_for(symbols: Sequence[Symbols], spacing: float) -> int:
    """The smallest standard scale at which points `spacing` metres apart have room for their texts."""
    longest = max((max(texts, key=len, default="") for s in symbols for texts in s.attributes.values()), key=len)
    room = max(lettering.width(longest, LETTER) + 1, 7.0)
    return max((scale for scale in SCALES if 1000 * spacing / scale >= room), default=SCALES[0])


def draw_symbols(canvas: Canvas, symbols: Symbols, *, turn: float) -> None:
    """Place the points, with their texts along the grid."""
    pen, mm, turn = symbols.pen, canvas.mm, upright(turn)
    layer = canvas.attributes(pen)
    style = {"style": lettering.LATIN_STYLE, "width": lettering.WIDTH_FACTOR, "height": LETTER * mm}
    assert canvas.layout.doc
    # A detail has a scale of its own, and so needs a block of its own.
    name = f"{pen.layer}-{canvas.scale}" if canvas.shift.any() else pen.layer
    if name not in canvas.layout.doc.blocks:
        block = canvas.layout.doc.blocks.new(name)
        block.add_lwpolyline((pen.symbol(_RADIUS) * mm).tolist(), format="xy", close=True)
        for tag, lift in zip(symbols.attributes, _LIFTS, strict=False):
            field = block.add_attdef(tag, dxfattribs=style)
            field.set_placement((0, lift * mm), align=TextEntityAlignment.MIDDLE_CENTER)
    points, up = symbols.points + canvas.shift, outlines.left_of(outlines.direction(turn)) * mm
    places = [(points + lift * up).tolist() for lift in _LIFTS]
    axes = np.stack([outlines.direction(turn) * mm, up])
    for texts, lift in zip(symbols.attributes.values(), _LIFTS, strict=False):
        half = lettering.width(max(texts, key=len, default=""), LETTER) / 2, 0.7 * LETTER
        box = (np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)]) * half + (0, lift)) @ axes
        canvas.keep_clear(shapely.polygons(np.reshape(symbols.points, (-1, 1, 2)) + box))
    centred = style | layer | {"rotation": turn, "halign": 1, "valign": 2}
    for index, point in enumerate(tracked(points.tolist(), "Drawing points")):
        insert = canvas.layout.add_blockref(name, point, dxfattribs=layer | {"rotation": turn})
        for (tag, texts), at in zip(symbols.attributes.items(), places, strict=False):
            own = {"align_point": at[index], "style": lettering.style_of(texts[index])}
            insert.add_attrib(tag, lettering.plain(texts[index]), at[index], dxfattribs=centred | own)


def draw_circles(canvas: Canvas, symbols: Symbols, *, diameter: float) -> None:
    """Place circles of true size. They stand too close for their texts, so the attributes are not shown."""
    layer, name = canvas.attributes(symbols.pen), f"{symbols.pen.layer}-{1000 * diameter:.0f}"
    hidden = {"style": lettering.LATIN_STYLE, "height": LETTER * canvas.mm, "flags": ATTRIB_INVISIBLE}
    assert canvas.layout.doc
    if name not in canvas.layout.doc.blocks:
        block = canvas.layout.doc.blocks.new(name)
        block.add_circle((0, 0), diameter / 2)
        for tag in symbols.attributes:
            block.add_attdef(tag, dxfattribs=hidden)
    for index, point in enumerate(np.asarray(symbols.points).tolist()):
        insert = canvas.layout.add_blockref(name, point, dxfattribs=layer)
        for tag, texts in symbols.attributes.items():
            insert.add_attrib(tag, lettering.plain(texts[index]), point, dxfattribs=hidden | layer)
