"""Columns of any kind, and their bedding, as elements."""

import math
from collections.abc import Iterator, Mapping
from functools import cache, partial

import numpy as np
import shapely

from calc.composite.bedding import Bedding
from calc.composite.groups import ColumnGroup
from calc.core.arrays import Mesh
from calc.core.phrases import say
from geometry.elements import ColumnWork, Element, Measure, Work, global_id
from geometry.solids.structures import on_base
from geometry.solids.workspace import Workspace

_SIDES = 32


def column_elements(
    group: ColumnGroup, project: str, work: ColumnWork, parameters: Mapping[str, tuple[float | None, str]]
) -> Iterator[Element]:
    """One for each column. Their solids are made only when a model is written."""
    foundation, section = group.foundation, group.section
    shared = {**parameters, "fspk": (group.fspk, "kPa"), "ReplacementRatio": (group.replacement_ratio, "")}
    for id, (east, north), head, length in zip(
        group.ids, group.points.tolist(), group.heads.tolist(), group.lengths.tolist(), strict=True
    ):
        values = {"Length": (length, "m"), "HeadLevel": (head, "m"), "ToeLevel": (head - length, "m"), **shared}
        yield Element(
            id=global_id(project, work, id),
            work=work,
            name=say("{column} {id}", column=work.noun, id=id),
            shape=partial(_shaft, group.diameter, group.toe_diameter, length, (east, north, head)),
            volume=section * length,
            group=foundation.mark,
            material=work.material,
            marks=(foundation.mark,),
            source_ids=(foundation.id,),
            parameters={key: Measure(value, unit) for key, (value, unit) in values.items() if value is not None},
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


def _shaft(top: float, toe: float, length: float, head: tuple[float, float, float]) -> Mesh:
    """From the diameter at its `top` to that at its `toe`."""
    unit = _unit_shaft()
    across = np.where(unit.vertices[:, 2:] < -0.5, toe, top)
    return Mesh(np.c_[unit.vertices[:, :2] * across, unit.vertices[:, 2] * length] + head, unit.faces)


@cache
def _unit_shaft() -> Mesh:
    """A prism with the area of the circle, so that any program measures the true volume."""
    turns = np.arange(_SIDES) * 2 * np.pi / _SIDES
    radius = math.sqrt(math.pi / 4 / (_SIDES / 2 * math.sin(turns[1])))
    space = Workspace((0.0, 0.0))
    return space.mesh(space.prism(shapely.Polygon(radius * np.c_[np.cos(turns), np.sin(turns)]), -1.0, 0.0))
