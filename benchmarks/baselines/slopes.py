"""ACADS 1(a) in two open slope programs: python -m benchmarks.baselines.slopes pyslope|xslope

They bring many packages of their own, so they run in an environment of their own, and this imports nothing of ours.
"""

import contextlib
import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

GROUND = [(20.0, 25.0), (30.0, 25.0), (50.0, 35.0), (70.0, 35.0)]
BASE, UNIT_WEIGHT, C, PHI = 20.0, 20.0, 3.0, 19.6
SLICES = 22
"""As many as our search cuts a trial circle into."""


def pyslope_circles() -> dict[str, Any]:
    """A search of about 5,000 circles."""
    from pyslope import Material, Slope

    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(unit_weight=UNIT_WEIGHT, friction_angle=PHI, cohesion=C, depth_to_bottom=15))
    slope.update_analysis_options(slices=SLICES, iterations=5000)
    slope._set_entry_exit_planes()
    circles = len(slope._search)
    start = time.process_time()
    slope.analyse_slope()
    return {"seconds": time.process_time() - start, "circles": circles, "factor": slope.get_min_FOS()}


def xslope_search() -> dict[str, Any]:
    """Its quicker search, which refines one starting circle. That is the toe circle that its manual advises."""
    from xslope.fileio import load_slope_data, save_slope_data_to_xlsx
    from xslope.search import circular_search

    model = {
        "unit_system": "si",
        "gamma_water": 9.81,
        "tcrack_depth": 0.0,
        "tcrack_water": 0.0,
        "k_seismic": 0.0,
        "max_depth": BASE,
        "materials": [{"name": "soil", "gamma": UNIT_WEIGHT, "option": "mc", "c": C, "phi": PHI, "u": "none"}],
        "profile_lines": [{"mat_id": 0, "coords": GROUND}],
        "circles": [{"Xo": 40.0, "Yo": 45.0, "Depth": 45 - 500**0.5}],
    }
    with tempfile.TemporaryDirectory() as folder:
        workbook = str(Path(folder) / "slope.xlsx")
        save_slope_data_to_xlsx(model, workbook)
        data = load_slope_data(workbook)
    start = time.process_time()
    found = circular_search(data, "bishop", num_slices=SLICES)[0]
    return {"seconds": time.process_time() - start, "factor": float(found[0]["FS"])}


if __name__ == "__main__":
    with contextlib.redirect_stdout(sys.stderr):
        results = {"pyslope": pyslope_circles, "xslope": xslope_search}[sys.argv[1]]()
    print(json.dumps(results))
