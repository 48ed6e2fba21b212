"""The outline of a revision cloud."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan import outlines

BULGE = 0.6
_MARGIN, _ARC = 4.0, 5.0


def cloud_rings(shape: BaseGeometry, mm: float) -> Iterator[Floats]:
    """The ends of the arcs, anticlockwise round each group of things that lie close together on paper."""
    grown = shapely.union_all(shapely.buffer(shapely.get_parts(shape), 2 * _MARGIN * mm, quad_segs=4))
    for area in outlines.polygons(shapely.orient_polygons(grown.buffer(-_MARGIN * mm))):
        count = max(6, round(area.exterior.length / (_ARC * mm)))
        yield shapely.get_coordinates(area.exterior.interpolate(np.arange(count) / count, normalized=True))
