"""Slope ratios, as the n of 1:n: those of the tables, and the steepest that passes."""

import math
from collections.abc import Callable

from calc.ground.soils import SoilKind

STEP, FLATTEST = 0.05, 5.0
"""Sized ratios are whole steps, and sizing stops at 1:5."""
UNSIZED = 1.5
"""The ratio of a slope until it is sized, and of a low one in a soil that has no kind."""

_COARSE_FILL, _FINE_FILL = ((1.25, 1.5), (1.5, 2.0)), ((1.5, 1.75), (1.75, 2.25))
_LOW_FILL = 8.0


def fill_ratios(*, kind: SoilKind, height: float) -> tuple[float, float]:
    """The steepest and the flattest ratio of a compacted fill. GB 50007-2011 table 6.3.11, code text.

    kind: of the fill. Gravel and sand take the rows for stone and for soil with stone, and the rest that for clay.
    height: of one flight, m. The table ends at 15 m, and its last column is held beyond that.
    """
    return (_COARSE_FILL if kind in ("gravel", "sand") else _FINE_FILL)[height > _LOW_FILL]


def steepest_passing(passes: Callable[[float], bool], *, steepest: float, flattest: float = FLATTEST) -> float:
    """The steepest ratio that passes, in whole steps; `flattest` if none does. A flatter slope is never worse.

    The answer usually lies near the steep end, so the steps grow from there before they are halved.
    """
    first, last = max(math.ceil(steepest / STEP - 1e-9), 0), round(flattest / STEP)
    failing, tried, stride = first - 1, min(first, last), 8
    while not passes(round(tried * STEP, 6)):
        if tried == last:
            return flattest
        failing, tried, stride = tried, min(tried + stride, last), 2 * stride
    while tried - failing > 1:
        middle = (tried + failing) // 2
        failing, tried = (failing, middle) if passes(round(middle * STEP, 6)) else (middle, tried)
    return round(tried * STEP, 6)
