"""The table of slices as it is printed: each row can be worked from its own figures, and the sums give the factor."""

import math
from dataclasses import dataclass

from calc.core.phrases import say
from calc.core.steps import Step
from calc.stability.slip import Method, Slice, Slip

_ALONG_THE_BASE = "(W + Q)·sinα + H·cosα", "c·l + ((W + Q)·cosα − H·sinα − u·l)·tanφ"
FORMULAS: dict[Method, tuple[str, ...]] = {
    "bishop": ("mα = cosα + sinα·tanφ/Fs", "T = (W + Q)·sinα + H·e/r", "R = (c·b + (W + Q − u·b)·tanφ)/mα"),
    "spencer": (
        "mα = cos(α − θ) + sin(α − θ)·tanφ/Fs",
        f"T = ({_ALONG_THE_BASE[0]})/mα",
        f"R = ({_ALONG_THE_BASE[1]})/mα",
    ),
    "endless": ("T = W·sinα + H·cosα", "R = (W·cosα − H·sinα − u·l)·tanφ"),
}
"""Of the driving term T and the resisting term R of one slice."""
_WHERE_NOT_ZERO = ("Q", "H", "e", "u")
_DECIMALS = {"x": 2, "b": 4, "l": 4, "α": 3, "e": 3, "mα": 4}
_FEWEST_DECIMALS, _MOST_DECIMALS = 2, 6
_LEAST_SUM = 20_000
"""Of the driving terms, in units of their last decimal."""


@dataclass(frozen=True, kw_only=True)
class SliceTable:
    """Forces are in kN per metre of slope, lengths in m, stresses in kPa and angles in degrees."""

    columns: dict[str, list[str]]
    """By symbol. A load, a horizontal force or a pore pressure that is nothing in every slice is left out."""
    sums: dict[str, str]
    """Of T and R, as they are printed."""
    factor: Step


def factor_decimals(factor: float, required: float) -> int:
    """Three, or as many more as show that a factor falls short."""
    short = (each for each in range(3, _MOST_DECIMALS) if factor >= required or round(factor, each) < required)
    return next(short, _MOST_DECIMALS)


def slice_table(slip: Slip, required: float) -> SliceTable:
    """Forces have the fewest decimals with which their printed sums give the printed factor."""
    digits = factor_decimals(slip.factor, required)
    for decimals in range(_FEWEST_DECIMALS, _MOST_DECIMALS + 1):
        driving = sum(round(each.driving, decimals) for each in slip.slices)
        resisting = sum(round(each.resisting, decimals) for each in slip.slices)
        if driving * 10**decimals >= _LEAST_SUM and round(resisting / driving, digits) == round(slip.factor, digits):
            break
    rows = [_row(each, slip) for each in slip.slices]
    columns = {symbol: [_printed(symbol, row[symbol], decimals) for row in rows] for symbol in rows[0]}
    unused = {symbol for symbol in _WHERE_NOT_ZERO if not any(map(float, columns.get(symbol, ())))}
    unused |= {"e"} if "H" in unused else set()
    sums = {"T": f"{driving:z.{decimals}f}", "R": f"{resisting:z.{decimals}f}"}
    return SliceTable(
        columns={symbol: cells for symbol, cells in columns.items() if symbol not in unused},
        sums=sums,
        factor=Step(say("Factor of safety"), "Fs = ΣR/ΣT", f"{sums['R']}/{sums['T']}", slip.factor, "", digits),
    )


def _row(each: Slice, slip: Slip) -> dict[str, float]:
    alpha, bishop = math.radians(each.angle), slip.method == "bishop"
    row = {"x": each.x} | ({"b": each.width} if bishop else {"l": each.width / math.cos(alpha)})
    row |= {"α": each.angle, "W": each.weight, "Q": each.load, "H": each.horizontal}
    if bishop and slip.radius:
        moment = (each.driving - (each.weight + each.load) * math.sin(alpha)) * slip.radius
        row["e"] = moment / each.horizontal if abs(each.horizontal) > 1e-9 else 0.0
    row |= {"u": each.u, "c": each.c, "φ": each.phi}
    row |= {} if slip.method == "endless" else {"mα": each.m_alpha}
    return row | {"T": each.driving, "R": each.resisting}


def _printed(symbol: str, value: float, decimals: int) -> str:
    return f"{value:g}" if symbol in ("c", "φ") else f"{value:z.{_DECIMALS.get(symbol, decimals)}f}"
