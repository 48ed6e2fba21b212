"""How an IFC model lies on the map, so that another model can overlay it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from calc.core.arrays import Floats
from calc.plan.outlines import direction

Schema = Literal["IFC2X3", "IFC4", "IFC4X3"]


@dataclass(frozen=True, kw_only=True)
class MapConversion:
    """From a model's world coordinates to the map, with metres on both sides."""

    origin: tuple[float, float, float] = (0.0, 0.0, 0.0)
    """Easting, northing and level of the model's origin."""
    rotation: float = 0.0
    """The model's x axis, degrees anticlockwise from east."""
    scale: float = 1.0
    """Map metres per model metre in plan: the grid scale factor, with no unit conversion in it."""

    def to_map(self, points: Floats) -> Floats:
        """Model points (n, 3) on the map."""
        return points @ self._matrix().T + self.origin

    def to_model(self, points: Floats) -> Floats:
        """Map points (n, 3) in the model."""
        return (points - self.origin) @ np.linalg.inv(self._matrix()).T

    def _matrix(self) -> Floats:
        cos, sin = self.scale * direction(self.rotation)
        return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


@dataclass(frozen=True, kw_only=True)
class Georeference:
    """The schema and position of a source model."""

    schema: Schema = "IFC4"
    conversion: MapConversion | None = None
    """None where the model's world coordinates are taken as the map's."""
    crs: dict[str, str] = field(default_factory=dict)
    """The text attributes of IfcProjectedCRS, by name."""
    true_north: tuple[float, float] | None = None
    latitude: tuple[int, ...] | None = None
    """RefLatitude of the site, as IFC writes it."""
    longitude: tuple[int, ...] | None = None
    elevation: float | None = None
    """RefElevation of the site, m."""
