"""Piles and their bedding as elements."""

import math
from collections.abc import Iterator
from functools import cache, partial

import numpy as np
import shapely

from calc.composite.bedding import Bedding
from calc.core.arrays import Mesh
from calc.core.phrases import say
from calc.piles.capacity import section
from calc.piles.groups import PileGroup
from geometry.elements import Element, Measure, Work, global_id
from geometry.solids.structures import on_base
from geometry.solids.workspace import Workspace

_SIDES = 32


def pile_elements(group: PileGroup, project: str) -> Iterator[Element]:
    """One for each pile. Their solids are made only when a model is written."""
    foundation = group.foundation
    shared = {
        "Diameter": (group.diameter, "m"),
        "fcu": (group.settings.fcu, "kPa"),
        "Ra": (group.Ra, "kN"),
        "fspk": (group.fspk, "kPa"),
        "ReplacementRatio": (group.replacement_ratio, ""),
    }
    for id, (east, north), head, length in zip(
        group.ids, group.points.tolist(), group.heads.tolist(), group.lengths.tolist(), strict=True
    ):
        own = {"Length": (length, "m"), "HeadLevel": (head, "m"), "ToeLevel": (head - length, "m")}
        yield Element(
            id=global_id(project, Work.PILE, id),
            work=Work.PILE,
            name=say("Pile {id}", id=id),
            shape=partial(_shaft, group.diameter, length, (east, north, head)),
            volume=section(d=group.diameter) * length,
            group=foundation.mark,
            material=say("jet-grouted soil"),
            marks=(foundation.mark,),
            source_ids=(foundation.id,),
            parameters={
                key: Measure(value, unit) for key, (value, unit) in (own | shared).items() if value is not None
            },
        )


def bedding_element(bedding: Bedding, project: str) -> Element:
    foundation = bedding.foundation

    def solid() -> Mesh:
        space = Workspace(foundation.centre)
        return space.mesh(on_base(space, foundation, space.prism(bedding.outline, -bedding.thickness, 0.0)))

    return Element(
        id=global_id(project, Work.BEDDING, foundation.mark),
        work=Work.BEDDING,
        name=say("Bedding {mark}", mark=foundation.mark),
        shape=cache(solid),
        volume=bedding.volume,
        group=foundation.mark,
        material=say("graded sand and gravel"),
        marks=(foundation.mark,),
        source_ids=(foundation.id,),
        parameters={"Thickness": Measure(bedding.thickness, "m")},
    )


def _shaft(diameter: float, length: float, head: tuple[float, float, float]) -> Mesh:
    unit = _unit_shaft()
    return Mesh(unit.vertices * (diameter, diameter, length) + head, unit.faces)


@cache
def _unit_shaft() -> Mesh:
    """A prism with the area of the circle, so that any program measures the true volume."""
    turns = np.arange(_SIDES) * 2 * np.pi / _SIDES
    radius = math.sqrt(section(d=1.0) / (_SIDES / 2 * math.sin(turns[1])))
    space = Workspace((0.0, 0.0))
    return space.mesh(space.prism(shapely.Polygon(radius * np.c_[np.cos(turns), np.sin(turns)]), -1.0, 0.0))
