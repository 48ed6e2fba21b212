"""The earthwork grid (方格网)."""

from collections.abc import Sequence

import numpy as np
import shapely

from calc.core.phrases import say
from calc.plan import outlines
from calc.plan.outlines import axes
from geometry.drafting.canvas import XY, Canvas
from geometry.drafting.drawing import Drawing, Heading, Totals
from geometry.drafting.layers import RULE, TEXT, Pen
from geometry.drafting.panels import SCALES, Panel
from geometry.drafting.plans import plan_of, round_step
from geometry.sheets.site import base
from geometry.sheets.site.base import SiteView

CELLS = Pen("GEO-EARTHWORK-GRID", weight=18)
FILL = Pen("GEO-EARTHWORK-FILL", colour=5)
CUT = Pen("GEO-EARTHWORK-CUT", colour=1)

_CELL = 20.0
"""The least size of a cell on paper, in millimetres."""
_FIGURE = 1.8
_LEAST_VOLUME = 0.05


def earthwork_sheet(heading: Heading, view: SiteView, totals: Totals) -> Drawing:
    size = view.grid_size or max(5.0, round_step(outlines.extent(view.works).length / 16))
    anchor = view.platforms[0].outline if view.platforms else view.works
    corners = shapely.get_coordinates(anchor)
    corner = corners[np.argmin(corners @ outlines.direction(view.rotation + 45))]
    grid = view.overlay.grid(size, tuple(corner), view.rotation)
    worked = np.argwhere((grid.cut >= _LEAST_VOLUME) | (grid.fill >= _LEAST_VOLUME))
    rings = worked[:, None] + np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
    cells = shapely.polygons(grid.corners[rings[..., 0], rings[..., 1]])

    drawing = Drawing(heading, title=say("Earthwork grid"), number="EW")
    scale = max((scale for scale in SCALES if 1000 * size / scale >= _CELL), default=SCALES[0])
    work = shapely.GeometryCollection([*cells]) if len(cells) else view.works
    plan = plan_of(drawing, say("Earthwork grid"), work, coarsest=scale, grid=False)
    canvas = plan.canvas
    canvas.shape(cells, CELLS)
    for (i, j), cell in zip(worked, cells, strict=True):
        fill, cut = (
            f"{sign}{v:.1f}" if v >= _LEAST_VOLUME else ""
            for sign, v in (("+", grid.fill[i, j]), ("-", grid.cut[i, j]))
        )
        _volumes(canvas, cell.centroid.coords[0], view.rotation, fill, cut)
    for i, j in np.unique(rings.reshape(-1, 2), axis=0):
        original, finished = grid.original[i, j], grid.finished[i, j]
        if np.isfinite(original + finished):
            figures = (f"{finished - original:+z.2f}".replace("+0.00", "0.00"), f"{finished:z.2f}", f"{original:z.2f}")
            _corner(canvas, grid.corners[i, j], view.rotation, figures)
    base.draw_zero_line(canvas, view)
    notes = [
        say("Cells are {size:g} m square. Levels are in metres and volumes in m³; + is fill and - is cut.", size=size),
        say(
            "Volumes are measured exactly between the two triangulated surfaces. "
            "They differ from those worked from the corner heights where the ground bends within a cell."
        ),
        say("Cut is bank volume and fill is compacted volume. No conversion is made between them."),
    ]
    drawing.compose(plan.panels, notes, [_key()], totals.of("cut", "fill"))
    return drawing


def _corner(canvas: Canvas, at: XY, turn: float, figures: Sequence[str]) -> None:
    paper = axes(turn) * canvas.mm
    height, finished, original = figures
    for text, right, up in ((height, -1, 1), (finished, 1, 1), (original, 1, -1)):
        place = at + np.array([0.7 * right, 1.6 * up]) @ paper
        canvas.text(text, place, anchor="left" if right > 0 else "right", height=_FIGURE, turn=turn, pen=TEXT)


def _volumes(canvas: Canvas, at: XY, turn: float, fill: str, cut: str) -> None:
    up = axes(turn)[1] * canvas.mm * (1.8 if fill and cut else 0)
    canvas.text(fill, at + up, anchor="centre", height=2.2, turn=turn, pen=FILL)
    canvas.text(cut, at - up, anchor="centre", height=2.2, turn=turn, pen=CUT)


def _key() -> Panel:
    def draw(page: Canvas, left: float, top: float) -> None:
        page.text(say("Key"), (left, top - 3), height=3.5)
        x, y = left + 35, top - 14
        page.line([(x - 22, y), (x + 40, y), (x + 40, y - 22), (x, y - 22), (x, y + 5)], RULE)
        _corner(page, np.array([x, y]), 0, (say("Height of fill or cut"), say("Finished level"), say("Original level")))
        _volumes(page, np.array([x + 20, y - 12]), 0, say("+ Fill volume"), say("- Cut volume"))

    return Panel(80, 38, draw)
