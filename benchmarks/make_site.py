"""Write a synthetic cut-and-fill plant site: python benchmarks/make_site.py FOLDER [--scale S] [--seed N]

Scale 1 is 1.5 km² with fill to about 50 m: 200,000 original and 20,000 finished triangles,
2,000 footings and about 200 boreholes. Area and counts grow with the scale; spacing does not.
"""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy.spatial import Delaunay

from calc.core.arrays import Floats

EAST, NORTH = 478_000.0, 3_612_000.0
PROJECT = """format = 1
name = "Synthetic plant site"

[[foundations]]
file = "footings.csv"

[loads]
file = "loads.csv"

[ground]
original = "original.xml"
finished = "finished.xml"
fill = "rockfill"
boreholes = "boreholes.csv"

[soils.rockfill]
kind = "gravel"
unit_weight = 20.0
fak = 100
Es = 5.0
qs = 15
qp = 100

[soils.clay]
unit_weight = 19.0
fak = 200
Es = 9.0
qs = 25
qp = 200

[soils.schist]
unit_weight = 25.0
fak = 800
qs = 80
qp = 800
rock = true

[compaction]
fak = 200
Es = 15.0

[grouting]
Es = 14.0
take = 0.1      # grout per volume of treated ground

[[piles]]
under = ["*"]
fcu = 6000
beta = 0.5
"""


def finished(x: Floats, y: Floats) -> Floats:
    return 300 + 0.002 * x + 0.3 * np.sin(y / 150)


def original(x: Floats, y: Floats) -> Floats:
    valleys = np.sin(x / 70 + 1.3 * np.sin(y / 160))
    return finished(x, y) - 11 + 27 * valleys + 10 * np.sin(y / 95) + 2 * np.sin(x / 13) * np.sin(y / 17)


def write_surface(
    path: Path, level: Callable[[Floats, Floats], Floats], side: float, count: int, rng: np.random.Generator
) -> None:
    n = round(count**0.5)
    grid = np.stack(np.meshgrid(*[np.linspace(0, side, n)] * 2), axis=-1)
    grid[1:-1, 1:-1] += rng.uniform(-0.35, 0.35, (n - 2, n - 2, 2)) * side / n
    x, y = grid.reshape(-1, 2).T
    points = (
        f'<P id="{i}">{NORTH + b:.3f} {EAST + a:.3f} {z:.3f}</P>\n'
        for i, (a, b, z) in enumerate(zip(x, y, level(x, y), strict=True), 1)
    )
    faces = (f"<F>{a} {b} {c}</F>\n" for a, b, c in Delaunay(np.c_[x, y]).simplices + 1)
    path.write_text(
        '<?xml version="1.0"?>\n<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2">\n'
        '<Units><Metric linearUnit="meter" areaUnit="squareMeter" volumeUnit="cubicMeter"/></Units>\n'
        f'<Surfaces><Surface name="{path.stem}"><Definition surfType="TIN">\n<Pnts>\n{"".join(points)}</Pnts>\n'
        f"<Faces>\n{''.join(faces)}</Faces>\n</Definition></Surface></Surfaces>\n</LandXML>\n"
    )


def write_footings(folder: Path, side: float, buildings: int, rng: np.random.Generator) -> None:
    footings, loads = ["mark,easting,northing,length,width,rotation,base_level,thickness"], ["mark,Fk"]
    across = int(np.ceil(buildings**0.5))
    for building in range(buildings):
        cx, cy = (np.array(divmod(building, across)) + 0.5) * side / across
        base = finished(cx, cy) - 2
        for i, j in np.ndindex(20, 10):
            mark, size = f"B{building + 1}-{i + 1}{'ABCDEFGHJK'[j]}", rng.choice([3.0, 3.6, 4.2])
            x, y = EAST + cx + (i - 9.5) * 9, NORTH + cy + (j - 4.5) * 24
            footings.append(f"{mark},{x:.3f},{y:.3f},{size},{size},0,{base:.2f},0.9")
            loads.append(f"{mark},{size * size * rng.uniform(130, 250):.0f}")
    (folder / "footings.csv").write_text("\n".join(footings) + "\n")
    (folder / "loads.csv").write_text("\n".join(loads) + "\n")


def write_boreholes(path: Path, side: float, count: int, rng: np.random.Generator) -> None:
    rows, line = ["hole,easting,northing,level,depth,soil"], np.linspace(5, side - 5, round(count**0.5))
    for number, (x, y) in enumerate(((x, y) for x in line for y in line), 1):
        collar = f"ZK{number},{EAST + x:.2f},{NORTH + y:.2f},{original(x, y):.2f}"
        rows += [f"{collar},{rng.uniform(1, 4):.1f},clay", f"{collar},60,schist"]
    path.write_text("\n".join(rows) + "\n")


def make_site(folder: Path, *, scale: float, seed: int) -> None:
    side, rng = 1224 * scale**0.5, np.random.default_rng(seed)
    folder.mkdir(parents=True, exist_ok=True)
    write_surface(folder / "original.xml", original, side, int(100_000 * scale), rng)
    write_surface(folder / "finished.xml", finished, side, int(10_000 * scale), rng)
    write_footings(folder, side, max(1, round(10 * scale)), rng)
    write_boreholes(folder / "boreholes.csv", side, int(200 * scale), rng)
    (folder / "project.toml").write_text(PROJECT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scale", type=float, default=1.0, help="0.1 or more")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    make_site(args.folder, scale=args.scale, seed=args.seed)


if __name__ == "__main__":
    main()
