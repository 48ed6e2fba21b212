"""Marks as the operators of a PDF page whose unit is the millimetre.

They are written as text, since a call to the PDF library for each of 100,000 points would be several times slower.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import shapely

from calc import outlines
from calc.mesh import Floats
from geometry.sheets.pdf import font
from geometry.sheets.pdf.marks import Bounds, Family, Fill, Ink, Mark, Placed, Stroke, Words

Encode = Callable[[str], Iterable[tuple[str, bytes]]]
"""Text as runs of a font's name in the PDF and the codes in it."""
_CLOSEST_LINES = 0.1
"""A hatch that is denser than this on paper is plotted solid."""


class Plotter:
    """Plots the marks of one document."""

    def __init__(self, encode: Encode) -> None:
        self._encode = encode
        self._blocks: dict[tuple, str] = {}

    def plot(self, marks: Iterable[Mark], linear: Floats, offset: Floats, window: Bounds | None = None) -> str:
        """Marks at `point @ linear + offset`. What reaches out of a `window` on the paper is cut short near it."""
        out: list[str] = []
        (a, b), (c, d) = linear.tolist()
        (east, north), scale = offset.tolist(), math.sqrt(abs(a * d - b * c))
        ink = None
        for mark in marks:
            if not isinstance(mark, Placed) and mark.ink is not ink:
                ink = mark.ink
                out.append(_state(ink, scale))
            if isinstance(mark, Stroke):
                path = _stroke(mark.points @ linear + offset, mark.closed, window)
                out.append(f"q {mark.width * scale:.3f} w 0 j 0 J {path} Q" if mark.width else path)
            elif isinstance(mark, Fill):
                out += _fill(mark, linear, offset, window)
            else:
                x, y = mark.x * a + mark.y * c + east, mark.x * b + mark.y * d + north
                if isinstance(mark, Words):
                    out.append(self._words(mark, x, y, (a, b, c, d)))
                    continue
                key = id(mark.marks), mark.linear, a, b, c, d
                if key not in self._blocks:
                    self._blocks[key] = self.plot(mark.marks, np.reshape(mark.linear, (2, 2)) @ linear, np.zeros(2))
                out.append(f"q 1 0 0 1 {x:.2f} {y:.2f} cm {self._blocks[key]} Q")
        return "\n".join(out)

    def _words(self, words: Words, x: float, y: float, linear: tuple[float, float, float, float]) -> str:
        a, b, c, d = linear
        cos, sin = math.cos(math.radians(words.turn)), math.sin(math.radians(words.turn))
        wide, high = words.height * words.stretch, words.height
        right_x, right_y = wide * (cos * a + sin * c), wide * (cos * b + sin * d)
        up_x, up_y = high * (cos * c - sin * a), high * (cos * d - sin * b)
        back = words.along and words.along * font.length(words.text)
        x, y = x - back * right_x - words.up * up_x, y - back * right_y - words.up * up_y
        runs = self._encode(font.printable(words.text))
        shown = " ".join([f"{name} {1 / font.CAPITAL:.3f} Tf <{codes.hex()}> Tj" for name, codes in runs])
        return f"BT {right_x:.3f} {right_y:.3f} {up_x:.3f} {up_y:.3f} {x:.2f} {y:.2f} Tm {shown} ET"


def _state(ink: Ink, scale: float) -> str:
    colour = " ".join([f"{part / 255:.2f}" for part in ink.colour])
    return f"{colour} RG {colour} rg {ink.weight:.2f} w {_dash(ink.dashes, scale)}"


def _dash(lengths: Sequence[float], scale: float) -> str:
    if sum(lengths) * scale < _CLOSEST_LINES:
        return "[] 0 d"
    return f"[{' '.join(f'{length * scale:.3f}' for length in lengths)}] 0 d"


def _path(points: Floats) -> str:
    return ("%.2f %.2f m" + " %.2f %.2f l" * (len(points) - 1)) % tuple(points.ravel().tolist())


def _within(points: Floats, window: Bounds) -> bool:
    return bool((points >= window[:2]).all() and (points <= window[2:]).all())


def _stroke(points: Floats, closed: bool, window: Bounds | None) -> str:
    """One path, so that dashes run on through its corners."""
    if window is None or len(points) < 3 or _within(points, window):
        return _path(points) + (" s" if closed else " S")
    parts = shapely.clip_by_rect(shapely.LineString(np.r_[points, points[:1]] if closed else points), *window)
    return " ".join(f"{_path(shapely.get_coordinates(part))} S" for part in shapely.get_parts(parts))


def _fill(fill: Fill, linear: Floats, offset: Floats, window: Bounds | None) -> Iterator[str]:
    rings = [ring @ linear + offset for ring in fill.rings]
    if window:
        rings = [part for ring in rings for part in _trimmed(ring, window)]
    if not rings:
        return
    outline, corners = " ".join(f"{_path(ring)} h" for ring in rings), np.concatenate(rings)
    families = [_family(family, linear, offset, corners) for family in fill.families]
    if not families or None in families:
        yield f"{outline} f*"
    else:
        yield f"q {outline} W* n {' '.join(filter(None, families))} Q"


def _trimmed(ring: Floats, window: Bounds) -> list[Floats]:
    if _within(ring, window):
        return [ring]
    return outlines.rings(shapely.make_valid(shapely.Polygon(ring)).intersection(shapely.box(*window)))


def _family(family: Family, linear: Floats, offset: Floats, corners: Floats) -> str | None:
    """Lines that cover the corners, each starting at the start of a dash. None if they are too close to tell apart."""
    along, base, step = outlines.direction(family.angle) @ linear, family.base @ linear + offset, family.step @ linear
    scale = float(np.linalg.norm(along))
    axes = np.stack([along, outlines.left_of(along)]) / scale
    (slide, spacing), local = axes @ step, (corners - base) @ axes.T
    if abs(spacing) < _CLOSEST_LINES:
        return None
    (first, _), (last, _), rows = local.min(axis=0), local.max(axis=0), local[:, 1] / spacing
    numbers = np.arange(math.ceil(rows.min()), math.floor(rows.max()) + 1)
    period = sum(family.dashes) * scale
    starts = first - (first - numbers * slide) % period if period else np.full(len(numbers), first)
    ends = np.c_[starts, numbers * spacing, np.full(len(numbers), last), numbers * spacing].reshape(-1, 2) @ axes + base
    lines = "%.2f %.2f m %.2f %.2f l " * len(numbers) % tuple(ends.ravel().tolist())
    return lines and f"{_dash(family.dashes, scale)} {lines}S"
