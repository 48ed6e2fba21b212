"""Sections, elevations and details that share model space with the plan."""

import re
from collections.abc import Sequence

import shapely
from shapely import Polygon, STRtree

from calc import outlines
from geometry.readers.dxf.findings import Findings
from geometry.readers.dxf.texts import Text

_VIEW = re.compile(r"(?<![a-z])(?:section|elevation|detail|schnitt)(?![a-z])|剖面|断面|立面|详图|大样", re.I)
_NOT_A_TITLE = re.compile(r"\b(?:see|refer|per|for|plan)\b|见|平面|\d\.\d", re.I)
_CUT_NAME = re.compile(r"(\w{1,2}) ?[-—–] ?\1")
_TITLE_REACH = 10
"""A title lies within this many of its own heights of its view."""


def other_views(
    shapes: Sequence[Polygon], marked: Sequence[bool], texts: Sequence[Text], findings: Findings
) -> set[int]:
    """Outlines to leave out: those with no mark that stand over the title of a view. Doubtful ones are noted."""
    tree = STRtree(shapes)
    left_out = set()
    for text in texts:
        title = text.lines[0]
        named = bool(_VIEW.search(title)) and len(title) <= 40 and not _NOT_A_TITLE.search(title)
        if text.in_bubble or not text.height or not (named or _CUT_NAME.fullmatch(title)):
            continue
        middle, along = shapely.get_coordinates(text.point)[0], outlines.left_of(text.up) * len(title) / 2
        for side in (1, -1):
            reach = side * _TITLE_REACH * text.up
            zone = Polygon([middle - along, middle + along, middle + along + reach, middle - along + reach])
            near = tree.query(zone, predicate="intersects").tolist()
            if not near:
                continue
            index = min(near, key=lambda i: shapes[i].distance(text.point))
            if index in left_out or Polygon(shapes[index].exterior).contains(text.point):
                break
            if named and side == 1 and not marked[index]:
                reason = f'it stands over the title "{title}" and has no mark; if it is a foundation in plan, mark it'
                findings.skip("an outline", reason, at=shapes[index], warn=True)
                left_out.add(index)
            else:
                findings.note(
                    f'An outline near the title "{title}" was read as a foundation in plan. '
                    "If it is a section or detail, move it to another layer or use `select`.",
                    shapes[index],
                )
            break
    return left_out
