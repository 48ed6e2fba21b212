"""From a site and the treatments asked for to a checked scheme."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from calc.checks import Findings, Notice, NotMade, gather
from calc.cushions.design import Cushion, design_cushion
from calc.cushions.digging import dig_together
from calc.cushions.settings import CushionSettings
from calc.cushions.sizing import seat_all
from calc.fills.compaction import CompactionSettings, Zone, design_compaction
from calc.fills.grouting import GroutingSettings, design_grouting
from calc.fills.thickness import FillThickness
from calc.fills.treated import TreatedFill, treated_fill
from calc.footings import DepthFrom, Footing, stand
from calc.foundations import Foundation, Load
from calc.ground import Ground
from calc.phrases import say
from calc.pits.floors import Floor
from calc.pits.undercuts import undercuts
from calc.untreated import check_untreated


@dataclass(frozen=True, kw_only=True)
class Site:
    """Everything that was read. The mappings are by mark."""

    ground: Ground
    foundations: tuple[Foundation, ...] = ()
    existing: tuple[Foundation, ...] = ()
    """Structures that stand already. They are kept clear of, and are neither treated nor checked."""
    thickness: FillThickness | None = None
    """None where both ground surfaces are mere levels."""
    compaction: CompactionSettings | None = None
    grouting: GroutingSettings | None = None
    loads: Mapping[str, Load] = field(default_factory=dict)
    depth_from: Mapping[str, DepthFrom] = field(default_factory=dict)
    cushions: Mapping[str, CushionSettings] = field(default_factory=dict)
    spread_angle: float | None = None
    """Through natural soil to a weaker layer, degrees. None: GB 50007 table 5.2.7."""


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """The engineering of a site, before it is given solid shape."""

    ground: Ground
    """With the fill treated."""
    fill: TreatedFill
    footings: tuple[Footing, ...]
    cushions: tuple[Cushion, ...]
    floors: tuple[Floor, ...]
    """Of every pit: the cushions' own, and the steps and ribs between them."""
    findings: Findings


def design_site(site: Site) -> Scheme:
    """Size and check everything on a site."""
    fill, fill_findings = _treat_fill(site)
    ground = replace(site.ground, treatment=fill)
    footings = tuple(
        stand(foundation, site.loads[foundation.mark], ground, site.depth_from.get(foundation.mark, "finished"))
        for foundation in site.foundations
    )
    neighbourhood = seat_all(footings, site.cushions, site.spread_angle)
    cushions: list[Cushion] = []
    found = []
    for index, footing in enumerate(footings):
        if footing.mark in site.cushions:
            cushion, findings = design_cushion(neighbourhood, index, site.cushions[footing.mark], ground)
            cushions.append(cushion)
        else:
            findings = check_untreated(neighbourhood, index)
        found.append(gather(NotMade(footing.mark, "settlement", say("Settlement is not calculated.")), findings))
    cushions, floors, pit_findings = dig_together(cushions)
    return Scheme(
        ground=ground,
        fill=fill,
        footings=footings,
        cushions=tuple(cushions),
        floors=tuple(floors),
        findings=gather(
            *found,
            fill_findings,
            pit_findings,
            undercuts(floors, (*site.foundations, *site.existing), site.cushions),
            *_extrapolated(footings, ground),
        ),
    )


def _treat_fill(site: Site) -> tuple[TreatedFill, Findings]:
    thickness, soil = site.thickness, site.ground.fill
    if thickness is None or soil is None or not (site.compaction or site.grouting):
        return TreatedFill(), Findings()
    sensitive = [*site.existing, *(foundation for foundation in site.foundations if foundation.kind == "culvert")]
    zones: list[Zone] = []
    grouting, found = None, []
    if site.compaction:
        zones, findings = design_compaction(site.compaction, thickness, soil, site.foundations, sensitive)
        found.append(findings)
    if site.grouting:
        grouting, findings = design_grouting(
            site.grouting, thickness, site.ground.finished, site.foundations, sensitive
        )
        found.append(findings)
    fill, findings = treated_fill(thickness, zones, site.compaction, grouting)
    return fill, gather(*found, findings)


def _extrapolated(footings: tuple[Footing, ...], ground: Ground) -> list[Notice]:
    text = say("The soil column is extrapolated: it lies outside the boreholes.")
    outside = (f for f in footings if ground.strata.beyond(np.array([station.point for station in f.stations])).any())
    return [Notice(footing.mark, text) for footing in outside]
