"""The texts of a drawing, and where they appear."""

import math
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from ezdxf.math import Vec3
from ezdxf.tools.text import plain_mtext, plain_text
from shapely import Point

from calc.mesh import Floats
from geometry.readers.dxf.opening import unescape
from geometry.readers.dxf.walking import Placed

_LETTER_WIDTH = 0.7
_BUBBLE_RADIUS = 4.0
"""A circle up to this many text heights in radius is a bubble round its text."""


@dataclass(frozen=True, eq=False)
class Text:
    """One text, in metres about the local origin."""

    lines: tuple[str, ...]
    point: Point
    """About the middle of its first line."""
    up: Floats
    """From its foot to its head."""
    placed: Placed
    in_bubble: bool

    @property
    def height(self) -> float:
        """Of its letters."""
        return math.hypot(*self.up)


def read_texts(entities: Iterable[Placed], outline_layers: set[str], origin: Floats, scale: float) -> list[Text]:
    """Texts, attributes and the words of leaders. Circles on `outline_layers` are not bubbles."""
    found, bubbles = [], []
    for placed in entities:
        if placed.type == "CIRCLE" and placed.layer not in outline_layers:
            dxf = placed.entity.dxf
            points = placed.entity.ocs().points_to_wcs([dxf.center, dxf.center + Vec3(dxf.radius, 0)])
            centre, rim = (placed.to_world(points) - origin)[:, :2] * scale
            if np.isfinite([centre, rim]).all():
                bubbles.append((Point(centre), math.dist(centre, rim)))
        elif content := _content(placed):
            words, foot, head = content
            lines = tuple(filter(None, map(str.strip, unicodedata.normalize("NFKC", words).splitlines())))
            start, end = (placed.to_world([foot, head]) - origin)[:, :2] * scale
            if lines and np.isfinite([start, end]).all():
                found.append((lines, Point((start + end) / 2), end - start, placed))
    tree = shapely.STRtree([centre for centre, _ in bubbles])
    texts = []
    for lines, point, up, placed in found:
        reach = _BUBBLE_RADIUS * math.hypot(*up)
        near = [bubbles[index] for index in tree.query(point, predicate="dwithin", distance=reach)]
        texts.append(Text(lines, point, up, placed, any(point.distance(c) <= r <= reach for c, r in near)))
    return texts


def _content(placed: Placed) -> tuple[str, Vec3, Vec3] | None:
    """The words, and the foot and head of the middle of their first line."""
    entity, dxf = placed.entity, placed.entity.dxf
    if placed.type in ("TEXT", "ATTRIB") or (placed.type == "ATTDEF" and entity.is_const):
        words = plain_text(unescape(dxf.text))
        along = Vec3.from_deg_angle(dxf.rotation, dxf.height)
        anchor = dxf.get("align_point", dxf.insert) if dxf.halign or dxf.valign else dxf.insert
        shift = {0: 0.5, 2: -0.5}.get(dxf.halign, 0.0) * _LETTER_WIDTH * len(words)
        drop = 0.5 if dxf.halign == 4 else {2: 0.5, 3: 1.0}.get(dxf.valign, 0.0)
        if dxf.halign in (3, 5):  # Fitted between two points.
            anchor = Vec3(dxf.insert).lerp(anchor)
        up = Vec3(-along.y, along.x)
        foot = Vec3(anchor) + along * shift - up * drop
        return words, entity.ocs().to_wcs(foot), entity.ocs().to_wcs(foot + up)
    if placed.type == "MTEXT":
        words = str(plain_mtext(unescape(entity.text)))
        along = Vec3.from_deg_angle(entity.get_rotation(), dxf.char_height)
        up = Vec3(-along.y, along.x) * math.copysign(1, dxf.extrusion.z)
        row, column = divmod(dxf.attachment_point - 1, 3)
        shift = (1 - column) / 2 * _LETTER_WIDTH * len(words.partition("\n")[0])
        foot = Vec3(dxf.insert) + along * shift - up * (1 - row / 2)
        return words, foot, foot + up
    if placed.type in ("MULTILEADER", "MLEADER") and entity.context.mtext is not None:
        # A leader's text belongs where its arrow points.
        tips = [line.vertices[0] for leader in entity.context.leaders for line in leader.lines if line.vertices]
        tip, half = tips[0] if tips else entity.context.mtext.insert, Vec3(0, entity.context.char_height / 2)
        return str(plain_mtext(unescape(entity.context.mtext.default_content))), tip - half, tip + half
    return None
