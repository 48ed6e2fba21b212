"""Overlay the two surfaces of a site with shapely: python -m benchmarks.baselines.overlay SITE"""

import json
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import shapely


def read_triangles(site: Path) -> tuple[np.ndarray, np.ndarray]:
    """The original and the finished triangles (n, 3, 3), about a corner of the site."""
    surfaces = []
    for name in ("original.xml", "finished.xml"):
        root = ElementTree.parse(site / name)
        points, faces = (" ".join(item.text or "" for item in root.iterfind(f".//{{*}}{tag}")) for tag in "PF")
        north_first = np.array(points.split(), float).reshape(-1, 3)
        surfaces.append(north_first[:, [1, 0, 2]][np.array(faces.split(), int).reshape(-1, 3) - 1])
    corner = surfaces[0].min(axis=(0, 1))
    return surfaces[0] - corner, surfaces[1] - corner


def overlay(original: np.ndarray, finished: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """What each pair of triangles shares in plan, and the index of each of the two."""
    below, above = (shapely.polygons(triangles[:, :, :2]) for triangles in (original, finished))
    upper, lower = shapely.STRtree(below).query(above, predicate="intersects")
    return shapely.intersection(below[lower], above[upper]), lower, upper


def volumes(pieces: np.ndarray, original: np.ndarray, finished: np.ndarray) -> tuple[float, float]:
    """Cut and fill over convex pieces, each given with its original and its finished triangle."""
    points, piece = shapely.get_coordinates(pieces, return_index=True)
    slopes = _planes(finished) - _planes(original)
    corners = np.c_[points, (slopes[piece, :2] * points).sum(axis=1) + slopes[piece, 2]]
    sides = np.flatnonzero(piece[:-1] == piece[1:])
    fans = corners[np.c_[np.searchsorted(piece, piece[sides]), sides, sides + 1]]
    areas = np.abs(np.cross(fans[:, 1] - fans[:, 0], fans[:, 2] - fans[:, 0])[:, 2]) / 2
    return _above_zero(areas, -fans[:, :, 2]), _above_zero(areas, fans[:, :, 2])


def _planes(triangles: np.ndarray) -> np.ndarray:
    """a, b and c of z = a·x + b·y + c."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return np.c_[-normals[:, :2], (normals * triangles[:, 0]).sum(axis=1)] / normals[:, 2:]


def _above_zero(areas: np.ndarray, heights: np.ndarray) -> float:
    """The volume of truncated prisms above zero. Where the top dips through zero, a tetrahedron is cut off."""
    low, middle, high = np.sort(heights, axis=1).T
    with np.errstate(divide="ignore", invalid="ignore"):
        one_below = low + middle + high - low**3 / ((middle - low) * (high - low))
        one_above = high**3 / ((high - low) * (high - middle))
    sums = np.select([low >= 0, middle > 0, high > 0], [low + middle + high, one_below, one_above])
    return float(areas @ sums / 3)


def measure(site: Path) -> dict[str, float]:
    """Only the overlay is timed. The volumes are there to check the product's."""
    original, finished = read_triangles(site)
    start = time.perf_counter()
    pieces, lower, upper = overlay(original, finished)
    seconds = time.perf_counter() - start
    cut, fill = volumes(pieces, original[lower], finished[upper])
    return {"seconds": seconds, "cut": cut, "fill": fill}


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]))))
