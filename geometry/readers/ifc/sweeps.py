"""The curves that solids are swept along. Their attributes have been checked for type, and may be unset."""

import math
from itertools import pairwise

from geometry.readers.ifc.attributes import Entity, is_entity

_ROUNDING = 1e-3


def has_no_length(curve: Entity | None) -> bool:
    """Whether it is a line through one point."""
    return is_entity(curve, "IfcPolyline") and len({point.Coordinates for point in curve.Points or ()}) < 2


def alignment_length(curve: Entity | None) -> float:
    """Of its own segments, in the model's unit. It is 0 for a curve of another kind."""
    segments = curve.Segments or () if is_entity(curve, "IfcCompositeCurve") else ()
    return sum(abs(_number(one.SegmentLength) or 0.0) for one in segments if one.is_a("IfcCurveSegment"))


def is_trimmed(sweep: Entity) -> bool:
    """Whether it is to follow only part of a polyline or an alignment. Many exporters write 0 to 1 for the whole."""
    curve, start, end = sweep.Directrix, _number(sweep.StartParam), _number(sweep.EndParam)
    by_length = is_entity(sweep.EndParam, "IfcLengthMeasure") or is_entity(
        sweep.EndParam, "IfcNonNegativeLengthMeasure"
    )
    if is_entity(curve, "IfcPolyline"):
        points = [(*(point.Coordinates or ()), 0.0, 0.0, 0.0)[:3] for point in curve.Points or ()]
        length = sum(math.dist(*side) for side in pairwise(points))
        # The parameter counts its sides, but some exporters write its length.
        whole = length if by_length else min(length, len(points) - 1)
    else:
        # Distances along an alignment are those of its plan.
        while is_entity(curve, "IfcGradientCurve") or is_entity(curve, "IfcSegmentedReferenceCurve"):
            curve = curve.BaseCurve
        whole = alignment_length(curve)
    if not end or (end == 1 and not by_length):
        end = whole
    return whole > 0 and abs(end - (start or 0.0)) < (1 - _ROUNDING) * whole


def _number(value: Entity | float | None) -> float | None:
    number: float | None = value[0] if is_entity(value) else value
    return number
