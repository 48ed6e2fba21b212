"""What to cloud on a drawing."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.stakes import Change
from geoplugin.stakes import KINDS

_MOST_POINTS = 2000
_CELL = 10.0


def clouds(changes: Sequence[Change], drawing: str) -> list[BaseGeometry]:
    """The places of the changed points that a drawing shows. A multitude is gathered into squares, for speed."""
    kinds = {kind for kind, row in KINDS.items() if row.drawing == drawing}
    points = np.array([change.point[:2] for change in changes if change.kind in kinds]).reshape(-1, 2)
    if len(points) <= _MOST_POINTS:
        return list(shapely.points(points))
    corners = np.unique(np.floor(points / _CELL), axis=0) * _CELL
    return list(shapely.get_parts(shapely.union_all(shapely.box(*corners.T, *(corners + _CELL).T))))
