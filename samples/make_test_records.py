"""Write the synthetic field test records of each sample, from its test plan: python samples/make_test_records.py"""

import csv
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import geoplugin
from calc.acceptance.zones import UNITS, PlannedTest, Series

_LABEL = "Synthetic records: made from a formula and never measured"
_LOAD_HEADER = ("test", "kind", "plate_diameter (m)", "load (kN)", "settlement (mm)")
_SOUNDING_HEADER = ("test", "stage", "depth (m)", "N63.5")
_FEWEST_READINGS = 10
"""With fewer, two soundings might have the same counts by chance, and so be one test."""


def _load_test(series: Series, test: PlannedTest, random: np.random.Generator) -> Iterator[tuple]:
    """A hyperbola in ten steps, and unloading. A pier is loaded on until it plunges.

    Half the greatest load gives 0.375 of the last settlement, which keeps a plate well within s/b = 0.006.
    """
    area, most = test.target.plate_area or 2.0, (test.target.test_load or 0) * random.uniform(1.02, 1.1)
    diameter = round(math.sqrt(4 * area / math.pi), 3)
    force, last = most if series.kind == "pile" else most * area, random.uniform(11, 16)
    if series.kind != "pile":
        last *= min(0.6 * diameter, 1.0)
    steps = [(step / 10, last * 0.6 * step / (10 - 0.4 * step)) for step in range(1, 11)]
    steps += [(1.1, last + 35)] * (series.kind == "pier")
    steps += [(share, steps[-1][1] - 0.4 * last * (1 - share) ** 2) for share in (0.5, 0.0)]
    for share, settlement in steps:
        yield (
            test.id,
            series.kind,
            "" if series.kind == "pile" else diameter,
            f"{share * force:.1f}",
            f"{settlement:.2f}",
        )


def _sounding(series: Series, test: PlannedTest, random: np.random.Generator) -> Iterator[tuple]:
    """Readings 0.5 m apart or closer. The gain from tamping fades with depth, and that in a pier ends at its toe."""
    bottom = (test.depth or 0.0) + (series.treatment == "piers")
    top = series.compared[0] if series.compared else 0.0
    step, wanted = min(max(math.floor(bottom - top) / 10, 0.1), 0.5), test.target.value or 0.5
    for stage in ("before", "after") if series.compared else ("after",):
        for depth in top + step * np.arange(1, max(math.ceil((bottom - top) / step), _FEWEST_READINGS) + 1):
            gain = 0.0 if stage == "before" else wanted + (1.3 if top else 0.6 + 0.9 * (1 - min(depth / bottom, 1)))
            gain *= series.treatment != "piers" or depth < bottom - 1
            yield test.id, stage, f"{depth:.1f}", round((6 + 0.12 * depth) * (1 + gain) * random.uniform(0.85, 1.15))


def write_records(project: Path) -> None:
    """Beside the project file. Records of a kind that its plan does not have are deleted."""
    plan, random = geoplugin.design(geoplugin.load_project(project)).test_plan, np.random.default_rng(0)
    for name, header, kinds, make in (
        ("load-tests", _LOAD_HEADER, UNITS, _load_test),
        ("soundings", _SOUNDING_HEADER, ("penetration",), _sounding),
    ):
        path = project.with_name(f"synthetic-{name}.csv")
        path.unlink(missing_ok=True)
        if rows := [row for s in plan if s.kind in kinds for test in s.tests for row in make(s, test, random)]:
            with path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file, lineterminator="\n").writerows([(_LABEL,), header, *rows])


def main() -> None:
    for project in sorted(Path(__file__).parent.glob("*/project.toml")):
        write_records(project)


if __name__ == "__main__":
    main()
