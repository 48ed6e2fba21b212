"""The straight runs of a strip, a culvert or a network of strips."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.plan import outlines
from calc.structure.foundations import Foundation

_RAYS = (np.arange(5) + 0.5) / 5


@dataclass(frozen=True, eq=False)
class StripRun:
    """A centre line through `middle` in the direction `along`."""

    middle: Floats
    along: Floats
    width: float

    def run(self, region: BaseGeometry, aside: float = 0.0) -> tuple[Floats, float] | None:
        """The middle and the length of the stretch of a region that a parallel line crosses here."""
        through = self.middle + aside * outlines.left_of(self.along)
        line = shapely.LineString(through + np.outer((-1, 1), self.along) * region.length)
        parts = [part for part in shapely.get_parts(line.intersection(region)) if part.length > 0]
        if not parts:
            return None
        joined = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(parts)))
        nearest = min(joined, key=shapely.Point(through).distance)
        return np.array(nearest.centroid.coords[0]), float(nearest.length)

    def spaced(self, middle: Floats, count: int, pitch: float) -> Floats:
        """Points along it, centred on `middle`."""
        return middle + np.outer((np.arange(count) - (count - 1) / 2) * pitch, self.along)


def strip_runs(foundation: Foundation) -> list[StripRun]:
    """Each run once, from the longest edge down. Runs pass through their junctions."""
    if foundation.convex:
        return [StripRun(np.array(foundation.centre), outlines.direction(foundation.extent.rotation), foundation.width)]
    sides = outlines.edges(foundation.outline)
    starts, vectors = sides[:, 0], sides[:, 1] - sides[:, 0]
    lengths = np.linalg.norm(vectors, axis=1)
    found: list[StripRun] = []
    covered: list[BaseGeometry] = []
    for index in np.argsort(-lengths.round(4), kind="stable"):
        along = vectors[index] / lengths[index]
        feet, inward = starts[index] + _RAYS[:, None] * vectors[index], outlines.left_of(along)
        reach = outlines.first_hits(feet, inward, starts, vectors)
        ray = int(reach.argmin())
        if reach[ray] > 1.01 * foundation.width:
            continue
        strip_run = StripRun(
            feet[ray] + inward * reach[ray] / 2, along if along @ (1, 1e-3) > 0 else -along, float(reach[ray])
        )
        if shapely.dwithin(covered, shapely.Point(strip_run.middle), strip_run.width / 4).any():
            continue
        if run := strip_run.run(foundation.outline):
            found.append(strip_run)
            covered.append(
                shapely.LineString(
                    strip_run.spaced(run[0], 2, run[1] - strip_run.width / 2 * (run[1] > strip_run.width))
                )
            )
    return found
