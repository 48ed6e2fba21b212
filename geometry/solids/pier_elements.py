"""Piers as tapered elements."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np
from manifold3d import Manifold

from calc.core.arrays import Mesh
from calc.core.phrases import say
from calc.piers.groups import PierGroup
from geometry.elements import Element, Measure, Work, global_id
from geometry.solids.workspace import Workspace, at_level

_SIDES = 32


def pier_elements(group: PierGroup, project: str) -> Iterator[Element]:
    """One for each pier. Their solids are made only when a model is written."""
    foundation, settings = group.foundation, group.settings
    shared = {
        "TopRadius": Measure(settings.top_radius, "m"),
        "ToeRadius": Measure(settings.toe_radius, "m"),
        "Length": Measure(group.length, "m"),
        "UltimateCapacity": Measure(group.ultimate_capacity, "kPa"),
        "PlaneStrainCapacity": Measure(group.plane_strain_capacity, "kPa"),
        "CharacteristicCapacity": Measure(group.characteristic_capacity, "kPa"),
        "fspk": Measure(group.fspk, "kPa"),
        "ReplacementRatio": Measure(group.replacement_ratio, ""),
    }
    for id, (east, north), head in zip(group.ids, group.points.tolist(), group.heads.tolist(), strict=True):
        yield Element(
            id=global_id(project, Work.PIER, id),
            work=Work.PIER,
            name=say("Pier {id}", id=id),
            shape=partial(_placed, group, (east, north, head)),
            volume=group.volume / group.count,
            group=foundation.mark,
            material=say("driven rock"),
            marks=(foundation.mark,),
            source_ids=(foundation.id,),
            parameters=shared | {"HeadLevel": Measure(head, "m"), "ToeLevel": Measure(head - group.length, "m")},
        )


def _placed(group: PierGroup, head: tuple[float, float, float]) -> Mesh:
    mesh = _frustum(group.settings.top_radius, group.settings.toe_radius, group.length)
    return Mesh(mesh.vertices + head, mesh.faces)


@cache
def _frustum(R: float, r: float, h: float) -> Mesh:
    """Its sections have the areas of their circles, so that any program measures the true volume."""
    turns = np.arange(_SIDES) * 2 * np.pi / _SIDES
    ring = math.sqrt(turns[1] / math.sin(turns[1])) * np.c_[np.cos(turns), np.sin(turns)]
    corners = np.vstack([at_level(R * ring, 0.0), at_level(r * ring, -h)])
    return Workspace((0.0, 0.0)).mesh(Manifold.hull_points(corners))
