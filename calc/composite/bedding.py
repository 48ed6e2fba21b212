"""The bedding layer (褥垫层) between a base and the heads of its columns."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely
from shapely.geometry.base import BaseGeometry

from calc.plan import outlines
from calc.plan.outlines import solid
from calc.structure.floor_loads import bearing_part
from calc.structure.foundations import Foundation


@dataclass(frozen=True, kw_only=True, eq=False)
class Bedding:
    """It lies against the plane of the underside."""

    foundation: Foundation
    outline: BaseGeometry
    thickness: float

    @property
    def volume(self) -> float:
        return float(self.outline.area * self.thickness)


def bedding_outline(foundation: Foundation, thickness: float, others: Sequence[Foundation]) -> BaseGeometry:
    """It reaches past the edge of the base by its thickness."""
    return outlines.offset(bearing_part(foundation, others), thickness)


def lay_bedding(wanted: Sequence[tuple[Foundation, float]], foundations: Sequence[Foundation]) -> list[Bedding]:
    """Under each foundation, of the thickness that it wants. Where two meet, the later gives way."""
    wanted = [(foundation, thickness) for foundation, thickness in wanted if thickness]
    plans = [bedding_outline(foundation, thickness, foundations) for foundation, thickness in wanted]
    tree, laid = shapely.STRtree(plans), []
    for index, ((foundation, thickness), plan) in enumerate(zip(wanted, plans, strict=True)):
        for other in tree.query(plan, predicate="intersects").tolist():
            if other < index and abs(wanted[other][0].base_level - foundation.base_level) < thickness / 2:
                plan = plan.difference(plans[other])
        if not (plan := solid(plan)).is_empty:
            laid.append(Bedding(foundation=foundation, outline=plan, thickness=thickness))
    return laid
