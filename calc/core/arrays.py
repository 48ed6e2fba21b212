"""The array types, and triangle meshes made of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles in map coordinates. A solid is closed, with its faces anticlockwise from outside."""

    vertices: Floats
    """(n, 3): easting, northing, level."""
    faces: Ints
    """(m, 3): indices into `vertices`."""
