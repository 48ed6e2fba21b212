"""From a site and the treatments asked for to a checked scheme."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from calc.checks import Findings, gather
from calc.cushions.design import Cushion, design_cushion
from calc.cushions.settings import CushionSettings
from calc.cushions.sizing import seat_all
from calc.footings import DepthFrom, Footing, stand
from calc.foundations import Foundation, Load
from calc.ground import Ground
from calc.pits.floors import Floor
from calc.pits.joining import join
from calc.pits.undercuts import undercuts
from calc.untreated import check_untreated


@dataclass(frozen=True, kw_only=True)
class Site:
    """Everything that was read. The mappings are by mark."""

    ground: Ground
    foundations: tuple[Foundation, ...] = ()
    loads: Mapping[str, Load] = field(default_factory=dict)
    depth_from: Mapping[str, DepthFrom] = field(default_factory=dict)
    cushions: Mapping[str, CushionSettings] = field(default_factory=dict)
    spread_angle: float | None = None
    """Through natural soil to a weaker layer, degrees. None: GB 50007 table 5.2.7."""


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """The engineering of a site, before it is given solid shape."""

    footings: tuple[Footing, ...]
    cushions: tuple[Cushion, ...]
    floors: tuple[Floor, ...]
    """Of every pit: the cushions' own, and the steps and ribs between them."""
    findings: Findings


def design_site(site: Site) -> Scheme:
    """Size and check everything on a site."""
    footings = tuple(
        stand(foundation, site.loads[foundation.mark], site.ground, site.depth_from.get(foundation.mark, "finished"))
        for foundation in site.foundations
    )
    neighbourhood = seat_all(footings, site.cushions, site.spread_angle)
    cushions, found = [], []
    for index, footing in enumerate(footings):
        if footing.mark in site.cushions:
            cushion, findings = design_cushion(neighbourhood, index, site.cushions[footing.mark], site.ground)
            cushions.append(cushion)
        else:
            findings = check_untreated(neighbourhood, index)
        found.append(findings)
    floors = [floor for cushion in cushions for floor in cushion.floors]
    floors += join(floors)
    return Scheme(
        footings=footings,
        cushions=tuple(cushions),
        floors=tuple(floors),
        findings=gather(*found, *undercuts(floors, site.foundations, site.cushions)),
    )
