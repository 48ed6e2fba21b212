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


def _load_test(series: Series, test: PlannedTest, random: np.random.Generator) -> Iterator[tuple]:
    """A hyperbola in ten steps, and unloading. A pier is loaded on until it plunges."""
    area, most = test.target.plate_area or 2.0, (test.target.test_load or 0) * random.uniform(1.02, 1.1)
    diameter = round(math.sqrt(4 * area / math.pi), 3)
    force, last = most if series.kind == "pile" else most * area, random.uniform(11, 16)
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
    """One reading in each metre. The gain from tamping fades with depth, and that in a pier ends at its toe."""
    bottom = (test.depth or 0.0) + (series.treatment == "piers")
    top = series.compared[0] if series.compared else 0.0
    for stage in ("before", "after") if series.compared else ("after",):
        for depth in np.arange(top + 0.5, max(bottom, top + 0.5) + 0.5):
            gain = 0.0 if stage == "before" else 0.8 if series.treatment == "grouting" else 1.8 - 0.11 * depth
            gain *= series.treatment != "piers" or depth < bottom - 1
            yield test.id, stage, f"{depth:.1f}", round((4 + 0.12 * depth) * (1 + gain) * random.uniform(0.8, 1.2))


def main() -> None:
    for project in sorted(Path(__file__).parent.glob("*/project.toml")):
        plan, random = geoplugin.design(geoplugin.load_project(project)).test_plan, np.random.default_rng(0)
        for name, header, kinds, make in (
            ("load-tests", _LOAD_HEADER, UNITS, _load_test),
            ("soundings", _SOUNDING_HEADER, ("penetration",), _sounding),
        ):
            if rows := [row for s in plan if s.kind in kinds for test in s.tests for row in make(s, test, random)]:
                with project.with_name(f"synthetic-{name}.csv").open("w", encoding="utf-8", newline="") as file:
                    csv.writer(file, lineterminator="\n").writerows([(_LABEL,), header, *rows])


if __name__ == "__main__":
    main()
