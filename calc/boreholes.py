"""A borehole and its log."""

import math
from dataclasses import dataclass
from itertools import pairwise

from calc.errors import InputError

UNLOGGED = "unlogged"
"""The name of a length of hole whose soil is not given. Like any soil, it needs parameters before a design."""


@dataclass(frozen=True)
class Borehole:
    """A vertical hole, in metres."""

    name: str
    point: tuple[float, float]
    """Easting and northing."""
    level: float | None
    """Of the collar. None if unknown."""
    layers: tuple[tuple[str, float], ...]
    """Each soil's name and the depth to its bottom, top down."""
    place: str = ""
    """Where it stands in its file, such as "row 4"."""

    def __post_init__(self) -> None:
        if not all(map(math.isfinite, self.point)):
            raise InputError(f"{self.name} has no position", mend="Give its easting and northing", place=self.place)
        depths = [0.0, *(depth for _, depth in self.layers), math.inf]
        if not self.layers or not all(upper < lower for upper, lower in pairwise(depths)):
            raise InputError(
                f"{self.name} has no layers, or their depths do not increase",
                mend="Give the depth to the bottom of each layer, from the top down",
                place=self.place,
            )

    @property
    def depth(self) -> float:
        """To the end of the log."""
        return self.layers[-1][1]
