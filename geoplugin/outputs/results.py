"""results.json, format 1: the whole design as unrounded data, in English."""

import json
import math
from collections.abc import Iterable
from dataclasses import asdict
from pathlib import Path
from typing import Any

from calc.core.checks import Check, NotMade, Remark, Waiver
from calc.core.verdict import stamp
from calc.cushions.design import Cushion
from calc.fills.compaction import Zone
from calc.piers.groups import PierGroup
from calc.piles.groups import PileGroup
from calc.structure.footings import LoadedFoundation
from calc.structure.foundations import Foundation
from geoplugin.language import translator
from geoplugin.run import Design

FORMAT = 1
_NOT_MADE = ("subject", "name", "reason", "key", "quantity")
_GROUTING = ("area", "holes", "drilled_length", "grouted_length", "treated_volume", "grout_volume")
_PILE_GROUP = (
    "count",
    "diameter",
    "length",
    "toe",
    "Ra",
    "Ra_soil",
    "Ra_body",
    "replacement_ratio",
    "fak",
    "fspk",
    "volume",
    "cost",
)


def results(design: Design) -> dict[str, Any]:
    """What results.json holds."""
    findings, fill = design.findings, design.scheme.fill
    site, settlements = design.project.site, design.settlements
    added = {mark: each.value for mark, each in design.scheme.existing_settlements.items()}
    return {
        "format": FORMAT,
        "name": design.project.name,
        "passed": design.passed,
        "verdict": design.verdict,
        "stamp": stamp(findings),
        "revision": design.revision.summary(),
        "warnings": list(design.warnings),
        "notices": [_notice(remark) for remark in design.notices],
        "foundations": [_footing(footing, settlements.get(footing.mark)) for footing in design.scheme.footings],
        "floors": [
            {
                "name": floor.mark,
                "area": floor.area,
                "level": floor.base_level,
                "pressure": site.loads[floor.mark].pressure,
                "settlement": settlements.get(floor.mark),
            }
            for floor in site.floor_loads
        ],
        "cushions": [_cushion(cushion) for cushion in design.cushions],
        "pit_choices": [vars(choice) | {"marks": list(choice.marks)} for choice in design.pit_choices],
        "existing": [foundation_record(old) | {"settlement": added.get(old.mark)} for old in site.existing],
        "compaction": [_zone(zone) for zone in fill.zones],
        "grouting": {name: getattr(fill.grouting, name, 0) for name in _GROUTING},
        "untreated_fill": {
            "area": None if fill.gaps is None else fill.untreated_region.area,
            "volume": fill.untreated_volume,
        },
        "pile_groups": [_pile_group(group) for group in design.pile_groups],
        "pier_groups": [_pier_group(group) for group in design.pier_groups],
        "comparison": [vars(variant) | {"settlements": dict(variant.settlements)} for variant in design.comparison],
        "checks": [_check(check) for check in findings.checks],
        "not_made": _not_made(findings.not_made),
        "waivers": [_waiver(waiver) for waiver in findings.waivers],
        "defaults": [asdict(item) for item in findings.defaults],
        "skipped": [asdict(item) for item in design.project.skipped],
        "quantities": asdict(design.quantities),
        "elements": [
            {"id": e.id, "work": e.work.value, "name": e.name, "foundations": list(e.marks), "volume": e.volume}
            for e in design.elements
        ],
    }


def write_results(design: Design, path: Path) -> None:
    text = json.dumps(results(design), indent=1, ensure_ascii=False, allow_nan=False)
    path.write_text(text + "\n", encoding="utf-8")


def foundation_record(foundation: Foundation) -> dict[str, Any]:
    """The geometric keys, which `inspect` shows too."""
    return {
        "id": foundation.id,
        "mark": foundation.mark,
        "kind": foundation.kind,
        "length": foundation.length,
        "width": foundation.width,
        "area": foundation.area,
        "centre": list(foundation.centre),
        "rotation": foundation.axis,
        "base_level": foundation.base_level,
        "fall": (foundation.gradient[0] ** 2 + foundation.gradient[1] ** 2) ** 0.5,
        "thickness": foundation.thickness,
        "volume": foundation.volume,
    }


def _footing(footing: LoadedFoundation, settlement: float | None) -> dict[str, Any]:
    load, centre = footing.load, footing.stations[0]
    cases = [
        asdict(case)
        | {"pk": footing.under(case, centre).pk}
        | {"bearing": case in load.bearing_cases, "settlement": case == load.settlement_case}
        for case in load.all_cases
    ]
    return foundation_record(footing.foundation) | {"pk": footing.pk, "settlement": settlement, "cases": cases}


def _cushion(cushion: Cushion) -> dict[str, Any]:
    return {
        "foundation": cushion.foundation.mark,
        "material": cushion.settings.material,
        "thickness": cushion.thickness,
        "angle": cushion.angle,
        "pz": cushion.pz,
        "pcz": cushion.pcz,
        "surcharge": cushion.surcharge,
        "faz": cushion.faz,
        "bottom_width": cushion.bottom_width,
        "bottom_length": cushion.bottom_length,
        "floor_levels": list(cushion.floor_levels),
        "dig_from": cushion.dig_from,
        "thickened_from": cushion.thickened_from,
    }


def _pile_group(group: PileGroup) -> dict[str, Any]:
    piles = zip(group.ids, group.points.tolist(), group.heads.tolist(), group.lengths.tolist(), strict=True)
    return {
        "foundation": group.foundation.mark,
        **{name: getattr(group, name) for name in _PILE_GROUP},
        "pattern": group.layout.pattern,
        "spacing": group.layout.spacing,
        "bedding": group.settings.bedding,
        "piles": [dict(zip(("id", "centre", "head_level", "length"), pile, strict=True)) for pile in piles],
    }


def _pier_group(group: PierGroup) -> dict[str, Any]:
    failure, piers = group.failure, zip(group.ids, group.points.tolist(), group.heads.tolist(), strict=True)
    capacities = ("ultimate_capacity", "plane_strain_capacity", "characteristic_capacity")
    return {
        "foundation": group.foundation.mark,
        **{key: getattr(group, key) for key in ("count", "length", *capacities, "replacement_ratio", "fspk", "volume")},
        **{key: getattr(group.settings, key) for key in ("top_radius", "toe_radius", "design_on", "fsk", "bedding")},
        "mean_area": group.mean_area,
        "pattern": group.layout.pattern,
        "spacing": group.layout.spacing,
        "bulge": {"depth": group.capacity.bulging_depth, **{k: getattr(group.soil, k) for k in ("c", "phi", "gamma")}},
        "spiral": {"theta0": failure.theta0, "theta1": failure.theta1},
        "piers": [dict(zip(("id", "centre", "head_level"), pier, strict=True)) for pier in piers],
    }


def _zone(zone: Zone) -> dict[str, Any]:
    band = zone.band
    return {
        "zone": zone.name,
        "energy": band.energy,
        "area": zone.area,
        "passes": band.passes,
        "points": zone.points,
        "points_by_pass": [len(points) for points in zone.pass_points],
        "ironing_passes": band.ironing_passes,
        "hammer": band.hammer,
        "drop": band.drop,
        "spacing": zone.spacing,
        "thickness": [zone.thinnest, band.up_to if math.isfinite(band.up_to) else None],
        "effective_depth": zone.effective_depth,
        "volume": zone.volume,
    }


def _notice(remark: Remark) -> dict[str, Any]:
    chinese = translator("zh")(remark.text)
    return {"code": remark.code, "subjects": list(remark.subjects), "text": str(remark.text), "text_zh": str(chinese)}


def _not_made(items: Iterable[NotMade]) -> list[dict[str, Any]]:
    """Those that differ only in what they wait for are listed once."""
    rows = dict.fromkeys(tuple(getattr(item, key) for key in _NOT_MADE) for item in items)
    return [dict(zip(_NOT_MADE, row, strict=True)) for row in rows]


def _waiver(waiver: Waiver) -> dict[str, Any]:
    given = {"check": waiver.check, "under": list(waiver.under), "reason": waiver.reason}
    return given | {"covered": _not_made(waiver.covered)}


def _check(check: Check) -> dict[str, Any]:
    clause = {"clause": check.clause.reference, "standing": check.clause.standing}
    return vars(check) | clause | {"passed": check.passed}
