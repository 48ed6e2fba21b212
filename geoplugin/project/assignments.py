"""Which table of cushions, piles, piers and limits takes each foundation."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from calc.checks import Default, Finding, Findings, Notice, gather
from calc.cushions.settings import CushionSettings
from calc.errors import InputError, suggest
from calc.fills.bands import PUBLISHED_SOURCE
from calc.footings import DepthFrom
from calc.foundations import Foundation, matching
from calc.phrases import say
from calc.piers.settings import PierSettings
from calc.piles.settings import PUBLISHED_CATALOGUE, LevellingSettings, PileSettings, PileType
from calc.pits.slopes import SlopeStep
from calc.settlement.limits import Limits
from geoplugin.project.schema import ProjectFile
from geoplugin.project.schema.cushions import CushionTable
from geoplugin.project.schema.keys import Table
from geoplugin.project.schema.piers import PierTable
from geoplugin.project.schema.piles import PileTable
from geoplugin.project.schema.settlement import LimitsTable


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


def assign(settings: ProjectFile, foundations: Sequence[Foundation], floors: Sequence[Foundation]) -> Assignments:
    """Of each kind, the first table that matches takes a foundation. Cushions come first, then piles, then piers."""
    found: list[Finding] = []
    everything = [*foundations, *floors]
    cushions = _match(settings.cushions, foundations, "cushions", found)
    piles = _match(settings.piles, everything, "piles", found)
    piers = _match(settings.piers, everything, "piers", found)
    taken = say("A cushion or piles take it before [[piers]] do, so it gets no piers.")
    found += [Notice(mark, taken) for mark in (*cushions, *piles) if piers.pop(mark, None) is not None]
    limits = _match(settings.limits, everything, "limits", found)
    both = say("Both [[cushions]] and [[piles]] match it. The cushion takes it, and it gets no piles.")
    found += [Notice(mark, both) for mark in cushions if piles.pop(mark, None) is not None]
    catalogue = tuple(PileType(**row.model_dump()) for row in settings.levelling.catalogue or ())
    if piles and not catalogue:
        found.append(Default("levelling.catalogue", "published", PUBLISHED_SOURCE))
    own_depth = {mark: settings.cushions[index].depth_from for mark, index in cushions.items()}
    tables: dict[str, Table] = {f"cushions[{i + 1}]": settings.cushions[i] for i in sorted(set(cushions.values()))}
    tables |= {f"piles[{i + 1}]": settings.piles[i] for i in sorted(set(piles.values()))}
    tables |= {f"piers[{i + 1}]": settings.piers[i] for i in sorted(set(piers.values()))}
    return Assignments(
        cushions={mark: _cushion(settings.cushions[i], f"cushions[{i + 1}]") for mark, i in cushions.items()},
        piles={
            mark: PileSettings(place=f"piles[{i + 1}]", **settings.piles[i].model_dump(exclude={"under"}))
            for mark, i in piles.items()
        },
        piers={
            mark: PierSettings(place=f"piers[{i + 1}]", **settings.piers[i].model_dump(exclude={"under"}))
            for mark, i in piers.items()
        },
        limits={
            mark: Limits(place=f"limits[{i + 1}]", **settings.limits[i].model_dump(exclude={"under"}))
            for mark, i in limits.items()
        },
        levelling=LevellingSettings(
            catalogue=catalogue or PUBLISHED_CATALOGUE, max_pile_types=settings.levelling.max_pile_types
        ),
        depth_from={f.mark: own_depth.get(f.mark) or settings.ground.depth_from for f in everything},
        tables=tables,
        findings=gather(*found),
    )


def _match(
    tables: Sequence[CushionTable | PileTable | PierTable | LimitsTable],
    foundations: Sequence[Foundation],
    name: str,
    found: list[Finding],
) -> dict[str, int]:
    """The first table that takes each foundation, by mark. A pattern that fits nothing is a slip, and is refused."""
    taken: dict[str, int] = {}
    matched: list[list[str]] = []
    fitting = matching(foundations, (pattern for table in tables for pattern in table.under))
    for index, table in enumerate(tables):
        place, before = f"{name}[{index + 1}]", len(taken)
        for pattern in table.under:
            marks = [foundation.mark for foundation in next(fitting)]
            if not marks:
                mend = suggest(pattern, [foundation.mark for foundation in foundations[:30]])
                raise InputError(f'"{pattern}" fits no foundation', place=f"{place}.under", mend=mend)
            taken |= {mark: index for mark in marks if mark not in taken}
            matched.append(marks)
        if len(taken) == before:
            found.append(Notice(place, say("This table is not used: earlier ones take all its foundations.")))
    # Warnings name the foundations in this order.
    return {mark: taken[mark] for marks in reversed(matched) for mark in marks}


def _cushion(table: CushionTable, place: str) -> CushionSettings:
    slope = tuple(SlopeStep(**step.model_dump()) for step in table.slope)
    return CushionSettings(place=place, slope=slope, **table.model_dump(exclude={"under", "slope", "depth_from"}))
