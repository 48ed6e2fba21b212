"""Where the settlement of the fill itself is not counted, and how much is at stake there."""

import numpy as np

from calc.core.checks import NotMade
from calc.core.phrases import say
from calc.ground.model import Ground
from calc.settlement.consolidation import fill_stress
from calc.settlement.model import SettlementModel

CREEP = say("Settlement leaves out creep and wetting of the fill under its own weight.")

_THINNEST = 0.1
"""Less fill than this under a base, in metres, is no fill."""
_NOTICEABLE = 1.0
"""mm."""
_SOFTEST_MODULUS = 1.0
"""MPa. A soil with no Es is taken to be this soft, to tell whether the fill could matter to it."""


def fill_statement(ground: Ground) -> list[str]:
    """What the settlements assume of the fill, for drawings and the report."""
    if ground.fill is None:
        return []
    if ground.fill_settled:
        return [say("The designer states that the fill, and the ground under it, have finished settling.")]
    return [CREEP]


def open_fill_settlement(model: SettlementModel) -> list[NotMade]:
    """A check not made for each base on or beside new fill, unless the designer states that it has settled."""
    ground, indices = model.ground, range(len(model.footings))
    if ground.fill is None or ground.fill_settled or not indices:
        return []
    fills = np.array([model.subsoil(index).natural.max() for index in indices])
    amounts, bounds = _consolidation(model) if ground.fill_settled is None else np.zeros((2, len(indices)))
    counted = np.array([model.counts_fill(index) for index in indices])
    unsaid = ~counted & ((fills > _THINNEST) | (bounds > _NOTICEABLE))
    found = [
        NotMade(model.footings[i].mark, "fill-settlement", CREEP)
        for i in indices
        if counted[i] and fills[i] > _THINNEST
    ]
    if unsaid.any():
        parts = [say("Nothing says that the new fill has finished settling, and that settlement is not counted.")]
        if (amount := amounts[unsaid].max()) > _NOTICEABLE:
            parts.append(say("Its weight compresses the natural soil by up to about {amount:.0f} mm.", amount=amount))
        if (depth := fills[unsaid].max()) > _THINNEST:
            text = say(
                "Up to {depth:.1f} m of it lies under a base, where each 1 % of creep or wetting is {amount:.0f} mm.",
                depth=depth,
                amount=10 * depth,
            )
            parts.append(text)
        reason = parts[0]
        for part in parts[1:]:
            reason = say("{first} {second}", first=reason, second=part)
        marks = (model.footings[index].mark for index in np.flatnonzero(unsaid).tolist())
        found += [NotMade(mark, "fill-settlement", reason, key="ground.fill_settled") for mark in marks]
    return found


def _consolidation(model: SettlementModel) -> np.ndarray:
    """Roughly, under the first point of each footing, mm: of the soils that have an Es; and at most, of all."""
    subsoils = [model.subsoil(index) for index in range(len(model.footings))]
    found = np.zeros((2, len(subsoils)))
    on_soil = [at for at, each in enumerate(subsoils) if each.soil_ends[0] > max(each.natural[0], 0.0) + 1e-6]
    if not on_soil:
        return found
    table = fill_stress(
        model.ground,
        np.array([model.footings[at].points.plan[0] for at in on_soil]),
        rotations=np.array([model.footings[at].foundation.extent.rotation for at in on_soil]),
        depth=max(subsoils[at].soil_ends[0] - subsoils[at].natural[0] for at in on_soil),
        rings=10,
        rays=8,
    )
    for row, at in enumerate(on_soil):
        subsoil = subsoils[at]
        areas = np.diff(
            table.part(slice(row, row + 1)).integral(np.maximum(subsoil.depths[:1] - subsoil.natural[0], 0))
        )[0]
        unknown = subsoil.compressible & (subsoil.compliance == 0)
        found[:, at] = areas @ subsoil.compliance, areas @ (subsoil.compliance + unknown / _SOFTEST_MODULUS)
    return found
