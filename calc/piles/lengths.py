"""How long piles are, each from the ground at its own position, and what that ground gives them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calc.ground import Profiles
from calc.mesh import Floats
from calc.piles.settings import PileSettings, PileType, Toe
from calc.soils import LEVEL_TOLERANCE, Soil

_FLOATING_STEP = 2.0


@dataclass(frozen=True)
class Reach:
    """A rule for the toes. None is a given length."""

    toe: Toe | None
    past_fill: float = 0.0
    """How far a floating pile goes into the natural soil, m."""


@dataclass(frozen=True, eq=False)
class Shafts:
    """Positions that piles might take, and the levels of their heads."""

    ground: Profiles
    heads: Floats

    def reaches(self, settings: PileSettings, pile: PileType, longest: float) -> Iterator[tuple[Reach, Floats]]:
        """Each rule that suits this ground, with its lengths. `longest` is that of the longest pile of any type."""
        if settings.length:
            yield Reach(None), np.full(len(self.heads), settings.length)
            return
        fill = np.maximum(self.heads - self.ground.original, 0.0)
        soil = self._depth_to_rock(settings.socket + settings.round_to)
        through = _rounded_up(np.maximum(fill + settings.embedment, settings.socket or _FLOATING_STEP), settings)
        socketed = _rounded_up(np.maximum(soil + settings.socket, 0.1), settings)
        found = [(Reach("rock"), socketed)]
        if fill.max() > LEVEL_TOLERANCE:
            found.append((Reach("through-fill"), through))
        if through.max() > longest + LEVEL_TOLERANCE and pile.longest == longest:
            found.append((Reach("floating"), np.minimum(through, longest)))
        if socketed.max() > longest + LEVEL_TOLERANCE or settings.toe == "floating":
            for past in np.arange(_FLOATING_STEP, pile.longest - fill.max() + LEVEL_TOLERANCE, _FLOATING_STEP).tolist():
                found.append((Reach("floating", past), np.minimum(_rounded_up(fill + past, settings), socketed)))
        yield from (each for each in found if settings.toe in (None, each[0].toe))

    def known(self, lengths: Floats) -> np.ndarray:
        """Whether the soil under each toe was investigated."""
        return self.heads - lengths > self.ground.levels[:, -1] + LEVEL_TOLERANCE

    def resistance(self, lengths: Floats) -> tuple[Floats, Floats]:
        """Σ qsi·li in kN/m, and qp in kPa; NaN where a soil lacks one. Fill with no qs gives none."""
        crossed, qs = self._crossed(lengths), np.array([self._qs(soil) for soil in self.ground.soils])
        qp = np.array([soil.qp for soil in self.ground.soils], dtype=float)
        return np.where(crossed > LEVEL_TOLERANCE, crossed * qs, 0.0).sum(axis=1), qp[self._toe_layers(lengths)]

    def passage(self, lengths: Floats, pile: int) -> tuple[list[tuple[Soil, float, float]], Soil]:
        """Each soil that one pile crosses, with its length in it and the qs that counts; and the soil at its toe."""
        crossed = zip(self.ground.soils, self._crossed(lengths)[pile].tolist(), strict=True)
        shaft = [(soil, length, self._qs(soil)) for soil, length in crossed if length > LEVEL_TOLERANCE]
        return shaft, self.ground.soils[self._toe_layers(lengths)[pile]]

    def lacking(self, lengths: Floats, pile: int) -> str:
        """The key that leaves the resistance of one pile unknown."""
        for soil, crossed in zip(self.ground.soils, self._crossed(lengths)[pile], strict=True):
            if crossed > LEVEL_TOLERANCE and np.isnan(self._qs(soil)):
                return f"{soil.place}.qs"
        return f"{self.ground.soils[self._toe_layers(lengths)[pile]].place}.qp"

    def _qs(self, soil: Soil) -> float:
        if soil.qs is None:
            return 0.0 if soil is self.ground.fill else np.nan
        return soil.qs

    def _crossed(self, lengths: Floats) -> Floats:
        levels = np.minimum(np.maximum(self.ground.levels, (self.heads - lengths)[:, None]), self.heads[:, None])
        return levels[:, :-1] - levels[:, 1:]

    def _toe_layers(self, lengths: Floats) -> np.ndarray:
        """A toe on a boundary stands on the lower layer."""
        return (self.ground.levels[:, 1:] < (self.heads - lengths - LEVEL_TOLERANCE)[:, None]).argmax(axis=1)

    def _depth_to_rock(self, socket: float) -> Floats:
        """A seam that the socket would go right through is passed over."""
        levels = np.minimum(self.ground.levels, self.heads[:, None])
        tops, present = levels[:, :-1], levels[:, :-1] - levels[:, 1:] > LEVEL_TOLERANCE
        rock = np.array([soil.rock for soil in self.ground.soils])
        next_soil = np.maximum.accumulate(np.where(present & ~rock, tops, -np.inf)[:, ::-1], axis=1)[:, ::-1]
        return self.heads - np.where(present & rock & (tops - next_soil > socket), tops, -np.inf).max(axis=1)


def _rounded_up(lengths: Floats, settings: PileSettings) -> Floats:
    step = settings.round_to
    return (np.ceil(lengths / step - 1e-6) * step).round(9) if step else lengths
