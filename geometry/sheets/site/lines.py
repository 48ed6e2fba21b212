"""Where the site is cut for its sections."""

from dataclasses import dataclass

import numpy as np

from calc.plan import outlines
from calc.structure import buildings
from geometry.drafting.cuts import Cut
from geometry.sheets.site.base import SiteView

_DISTINCT = 15.0
"""Parallel sections nearer than this, in metres, would show the same."""
_PAST_THE_WORKS = 2.0


@dataclass(frozen=True)
class SectionLine:
    """A cut that starts at its origin."""

    name: str
    cut: Cut
    length: float


def section_lines(view: SiteView) -> list[SectionLine]:
    """As given; else along and across the largest building, and likewise through the deepest fill."""
    ends = list(view.section_lines)
    if not ends:
        for cut in _default_cuts(view):
            if spans := cut.spans(outlines.offset(view.works, _PAST_THE_WORKS).intersection(view.overlay.boundary)):
                ends.append(cut.points([np.min(spans), np.max(spans)]))
    lines = []
    for number, (start, end) in enumerate(ends):
        length = float(np.linalg.norm(end - start))
        lines.append(SectionLine(f"S{number + 1}", Cut(start, (end - start) / length), length))
    return lines


def _default_cuts(view: SiteView) -> list[Cut]:
    pivots = []
    if footprints := buildings.footprints(view.site.foundations):
        centre = max(footprints, key=lambda footprint: round(footprint.area, 3)).centroid
        pivots.append(min(view.site.foundations, key=lambda f: round(f.outline.distance(centre), 3)).centre)
    deepest = view.overlay.deeper_than(0.99 * view.overlay.max_thickness)
    pivots.append((view.works if deepest.is_empty else deepest).point_on_surface().coords[0])
    cuts: list[Cut] = []
    for pivot in np.array(pivots):
        for along in (outlines.direction(view.rotation), outlines.direction(view.rotation + 90)):
            parallel = [cut for cut in cuts if cut.along @ along > 0.5]
            if all(abs(cut.local(pivot)[1]) > _DISTINCT for cut in parallel):
                cuts.append(Cut(pivot, along))
    return cuts
