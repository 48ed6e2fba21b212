"""Pads that narrow beams join into what looks like one network of strips."""

import re
from collections.abc import Sequence

from shapely import Polygon

from calc import outlines
from calc.foundations import kind_by_shape
from geometry.readers.dxf.findings import Findings
from geometry.readers.dxf.marks import Label, Rank, nearest_labels

WIDEST_BEAM = 0.5
_NARROWEST_PAD = 0.8
_STRIP_MARK = re.compile(r"TJ|[WS]F|条基", re.I)


def without_beams(shape: Polygon, marks: Sequence[Label], findings: Findings) -> list[Polygon]:
    """The pads of a shape if each has a mark and only beams join them; else the shape."""
    if shape.convex_hull.area < 1.1 * shape.area:
        return [shape]
    half = WIDEST_BEAM / 2 + 1e-3
    pads = outlines.polygons(shape.buffer(-half, join_style="mitre").buffer(half, join_style="mitre"))
    if len(pads) < 2 or any(
        kind_by_shape(pad) == "strip" or outlines.extent(pad).width < _NARROWEST_PAD for pad in pads
    ):
        return [shape]
    sure = [label for label in marks if label.rank == Rank.FOOTING]
    if any(_STRIP_MARK.match(label.mark) for label in sure):
        return [shape]
    if not all(nearest_labels(pads, sure)):
        findings.note("Pads that narrow strips join were read as one. If those are tie beams, mark each pad.", shape)
        return [shape]
    reason = f'they are at most {WIDEST_BEAM} m wide, as tie beams are; if they bear on the ground, set kind = "strip"'
    findings.skip(f"the strips between {len(pads)} marked pads", reason, at=shape, warn=True)
    return pads
