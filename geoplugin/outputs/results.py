"""results.json, format 1: the whole design as unrounded data, in English."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from calc.checks import Check
from calc.cushions.design import Cushion
from calc.foundations import Foundation
from geoplugin.run import Design

FORMAT = 1


def results(design: Design) -> dict[str, Any]:
    """What results.json holds."""
    findings = design.findings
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
        "compaction": [],
        "grouting": {"area": 0.0, "holes": 0, "drilled_length": 0.0, "grouted_length": 0.0},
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
        "floor_levels": list(dict.fromkeys(floor.level for floor in cushion.floors)),
        "dig_from": cushion.dig_from,
    }


def _check(check: Check) -> dict[str, Any]:
    clause = {"clause": check.clause.reference, "standing": check.clause.standing}
    return vars(check) | clause | {"passed": check.passed}
