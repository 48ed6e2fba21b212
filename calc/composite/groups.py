"""The columns under one foundation, as they are to be built."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from calc.composite.layouts import Layout
from calc.composite.settings import ColumnSettings, Method
from calc.core.arrays import Floats
from calc.structure.foundations import Foundation


@dataclass(frozen=True)
class Proof:
    """What one kind of field test must show of a group."""

    kind: Literal["pile", "composite", "pier", "penetration"]
    value: float | None = None
    """A characteristic value, in kN for a single pile and otherwise in kPa."""
    plate_area: float | None = None
    """The area that the value belongs to, m²."""


@dataclass(frozen=True, kw_only=True, eq=False)
class ColumnGroup(ABC):
    """Numbered columns. Lengths are in m."""

    foundation: Foundation
    settings: ColumnSettings
    layout: Layout
    diameter: float
    """At the head."""
    lengths: Floats
    replacement_ratio: float
    fspk: float | None
    """kPa. None where a soil lacks what it needs."""
    kept_ids: tuple[str, ...] = ()
    """Once the project has been issued."""

    @property
    @abstractmethod
    def type(self) -> str:
        """In words. Groups of one type are tested and judged together."""

    @property
    @abstractmethod
    def proofs(self) -> tuple[Proof, ...]: ...

    @property
    def made_by(self) -> Method:
        return self.settings.made_by

    @property
    def points(self) -> Floats:
        return self.layout.points

    @property
    def count(self) -> int:
        return len(self.points)

    @property
    def outside(self) -> np.ndarray:
        """For each column, whether its centre is outside the base, as that of a guard column is."""
        return ~shapely.intersects_xy(self.foundation.outline, self.points)

    @property
    def heads(self) -> Floats:
        """Their levels, at the underside of the bedding."""
        return self.foundation.base_at(self.points) - self.settings.bedding

    @property
    def length(self) -> float:
        """Of the longest."""
        return float(self.lengths.max())

    @property
    def toe_diameter(self) -> float:
        return self.diameter

    @property
    def section(self) -> float:
        """The volume of a metre of column, on average over its length, m³."""
        return math.pi / 12 * (self.diameter**2 + self.diameter * self.toe_diameter + self.toe_diameter**2)

    @property
    def volume(self) -> float:
        """Of all the columns, in place, m³."""
        return float(self.lengths.sum() * self.section)

    @property
    def id_prefix(self) -> str:
        return f"{self.foundation.mark}/"

    @property
    def ids(self) -> list[str]:
        return list(self.kept_ids) or [f"{self.id_prefix}{number}" for number in range(1, self.count + 1)]

    @property
    def numbers(self) -> list[str]:
        """The ids as they are written within the footing, without its mark."""
        return [id.removeprefix(self.id_prefix) for id in self.ids]
