"""DXF entities as marks."""

import math
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
from ezdxf import colors, path
from ezdxf.document import Drawing as Document
from ezdxf.lldxf.const import BYBLOCK, BYLAYER, LINEWEIGHT_BYBLOCK, LINEWEIGHT_BYLAYER

from calc.core.arrays import Floats
from calc.plan import outlines
from geometry.drafting import lettering
from geometry.drafting.batches import ALONG, Anchor, Batch, Family, Hatch, Polyline, Text
from geometry.drafting.pdf import font
from geometry.drafting.pdf.marks import Copies, Fill, Ink, Mark, Placed, Stroke, Words, bounds_of

_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "CIRCLE", "ARC", "ELLIPSE", "SPLINE"}
_TEXTS = {"TEXT", "ATTRIB", "ATTDEF"}
PLOTTED = _CURVES | _TEXTS | {"MTEXT", "HATCH", "SOLID", "TRACE", "INSERT", "DIMENSION"}

_ALONG = {1: 0.5, 2: 1.0, 4: 0.5}
_UP = {1: -0.3, 2: 0.5, 3: 1.0}
_LIGHTEST = 130
"""Colours that were chosen for a black screen are darkened to this luminance."""
Parent = tuple[str, Ink]
"""The layer and the ink of the block reference that an entity is drawn through."""
_NO_PARENT = ("0", Ink())


class Reader:
    """Reads the entities of one document. Inks and blocks are worked out once."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._inks: dict[tuple, Ink | None] = {}
        self._blocks: dict[tuple[str, Parent], tuple[list[Mark], float]] = {}

    def marks(self, entities: Iterable[Any], parent: Parent = _NO_PARENT) -> Iterator[Mark]:
        """The marks of those entities that are plotted, in order."""
        for entity in entities:
            if isinstance(entity, Batch):
                yield from self._records(entity, parent[1])
                continue
            kind, given = entity.DXFTYPE, entity.dxf.all_existing_dxf_attribs()
            layer = given.get("layer", "0")
            layer = parent[0] if layer == "0" else layer
            if given.get("invisible") or not (ink := self._ink(given, layer, parent[1])):
                continue
            if kind in _TEXTS:
                # Flag 1 hides an attribute. A definition shows only if flag 2 makes it constant.
                flags = 0 if kind == "TEXT" else given.get("flags", 0)
                if not flags & 1 and (kind != "ATTDEF" or flags & 2) and given.get("text"):
                    yield _words(given, ink)
            elif kind == "INSERT":
                for single in entity.multi_insert() if "row_count" in given or "column_count" in given else [entity]:
                    yield self._placed(single, (layer, ink))
                yield from self.marks(entity.attribs, (layer, ink))
            elif kind == "DIMENSION":
                yield from self.marks(entity.get_geometry_block() or (), (layer, ink))
            elif kind == "MTEXT":
                yield from _paragraphs(entity, ink)
            elif kind == "HATCH":
                yield from _hatch(entity, ink)
            elif kind in ("SOLID", "TRACE"):
                yield Fill(ink, [np.array(entity.wcs_vertices())[:, :2]], [])
            elif kind in _CURVES:
                yield from _stroke(entity, ink)

    def _records(self, batch: Batch, parent: Ink) -> Iterator[Mark]:
        ink_of = cache(lambda pen: self._ink({"ltscale": batch.dxf.ltscale}, pen.layer, parent))
        for record in batch.records:
            if not (ink := ink_of(record.pen)):
                continue
            if isinstance(record, Text):
                yield _line(ink, record.text, record.x, record.y, record.height, record.turn, record.anchor)
            elif isinstance(record, Polyline):
                yield Stroke(ink, record.points, record.closed)
            elif isinstance(record, Hatch):
                yield Fill(ink, record.rings, record.families)
            elif len(record.points):
                marks, reach = self._block(record.block, (record.pen.layer, ink))
                cos, sin = outlines.direction(record.turn).tolist()
                yield Copies(Placed(marks, 0, 0, (cos, sin, -sin, cos), reach), record.points)
                for field in record.attributes:
                    if field.anchor and (own := ink_of(field.pen)):
                        longest = _line(own, max(field.texts, key=len), 0, 0, field.height, record.turn, field.anchor)
                        yield Copies(longest, field.places, field.texts)

    def _block(self, name: str, parent: Parent) -> tuple[list[Mark], float]:
        """A block's marks, and how far they reach from its base point."""
        if (key := (name, parent)) not in self._blocks:
            block = self._document.blocks[name]
            marks = list(self.marks(block, parent))
            if not block.base_point.is_null:
                marks = [Placed(marks, -block.base_point.x, -block.base_point.y, (1, 0, 0, 1), math.inf)]
            self._blocks[key] = marks, 1.5 * np.abs([0, *(edge for mark in marks for edge in bounds_of(mark))]).max()
        return self._blocks[key]

    def _placed(self, insert: Any, parent: Parent) -> Placed:
        given = insert.dxf.all_existing_dxf_attribs()
        marks, reach = self._block(given["name"], parent)
        turn, wide, high = math.radians(given.get("rotation", 0)), given.get("xscale", 1), given.get("yscale", 1)
        # A mirrored reference is seen from behind.
        side = -1 if given.get("extrusion", (0, 0, 1))[2] < 0 else 1
        cos, sin, at = math.cos(turn), math.sin(turn), insert.dxf.insert
        linear = side * wide * cos, wide * sin, -side * high * sin, high * cos
        return Placed(marks, side * at.x, at.y, linear, reach * max(abs(wide), abs(high)))

    def _ink(self, given: dict[str, Any], layer: str, parent: Ink) -> Ink | None:
        """None on a layer that is not plotted."""
        get = given.get
        own = (
            get("color", BYLAYER),
            get("true_color"),
            get("lineweight", LINEWEIGHT_BYLAYER),
            get("linetype", "ByLayer"),
        )
        key = layer, parent, *own, get("ltscale", 1.0)
        if key not in self._inks:
            self._inks[key] = self._resolve(*key)
        return self._inks[key]

    def _resolve(
        self, name: str, parent: Ink, colour: int, true: int | None, weight: int, linetype: str, scale: float
    ) -> Ink | None:
        layers = self._document.layers
        layer = layers.get(name if name in layers else "0")
        if layer.is_off() or layer.is_frozen() or not layer.dxf.plot or name.casefold() == "defpoints":
            return None
        if colour == BYLAYER and true is None:
            colour, true = layer.color, layer.dxf.get("true_color")
        rgb = parent.colour if colour == BYBLOCK and true is None else _on_paper(colour, true)
        weight = layer.dxf.lineweight if weight == LINEWEIGHT_BYLAYER else weight
        width = parent.weight if weight == LINEWEIGHT_BYBLOCK else 0.25 if weight < 0 else max(weight, 5) / 100
        linetype = layer.dxf.linetype if linetype.casefold() == "bylayer" else linetype
        if linetype.casefold() == "byblock" or linetype not in self._document.linetypes:
            return Ink(rgb, width, parent.dashes)
        pattern = self._document.linetypes.get(linetype).simplified_line_pattern()
        return Ink(rgb, width, tuple(scale * length for length in pattern))


def _on_paper(index: int, true: int | None) -> tuple[int, int, int]:
    if true is None and (index == 7 or not 0 < index < 256):
        return 0, 0, 0
    red, green, blue = colors.aci2rgb(index) if true is None else colors.int2rgb(true)
    shade = min(1.0, _LIGHTEST / (0.3 * red + 0.59 * green + 0.11 * blue + 1e-9))
    return round(red * shade), round(green * shade), round(blue * shade)


def _flat(curve: path.Path) -> Floats:
    size = np.ptp(np.array(curve.control_vertices()), axis=0).max()
    return np.array(list(curve.flattening(max(size, 1e-6) / 2000)))[:, :2]


def _stroke(entity: Any, ink: Ink) -> Iterator[Stroke]:
    width = 0.0
    if entity.DXFTYPE == "LWPOLYLINE":
        if not len(entity):
            return
        vertices = np.reshape(entity.lwpoints.values, (-1, 5))
        width = entity.dxf.const_width or float(vertices[:, 2:4].max())
        if not vertices[:, 4].any() and entity.dxf.extrusion.z > 0:
            yield Stroke(ink, vertices[:, :2], entity.closed, width)
            return
    elif entity.DXFTYPE == "POLYLINE":
        if entity.is_polygon_mesh or entity.is_poly_face_mesh:
            return
        width = entity.dxf.default_start_width
    if len(curve := path.make_path(entity)):
        yield Stroke(ink, _flat(curve), curve.is_closed, width)


def _hatch(hatch: Any, ink: Ink) -> Iterator[Fill]:
    rings = []
    for boundary in hatch.paths:
        vertices = np.reshape(getattr(boundary, "vertices", ()), (-1, 3))
        if len(vertices) and not vertices[:, 2].any() and hatch.dxf.extrusion.z > 0:
            rings.append(vertices[:, :2])
        else:
            rings += [_flat(part) for part in path.from_hatch_boundary_path(boundary, hatch.ocs()).sub_paths() if part]
    lines = hatch.pattern.lines if hatch.pattern and not hatch.dxf.solid_fill else ()
    families = [
        Family(line.angle, np.array([*line.base_point]), np.array([*line.offset]), _dashes(line.dash_length_items))
        for line in lines
    ]
    if rings := [ring for ring in rings if len(ring) > 2]:
        yield Fill(ink, rings, families)


def _dashes(signed: list[float]) -> tuple[float, ...]:
    """Lengths that alternate from a dash, out of DXF's, where gaps are negative and come in any order."""
    lengths = [0.0]
    for length in signed:
        if (length < 0) == (len(lengths) % 2 == 1):
            lengths.append(0.0)
        lengths[-1] += abs(length)
    return (*lengths, *[0.0] * (len(lengths) % 2)) if signed else ()


def _line(ink: Ink, text: str, x: float, y: float, height: float, turn: float, anchor: Anchor) -> Words:
    return Words(ink, text, x, y, height, turn, lettering.WIDTH_FACTOR, ALONG[anchor], 0.5)


def _words(given: dict[str, Any], ink: Ink) -> Words:
    get = given.get
    text, across, upward = lettering.shown(given["text"]), get("halign", 0), get("valign", 0)
    height, turn, stretch = get("height", 2.5), get("rotation", 0.0), get("width", 1.0)
    start = get("insert", (0.0, 0.0))
    at = get("align_point", start) if across or upward else start
    if across in (3, 5):
        # Aligned and fitted text runs from one point to the other.
        run, natural = np.subtract(at, start), font.length(text) * height
        if natural and run.any():
            turn, stretch = math.degrees(math.atan2(run[1], run[0])), math.hypot(run[0], run[1]) / natural
        at = start
    up = 0.5 if across == 4 else _UP.get(upward, 0.0)
    return Words(ink, text, at[0], at[1], height, turn, stretch, _ALONG.get(across, 0.0), up)


def _paragraphs(mtext: Any, ink: Ink) -> Iterator[Words]:
    """Multi-line text, without the formatting inside it."""
    height, turn, styles = mtext.dxf.char_height, mtext.get_rotation(), mtext.doc.styles
    stretch = styles.get(mtext.dxf.style).dxf.width if mtext.dxf.style in styles else 1.0
    # The estimate of widths is generous, and text that just fits its box must stay on one line.
    room = 1.15 * mtext.dxf.get("width", 0) * lettering.WIDTH_FACTOR / (stretch or 1) or math.inf
    lines = [line for part in mtext.plain_text(split=True) for line in lettering.wrap(part, height, room)]
    row, column = divmod(mtext.dxf.attachment_point - 1, 3)
    pitch = height * mtext.dxf.line_spacing_factor * 5 / 3
    top = row / 2 * (height + pitch * (len(lines) - 1))
    for number, line in enumerate(lines):
        x, y = np.array(mtext.dxf.insert)[:2] + outlines.direction(turn + 90) * (top - number * pitch)
        yield Words(ink, line, x, y, height, turn, stretch, column / 2, 1.0)
