"""Drawing at a scale: lines, hatches, dimensions, and labels that keep clear of one another."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal

import numpy as np
import shapely
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts import BaseLayout
from ezdxf.lldxf.const import BOUNDARY_PATH_EXTERNAL, BOUNDARY_PATH_OUTERMOST
from shapely.geometry.base import BaseGeometry

from calc import outlines
from calc.mesh import Floats
from geometry.sheets import clouds, lettering
from geometry.sheets.layers import CLOUD, DIMENSION, TEXT, Pen

XY = Sequence[float] | Floats
Anchor = Literal["left", "centre", "right"]

LETTER = 2.5
"""The usual text height, in millimetres of paper."""
_ALIGNMENT = {
    "left": (TextEntityAlignment.MIDDLE_LEFT, 0.0),
    "centre": (TextEntityAlignment.MIDDLE_CENTER, 0.5),
    "right": (TextEntityAlignment.MIDDLE_RIGHT, 1.0),
}
_AROUND = ((0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1))
_CELL = 25.0


class Canvas:
    """Positions are in the units of the layout, moved by `shift`; sizes are millimetres of paper."""

    def __init__(
        self,
        layout: BaseLayout,
        *,
        use: Callable[[Pen], None],
        translate: Callable[[str], str],
        scale: int | None = None,
        shift: XY = (0.0, 0.0),
    ) -> None:
        self.layout, self.translate, self.scale, self._use = layout, translate, scale, use
        self.shift = np.array(shift, dtype=float)
        self.mm = scale / 1000 if scale else 1.0
        self.east = -math.inf
        """How far east its lines reach."""
        self._taken: dict[tuple[int, int], list[BaseGeometry]] = defaultdict(list)
        self._lettered: list[BaseGeometry] = []
        self._backgrounds: list[tuple[BaseGeometry, Pen]] = []

    def on(self, block: BaseLayout) -> "Canvas":
        """The same canvas, drawing into a block."""
        return Canvas(block, use=self._use, translate=self.translate, scale=self.scale)

    def attributes(self, pen: Pen) -> dict[str, Any]:
        self._use(pen)
        return {"layer": pen.layer} | ({} if pen.linetype == "Continuous" else {"ltscale": self.mm})

    def line(self, points: Iterable[XY], pen: Pen, *, close: bool = False) -> None:
        moved = np.array(list(points), dtype=float)[:, :2] + self.shift
        self.east = max(self.east, moved[:, 0].max())
        polyline = self.layout.add_lwpolyline(moved.tolist(), format="xy", close=close, dxfattribs=self.attributes(pen))
        # Dashes run on through the vertices.
        polyline.dxf.flags |= 128

    def shape(self, shape: BaseGeometry, pen: Pen) -> None:
        """The lines of a shape, or the edges of its areas."""
        for part in shapely.get_parts(shapely.get_parts(shape)):
            if part.geom_type == "Polygon":
                for ring in outlines.rings(part):
                    self.line(ring, pen, close=True)
            elif part.geom_type != "Point" and not part.is_empty:
                self.line(shapely.get_coordinates(part), pen)

    def cloud(self, shape: BaseGeometry, *, revision: str = "") -> None:
        """Revision clouds round the points, lines and areas of a shape, each with the revision in a triangle."""
        for ring in clouds.cloud_rings(shape, self.mm):
            arcs = np.c_[ring + self.shift, np.full(len(ring), clouds.BULGE)]
            self.layout.add_lwpolyline(arcs.tolist(), format="xyb", close=True, dxfattribs=self.attributes(CLOUD))
            if revision:
                tag = np.array([(-3.2, -1.8), (3.2, -1.8), (0, 3.8)]) * self.mm
                centre = ring.mean(axis=0)
                outside = [at + 6 * self.mm * (at - centre) / np.linalg.norm(at - centre) for at in ring]
                outside.sort(key=lambda at: -at.sum())
                at = next((at for at in outside if self.is_free(shapely.Polygon(tag + at))), outside[0])
                self.line(tag + at, CLOUD, close=True)
                self.text(revision, at, anchor="centre", height=min(2.2, 3.2 / lettering.width(revision, 1)), pen=CLOUD)

    def background(self, shape: BaseGeometry, pen: Pen) -> None:
        """A hatch that waits for `finish`, and then leaves the lettering clear."""
        self._use(pen)
        self._backgrounds.append((shape, pen))

    def finish(self) -> None:
        lettered = shapely.STRtree(self._lettered)
        while self._backgrounds:
            shape, pen = self._backgrounds.pop(0)
            self.hatch(shape.difference(shapely.union_all(lettered.geometries[lettered.query(shape)])), pen)

    def hatch(self, shape: BaseGeometry, pen: Pen) -> None:
        """Fill the areas of a shape with the pen's pattern, or solid if it has none."""
        for polygon in outlines.polygons(shape):
            if not (rings := outlines.rings(polygon)):
                continue
            hatch = self.layout.add_hatch(color=256, dxfattribs=self.attributes(pen))
            for number, ring in enumerate(rings):
                hatch.paths.add_polyline_path(
                    (ring + self.shift).tolist(), flags=BOUNDARY_PATH_OUTERMOST if number else BOUNDARY_PATH_EXTERNAL
                )
            if pen.pattern:
                # A pattern based at the origin loses its accuracy at survey coordinates.
                base = tuple(rings[0][0] + self.shift)
                lines = []
                for angle, spacing, dash, gap in pen.pattern.lines:
                    along = outlines.direction(angle)
                    step = self.mm * (spacing * outlines.left_of(along) + 0.4 * (dash + gap) * along)
                    lines.append([angle, base, tuple(step), [dash * self.mm, -gap * self.mm] if dash else []])
                hatch.set_pattern_fill(pen.pattern.name, color=256, pattern_type=2, definition=lines)

    def text(
        self, text: str, at: XY, *, anchor: Anchor = "left", height: float = LETTER, turn: float = 0.0, pen: Pen = TEXT
    ) -> None:
        """Text whose middle is level with `at`, whatever is there already."""
        if not (text := self.translate(text)):
            return
        self._letter(self._box(text, at, anchor, height, turn))
        style = {"style": lettering.style_of(text), "width": lettering.WIDTH_FACTOR}
        entity = self.layout.add_text(
            lettering.plain(text), height=height * self.mm, rotation=turn, dxfattribs=self.attributes(pen) | style
        )
        entity.set_placement(tuple(np.add(at, self.shift)), align=_ALIGNMENT[anchor][0])

    def text_if_free(
        self, text: str, at: XY, *, anchor: Anchor = "left", height: float = LETTER, turn: float = 0.0, pen: Pen = TEXT
    ) -> bool:
        """Text, unless it would touch something that is reserved."""
        free = self.is_free(self._box(self.translate(text), at, anchor, height, turn))
        if free:
            self.text(text, at, anchor=anchor, height=height, turn=turn, pen=pen)
        return free

    def label(self, text: str, at: XY, *, height: float = LETTER, reach: int = 4, on_point: bool = True) -> bool:
        """Text at the nearest free place, with a leader if that is far. False if there is none within `reach`."""
        size = np.array([lettering.width(self.translate(text), height), 1.6 * height]) * self.mm
        if on_point and self.text_if_free(text, at, anchor="centre", height=height):
            return True
        for ring in range(reach):
            for heading in _AROUND:
                corner = np.add(at, np.multiply(heading, (0.8 + 4 * ring) * self.mm))
                if self.text_if_free(text, corner + heading * size / 2, anchor="centre", height=height):
                    if ring:
                        self.line([at, corner], DIMENSION)
                    return True
        return False

    def level_mark(self, level: float, at: XY, *, leftwards: bool = False) -> bool:
        """A triangle standing on `at`, and the level to the millimetre."""
        side = -1 if leftwards else 1
        text = f"{level:z.3f}"
        place = np.add(at, (side * 2.2 * self.mm, 2.2 * self.mm))
        if not self.text_if_free(text, place, anchor="right" if leftwards else "left"):
            return False
        self.line(np.add(at, np.array([(0, 0), (1.5, 2), (-1.5, 2)]) * self.mm), DIMENSION, close=True)
        return True

    def dimension(self, start: XY, end: XY, through: XY, *, turn: float = 0.0) -> bool:
        """The distance in millimetres, measured at `turn` degrees, on a line that passes `through` a point."""
        turn = upright(turn)
        along = outlines.direction(turn)
        above = outlines.left_of(along)
        ends = [np.add(through, along * (np.subtract(point, through) @ along)) for point in (start, end)]
        span = float(np.linalg.norm(ends[1] - ends[0]))
        text = f"{span * 1000:.0f}"
        if text == "0":
            return False
        middle = (ends[0] + ends[1]) / 2
        aside = along * (span + (lettering.width(text, LETTER) + 2) * self.mm) / 2
        places = [middle + lift * self.mm * above + slide for slide in (0, aside, -aside) for lift in (2.0, -2.0)]
        place = next((p for p in places if self.is_free(self._box(text, p, "centre", LETTER, turn))), None)
        if place is None:
            return False
        self._letter(self._box(text, place, "centre", LETTER, turn))
        base, p1, p2, location = (tuple(np.add(point, self.shift)) for point in (through, start, end, place))
        dimension = self.layout.add_linear_dim(
            base, p1, p2, angle=turn, dimstyle=f"GEO-{self.scale}", dxfattribs=self.attributes(DIMENSION)
        )
        if place is not places[0]:
            dimension.update({"dimtad": 0})
            dimension.set_location(location)
        dimension.render()
        return True

    def reserve(self, shape: BaseGeometry) -> None:
        """Keep labels off a shape."""
        for cell in self._cells(shape):
            self._taken[cell].append(shape)

    def is_free(self, shape: BaseGeometry) -> bool:
        near = [other for cell in self._cells(shape) for other in self._taken.get(cell, ())]
        return not near or not shapely.intersects(shape, near).any()

    def _letter(self, box: BaseGeometry) -> None:
        self.reserve(box)
        self._lettered.append(box)

    def _cells(self, shape: BaseGeometry) -> Iterator[tuple[int, int]]:
        west, south, east, north = (math.floor(edge / (_CELL * self.mm)) for edge in shape.bounds)
        return ((column, row) for column in range(west, east + 1) for row in range(south, north + 1))

    def _box(self, text: str, at: XY, anchor: Anchor, height: float, turn: float) -> BaseGeometry:
        length = lettering.width(text, height)
        left, half = -_ALIGNMENT[anchor][1] * length - 0.3, 0.68 * height
        corners = np.array([(left, -half), (left + length + 0.6, -half), (left + length + 0.6, half), (left, half)])
        along = outlines.direction(turn) * self.mm
        return shapely.polygons(np.add(at, corners @ np.stack([along, outlines.left_of(along)])))


def upright(turn: float) -> float:
    """The same line's angle in (−90°, 90°], so that text on it reads from the bottom or the right."""
    return 90 - (90 - round(turn, 6)) % 180
