"""Columns beside other columns, and beside existing structures."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from calc.composite.groups import ColumnGroup
from calc.core.arrays import Floats
from calc.core.check_names import title_of
from calc.core.checks import Check, Clause, NotMade, governing
from calc.core.phrases import say
from calc.structure.foundations import Foundation
from calc.structure.limits import SAFE_DISTANCE

CLEARANCE = Clause(say("Columns may touch, and not cut into each other"), "unconfirmed")


def circles(groups: Sequence[ColumnGroup]) -> tuple[Floats, Floats]:
    """The centres and the radii of all the heads."""
    radii = np.repeat([group.diameter / 2 for group in groups], [group.count for group in groups])
    return np.concatenate([np.empty((0, 2)), *(group.points for group in groups)]), radii


def clashes(groups: Sequence[ColumnGroup]) -> tuple[Check, ...]:
    """A failed check wherever the columns of two foundations cut into each other."""
    (centres, radii), owners = circles(groups), [group for group in groups for _ in range(group.count)]
    found = []
    for first, second in sorted(KDTree(centres).query_pairs(2 * radii.max(initial=0.0) - 1e-3)):
        apart, least = float(np.linalg.norm(centres[first] - centres[second])), float(radii[first] + radii[second])
        if apart < least - 1e-3:
            check = Check(
                subject=f"{owners[first].foundation.mark} – {owners[second].foundation.mark}",
                name=(name := owners[first].made_by.clearance_check),
                title=title_of(name),
                clause=CLEARANCE,
                formula="s ≥ (d1 + d2)/2",
                substituted=f"{apart:.3f} ≥ {least:.3f}",
                value=apart,
                limit=least,
                unit="m",
                relation=">=",
                advice=say("Trim the outlines of the foundations, or join them into one."),
            )
            found.append(check)
    return governing(found)


def shaken(groups: Sequence[ColumnGroup], existing: Sequence[Foundation]) -> Iterator[NotMade]:
    """Stone that is rammed or vibrated in shakes and heaves the ground, as dynamic compaction does."""
    reason = say("Columns are driven within {safe:g} m of it, and the vibration is not calculated.", safe=SAFE_DISTANCE)
    driven = [shapely.multipoints(group.points) for group in groups if group.made_by.granular]
    for old in existing:
        if shapely.dwithin(old.outline, driven, SAFE_DISTANCE).any():
            yield NotMade(old.mark, "vibration", reason)
