"""Fill that is placed after a structure earns it no depth correction, GB 50007-2011 5.2.4."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

from calc.bearing.base_checks import EDGE_ALLOWANCE
from calc.bearing.layer_checks import eta_d
from calc.core.checks import Check, Notice, NotMade
from calc.core.phrases import say
from calc.structure.footings import LoadedFoundation


def reliance_on_embankments(
    footings: Sequence[LoadedFoundation], built_first: Collection[str], checks: Sequence[Check]
) -> Iterator[NotMade | Notice]:
    """A check not made where bearing may hold only because the depth correction counts such fill.

    That is so of every culvert, and of the footings whose marks are `built_first`.
    """
    bearing = defaultdict(list)
    for check in checks:
        if check.level is not None and check.passed:
            bearing[check.subject].append(check)
    reason = say(
        "Its bearing may hold only because the depth correction counts the embankment. Fill placed after the "
        'structure earns none (GB 50007 5.2.4): set depth_from = "original" to check without it.'
    )
    for footing in footings:
        if footing.foundation.kind != "culvert" and footing.mark not in built_first:
            continue
        losses = [(check, _gain_from_fill(footing, check)) for check in bearing[footing.mark]]
        if any(check.value > check.limit - lost + 1e-6 for check, lost in losses):
            yield NotMade(footing.mark, "depth-correction", reason, key="ground.depth_from")
        elif any(lost > 1e-6 for _, lost in losses):
            text = say("The depth correction counts the embankment. The checks that hold would also hold without it.")
            yield Notice(footing.mark, text, "embankment-counted")


def _gain_from_fill(footing: LoadedFoundation, check: Check) -> float:
    """The most that the fill adds to the capacity of a check at any station, kPa."""
    gains = [0.0]
    for station in footing.stations:
        column = station.column
        factor = max([1.0, *(eta_d(layer.soil) for layer in column.below(check.level or station.base)[:1])])
        gains.append(
            factor * (column.overburden(max(column.original, station.base)) - column.overburden(station.datum))
        )
    return max(gains) * (EDGE_ALLOWANCE if check.name == "edge-pressure" else 1.0)
