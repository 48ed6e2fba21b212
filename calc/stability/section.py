"""A cross-section through a slope. Lengths are in m, unit weights in kN/m³, stresses in kPa and angles in degrees.

A line is an (n, 2) array of distance along the section and level. Its distances never fall, and two equal distances
make a vertical step. A layer's top or a water line that is shorter than the ground is continued level.
"""

from dataclasses import dataclass
from typing import Literal

from calc.core.arrays import Floats

Direction = Literal["left", "right"]


@dataclass(frozen=True, eq=False)
class SectionLayer:
    """A soil. A point of the ground belongs to the last layer of the section whose top is above it."""

    name: str
    unit_weight: float
    c: float = 0.0
    phi: float = 0.0
    ru: float = 0.0
    """Pore pressure over total vertical stress. Under a water line, the greater of the two pore pressures is taken."""
    top: Floats | None = None
    """Clipped by the ground, so the layer may thin to nothing. The first layer always starts at the ground."""
    impenetrable: bool = False
    """No slip surface enters the layer, as for rock with no strength given."""


@dataclass(frozen=True)
class Surcharge:
    """A uniform vertical pressure between two distances along the section. It takes no seismic force."""

    start: float
    end: float
    pressure: float
    level: float | None = None
    """Makes it a buried load, such as a footing's net pressure, which acts only on slices whose base is lower."""


@dataclass(frozen=True, eq=False)
class Section:
    """The ground, its layers from the top down, its water and its loads, and the limits of a search."""

    ground: Floats
    base: float
    """The level that no slip surface passes."""
    layers: tuple[SectionLayer, ...]
    water: Floats | None = None
    """The water line. Where it is above the ground, free water stands on the ground and presses on it."""
    water_unit_weight: float = 9.81
    surcharges: tuple[Surcharge, ...] = ()
    kh: float = 0.0
    """The seismic coefficient: kh times its weight acts on each slice at its centroid, in the direction of sliding."""
    unloaded_depth: float = 1.0
    """A surface that is nowhere this deep takes no surcharge, or the edge of any load on sand would govern."""
    least_depth: float = 0.0
    """A search passes over surfaces that are nowhere this deep."""
    entry: tuple[float, float] | None = None
    """The distances between which the upper end of a searched surface lies."""
    exit: tuple[float, float] | None = None
    """The distances between which its lower end lies."""
    direction: Direction | None = None
    """The way that the ground slides: "left" is towards smaller distances. Both are searched if it is None."""
