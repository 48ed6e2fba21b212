"""The soils of a project as a `Ground`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from calc.boreholes import Borehole
from calc.checks import Default, Finding, Findings, Notice, gather
from calc.errors import InputError, suggest
from calc.fills.thickness import THINNEST_FILL
from calc.foundations import Foundation
from calc.grids import Grid
from calc.ground import Ground, Strata, UniformStrata
from calc.marks import folded
from calc.phrases import say
from calc.soils import Soil
from calc.strata import BoreholeStrata
from geometry.readers.boreholes import BoreholeReading, read_boreholes
from geometry.surfaces.agreement import why_off
from geometry.surfaces.tin import Tin
from geoplugin.project.files import InputFiles
from geoplugin.project.schema.ground import GroundTable
from geoplugin.project.terrain import Terrain

_COLLAR_MISFIT = 2.0
_OTHER_DATUM = 30.0
_OTHER_SITE = 2000.0
_DEEP_BASE = 10.0


def read_ground(
    table: GroundTable,
    soils: Mapping[str, Soil],
    terrain: Terrain,
    foundations: Sequence[Foundation],
    files: InputFiles,
) -> tuple[Ground, tuple[Borehole, ...], Findings]:
    """Build the ground. A soil that is named but not described is refused."""
    found: list[Finding] = []
    boreholes: tuple[Borehole, ...] = ()
    strata: Strata
    if table.boreholes:
        reading = read_boreholes(*(files.find(name, "ground.boreholes") for name in table.boreholes))
        reading = _with_soil_keys(reading, soils)
        strata, boreholes = _interpolated(reading, soils, foundations, files), reading.boreholes
        found += [*_misfits(reading, terrain), *_beyond_holes(strata, terrain)]
    elif table.layers or not foundations:
        numbered = enumerate(table.layers, 1)
        strata = UniformStrata(
            tuple((_soil(soils, x.soil, f"ground.layers[{n}].soil"), x.thickness) for n, x in numbered)
        )
    else:
        mend = 'Add layers = [{ soil = "…", thickness = … }], or boreholes = "FILE"'
        raise InputError("the ground has no soil profile", place="ground", mend=mend)
    if table.fill is None and terrain.overlay and terrain.overlay.max_thickness > THINNEST_FILL:
        mend = 'Add fill = "NAME" to [ground], and a [soils.NAME] table for it'
        raise InputError(
            "the finished ground is above the original, but no fill is named", place="ground.fill", mend=mend
        )
    ground = Ground(
        original=terrain.original,
        finished=terrain.finished,
        strata=strata,
        fill=_soil(soils, table.fill, "ground.fill") if table.fill else None,
        fill_settled=table.fill_settled,
        water_level=table.water_level,
    )
    if table.fill and foundations and "fill_settled" not in table.model_fields_set:
        found.append(Default("ground.fill_settled", True, "the ground is taken to have settled under the fill"))
    deep = say(
        "Its base is over {depth:g} m below the finished ground. Check that they share a datum.", depth=_DEEP_BASE
    )
    for foundation in foundations:
        depth = terrain.finished.levels(np.array([foundation.centre]))[0] - foundation.base_level
        if foundation.kind != "culvert" and depth > _DEEP_BASE:
            found.append(Notice(foundation.mark, deep))
    if terrain.finished is terrain.original:
        found.append(Default("ground.finished", "original", "the ground is not graded"))
    if table.water_level is None:
        found.append(Default("ground.water_level", "none", "the ground is taken as dry"))
    return ground, boreholes, gather(*found)


def _key(soils: Mapping[str, Soil], name: str) -> str:
    """The one key that differs from a name only in letter case, spacing or width; or else the name."""
    alike = [] if name in soils else [key for key in soils if folded(key) == folded(name)]
    return alike[0] if len(alike) == 1 else name


def _with_soil_keys(reading: BoreholeReading, soils: Mapping[str, Soil]) -> BoreholeReading:
    keys = {name: _key(soils, name) for name in {name for hole in reading.boreholes for name, _ in hole.layers}}
    holes = (
        replace(hole, layers=tuple((keys[name], depth) for name, depth in hole.layers)) for hole in reading.boreholes
    )
    return replace(reading, boreholes=tuple(holes))


def _soil(soils: Mapping[str, Soil], name: str, place: str) -> Soil:
    if (name := _key(soils, name)) not in soils:
        hint = f" {suggest(name, soils)}" if soils else ""
        raise InputError(f'the soil "{name}" is unknown', place=place, mend=f"Describe it in [soils.{name}].{hint}")
    return soils[name]


def _interpolated(
    reading: BoreholeReading, soils: Mapping[str, Soil], foundations: Sequence[Foundation], files: InputFiles
) -> BoreholeStrata:
    try:
        strata = BoreholeStrata(reading.boreholes, soils)
    except InputError as error:
        raise error.in_file(reading.file) from None
    files.report(reading.file, (*reading.notes, *strata.notes), reading.skipped)
    centres = np.array([foundation.centre for foundation in foundations])
    if foundations and (nearest := strata.beyond(centres).min()) > _OTHER_SITE:
        swapped = strata.beyond(centres[:, ::-1]).min() <= _OTHER_SITE
        mend = "Easting and northing are swapped in one of them" if swapped else "Give both in one coordinate system"
        raise InputError(
            f"the boreholes lie {nearest / 1000:,.1f} km from the foundations", file=reading.file, mend=mend
        )
    return strata


def _beyond_holes(strata: Strata, terrain: Terrain) -> list[Notice]:
    """Say how much of the earthworks the boreholes do not surround."""
    if terrain.overlay is None:
        return []
    works = terrain.grading.extent if terrain.grading else terrain.overlay.boundary
    grid = Grid.centred_on(works, rotation=0, spacing=works.envelope.area**0.5 / 40)
    outside = strata.beyond(grid.nodes_in(works, place="ground")[0]) > 0
    if not outside.any() or outside.mean() < 0.05:
        return []
    text = say(
        "About {share:.0%} of the earthworks lies outside the boreholes. Its soils are extrapolated.",
        share=outside.mean(),
    )
    return [Notice("", text)]


def _misfits(reading: BoreholeReading, terrain: Terrain) -> list[Notice]:
    """Logs are hung from the original surface, so say where a collar is not on it."""
    holes, original = reading.boreholes, terrain.original
    points = np.array([hole.point for hole in holes])
    ground = original.levels(points)
    if isinstance(original, Tin) and np.isnan(ground).all():
        raise InputError("no borehole lies on the original ground", file=reading.file, mend=why_off(points, original))
    misfits = np.array([np.nan if hole.level is None else hole.level for hole in holes]) - ground
    known = misfits[np.isfinite(misfits)]
    if len(known) and np.abs(known).min() > _OTHER_DATUM:
        raise InputError(
            f"the collars lie about {abs(np.median(known)):.0f} m from the original ground",
            file=reading.file,
            mend="Give the collars and the ground on the same datum",
        )
    text = say(
        "The collar is over {limit:g} m from the original ground. The log is hung from the ground.",
        limit=_COLLAR_MISFIT,
    )
    return [
        Notice(hole.name, text) for hole, misfit in zip(holes, misfits, strict=True) if abs(misfit) > _COLLAR_MISFIT
    ]
