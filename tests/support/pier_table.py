"""The field pier of the Nanchang study, and its table of capacities."""

import csv

from tests.support.paths import FILES

FIELD = {"R": 1.0, "r": 0.4, "h": 5.0, "c": 12.0, "phi": 8.8, "gamma": 16.5}


def table():
    lines = (FILES / "pier-table.csv").read_text(encoding="utf-8").splitlines()
    for *values, published in csv.reader(lines[2:]):
        pier = dict(zip(("h", "R", "c", "phi", "delta"), map(float, values), strict=True))
        yield FIELD | pier, float(published)
