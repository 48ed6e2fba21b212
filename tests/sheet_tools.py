"""What is written on a DXF sheet, read back with ezdxf."""

import shapely
from ezdxf.math import Vec2

from geometry.sheets.lettering import width


def _lettering(layout):
    yield from layout.query("TEXT")
    for insert in layout.query("INSERT"):
        yield from (attribute for attribute in insert.attribs if not attribute.is_invisible)
    for dimension in layout.query("DIMENSION"):
        yield from dimension.get_geometry_block().query("MTEXT")


def texts(document):
    return [entity.dxf.text for block in document.blocks for entity in _lettering(block)]


def _box(entity):
    if entity.dxftype() == "MTEXT":
        at, height, turn, share = entity.dxf.insert, entity.dxf.char_height, entity.get_rotation(), 0.5
    else:
        at, height, turn = entity.dxf.align_point, entity.dxf.height, entity.dxf.rotation
        share = {0: 0, 1: 0.5, 2: 1}[entity.dxf.halign]
    length = width(entity.dxf.text, height)
    corners = [
        (x * length, y * height) for x, y in ((-share, -0.5), (1 - share, -0.5), (1 - share, 0.5), (-share, 0.5))
    ]
    return shapely.Polygon([tuple(Vec2(at) + Vec2(corner).rotate_deg(turn)) for corner in corners])


def overlapping_texts(document):
    """Pairs of texts that run into each other, on any layout."""
    found = []
    for layout in document.layouts:
        entities = [entity for entity in _lettering(layout) if entity.dxf.text.strip()]
        boxes = [_box(entity) for entity in entities]
        pairs = shapely.STRtree(boxes).query(boxes, predicate="intersects").T if boxes else []
        found += [(entities[a].dxf.text, entities[b].dxf.text) for a, b in pairs if a < b]
    return found
