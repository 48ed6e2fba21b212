"""Correlates borehole logs into one sequence of layers.

1. The soils are put in the order in which the holes first meet them. Where holes disagree, the soil that the fewest
   holes find under another comes first; where none tells, the shallower does.
2. Logs with the same soils in the same order are correlated alike. Longest first, each is fitted to the sequence with
   as few new layers as can be.
3. A layer that could be more than one of the sequence is the one nearest in mean depth.

Neither the positions of the holes nor their order plays a part.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise
from statistics import fmean

Log = Sequence[tuple[str, float]]
"""Each soil and the depth to its bottom, top down, with no soil twice running."""


@dataclass(eq=False)
class _Layer:
    """A soil, with its mean depths over some holes."""

    soil: str
    top: float
    bottom: float
    holes: int = 0

    def absorb(self, other: "_Layer") -> None:
        self.holes += other.holes
        self.top += (other.top - self.top) * other.holes / self.holes
        self.bottom += (other.bottom - self.bottom) * other.holes / self.holes


def correlate(logs: Sequence[Log]) -> tuple[list[str], list[list[int]]]:
    """The soils of the sequence, and for each log the index in it of each layer."""
    alike: dict[tuple[str, ...], list[Log]] = defaultdict(list)
    for log in logs:
        alike[tuple(soil for soil, _ in log)].append(log)
    sequence = _first_order(logs)
    fitted = {}
    for soils in sorted(alike, key=lambda soils: (-len(soils), -len(alike[soils]), soils)):
        depths = [0.0, *(fmean(depth for _, depth in layer) for layer in zip(*alike[soils], strict=True))]
        mean = [_Layer(soil, *span, len(alike[soils])) for soil, span in zip(soils, pairwise(depths), strict=True)]
        fitted[soils] = _fit(mean, sequence)
    index = {layer: at for at, layer in enumerate(layer for layer in sequence if layer.holes)}
    indices = [[index[layer] for layer in fitted[tuple(soil for soil, _ in log)]] for log in logs]
    return [layer.soil for layer in index], indices


def _first_order(logs: Sequence[Log]) -> list[_Layer]:
    """The starting sequence, in which each soil comes once: step 1 above."""
    spans: dict[str, list[tuple[float, float]]] = defaultdict(list)
    above: Counter[tuple[str, str]] = Counter()
    for log in logs:
        first: dict[str, tuple[float, float]] = {}
        for (_, top), (soil, bottom) in pairwise([("", 0.0), *log]):
            first.setdefault(soil, (top, bottom))
        above.update(combinations(first, 2))
        for soil, span in first.items():
            spans[soil].append(span)
    left = [
        _Layer(soil, fmean(top for top, _ in found), fmean(bottom for _, bottom in found))
        for soil, found in spans.items()
    ]
    covered = {soil: sum(above[other, soil] for other in spans) for soil in spans}
    order = []
    while left:
        highest = min(left, key=lambda layer: (covered[layer.soil], layer.top + layer.bottom, layer.soil))
        left.remove(highest)
        order.append(highest)
        for layer in left:
            covered[layer.soil] -= above[highest.soil, layer.soil]
    return order


def _fit(log: list[_Layer], sequence: list[_Layer]) -> list[_Layer]:
    """The layer of `sequence` for each layer of a log. A layer that has no match is inserted into `sequence`."""
    matches = _matches(log, sequence)
    fitted, at = [], 0
    for number, layer in enumerate(log):
        if number in matches:
            at = sequence.index(matches[number])
            sequence[at].absorb(layer)
        else:
            end = next((sequence.index(matches[n]) for n in range(number, len(log)) if n in matches), len(sequence))
            while at < end and sequence[at].top < layer.top:
                at += 1
            sequence.insert(at, layer)
        fitted.append(sequence[at])
        at += 1
    return fitted


def _matches(log: list[_Layer], sequence: list[_Layer]) -> dict[int, _Layer]:
    """The layer of `sequence` that matches each layer of a log, by index into the log.

    The matches are the longest common subsequence of soils. Of several as long, the one nearest in depth is taken.
    """
    # For each length of the sequence: minus the number of matches, their misfit, and the matches.
    best: list[tuple[int, float, tuple[tuple[int, int], ...]]] = [(0, 0.0, ())] * (len(sequence) + 1)
    deepest = {layer.soil: layer for layer in sequence}
    for number, layer in enumerate(log):
        before = best.copy()
        for at, other in enumerate(sequence):
            best[at + 1] = min(best[at], before[at + 1])
            if other.soil != layer.soil:
                continue
            if layer is log[-1]:
                # Its bottom is only where drilling stopped, so it is the layer in which that depth lies.
                bottom = math.inf if other is deepest[other.soil] else other.bottom
                misfit = max(other.top - layer.bottom, layer.bottom - bottom, 0.0)
            else:
                misfit = abs(other.top - layer.top) + abs(other.bottom - layer.bottom)
            count, total, pairs = before[at]
            best[at + 1] = min(best[at + 1], (count - 1, total + misfit, (*pairs, (number, at))))
    return {number: sequence[at] for number, at in best[-1][2]}
