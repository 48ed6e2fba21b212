"""Which marks of model space a view shows."""

from collections.abc import Iterable, Iterator

import numpy as np
import shapely

from calc.core.arrays import Floats, Ints
from geometry.drafting.pdf.marks import Copies, Mark, bounds_of, reach_of


class Model:
    """Marks, indexed so that a tile costs what it shows and not what the site holds."""

    def __init__(self, marks: Iterable[Mark]) -> None:
        self._marks = list(marks)
        boxes = np.reshape([bounds_of(mark) for mark in self._marks], (-1, 4))
        self._tree = shapely.STRtree(shapely.linestrings(boxes.reshape(-1, 2, 2)))
        self._by_easting: dict[int, tuple[Ints, Floats]] = {}

    def within(self, low: Floats, high: Floats) -> Iterator[Mark]:
        """Those that may reach into a box, in the order of drawing."""
        for index in np.sort(self._tree.query(shapely.linestrings([low, high]))).tolist():
            mark = self._marks[index]
            yield self._some(index, mark, low, high) if isinstance(mark, Copies) else mark

    def _some(self, index: int, copies: Copies, low: Floats, high: Floats) -> Copies:
        if index not in self._by_easting:
            order = np.argsort(copies.points[:, 0])
            self._by_easting[index] = order, copies.points[order, 0]
        (order, eastings), reach = self._by_easting[index], reach_of(copies.mark)
        first, last = np.searchsorted(eastings, (low[0] - reach, high[0] + reach))
        strip = order[first:last]
        northings = copies.points[strip, 1]
        shown = np.sort(strip[(northings >= low[1] - reach) & (northings <= high[1] + reach)])
        texts = [copies.texts[number] for number in shown.tolist()] if copies.texts else ()
        return Copies(copies.mark, copies.points[shown], texts)
