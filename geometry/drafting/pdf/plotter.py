"""Marks as the operators of a PDF page whose unit is the millimetre.

They are written as text, since a call to the PDF library for each of 100,000 points would be several times slower.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache

import numpy as np
import shapely

from calc.core.arrays import Floats
from calc.plan import outlines
from geometry.drafting.batches import Family
from geometry.drafting.crowding import Bounds
from geometry.drafting.pdf import font
from geometry.drafting.pdf.marks import Copies, Fill, Ink, Mark, Placed, Stroke, Words

Linear = tuple[float, float, float, float]
_CLOSEST_LINES = 0.1
"""A hatch that is denser than this on paper is plotted solid."""
_FEW_POINTS = 16
"""A line of no more is not worth cutting short."""


class Plotter:
    """Plots the marks of one document. `shared` gives what stands for operators that will be repeated."""

    def __init__(self, typesetter: font.Typesetter, shared: Callable[[str], str]) -> None:
        self._typesetter, self._shared = typesetter, shared
        self._blocks: dict[tuple, str] = {}

    def plot(self, marks: Iterable[Mark], linear: Floats, offset: Floats, window: Bounds | None = None) -> str:
        """Marks at `point @ linear + offset`. What reaches out of a `window` on the paper is cut short near it."""
        out: list[str] = []
        (a, b), (c, d) = linear.tolist()
        (east, north), scale = offset.tolist(), math.sqrt(abs(a * d - b * c))
        ink = None
        for each in marks:
            mark = each.mark if isinstance(each, Copies) else each
            if not isinstance(mark, Placed) and mark.ink is not ink:
                ink = mark.ink
                out.append(_state(ink, scale))
            if isinstance(mark, Stroke):
                path = _stroke(mark.points @ linear + offset, mark.closed, window)
                out.append(f"q {mark.width * scale:.3f} w 0 j 0 J {path} Q" if mark.width else path)
            elif isinstance(mark, Fill):
                out += _fill(mark, linear, offset, window)
            else:
                if isinstance(each, Copies):
                    places = (each.points @ linear + offset).tolist()
                else:
                    places = [(mark.x * a + mark.y * c + east, mark.x * b + mark.y * d + north)]
                if isinstance(mark, Words):
                    texts = each.texts if isinstance(each, Copies) else [mark.text]
                    out += self._words(mark, texts, places, (a, b, c, d))
                else:
                    block = self._block(mark, (a, b, c, d))
                    out += [f"q 1 0 0 1 {x:.2f} {y:.2f} cm {block} Q" for x, y in places]
        return "\n".join(out)

    def _block(self, placed: Placed, linear: Linear) -> str:
        if (key := (id(placed.marks), placed.linear, linear)) not in self._blocks:
            both = np.reshape(placed.linear, (2, 2)) @ np.reshape(linear, (2, 2))
            self._blocks[key] = self._shared(self.plot(placed.marks, both, np.zeros(2)))
        return self._blocks[key]

    def _words(self, words: Words, texts: Sequence[str], places: list[Sequence[float]], linear: Linear) -> list[str]:
        matrix, (right_x, right_y, up_x, up_y) = _letter_axes(words.height, words.stretch, words.turn, linear)
        out, along, up, operators = [], words.along, words.up, self._typesetter.operators
        for text, (x, y) in zip(texts, places, strict=True):
            if text:
                back = along and along * font.length(text)
                x, y = x - back * right_x - up * up_x, y - back * right_y - up * up_y
                out.append(f"BT {matrix} {x:.2f} {y:.2f} Tm {operators(text)} ET")
        return out


@lru_cache(maxsize=256)
def _letter_axes(height: float, stretch: float, turn: float, linear: Linear) -> tuple[str, Linear]:
    """A capital's height along and across its line on paper, as operands and as numbers."""
    a, b, c, d = linear
    cos, sin, wide = math.cos(math.radians(turn)), math.sin(math.radians(turn)), height * stretch
    both = (
        wide * (cos * a + sin * c),
        wide * (cos * b + sin * d),
        height * (cos * c - sin * a),
        height * (cos * d - sin * b),
    )
    return " ".join(f"{value:.3f}" for value in both), both


@lru_cache(maxsize=256)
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
    if window is None or len(points) <= _FEW_POINTS or _within(points, window):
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
