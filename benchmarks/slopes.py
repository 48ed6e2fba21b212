"""Our search of the section that the open slope programs are given: python -m benchmarks.slopes"""

import json
import time
from typing import Any

import numpy as np

from benchmarks.baselines.slopes import BASE, GROUND, PHI, UNIT_WEIGHT, C
from calc.stability.circles import CircleSearch
from calc.stability.profile import Profile
from calc.stability.section import Section, SectionLayer


def measure_search() -> dict[str, Any]:
    """One whole Bishop search, from the section to the table of slices."""
    section = Section(np.array(GROUND), BASE, (SectionLayer("soil", UNIT_WEIGHT, C, PHI),))
    start = time.process_time()
    search = CircleSearch(Profile(section), "bishop")
    slip = search.critical(search.worst_arcs())
    return {"seconds": time.process_time() - start, "circles": search.tried, "factor": slip and slip.factor}


if __name__ == "__main__":
    print(json.dumps(sorted((measure_search() for _ in range(9)), key=lambda each: each["seconds"])[4]))
