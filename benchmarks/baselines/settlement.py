"""Settle a sample of footings with groundhog: python -m benchmarks.baselines.settlement FOOTINGS.json

groundhog is under the GPL. It is a yardstick only, and the product never imports it.
"""

import json
import sys
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from groundhog.shallowfoundations.stressdistribution import stresses_rectangle

SAMPLE = 40
_REACH = 5
"""Neighbours count up to this many times the depth of the sum away. Those beyond add about 0.1 %."""
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(3)

Footing = dict[str, Any]
"""As `benchmarks.product` describes it."""


def settlement(footing: Footing, footings: list[Footing]) -> float:
    """Under its centre, in mm. The layers, the depth of the sum and the code's factors are given."""
    boxes = np.array([other["bounds"] for other in footings]) - np.tile(footing["centre"], 2)
    near = np.hypot(*(boxes[:, :2] + boxes[:, 2:]).T) / 2 <= _REACH * footing["depth"]
    loads = [(boxes[at].tolist(), footings[at]["p0"], footings[at]["base"]) for at in np.flatnonzero(near)]
    total = 0.0
    for top, bottom, Es in _slices(footing):
        for point, weight in zip(_POINTS.tolist(), _WEIGHTS.tolist(), strict=True):
            level = footing["base"] - (top + bottom + point * (bottom - top)) / 2
            stress = sum(_stress(box, p0, base - level) for box, p0, base in loads if base > level)
            total += stress * weight * (bottom - top) / 2 / Es
    return total * footing["factor"]


def _slices(footing: Footing) -> Iterator[tuple[float, float, float]]:
    """The top and bottom depth and the modulus of slices that thicken downwards, to need few calls."""
    top = 0.0
    for end, Es in footing["layers"]:
        while top < (bottom := min(end, footing["depth"], 2 * top + 2.0)):
            yield top, bottom, Es
            top = bottom


def _stress(box: list[float], pressure: float, z: float) -> float:
    """Under the origin, from the four rectangles that reach from it to the corners of a box."""
    west, south, east, north = box
    total = 0.0
    for (x, x_sign), (y, y_sign) in product(((east, 1), (west, -1)), ((north, 1), (south, -1))):
        found = stresses_rectangle(imposedstress=pressure, length=max(abs(x), abs(y)), width=min(abs(x), abs(y)), z=z)
        total += found["delta sigma z [kPa]"] * (x_sign * y_sign if x * y > 0 else -x_sign * y_sign)
    return float(total)


def measure(footings: list[Footing], sample: int = SAMPLE) -> dict[str, Any]:
    """The settlements of a seeded sample by index, and its time scaled up to all the footings."""
    chosen = np.random.default_rng(0).choice(len(footings), sample, replace=False).tolist()
    start = time.perf_counter()
    settlements = [(at, settlement(footings[at], footings)) for at in chosen]
    return {"seconds": (time.perf_counter() - start) * len(footings) / sample, "settlements": settlements}


if __name__ == "__main__":
    print(json.dumps(measure(json.loads(Path(sys.argv[1]).read_text(encoding="utf-8")))))
