"""A spatial index that finds which axis-aligned rectangles contain which points."""

from functools import cached_property

import numpy as np
import shapely

from calc.core.arrays import Floats, Ints

_RUN = 16


class Boxes:
    """Rectangles (m, 2, 2), each as its south-west and its north-east corner."""

    def __init__(self, corners: Floats) -> None:
        self._corners = corners
        # A diagonal has the same envelope as its box, and is cheaper to make.
        self.tree = shapely.STRtree(shapely.linestrings(corners))

    def holding(self, points: Floats) -> tuple[Ints, Ints]:
        """The indices (points, boxes) of every pair in which a point of `points` (n, 2) lies in or on a box.

        Querying the tree is the slow part, so consecutive points that lie close together share one query.
        """
        if len(points) < 4 * _RUN or not len(self._corners):
            point, box = self.tree.query(shapely.points(points))
            return point, box
        runs = np.ascontiguousarray(points[: len(points) // _RUN * _RUN].reshape(-1, _RUN, 2).T)
        bounds = np.stack([runs.min(axis=1).T, runs.max(axis=1).T], axis=1)
        close = np.flatnonzero((bounds[:, 1] - bounds[:, 0] <= 2 * self._typical).all(axis=1))
        run, near = self.tree.query(shapely.linestrings(bounds[close]))
        plan, (low, high) = runs.take(close[run], axis=2), self._corners[near].transpose(1, 2, 0)[:, :, None]
        place, pair = ((plan >= low) & (plan <= high)).all(axis=0).nonzero()
        alone = np.delete(np.arange(len(points)), (close[:, None] * _RUN + np.arange(_RUN)).ravel())
        point, box = self.tree.query(shapely.points(points[alone]))
        return np.concatenate([close[run[pair]] * _RUN + place, alone[point]]), np.concatenate([near[pair], box])

    @cached_property
    def _typical(self) -> Floats:
        return np.median(self._corners[:, 1] - self._corners[:, 0], axis=0)
