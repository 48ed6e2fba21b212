"""Drawing at a scale: lines, hatches, dimensions, and labels that keep clear of one another."""

import math
from collections.abc import Callable, Iterable, Sequence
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
from geometry.sheets.crowding import Crowd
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
_HEAVY = 25
"""Labels keep off lines of this weight where they can."""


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
        self._taken, self._heavy = Crowd(_CELL * self.mm), Crowd(_CELL * self.mm)
        self._lettered: list[BaseGeometry] = []
        self._backgrounds: list[tuple[BaseGeometry, Pen]] = []
        self._underlays: list[tuple[BaseGeometry, Pen]] = []

    def on(self, block: BaseLayout) -> "Canvas":
        """The same canvas, drawing into a block."""
        return Canvas(block, use=self._use, translate=self.translate, scale=self.scale)

    def attributes(self, pen: Pen) -> dict[str, Any]:
        self._use(pen)
        return {"layer": pen.layer} | ({} if pen.linetype == "Continuous" else {"ltscale": self.mm})

    def line(self, points: Iterable[XY], pen: Pen, *, close: bool = False) -> None:
        corners = np.array(list(points), dtype=float)[:, :2]
        if pen.weight >= _HEAVY:
            self._heavy.add_line(np.r_[corners, corners[:1]] if close else corners)
        moved = corners + self.shift
        self.east = max(self.east, moved[:, 0].max())
        polyline = self.layout.add_lwpolyline(moved.tolist(), format="xy", close=close, dxfattribs=self.attributes(pen))
        # Dashes run on through the vertices.
        polyline.dxf.flags |= 128

    def circle(self, centre: XY, radius: float, pen: Pen) -> None:
        self.layout.add_circle(tuple(np.add(centre, self.shift)), radius, dxfattribs=self.attributes(pen))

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
        lettered = shapely.STRtree(self._lettered)
        for ring in clouds.cloud_rings(shape, self.mm):
            arcs = np.c_[ring + self.shift, np.full(len(ring), clouds.BULGE)]
            self.layout.add_lwpolyline(arcs.tolist(), format="xyb", close=True, dxfattribs=self.attributes(CLOUD))
            if revision:
                tag = np.array([(-3.2, -1.8), (3.2, -1.8), (0, 3.8)]) * self.mm
                centre = ring.mean(axis=0)
                outside = [at + 6 * self.mm * (at - centre) / np.linalg.norm(at - centre) for at in ring]
                outside.sort(key=lambda at: -at.sum())
                unlettered = (at for at in outside if not len(lettered.query(shapely.Polygon(tag + at))))
                at = next((at for at in unlettered if self.is_clear(shapely.Polygon(tag + at))), outside[0])
                self.line(tag + at, CLOUD, close=True)
                self.text(revision, at, anchor="centre", height=min(2.2, 3.2 / lettering.width(revision, 1)), pen=CLOUD)

    def background(self, shape: BaseGeometry, pen: Pen) -> None:
        """A hatch that waits for `finish`, and then leaves the lettering clear."""
        self._use(pen)
        self._backgrounds.append((shape, pen))

    def underlay(self, shape: BaseGeometry, pen: Pen) -> None:
        """Lines that wait for `finish`, and are then broken where lettering crosses them. Not for lines to measure."""
        for part in shapely.get_parts(shapely.get_parts(shape)):
            for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part] * (part.length > 0):
                self._use(pen)
                self._underlays.append((line, pen))
                self.east = max(self.east, line.bounds[2] + self.shift[0])
                if pen.weight >= _HEAVY:
                    self._heavy.add_line(shapely.get_coordinates(line))

    def keep_clear(self, shapes: Iterable[BaseGeometry]) -> None:
        """Keep backgrounds and underlays off shapes, as they are kept off lettering."""
        self._lettered.extend(shapes)

    def finish(self) -> None:
        lettered = shapely.STRtree(self._lettered)
        for waiting, draw in ((self._backgrounds, self.hatch), (self._underlays, self.shape)):
            for shape, pen in waiting:
                over = lettered.geometries[lettered.query(shape, predicate="intersects")]
                draw(shape.difference(shapely.union_all(over)) if len(over) else shape, pen)
            waiting.clear()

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
        """Text at the nearest free place, with a leader if that is far. False if there is none within `reach`.

        A place that no heavy line crosses is preferred.
        """
        shown = self.translate(text)
        size = np.array([lettering.width(shown, height), 1.6 * height]) * self.mm
        spots = [(0.0, (0, 0))] * on_point + [(0.8 + 4 * ring, way) for ring in range(reach) for way in _AROUND]
        for fits in (self.is_clear, self.is_free):
            for gap, heading in spots:
                corner = np.add(at, np.multiply(heading, gap * self.mm))
                if fits(self._box(shown, corner + heading * size / 2, "centre", height, 0.0)):
                    self.text(text, corner + heading * size / 2, anchor="centre", height=height)
                    if gap > 1 or (gap and self._heavy.touches(shapely.LineString([at, corner]))):
                        self.line([at, corner], DIMENSION)
                    return True
        return False

    def level_mark(self, level: float, at: XY, *, leftwards: bool = False, clear: bool = False) -> bool:
        """A triangle standing on `at`, and the level to the millimetre. With `clear`, no heavy line may cross it."""
        side = -1 if leftwards else 1
        text = f"{level:z.3f}"
        place = np.add(at, (side * 2.2 * self.mm, 2.2 * self.mm))
        anchor: Anchor = "right" if leftwards else "left"
        if not (self.is_clear if clear else self.is_free)(self._box(text, place, anchor, LETTER, 0.0)):
            return False
        self.text(text, place, anchor=anchor)
        self.line(np.add(at, np.array([(0, 0), (1.5, 2), (-1.5, 2)]) * self.mm), DIMENSION, close=True)
        return True

    def dimension(self, start: XY, end: XY, through: XY, *, turn: float = 0.0) -> bool:
        """The distance in millimetres, measured at `turn` degrees, on a line that passes `through` a point."""
        turn = upright(turn)
        along = outlines.direction(turn)
        above = outlines.left_of(along)
        ends = [np.add(through, along * (np.subtract(point, through) @ along)) for point in (start, end)]
        span = float(np.linalg.norm(ends[1] - ends[0]))
        # Half a millimetre always rounds up, so that equal lengths read the same whatever the noise in them.
        whole = math.floor(span * 1000 + 0.51)
        if not whole:
            return False
        if abs(span * 1000 - whole) > 0.49:
            end = np.add(end, (ends[1] - ends[0]) / span * 2e-5)
        text, middle = str(whole), (ends[0] + ends[1]) / 2
        length = lettering.width(text, LETTER) * self.mm
        aside = along * (span + length + 2 * self.mm) / 2
        places = [middle + lift * self.mm * above + slide for slide in (0, aside, -aside) for lift in (2.0, -2.0)]
        # Figures that are longer than their line stand beside it, where the witness lines do not cross them.
        tried = places if length < span else [*places[2:], *places[:2]]
        free = (
            p
            for fits in (self.is_clear, self.is_free)
            for p in tried
            if fits(self._box(text, p, "centre", LETTER, turn))
        )
        place = next(free, None)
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
        self._taken.add(shape)

    def is_free(self, shape: BaseGeometry) -> bool:
        return not self._taken.touches(shape)

    def is_clear(self, shape: BaseGeometry) -> bool:
        """Whether a shape is free, and off heavy lines too."""
        return self.is_free(shape) and not self._heavy.touches(shape)

    def _letter(self, box: BaseGeometry) -> None:
        self.reserve(box)
        self._lettered.append(box)

    def _box(self, text: str, at: XY, anchor: Anchor, height: float, turn: float) -> BaseGeometry:
        length = lettering.width(text, height)
        left, half = -_ALIGNMENT[anchor][1] * length - 0.3, 0.68 * height
        corners = np.array([(left, -half), (left + length + 0.6, -half), (left + length + 0.6, half), (left, half)])
        along = outlines.direction(turn) * self.mm
        return shapely.polygons(np.add(at, corners @ np.stack([along, outlines.left_of(along)])))


def upright(turn: float) -> float:
    """The same line's angle in (−90°, 90°], so that text on it reads from the bottom or the right."""
    return 90 - (90 - round(turn, 6)) % 180
