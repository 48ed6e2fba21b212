"""Warnings where a pit takes away the support of a neighbouring footing."""

from collections.abc import Collection, Sequence

import shapely

from calc.checks import Notice
from calc.foundations import Foundation
from calc.phrases import say
from calc.pits.floors import Floor

_SAME_LEVEL = 0.01


def undercuts(floors: Sequence[Floor], foundations: Sequence[Foundation], treated: Collection[str]) -> list[Notice]:
    """Warn where a pit passes under another footing, or inside the 1:1 line down from its edge.

    Treated footings on one level share an open pit and are built after it is filled, so they are left out.
    """
    base = {foundation.mark: foundation.base_range[0] for foundation in foundations}
    tree = shapely.STRtree([foundation.outline for foundation in foundations])
    undercut: dict[str, dict[str, None]] = {}
    for floor in floors:
        mark = floor.digging.mark
        reach = max(base.values()) - floor.level
        for index in sorted(tree.query(floor.crest, predicate="dwithin", distance=reach)):
            other = foundations[index]
            depth = base[other.mark] - floor.level
            if other.mark == mark or depth <= _SAME_LEVEL:
                continue
            if other.mark in treated and base[other.mark] <= base[mark] + _SAME_LEVEL:
                continue
            if other.outline.distance(floor.outline) < max(depth, floor.side.run(base[other.mark], bench=True)):
                undercut.setdefault(mark, {})[other.mark] = None
    return [
        Notice(
            mark,
            say(
                "The pit undercuts {others}. Dig and fill this pit first, or underpin what is already built.",
                others=", ".join(others),
            ),
        )
        for mark, others in undercut.items()
    ]
