"""results.json, format 1: the whole design as unrounded data, in English."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any

from calc.checks import Check
from calc.cushions.design import Cushion
from calc.fills.compaction import Zone
from calc.foundations import Foundation
from geoplugin.run import Design

FORMAT = 1
_GROUTING = ("area", "holes", "drilled_length", "grouted_length", "treated_volume", "grout_volume")


def results(design: Design) -> dict[str, Any]:
    """What results.json holds."""
    findings, fill = design.findings, design.scheme.fill
    return {
        "format": FORMAT,
        "name": design.project.name,
        "passed": design.passed,
        "warnings": list(design.warnings),
        "foundations": [
            foundation_record(footing.foundation) | {"pk": footing.pk, "settlement": None}
            for footing in design.scheme.footings
        ],
        "cushions": [_cushion(cushion) for cushion in design.cushions],
        "existing": [foundation_record(foundation) for foundation in design.project.site.existing],
        "compaction": [_zone(zone) for zone in fill.zones],
        "grouting": {name: getattr(fill.grouting, name, 0) for name in _GROUTING},
        "untreated_fill": {
            "area": None if fill.gaps is None else fill.untreated_region.area,
            "volume": fill.untreated_volume,
        },
        "pile_groups": [],
        "pier_groups": [],
        "checks": [_check(check) for check in findings.checks],
        "not_made": [asdict(item) for item in findings.not_made],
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


def _check(check: Check) -> dict[str, Any]:
    clause = {"clause": check.clause.reference, "standing": check.clause.standing}
    return vars(check) | clause | {"passed": check.passed}
