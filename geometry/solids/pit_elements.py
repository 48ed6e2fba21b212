"""Pits as named elements with their design parameters."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import shapely

from calc.core.arrays import Mesh
from calc.core.phrases import say
from calc.cushions.design import Cushion
from calc.cushions.materials import MATERIALS
from geometry.elements import Element, Measure, Work, global_id
from geometry.solids.pits import Pit
from geometry.solids.workspace import at_level, volume

_GROUND_MARGIN = 2.0

_PARAMETERS: dict[str, tuple[Callable[[Cushion], float | None], str]] = {
    "Thickness": (lambda cushion: cushion.thickness, "m"),
    "BottomWidth": (lambda cushion: cushion.bottom_width, "m"),
    "BottomLength": (lambda cushion: cushion.bottom_length, "m"),
    "SpreadAngle": (lambda cushion: cushion.angle, "deg"),
    "UnitWeight": (lambda cushion: cushion.settings.weight, "kN/m3"),
    "BearingCapacity": (lambda cushion: cushion.settings.fak, "kPa"),
    "pz": (lambda cushion: cushion.pz, "kPa"),
    "pcz": (lambda cushion: cushion.pcz, "kPa"),
    "faz": (lambda cushion: cushion.faz, "kPa"),
}


def pit_elements(pit: Pit, project: str) -> list[Element]:
    """The excavation, the cushions and the backfill of one pit."""

    def element(
        work: Work,
        name: str,
        mesh: Mesh,
        cushions: Sequence[Cushion] = pit.cushions,
        material: str = "",
        parameters: Mapping[str, Measure | str] | None = None,
    ) -> Element:
        marks = tuple(cushion.foundation.mark for cushion in cushions)
        return Element(
            id=global_id(project, work, str(pit.part), *sorted(marks)),
            work=work,
            name=name,
            shape=mesh,
            volume=volume(mesh),
            group=pit.name,
            material=material,
            marks=marks,
            source_ids=tuple(cushion.foundation.id for cushion in cushions),
            parameters=parameters or {},
        )

    dug: dict[str, Measure | str] = {
        "LowestFloorLevel": Measure(min(floor.level for floor in pit.floors), "m"),
        "DugFrom": ", ".join(dict.fromkeys(cushion.dig_from for cushion in pit.cushions)),
    }
    elements = [element(Work.EXCAVATION, say("Pit {name}", name=pit.name), pit.excavation, parameters=dug)]
    for material, mesh in pit.fills.items():
        cushions = [cushion for cushion in pit.cushions if cushion.settings.material == material]
        name = say("Cushion {name}", name=pit.name)
        elements.append(element(Work.CUSHION, name, mesh, cushions, MATERIALS[material].title, _parameters(cushions)))
    if pit.backfill:
        name = say("Backfill {name}", name=pit.name)
        elements.append(element(Work.BACKFILL, name, pit.backfill, material=say("compacted backfill")))
    return elements


def _parameters(cushions: Sequence[Cushion]) -> dict[str, Measure | str]:
    """One value where all the cushions agree; otherwise a list by mark."""
    found: dict[str, Measure | str] = {}
    for name, (read, unit) in _PARAMETERS.items():
        values = {c.foundation.mark: value for c in cushions if (value := read(c)) is not None}
        if len(values) == len(cushions) and np.ptp(list(values.values())) < 1e-6:
            found[name] = Measure(max(values.values()), unit)
        elif values:
            found[f"{name}ByMark"] = "; ".join(f"{mark}: {value:.2f} {unit}" for mark, value in values.items())
    found["CompactionCoefficient"] = f"≥ {MATERIALS[cushions[0].settings.material].compaction}"
    return found


def level_ground(pits: Sequence[Pit], project: str) -> Element:
    """A patch of the highest level ground that the pits are dug from."""
    plan = np.concatenate([pit.excavation.vertices[:, :2] for pit in pits])
    patch = shapely.box(*plan.min(axis=0) - _GROUND_MARGIN, *plan.max(axis=0) + _GROUND_MARGIN)
    level = max(floor.digging.surface.level_range(patch)[1] for pit in pits for floor in pit.floors)
    corners = shapely.get_coordinates(patch)[:4]
    return Element(
        id=global_id(project, Work.TERRAIN),
        work=Work.TERRAIN,
        name=say("Ground at level {level:.3f}", level=level),
        shape=Mesh(at_level(corners, level), np.array([(0, 1, 2), (0, 2, 3)])),
        volume=None,
    )
