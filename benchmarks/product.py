"""The parts of the product that no command runs alone: python -m benchmarks.product overlay|settlement SITE"""

import json
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import geoplugin
from calc.design.site import design_site
from calc.settlement.model import SettlementModel
from calc.settlement.summation import Sums
from calc.structure.footings import LoadedFoundation
from geometry.readers.surfaces import SurfaceOptions, read_surface
from geometry.surfaces.overlay import overlay


def measure_overlay(site: Path) -> dict[str, Any]:
    """From the triangles to cut and fill. Each surface is copied, to leave behind any index that reading built."""
    surfaces = [replace(read_surface(site / name, SurfaceOptions())[0]) for name in ("original.xml", "finished.xml")]
    start = time.perf_counter()
    laid = overlay(*surfaces)
    cut, fill = laid.cut, laid.fill
    return {"seconds": time.perf_counter() - start, "cut": cut, "fill": fill}


def measure_settlement(site: Path) -> dict[str, Any]:
    """Every footing on the treated fill, without piles. The model is new, so it holds no stress from the design."""
    scheme = design_site(replace(geoplugin.load_project(site).site, piles={}))
    start = time.perf_counter()
    model = SettlementModel(scheme.footings, scheme.ground)
    settled = [model.settle(index) for index in range(len(scheme.footings))]
    values = [float(each.values[0, 0]) for each in settled]
    seconds = time.perf_counter() - start
    footings = [_described(footing, each.sums) for footing, each in zip(scheme.footings, settled, strict=True)]
    return {"seconds": seconds, "settlements": values, "footings": footings}


def _described(footing: LoadedFoundation, sums: Sums) -> dict[str, Any]:
    """What the baseline needs of a pad that lies square to the map. A layer is its bottom's depth and its Es."""
    centre = footing.stations[0]
    return {
        "bounds": footing.foundation.outline.bounds,
        "centre": centre.point,
        "base": centre.base,
        "p0": footing.net_pressure(centre, quasi_permanent=True),
        "layers": [(centre.base - x.bottom, x.soil.Es) for x in centre.column.below(centre.base) if not x.soil.rock],
        "depth": float(sums.depth[0, 0]),
        "factor": float(sums.factor[0, 0] * sums.rigid_base[0, 0]),
    }


if __name__ == "__main__":
    measure = {"overlay": measure_overlay, "settlement": measure_settlement}[sys.argv[1]]
    print(json.dumps(measure(Path(sys.argv[2]))))
