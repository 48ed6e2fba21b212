"""What `geoplugin slope` shows a person. It prints plain text, since loading the other commands' tables is slow."""

from calc.stability.slip import Slip
from geoplugin.sections.analysis import METHODS, SlopeResult

_COLUMNS = {
    "x": ("x, m", 2),
    "width": ("b, m", 3),
    "weight": ("W, kN", 1),
    "load": ("Q, kN", 1),
    "horizontal": ("H, kN", 1),
    "angle": ("α, °", 1),
    "c": ("c, kPa", 1),
    "phi": ("φ, °", 1),
    "u": ("u, kPa", 1),
    "m_alpha": ("mα", 3),
    "driving": ("Driving", 2),
    "resisting": ("Resisting", 2),
}


def report(result: SlopeResult) -> str:
    """The slices of the governing surface, the factor by each method, and the verdict."""
    lines = [result.name, ""]
    if result.governing is not None:
        lines += [f"Slices of the governing surface ({METHODS[result.governing.method]}), per metre of slope:"]
        lines += [*_slices(result.governing), ""]
    lines += [f"{METHODS[slip.method]:<18}{slip.factor:7.3f}  {_described(slip)}" for slip in result.slips]
    return "\n".join(map(legible, [*lines, result.verdict]))


def legible(text: str) -> str:
    """Users' text without the characters that a terminal would obey."""
    return "".join(character if character.isprintable() else " " for character in text)


def _described(slip: Slip) -> str:
    extent = f"from {slip.points[0, 0]:z.2f} to {slip.points[-1, 0]:z.2f} m"
    if slip.method == "endless":
        return f"on the face {extent}"
    angle = "" if slip.interslice_angle is None else f", θ = {slip.interslice_angle:z.1f}°"
    shape = "broken line"
    if slip.centre is not None:
        shape = f"circle [{slip.centre[0]:z.3f}, {slip.centre[1]:z.3f}, {slip.radius:.3f}]"
    return f"{shape} {extent}, {slip.depth:.2f} m deep{angle}"


def _slices(slip: Slip) -> list[str]:
    rows = [[title for title, _ in _COLUMNS.values()]]
    rows += [[f"{getattr(each, key):z.{digits}f}" for key, (_, digits) in _COLUMNS.items()] for each in slip.slices]
    rows += [["Sum", *[""] * (len(_COLUMNS) - 3), f"{slip.driving:.2f}", f"{slip.resisting:.2f}"]]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    soils = ["Soil", *(each.soil for each in slip.slices), ""]
    return ["  ".join([*map(str.rjust, row, widths), soil]).rstrip() for row, soil in zip(rows, soils, strict=True)]
