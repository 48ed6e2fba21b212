"""Where a tile lies among the others."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from calc.core.arrays import Floats
from calc.core.phrases import say
from geometry.drafting.batches import References
from geometry.drafting.canvas import LETTER, Canvas
from geometry.drafting.layers import GRID, RULE, SECTION_MARK

KEY_WIDTH = 34.0
_BLOCK = "GEO-KEY-PLAN"
_TITLE = 6.0
_LEGIBLE = 1.8
"""Where the numbers come out smaller, those of the adjoining tiles are given again."""


@dataclass(frozen=True, eq=False)
class KeyPlan:
    windows: Floats
    """The bounds of each tile on the map. All are of one size."""

    @cached_property
    def _tiles(self) -> Floats:
        """Their bounds on paper, from the upper left corner of the key plan."""
        (west, south), (east, north) = self.windows[:, :2].min(axis=0), self.windows[:, 2:].max(axis=0)
        factor = min(KEY_WIDTH / (east - west), 3 * KEY_WIDTH / (north - south))
        return (self.windows - (west, north) * 2) * factor - (0, _TITLE) * 2

    def draw(self, page: Canvas, index: int, left: float, top: float) -> None:
        """All tiles, with one picked out."""
        size = self._tiles[0, 2:] - self._tiles[0, :2]
        height = min(LETTER, size.sum() / 5.5)
        assert page.layout.doc
        if _BLOCK not in page.layout.doc.blocks:
            key = page.on(page.layout.doc.blocks.new(_BLOCK))
            key.text(say("Key plan"), (0, -2))
            for number, tile in enumerate(self._tiles, 1):
                _numbered(key, number, tile, height)
        page.add(References(RULE, _BLOCK, np.array([(left, top)])))
        page.rectangle(self._tiles[index] + (left, top) * 2, SECTION_MARK)
        if height < _LEGIBLE:
            self._adjoining(page, index, size, left, top + self._tiles[:, 1].min() - _TITLE)

    def _adjoining(self, page: Canvas, index: int, size: Floats, left: float, top: float) -> None:
        page.text(say("Adjoining tiles"), (left, top - 2))
        steps, side = ((self._tiles[:, :2] - self._tiles[index, :2]) / size).round(), KEY_WIDTH / 3
        middle = np.array([1, -2, 2, -1]) * side + (left, top - _TITLE) * 2
        for near in np.flatnonzero(np.abs(steps).max(axis=1) <= 1).tolist():
            _numbered(page, near + 1, middle + np.tile(steps[near], 2) * side, LETTER)
        page.rectangle(middle, SECTION_MARK)


def _numbered(canvas: Canvas, number: int, bounds: Floats, height: float) -> None:
    canvas.rectangle(bounds, GRID)
    canvas.text(str(number), (bounds[:2] + bounds[2:]) / 2, anchor="centre", height=height)
