"""One DXF file: model space in map coordinates, and numbered pages that look at it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import ezdxf
import numpy as np
from ezdxf import units

from calc.checks import Findings
from calc.mesh import Floats
from calc.phrases import say
from geometry.sheets import frame, lettering, panels
from geometry.sheets.canvas import LETTER, XY, Canvas
from geometry.sheets.layers import LINETYPES, STAMP, VIEWPORT, Pen
from geometry.sheets.panels import MAIN_HEIGHT, MAIN_WIDTH, Panel

_GAP = 5.0
_MOST_MARKS = 8
_MOST_WARNINGS = 25


@dataclass(frozen=True, kw_only=True)
class Heading:
    """What every sheet of a design says about it."""

    project: str
    findings: Findings
    translate: Callable[[str], str]


@dataclass(frozen=True)
class Totals:
    """Lines of the take-off as (key, description, quantity, unit), for sheets to pick from."""

    lines: Sequence[tuple[str, str, str, str]]

    def of(self, *keys: str) -> list[Sequence[str]]:
        """The lines whose keys start with any of these."""
        return [line[1:] for line in self.lines if line[0].startswith(keys)]


class Drawing:
    """Draw the plan, ask for room for details beside it, then `compose` the pages and `save`."""

    def __init__(self, heading: Heading, *, title: str, number: str) -> None:
        self.heading, self.title, self.number = heading, title, number
        self.document = ezdxf.new("R2013", units=units.M)
        self._pens: dict[Pen, None] = {}
        self._plan: Canvas | None = None
        self._canvases: list[Canvas] = []
        self._bounds = np.array([0.0, 0.0, 100.0, 100.0])
        self._next_detail = np.array([0.0, 100.0])
        # Dashes are sized entity by entity, for the scale of the view that shows them.
        self.document.header["$PSLTSCALE"] = 0
        self.document.header["$LWDISPLAY"] = 1
        for name, font in lettering.FONTS.items():
            self.document.styles.add(name, font=font).dxf.width = lettering.WIDTH_FACTOR
        for name, pattern in LINETYPES.items():
            self.document.linetypes.add(name, list(pattern))

    def start_at(self, bounds: Sequence[float]) -> None:
        """Put the details of a drawing that has no plan beside the site."""
        self._next_detail = np.array([bounds[2] + 50, bounds[3]])
        self._bounds = np.array([bounds[2], bounds[3] - 300, bounds[2] + 450, bounds[3]])

    def plan(self, scale: int, window: Sequence[float]) -> Canvas:
        """Model space, in map coordinates. `window` is all that the pages will show of it."""
        self._bounds = np.array(window, dtype=float)
        self._next_detail = self._bounds[2:] + (30 * scale / 1000, 0)
        self._plan = canvas = self._model(scale)
        if not self.heading.findings.passed:
            at = (window[0], window[3] + 8 * canvas.mm)
            canvas.text(self.heading.findings.verdict, at, height=5, pen=STAMP)
        return canvas

    def detail(self, title: str, *, low: XY, high: XY, scale: int) -> tuple[Canvas, Panel]:
        """Room in model space, east of the plan, for a view that has its own coordinates from `low` to `high`."""
        size: Floats = np.subtract(high, low)
        if self._plan:
            # The plan may have drawn more than its pages show.
            self._next_detail[0] = max(self._next_detail[0], self._plan.east + 60 * self._plan.mm)
        corner = self._next_detail - (0, size[1])
        self._next_detail = corner - (0, 20 * scale / 1000)
        canvas = self._model(scale, corner - low)
        canvas.text(title, ((low[0] + high[0]) / 2, low[1] - 5 * canvas.mm), anchor="centre", height=3.5)
        return canvas, panels.view(title, centre=corner + size / 2, size=size / canvas.mm, scale=scale)

    def compose(
        self,
        contents: Sequence[Panel],
        notes: Sequence[str],
        beside: Sequence[Panel] = (),
        totals: Sequence[Sequence[str]] = (),
    ) -> None:
        """Lay panels out in rows over as many pages as they take.

        The legend stands beside them on every page, and so do notes, `beside`, totals and warnings, as far as they fit.
        """
        for canvas in self._canvases:
            canvas.finish()
        findings, translate = self.heading.findings, self.heading.translate
        warnings = [remark.line(_MOST_MARKS) for remark in findings.warnings]
        if len(warnings) > _MOST_WARNINGS:
            warnings[_MOST_WARNINGS:] = [say("{count} more are in results.json.", count=len(warnings) - _MOST_WARNINGS)]
        side, overflow = (
            [frame.legend(sorted((pen for pen in self._pens if pen.legend), key=lambda pen: pen.layer))],
            list[Panel](),
        )
        for part in (
            *panels.notes(say("Notes"), notes, translate, width=panels.SIDE_WIDTH),
            *beside,
            *panels.side_table(say("Quantities"), (say("Item"), say("Quantity"), say("Unit")), totals, translate),
            *panels.notes(say("Warnings, and checks not made"), warnings, translate, width=panels.SIDE_WIDTH),
        ):
            fits = sum(panel.height + _GAP for panel in side) + part.height <= frame.SIDE_HEIGHT
            (side if fits else overflow).append(part)
        pages = _pages([*contents, *overflow])
        for number, placed in enumerate(pages, 1):
            page = self._page(number)
            values = {
                "PROJECT": self.heading.project,
                "TITLE": self.title,
                "STATUS": findings.verdict,
                "NUMBER": f"{self.number}-{number:02}  ({number}/{len(pages)})",
                "SCALE": say("As shown, on A2"),
            }
            frame.draw_frame(self.document, page, values, failed=not findings.passed)
            for panel, x, y in placed:
                panel.draw(page, frame.MAIN_CORNER[0] + x, frame.MAIN_CORNER[1] - y)
            left, top = frame.SIDE_CORNER
            for panel in side:
                panel.draw(page, left, top)
                top -= panel.height + _GAP

    def save(self, path: Path) -> None:
        low, high = self._bounds[:2], self._bounds[2:]
        self.document.set_modelspace_vport(1.3 * float((high - low).max()), center=tuple((low + high) / 2))
        self.document.modelspace().reset_extents((*low, 0), (*high, 0))
        self.document.saveas(path)

    def _use(self, pen: Pen) -> None:
        self._pens[pen] = None
        if pen.layer not in self.document.layers:
            layer = self.document.layers.add(pen.layer, color=pen.colour, linetype=pen.linetype, lineweight=pen.weight)
            layer.dxf.plot = int(pen is not VIEWPORT)

    def _model(self, scale: int, shift: XY = (0.0, 0.0)) -> Canvas:
        if f"GEO-{scale}" not in self.document.dimstyles:
            mm = scale / 1000
            sizes = {"dimtxt": LETTER, "dimtsz": 0.9, "dimasz": 1.5, "dimexo": 1.5, "dimexe": 1.2, "dimgap": 0.75}
            # Sizes are given in metres rather than through DIMSCALE, which some viewers ignore.
            style = {name: size * mm for name, size in sizes.items()}
            fixed = {"dimlfac": 1000, "dimdec": 0, "dimrnd": 1, "dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimtix": 1}
            fixed |= {"dimscale": 1, "dimtmove": 2, "dimtofl": 1, "dimzin": 8}
            self.document.dimstyles.new(f"GEO-{scale}", dxfattribs=style | fixed | {"dimtxsty": lettering.LATIN_STYLE})
        space = self.document.modelspace()
        self._canvases.append(Canvas(space, use=self._use, translate=self.heading.translate, scale=scale, shift=shift))
        return self._canvases[-1]

    def _page(self, number: int) -> Canvas:
        name = f"{self.number}-{number:02}"
        if number == 1:
            self.document.layouts.rename("Layout1", name)
        else:
            self.document.layouts.new(name)
        layout = self.document.paperspace(name)
        layout.page_setup(size=frame.PAPER, margins=(0, 0, 0, 0), units="mm")
        if main := layout.main_viewport():
            main.dxf.layer = "0"
        return Canvas(layout, use=self._use, translate=self.heading.translate)


def _pages(contents: Sequence[Panel]) -> list[list[tuple[Panel, float, float]]]:
    """Each page's panels with their distance from the left and from the top. Rows of views are spread evenly."""
    rows: list[list[Panel]] = []
    for panel in contents:
        if not rows or sum(other.width + _GAP for other in rows[-1]) + panel.width > MAIN_WIDTH + 0.1:
            rows.append([])
        rows[-1].append(panel)
    pages: list[list[tuple[Panel, float, float]]] = []
    y = np.inf
    for row in rows:
        height = max(panel.height for panel in row)
        if y + height > MAIN_HEIGHT + 0.1:
            pages.append([])
            y = 0.0
        spare = (MAIN_WIDTH + _GAP - sum(panel.width + _GAP for panel in row)) / (len(row) + 1)
        x = spare
        for panel in row:
            pages[-1].append((panel, x, y))
            x += panel.width + _GAP + spare
        y += height + _GAP
    return pages
