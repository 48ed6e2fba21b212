"""Ground-bearing floors: areas under a pressure, which are checked and treated as foundations are."""

from collections.abc import Sequence
from itertools import compress

import shapely
from shapely.geometry.base import BaseGeometry

from calc import outlines
from calc.errors import InputError
from calc.foundations import Foundation
from calc.surfaces import Surface

CLEAR_OF_FOOTINGS = 0.5


def floor(name: str, outline: BaseGeometry, finished: Surface) -> Foundation:
    """A floor on the finished ground, at its lowest level under the outline."""
    level = finished.level_range(outline)[0]
    return Foundation(id=name, mark=name, kind="floor", outline=outline, base_level=level, thickness=0.0, volume=None)


def bearing_part(foundation: Foundation, others: Sequence[Foundation]) -> BaseGeometry:
    """The whole underside of a footing; of a floor, what lies clear of the footings under it."""
    if foundation.kind != "floor":
        return foundation.outline
    footings = [other.outline for other in others if other.kind != "floor"]
    near = compress(footings, shapely.dwithin(foundation.outline, footings, CLEAR_OF_FOOTINGS))
    under = [outlines.offset(outline, CLEAR_OF_FOOTINGS) for outline in near]
    part = foundation.outline.difference(shapely.union_all(under))
    if part.is_empty:
        mend = "Add its load to that of the foundation instead"
        raise InputError(f"the floor {foundation.mark} lies wholly on a foundation", place="floors", mend=mend)
    return part
