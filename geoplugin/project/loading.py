"""A project file and its inputs, read into a `Site`."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from calc.boreholes import Borehole
from calc.checks import Default, Finding, Findings, Notice, gather
from calc.cushions.settings import CushionSettings
from calc.errors import InputError, suggest
from calc.fills.bands import PUBLISHED_SOURCE
from calc.foundations import Foundation
from calc.phrases import say
from calc.pits.slopes import SlopeStep
from calc.site import Site
from calc.soils import Soil
from geometry.georeference import Georeference, Schema
from geometry.readers.reading import Skipped
from geoplugin.project.files import InputFiles, project_file
from geoplugin.project.fills import compaction_settings, grouting_settings
from geoplugin.project.ground import read_ground
from geoplugin.project.loads import assign_loads
from geoplugin.project.parsing import parse
from geoplugin.project.schema import Output, ProjectFile
from geoplugin.project.schema.cushions import CushionTable
from geoplugin.project.schema.keys import Table
from geoplugin.project.sources import read_sources
from geoplugin.project.terrain import Terrain, read_terrain
from geoplugin.project.title_block import read_title_block

if TYPE_CHECKING:
    from geometry.sheets.own_block import OwnBlock


@dataclass(frozen=True, kw_only=True, eq=False)
class Project:
    """A project with all its inputs read. Only `path`, `name` and `language` are public."""

    path: Path
    name: str
    language: str
    site: Site
    terrain: Terrain
    boreholes: tuple[Borehole, ...]
    soils: tuple[Soil, ...]
    output: Output
    title_block: "OwnBlock | None"
    inputs: tuple[Path, ...]
    skipped: tuple[Skipped, ...]
    georeference: Georeference | None
    ifc_schema: Schema
    findings: Findings


def load_project(path: str | os.PathLike[str]) -> Project:
    """Read a project file, or the one in a folder, and every file that it names.

    Raises `InputError` for input that cannot be used.
    """
    file = project_file(Path(path))
    try:
        return _load(file)
    except InputError as error:
        raise error.in_file(file) from None


def _load(file: Path) -> Project:
    settings, files = parse(file), InputFiles(file)
    if not settings.foundations and not _has_earthworks(settings):
        mend = 'Add a [[foundations]] table with file = "…": an IFC model, a DXF plan or a schedule'
        raise InputError("the project has no foundations", place="foundations", mend=mend)
    title_block = read_title_block(settings.output.title_block, files)
    sources = read_sources(settings.foundations, files)
    terrain = read_terrain(settings.ground, files)
    terrain.check_under(sources.foundations)
    ground, boreholes, ground_findings = read_ground(settings, terrain, sources.foundations, files)
    loads, load_findings = assign_loads(settings.loads, sources.foundations, files)
    taken, match_findings = _match(settings.cushions, sources.foundations, "cushions")
    cushions = {mark: _cushion(settings.cushions[index], f"cushions[{index + 1}]") for mark, index in taken.items()}
    own_depth = {mark: settings.cushions[index].depth_from for mark, index in taken.items()}
    site = Site(
        ground=ground,
        foundations=sources.foundations,
        existing=sources.existing,
        thickness=terrain.overlay,
        compaction=compaction_settings(settings.compaction, terrain, files),
        grouting=grouting_settings(settings.grouting, terrain, files),
        loads=loads,
        depth_from={f.mark: own_depth.get(f.mark) or settings.ground.depth_from for f in sources.foundations},
        cushions=cushions,
        spread_angle=settings.ground.spread_angle,
    )
    tables: dict[str, Table] = {"ground": settings.ground} | ({"loads": settings.loads} if settings.loads.file else {})
    tables |= {f"cushions[{index + 1}]": settings.cushions[index] for index in sorted(set(taken.values()))}
    tables |= {name: table for name in ("compaction", "grouting") if (table := getattr(settings, name))}
    georeference = sources.georeference or terrain.georeference
    defaults = [default for place, table in tables.items() for default in _defaults(table, place)]
    if settings.compaction and settings.compaction.bands is None:
        defaults.append(Default("compaction.bands", "published", PUBLISHED_SOURCE))
    return Project(
        path=file,
        name=settings.name or file.resolve().parent.name,
        language=settings.language,
        site=site,
        inputs=tuple(dict.fromkeys(path.resolve() for path in (file, *files.found))),
        terrain=terrain,
        boreholes=boreholes,
        soils=tuple(Soil(name=name, **soil.model_dump()) for name, soil in settings.soils.items()),
        output=settings.output,
        title_block=title_block,
        skipped=tuple(files.skipped),
        georeference=georeference,
        ifc_schema=settings.output.ifc_schema or (georeference or Georeference()).schema,
        findings=gather(
            *files.notices,
            sources.findings,
            terrain.findings,
            ground_findings,
            load_findings,
            match_findings,
            *defaults,
        ),
    )


def _has_earthworks(settings: ProjectFile) -> bool:
    return bool(settings.ground.finished or settings.ground.platforms)


def _match(
    tables: Sequence[CushionTable], foundations: Sequence[Foundation], name: str
) -> tuple[dict[str, int], Findings]:
    """The first table that takes each foundation, by mark. A pattern that fits nothing is a slip, and is refused."""
    taken: dict[str, int] = {}
    found: list[Finding] = []
    for index, table in enumerate(tables):
        place = f"{name}[{index + 1}]"
        for pattern in table.under:
            marks = [foundation.mark for foundation in foundations if foundation.matches([pattern])]
            if not marks:
                mend = suggest(pattern, [foundation.mark for foundation in foundations[:30]])
                raise InputError(f'"{pattern}" fits no foundation', place=f"{place}.under", mend=mend)
            taken = dict.fromkeys(marks, index) | taken
        if index not in taken.values():
            found.append(Notice(place, say("This table is not used: earlier ones take all its foundations.")))
    return taken, gather(*found)


def _cushion(table: CushionTable, place: str) -> CushionSettings:
    slope = tuple(SlopeStep(**step.model_dump()) for step in table.slope)
    return CushionSettings(place=place, slope=slope, **table.model_dump(exclude={"under", "slope", "depth_from"}))


def _defaults(table: Table, place: str) -> list[Default]:
    return [
        Default(f"{place}.{name}", field.default, str(field.json_schema_extra["source"]))
        for name, field in type(table).model_fields.items()
        if name not in table.model_fields_set and isinstance(field.json_schema_extra, dict)
    ]
