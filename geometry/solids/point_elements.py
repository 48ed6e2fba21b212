"""Tamping points and grout holes as markers for a model. They are open surfaces, so that no take-off counts them."""

from collections.abc import Iterator, Sequence

import numpy as np

from calc.core.arrays import Mesh
from calc.core.phrases import say
from calc.plan.setting_out import SettingOutPoints
from geometry.elements import Element, Measure, Work, global_id

_DIAMOND = Mesh(np.array([(0.5, 0, 0), (0, 0.5, 0), (-0.5, 0, 0), (0, -0.5, 0)]), np.array([(0, 1, 2), (0, 2, 3)]))
_BLADES = Mesh(
    np.array([(x, y, z) for x, y in ((-0.1, 0), (0.1, 0), (0, -0.1), (0, 0.1)) for z in (0, -1)]),
    np.array([(0, 1, 3), (0, 3, 2), (4, 5, 7), (4, 7, 6)]),
)
_MARKERS = {"tamping-point": (Work.TAMPING_POINT, _DIAMOND), "grout-hole": (Work.GROUT_HOLE, _BLADES)}
_UNITS = {"energy": "kN·m", "hammer": "t", "drop": "m", "depth": "m"}


def point_elements(stakes: Sequence[SettingOutPoints], project: str) -> Iterator[Element]:
    """A diamond on the ground at each tamping point, and two crossed blades down each hole."""
    for each in (each for each in stakes if each.kind in _MARKERS):
        work, marker = _MARKERS[each.kind]
        for index, (id, point) in enumerate(zip(each.ids, each.points, strict=True)):
            values = {**each.shared, **{name: column[index] for name, column in each.own.items()}}
            measures = {name.title(): Measure(float(values[name]), _UNITS[name]) for name in values if name in _UNITS}
            yield Element(
                id=global_id(project, work, id),
                work=work,
                name=say("Tamping point {id}", id=id) if work is Work.TAMPING_POINT else say("Grout hole {id}", id=id),
                shape=Mesh(marker.vertices * (1, 1, float(values.get("depth", 1))) + point, marker.faces),
                volume=None,
                group=each.group,
                parameters={**measures, **({"Pass": each.stage} if each.stage else {})},
            )
