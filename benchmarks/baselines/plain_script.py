"""Overlay the surfaces and draw the points: python -m benchmarks.baselines.plain_script SITE POINTS.csv OUT.dxf"""

import csv
import sys
from pathlib import Path

import ezdxf

from benchmarks.baselines.overlay import overlay, read_triangles


def run(site: Path, points: Path, drawing: Path) -> None:
    """Each row of `points` becomes one block reference, with no attributes."""
    overlay(*read_triangles(site))
    document = ezdxf.new("R2010")
    document.blocks.new("POINT").add_circle((0, 0), 0.5)
    model = document.modelspace()
    with points.open(encoding="utf-8-sig", newline="") as file:
        for row in csv.DictReader(file):
            model.add_blockref("POINT", (float(row["easting"]), float(row["northing"])))
    document.saveas(drawing)


if __name__ == "__main__":
    run(*map(Path, sys.argv[1:]))
