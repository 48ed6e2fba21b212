"""Where a pit takes away the support of a neighbouring footing."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.checks import Check, Clause, Findings, Notice, NotMade, gather, governing
from calc.core.phrases import say
from calc.ground.model import Ground
from calc.pits.floors import Floor
from calc.plan import outlines
from calc.structure.foundations import Foundation

CLEAR_OF_EXISTING = Clause(say("No digging inside the 1:1 line from an existing base"), "unconfirmed")
_SAME_LEVEL = 0.01
_LEAST_AREA = 0.01
_STEP = 0.5
"""A step this high between new bases stands unsupported, m."""
_CUT_SAMPLES = np.geomspace(0.05, 30.0, 60)
"""Distances from an existing base at which the graded ground is looked at, m."""


def undercuts(
    floors: Sequence[Floor], foundations: Sequence[Foundation], treated: Collection[str], existing: Collection[str] = ()
) -> Findings:
    """Say in which order to dig where a pit passes under a new footing, or inside the 1:1 line down from its edge.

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
                if other.mark not in existing:
                    undercut.setdefault(mark, {})[other.mark] = None
                if other.mark not in treated:
                    undermined.setdefault(other, []).append(floor.section(base[other.mark] - _SAME_LEVEL))
    areas = {other: other.outline.intersection(shapely.union_all(dug)).area for other, dug in undermined.items()}
    notices = [
        Notice(
            mark,
            say("The pit undercuts {others}. Dig and fill it before they are built.", others=", ".join(others)),
            "dig-first",
        )
        for mark, others in undercut.items()
    ]
    return gather(*notices, *(_on_backfill(other.mark, area) for other, area in areas.items() if area > _LEAST_AREA))


def check_existing(
    floors: Sequence[Floor], dug: Sequence[tuple[Foundation, float]], existing: Sequence[Foundation]
) -> tuple[Check, ...]:
    """No digging may reach under an existing base, or inside the 1:1 line down from its edge.

    Besides the floors of the pits, each new foundation is `dug` to some depth below its base, for any bedding.
    """
    if not existing:
        return ()
    holes = [(floor.digging.mark, floor.outline, floor.level, floor) for floor in floors]
    bases = [(new.mark, outlines.offset(new.outline, below), new.base_range[0] - below, None) for new, below in dug]
    return governing(check for hole in (*holes, *bases) for check in _clear_of(existing, *hole))


def check_grading(existing: Sequence[Foundation], ground: Ground) -> Iterator[Check]:
    """Nor may the site be cut inside the 1:1 line from an existing base. Ground that is not cut stands as it did."""
    for old in existing:
        rings = [shapely.segmentize(old.outline.buffer(a, quad_segs=4), max(a / 2, 0.5)) for a in _CUT_SAMPLES]
        points = shapely.get_coordinates(rings)
        finished = ground.finished.levels(points)
        cut = (finished < ground.original.levels(points) - _SAME_LEVEL) & (finished < old.base_range[1] - _SAME_LEVEL)
        gaps, depths = shapely.distance(old.outline, shapely.points(points[cut])), old.base_range[1] - finished[cut]
        if cut.any() and gaps[worst := (gaps / depths).argmin()] < 2 * depths[worst]:
            gap, depth = float(gaps[worst]), float(depths[worst])
            yield Check(
                subject=old.mark,
                name="undercut",
                title=say("Distance from the cut ground"),
                clause=CLEAR_OF_EXISTING,
                formula="a ≥ Δh",
                substituted=f"{gap:.3f} ≥ {depth:.3f}",
                value=gap,
                limit=depth,
                unit="m",
                relation=">=",
                advice="" if gap >= depth else say("The grading undercuts it. Keep the cut further off, or retain it."),
            )


def over_deeper_bases(bare: Sequence[Foundation], dug: Sequence[tuple[Foundation, float]]) -> Iterator[NotMade]:
    """A new base on untreated ground may stand on the backfill of a deeper one, inside the 1:1 line up from that."""
    if not (bare and dug):
        return
    tree, lowest = shapely.STRtree([new.outline for new, _ in dug]), min(new.base_range[0] - z for new, z in dug)
    for base in bare:
        for index in sorted(tree.query(base.outline, "dwithin", max(base.base_range[1] - lowest, 0.0))):
            deeper, below = dug[index]
            ends = shapely.get_coordinates(shapely.shortest_line(base.outline, deeper.outline))
            depth = base.base_at(ends[:1])[0] - deeper.base_at(ends[1:])[0] + below
            if depth > np.linalg.norm(ends[0] - ends[1]) + _STEP + _SAME_LEVEL:
                reason = say(
                    "It stands inside the 1:1 line up from the deeper base of {mark}, and so may stand on backfill. "
                    "Deepen it, or have that pit shored.",
                    mark=deeper.mark,
                )
                yield NotMade(base.mark, "undermined", reason)


def _clear_of(
    existing: Sequence[Foundation], mark: str, outline: BaseGeometry, level: float, floor: Floor | None
) -> Iterator[Check]:
    gaps = shapely.distance(outline, [old.outline for old in existing]).tolist()
    for old, gap in zip(existing, gaps, strict=True):
        depth = old.base_range[1] - level
        run = floor.side.run(old.base_range[1], bench=True) if floor else 0.0
        # Further off than twice what is needed, it is not worth a line.
        if depth > _SAME_LEVEL and gap < 2 * (needed := max(depth, run)):
            advice = say("Digging for {mark} undercuts it. Keep further off, dig less deep, or underpin it.", mark=mark)
            yield Check(
                subject=old.mark,
                name="undercut",
                title=say("Distance from the digging for {mark}", mark=mark),
                clause=CLEAR_OF_EXISTING,
                formula="a ≥ max(Δh, Σ h·m)",
                substituted=f"{gap:.3f} ≥ max({depth:.3f}, {run:.3f})",
                value=gap,
                limit=needed,
                unit="m",
                relation=">=",
                advice=advice if gap < needed * (1 - 1e-7) else "",
            )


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
