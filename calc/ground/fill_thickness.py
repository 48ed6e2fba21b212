"""Fill thickness, as far as the engineering needs to know it."""

from typing import Protocol

import shapely
from shapely import MultiPolygon
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats

THINNEST_FILL = 0.002
"""Where two surfaces coincide, rounding their files to the millimetre leaves this much "fill", in metres."""


class FillThickness(Protocol):
    """H, the finished level less the original one, exactly, over the area that both surfaces cover."""

    @property
    def max_thickness(self) -> float:
        """The deepest fill, m."""

    def thickness(self, points: Floats) -> Floats:
        """H at plan points (n, 2)."""

    def deeper_than(self, thickness: float) -> MultiPolygon:
        """Where H exceeds a thickness."""

    def volume(self, region: BaseGeometry | None = None, *, top: float = ..., bottom: float = ...) -> float:
        """m³ of fill over a region, between two depths below the finished ground."""


def clearly_deeper(thickness: FillThickness, limit: float) -> MultiPolygon:
    """The region where the fill is thicker than `limit` in m, without the pieces that pass it only by rounding.

    The pieces that are kept have their exact edges.
    """
    region = thickness.deeper_than(limit)
    probes = shapely.get_coordinates(shapely.point_on_surface(shapely.get_parts(region)))
    if (thickness.thickness(probes) > limit + 2 * THINNEST_FILL).all():
        return region
    surely = thickness.deeper_than(limit + THINNEST_FILL)
    shapely.prepare(surely)
    return MultiPolygon([part for part in region.geoms if surely.intersects(part)])
