"""Where a pit takes away the support of a neighbouring footing."""

from collections.abc import Collection, Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from calc.checks import Check, Clause, Findings, Notice, gather
from calc.foundations import Foundation
from calc.phrases import say
from calc.pits.floors import Floor

_SAME_LEVEL = 0.01
_LEAST_AREA = 0.01


def undercuts(floors: Sequence[Floor], foundations: Sequence[Foundation], treated: Collection[str]) -> Findings:
    """Warn where a pit passes under another footing, or inside the 1:1 line down from its edge.

    Treated footings on one level share an open pit and are built after it is filled, so they are left out.
    A footing with no cushion that would be left on backfill fails.
    """
    base = {foundation.mark: foundation.base_range[0] for foundation in foundations}
    highest = max(base.values(), default=0.0)
    tree = shapely.STRtree([foundation.outline for foundation in foundations])
    undercut: dict[str, dict[str, None]] = {}
    undermined: dict[Foundation, list[BaseGeometry]] = {}
    for floor in floors:
        mark = floor.digging.mark
        reach = highest - floor.level
        for index in sorted(tree.query(floor.crest, predicate="dwithin", distance=reach)):
            other = foundations[index]
            depth = base[other.mark] - floor.level
            if other.mark == mark or depth <= _SAME_LEVEL:
                continue
            if other.mark in treated and base[other.mark] <= base[mark] + _SAME_LEVEL:
                continue
            if other.outline.distance(floor.outline) < max(depth, floor.side.run(base[other.mark], bench=True)):
                undercut.setdefault(mark, {})[other.mark] = None
                if other.mark not in treated:
                    undermined.setdefault(other, []).append(floor.section(base[other.mark] - _SAME_LEVEL))
    areas = {other: other.outline.intersection(shapely.union_all(dug)).area for other, dug in undermined.items()}
    notices = [
        Notice(
            mark,
            say(
                "The pit undercuts {others}. Dig and fill this pit first, or underpin what is already built.",
                others=", ".join(others),
            ),
        )
        for mark, others in undercut.items()
    ]
    return gather(*notices, *(_on_backfill(other.mark, area) for other, area in areas.items() if area > _LEAST_AREA))


def _on_backfill(mark: str, area: float) -> Check:
    return Check(
        subject=mark,
        name="undermined",
        title=say("Base over another footing's pit"),
        clause=Clause("GB 50007-2011 5.2.1", "code text"),
        formula="A(dug) ≤ 0",
        substituted=f"{area:.2f} ≤ 0",
        value=area,
        limit=0.0,
        unit="m²",
        advice=say("The soil that it was checked on is dug away. Give it a cushion too, or keep the pit clear of it."),
    )
