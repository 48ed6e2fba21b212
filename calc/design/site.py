"""From a site and the treatments asked for to a checked scheme."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from calc.bearing.embankments import reliance_on_embankments
from calc.bearing.equilibrium import check_equilibrium, side_support
from calc.bearing.spreading import WIDEST_TABLED_ANGLE, Neighbourhood
from calc.bearing.untreated import check_untreated
from calc.composite.bedding import Bedding, lay_bedding
from calc.composite.columns import Columns
from calc.core.checks import Finding, Findings, Notice, NotMade, gather
from calc.core.phrases import say
from calc.cushions.capping import cap_levels
from calc.cushions.design import Cushion, design_cushion
from calc.cushions.digging import dig_together
from calc.cushions.settings import CushionSettings
from calc.cushions.sizing import seat_all, settlement_utilisation
from calc.design.comparison import Variant, compare
from calc.fills.compaction import CompactionSettings, Zone, design_compaction
from calc.fills.credit import credit_grouting, credit_tamping
from calc.fills.grouting import GroutingSettings, clear_of_piles, design_grouting
from calc.fills.treated import TreatedFill, treated_fill
from calc.ground.fill_thickness import FillThickness
from calc.ground.model import Ground
from calc.piers.design import Piering, design_piers, pier_advice, shaken
from calc.piers.groups import PierGroup
from calc.piers.settings import PierSettings
from calc.piles.design import Piling, design_piles
from calc.piles.groups import PileGroup, circles, pile_advice
from calc.piles.settings import LevellingSettings, PileSettings
from calc.pits.floors import Floor
from calc.pits.undercuts import check_existing, check_grading, over_deeper_bases, undercuts
from calc.settlement.checks import Difference, Settlement, check_settlement
from calc.settlement.existing import settle_existing
from calc.settlement.model import Settled, SettlementModel
from calc.settlement.open_fill import open_fill_settlement
from calc.structure.footings import DepthFrom, LoadedFoundation, stand
from calc.structure.foundations import Foundation, Load
from calc.structure.limits import Limits


@dataclass(frozen=True, kw_only=True)
class Site:
    """Everything that was read. The mappings are by mark."""

    ground: Ground
    foundations: tuple[Foundation, ...] = ()
    existing: tuple[Foundation, ...] = ()
    """Structures that stand already. They are kept clear of, and checked for what the new work does to them."""
    floor_loads: tuple[Foundation, ...] = ()
    thickness: FillThickness | None = None
    """None where both ground surfaces are mere levels."""
    compaction: CompactionSettings | None = None
    grouting: GroutingSettings | None = None
    loads: Mapping[str, Load] = field(default_factory=dict)
    depth_from: Mapping[str, DepthFrom] = field(default_factory=dict)
    cushions: Mapping[str, CushionSettings] = field(default_factory=dict)
    piles: Mapping[str, PileSettings] = field(default_factory=dict)
    piers: Mapping[str, PierSettings] = field(default_factory=dict)
    """A foundation has a cushion, piles or piers, and never two of them."""
    levelling: LevellingSettings = field(default_factory=LevellingSettings)
    limits: Mapping[str, Limits] = field(default_factory=dict)
    spread_angle: float | None = None
    """Through natural soil to a weaker layer, degrees. None: GB 50007 table 5.2.7."""
    borehole_reach: float = 15.0
    """How far outside the boreholes their soils are trusted, m."""


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """The engineering of a site, before it is given solid shape."""

    ground: Ground
    """With the fill treated."""
    fill: TreatedFill
    footings: tuple[LoadedFoundation, ...]
    loaded_floors: tuple[LoadedFoundation, ...]
    cushions: tuple[Cushion, ...]
    floors: tuple[Floor, ...]
    """Of every pit: the cushions' own, and the steps and ribs between them."""
    pile_groups: tuple[PileGroup, ...]
    pier_groups: tuple[PierGroup, ...]
    beddings: tuple[Bedding, ...]
    settlements: Mapping[str, Settlement]
    """By mark, of the foundations and floor loads for which it is calculated."""
    existing_settlements: Mapping[str, Settlement] = field(default_factory=dict)
    """Likewise, what the new loads add under existing structures."""
    differences: tuple[Difference, ...]
    comparison: tuple[Variant, ...]
    findings: Findings


def design_site(site: Site) -> Scheme:
    """Size and check everything on a site."""

    def again(changed: Mapping[str, CushionSettings]) -> Scheme:
        return _design(replace(site, cushions={**site.cushions, **changed}))

    structures = (*site.foundations, *site.floor_loads, *site.existing)
    scheme, over_cap = cap_levels(_design(site), again, structures, site.spread_angle)
    return replace(scheme, findings=gather(scheme.findings, over_cap))


def _design(site: Site) -> Scheme:
    fill, fill_findings = _treat_fill(site)
    bearing = (*site.foundations, *site.floor_loads)
    fill, credit_findings = credit_tamping(fill, bearing, site.ground)
    fill, grout_findings = credit_grouting(fill, bearing)
    ground = replace(site.ground, treatment=fill)
    standing = stand(
        [(f, site.loads[f.mark], site.depth_from.get(f.mark, "finished")) for f in bearing], ground, site.limits
    )
    footings, structures = tuple(standing[: len(site.foundations)]), (*site.foundations, *site.existing)
    model = SettlementModel(standing, ground)
    places, settled, piling, piering = _support(site, model, structures)
    cushions: list[Cushion] = []
    found: list[Finding] = []
    for footing, place in zip(standing, places, strict=True):
        if footing.mark in site.cushions:
            cushion, findings = design_cushion(*place, site.cushions[footing.mark], ground)
            cushions.append(cushion)
            found.append(findings)
        elif footing.mark not in site.piles and footing.mark not in site.piers:
            text = say("It has no treatment of its own, and is checked on the ground as it is.")
            found += [Notice(footing.mark, text, "untreated"), check_untreated(*place)]
        found.append(check_equilibrium(footing))
        found += [] if footing.mark in site.cushions else side_support(footing)
    cushions, floors, pit_findings = dig_together(cushions)
    groups, piers = tuple(piling.groups.values()), tuple(piering.groups.values())
    bedded = [(g.foundation, g.settings.bedding) for g in groups] + [(g.foundation, g.settings.bedding) for g in piers]
    advice = [_to_settle_less(site, footing.mark) for footing in standing]
    settlements, differences, settlement_findings = check_settlement(model, settled, advice)
    old_settlements, old_differences, old_findings = settle_existing(site.existing, model, site.limits)
    depths = {foundation.mark: bedding for foundation, bedding in bedded}
    dug = [(f, depths.get(f.mark, 0.0)) for f in site.foundations if f.mark not in site.cushions]
    built_first = {cushion.foundation.mark for cushion in cushions if cushion.dig_from != "finished"}
    supported = gather(*found, piling.findings, piering.findings)
    fill, hole_findings = _clear_of(fill, (*groups, *piers))
    return Scheme(
        ground=replace(ground, treatment=fill),
        fill=fill,
        footings=footings,
        loaded_floors=tuple(standing[len(footings) :]),
        cushions=tuple(cushions),
        floors=tuple(floors),
        pile_groups=groups,
        pier_groups=piers,
        beddings=tuple(lay_bedding(bedded, structures)),
        settlements=settlements,
        existing_settlements=old_settlements,
        differences=(*differences, *old_differences),
        comparison=tuple(compare(model, fill, piling.variants, site.spread_angle)) if site.piles else (),
        findings=gather(
            supported,
            settlement_findings,
            *open_fill_settlement(model),
            old_findings,
            fill_findings,
            credit_findings,
            grout_findings,
            hole_findings,
            pit_findings,
            undercuts(floors, structures, site.cushions, {old.mark for old in site.existing}),
            *check_existing(floors, dug, site.existing),
            *check_grading(site.existing, site.ground),
            *over_deeper_bases([f for f, _ in dug if f.mark not in depths], dug),
            *shaken(piers, site.existing),
            *reliance_on_embankments(footings, built_first, supported.checks),
            *_extrapolated(standing, site),
            *_given_angle(site),
        ),
    )


def _support(
    site: Site, model: SettlementModel, structures: tuple[Foundation, ...]
) -> tuple[list[tuple[Neighbourhood, int]], list[Settled], Piling, Piering]:
    """Size the cushions, then piers, and level the piles to both. If a cushion sinks past them, go round again."""
    marks = [footing.mark for footing in model.footings]
    piled = {index: site.piles[mark] for index, mark in enumerate(marks) if mark in site.piles}
    piered = {index: site.piers[mark] for index, mark in enumerate(marks) if mark in site.piers}
    sized = [i for i, mark in enumerate(marks) if mark in site.cushions and site.cushions[mark].thickness is None]
    levelled: dict[int, Settled | None] = dict.fromkeys([*piled, *piered])
    model.put_on_columns(levelled)
    for _ in range(2):
        places, settled = seat_all(model, site.cushions, site.spread_angle, levelled)
        piering = design_piers(model, places, settled, piered, piled, structures)
        settled = [piering.settled.get(index, state) for index, state in enumerate(settled)]
        piling = design_piles(model, places, settled, piled, site.levelling, structures)
        settled = [piling.settled.get(index, state) for index, state in enumerate(settled)]
        if not levelled or all(settlement_utilisation(model, settled, index) <= 1 for index in sized):
            break
        levelled = {index: settled[index] for index in levelled}
    model.put_on_columns([*piling.groups, *piering.groups])
    return places, settled, piling, piering


def _to_settle_less(site: Site, mark: str) -> str:
    if mark in site.piles:
        return pile_advice(site.piles[mark])
    if mark in site.piers:
        return pier_advice(site.piers[mark])
    if mark in site.cushions:
        return say("Give it a thicker or stiffer cushion, a larger base, or piles.")
    if any(floor.mark == mark for floor in site.floor_loads):
        return say("Treat the ground under the floor, give it piles, or lighten its load.")
    return say("Give it a cushion, piles or a larger base.")


def _clear_of(fill: TreatedFill, groups: tuple[Columns, ...]) -> tuple[TreatedFill, Findings]:
    if not (fill.grouting and groups):
        return fill, Findings()
    grouting, findings = clear_of_piles(fill.grouting, *circles(groups))
    return replace(fill, grouting=grouting), findings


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
    fill, findings = treated_fill(thickness, zones, site.compaction, grouting, kept_clear=bool(sensitive))
    return fill, gather(*found, findings)


def _extrapolated(footings: Sequence[LoadedFoundation], site: Site) -> list[Finding]:
    """A warning for a base just outside the boreholes, and a check not made for one beyond their reach."""
    plan = np.array([station.point for footing in footings for station in footing.stations]).reshape(-1, 2)
    beyond = iter(site.ground.strata.beyond(plan).tolist())
    near = say("The soil column is extrapolated: it lies outside the boreholes.")
    far = say("Its soils are not known: it lies over {reach:g} m outside the boreholes.", reach=site.borehole_reach)
    found: list[Finding] = []
    for footing in footings:
        distance = max(islice(beyond, len(footing.stations)))
        if distance > site.borehole_reach:
            found.append(NotMade(footing.mark, "ground-coverage", far, key="ground.boreholes"))
        elif distance:
            found.append(Notice(footing.mark, near, "soils-extrapolated"))
    return found


def _given_angle(site: Site) -> list[NotMade]:
    if (site.spread_angle or 0.0) <= WIDEST_TABLED_ANGLE:
        return []
    reason = say("The given spread angle is wider than the code's, and only a load test can prove it.")
    return [NotMade("", "spread-angle", reason, key="ground.spread_angle")]
