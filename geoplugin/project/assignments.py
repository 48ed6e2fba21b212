"""Which table of cushions, piles, piers and limits takes each foundation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from calc.core.checks import Default, Finding, Findings, Notice, gather
from calc.core.errors import InputError, suggest
from calc.core.phrases import say
from calc.cushions.settings import CushionSettings
from calc.fills.bands import PUBLISHED_SOURCE
from calc.piers.settings import PierSettings
from calc.piles.settings import PUBLISHED_CATALOGUE, LevellingSettings, PileSettings, PileType
from calc.pits.slopes import SlopeStep
from calc.structure.footings import DepthFrom
from calc.structure.foundations import Foundation, matching
from calc.structure.limits import Limits
from calc.structure.marks import naturally
from geoplugin.project.schema import ProjectFile
from geoplugin.project.schema.cushions import CushionTable
from geoplugin.project.schema.keys import Table
from geoplugin.project.schema.piers import PierTable
from geoplugin.project.schema.piles import PileTable
from geoplugin.project.schema.settlement import LimitsTable

_Matching = TypeVar("_Matching", bound=CushionTable | PileTable | PierTable | LimitsTable)


@dataclass(frozen=True, kw_only=True)
class Assignments:
    """The mappings are by mark."""

    cushions: Mapping[str, CushionSettings]
    piles: Mapping[str, PileSettings]
    piers: Mapping[str, PierSettings]
    limits: Mapping[str, Limits]
    levelling: LevellingSettings
    depth_from: Mapping[str, DepthFrom]
    tables: Mapping[str, Table]
    """The treatments' tables that are used, by place."""
    findings: Findings


def assign(
    settings: ProjectFile,
    foundations: Sequence[Foundation],
    floors: Sequence[Foundation],
    existing: Sequence[Foundation] = (),
) -> Assignments:
    """Of each kind, the first table that matches takes a foundation. Cushions come first, then piles, then piers."""
    found: list[Finding] = []
    everything = [*foundations, *floors]
    cushions = _match(settings.cushions, foundations, "cushions", found)
    piles = _match(settings.piles, everything, "piles", found)
    piers = _match(settings.piers, everything, "piers", found)
    taken = say("A cushion or piles take it before [[piers]] do, so it gets no piers.")
    found += [
        Notice(mark, taken, code="treatment-overridden")
        for mark in (*cushions, *piles)
        if piers.pop(mark, None) is not None
    ]
    limits = _match(settings.limits, [*everything, *existing], "limits", found)
    both = say("Both [[cushions]] and [[piles]] match it. The cushion takes it, and it gets no piles.")
    found += [Notice(mark, both, code="treatment-overridden") for mark in cushions if piles.pop(mark, None) is not None]
    catalogue = tuple(PileType(**row.model_dump()) for row in settings.levelling.catalogue or ())
    if piles and not catalogue:
        found.append(Default("levelling.catalogue", "published", PUBLISHED_SOURCE))
    own_depth = {mark: table.depth_from for mark, (_, table) in cushions.items()}
    tables: dict[str, Table] = {}
    for treated in (cushions, piles, piers):
        tables |= sorted(dict(treated.values()).items(), key=lambda used: naturally(used[0]))
    return Assignments(
        cushions={mark: _cushion(table, place) for mark, (place, table) in cushions.items()},
        piles={mark: PileSettings(place=place, **_values(table)) for mark, (place, table) in piles.items()},
        piers={mark: PierSettings(place=place, **_values(table)) for mark, (place, table) in piers.items()},
        limits={mark: Limits(place=place, **_values(table)) for mark, (place, table) in limits.items()},
        levelling=LevellingSettings(
            catalogue=catalogue or PUBLISHED_CATALOGUE, max_pile_types=settings.levelling.max_pile_types
        ),
        depth_from={f.mark: own_depth.get(f.mark) or settings.ground.depth_from for f in everything},
        tables=tables,
        findings=gather(*found),
    )


def _match(
    tables: Sequence[_Matching], foundations: Sequence[Foundation], name: str, found: list[Finding]
) -> dict[str, tuple[str, _Matching]]:
    """By mark, the place and the first table that takes it. A pattern that fits nothing is a slip, and is refused."""
    taken: dict[str, tuple[str, _Matching]] = {}
    matched: list[list[str]] = []
    fitting = matching(foundations, (pattern for table in tables for pattern in table.under))
    for number, table in enumerate(tables, 1):
        place, before = f"{name}[{number}]", len(taken)
        for pattern in table.under:
            marks = [foundation.mark for foundation in next(fitting)]
            if not marks:
                mend = suggest(pattern, [foundation.mark for foundation in foundations[:30]])
                raise InputError(
                    f'"{pattern}" fits no foundation', place=f"{place}.under", mend=mend, code="selection-empty"
                )
            taken |= {mark: (place, table) for mark in marks if mark not in taken}
            matched.append(marks)
        if len(taken) == before:
            found.append(
                Notice(
                    place, say("This table is not used: earlier ones take all its foundations."), code="table-unused"
                )
            )
    # Warnings name the foundations in this order.
    return {mark: taken[mark] for marks in reversed(matched) for mark in marks}


def _values(table: Table) -> dict[str, Any]:
    return table.model_dump(exclude={"under"})


def _cushion(table: CushionTable, place: str) -> CushionSettings:
    slope = tuple(SlopeStep(**step.model_dump()) for step in table.slope)
    return CushionSettings(place=place, slope=slope, **table.model_dump(exclude={"under", "slope", "depth_from"}))
