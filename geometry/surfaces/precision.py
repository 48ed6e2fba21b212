"""The small distances, in metres, below which surface geometry sees no difference."""

from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats

GRAIN = 2.0**-30
"""About as fine as a float holds a map coordinate."""
SNAP = 2.0**-22
"""The grid that traced outlines lie on. A power of two, so that moving them onto the map rounds nothing."""
WELD = 1e-6
"""Vertices this close in plan are one."""
NOISE = 1e-5
"""Levels this close are equal, and a point this near a surface's edge is on the surface."""
SEAM = 1.5e-3
"""The widest gap that writing coordinates to the millimetre opens between triangles that should meet."""


def local_origin(points: Floats) -> Floats:
    """A plan point amid `points`, in whole metres so that subtracting it is exact."""
    if not len(points):
        return np.zeros(2)
    return np.round((points[:, :2].min(axis=0) + points[:, :2].max(axis=0)) / 2)


def common(first: Any, second: Any) -> Any:
    """The intersection of shapes, or of arrays of them.

    It is snap-rounded because in plain floats GEOS can return a whole polygon that only grazes the other.
    """
    return shapely.intersection(first, second, grid_size=GRAIN)


def moved(shape: BaseGeometry, by: Floats) -> BaseGeometry:
    """The shape shifted in plan."""
    return shapely.transform(shape, lambda points: points + by)
