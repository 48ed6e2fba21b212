"""How one foundation settles, tilts and bends, against its own limits. Settlements are (alternatives, points), mm."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from calc.core.arrays import Floats, Ints
from calc.structure.footings import LoadedFoundation
from calc.structure.foundations import Foundation
from calc.structure.limits import Limit
from calc.structure.settlement_points import TILT_LENGTH


@dataclass(frozen=True, eq=False)
class Deformation:
    """The measures of one footing or floor."""

    footing: LoadedFoundation
    existing: bool = False
    on_columns: tuple[Foundation, ...] = ()
    """Of a floor: the footings that stand on piles or piers."""

    def utilisation(self, settlement: Floats) -> Floats:
        """Of the limit that each alternative comes nearest to."""
        found = settlement.max(axis=1) / self.footing.limits.total.value
        if self.footing.points.characteristic:
            found = np.maximum(
                found, np.linalg.norm(self.gradient(settlement), axis=1) / self.footing.limits.of_base.value
            )
        if len(self.lengths):
            steepest = [self.slopes(row).max() for row in settlement]
            found = np.maximum(found, np.array(steepest) / self.slope_limit.value)
        return found

    def gradient(self, settlement: Floats) -> Floats:
        """Of the plane through the four characteristic points, along the base and across it: (alternatives, 2)."""
        return settlement[:, list(self.footing.points.characteristic)] @ self._plane.T / 1000

    def slopes(self, settlement: Floats) -> Floats:
        """For one alternative, the difference between each pair of points over its length."""
        first, second = self.pairs.T
        return np.abs(settlement[first] - settlement[second]) / (1000 * self.lengths)

    @property
    def slope_limit(self) -> Limit:
        return (
            self.footing.limits.across_floors
            if self.footing.foundation.kind == "floor"
            else self.footing.limits.along_walls
        )

    @cached_property
    def pairs(self) -> Ints:
        """Those of its points that are compared.

        Every load is taken to act from its base, which leaves a dish in a floor round each footing. Columns carry
        the load down instead, so the points within one width of such a footing, or 6 m, are not compared.
        """
        points = self.footing.points
        if not self.on_columns:
            return points.pairs
        outlines, reach = zip(*((f.outline, min(f.width, TILT_LENGTH)) for f in self.on_columns), strict=True)
        beside = shapely.STRtree(shapely.points(points.plan)).query(outlines, "dwithin", reach)[1]
        return points.pairs[~np.isin(points.pairs, beside).any(axis=1)]

    @cached_property
    def lengths(self) -> Floats:
        """Of each pair: its distance, and at least 6 m."""
        first, second = self.footing.points.plan[self.pairs.T]
        return np.maximum(np.linalg.norm(first - second, axis=1), TILT_LENGTH)

    @cached_property
    def _plane(self) -> Floats:
        """From the four settlements to the gradient that fits them best."""
        corners = self.footing.points.plan[list(self.footing.points.characteristic)]
        return np.linalg.pinv((corners - corners.mean(axis=0)) @ self.footing.axes.T, rcond=1e-3)
