"""What to tell the designer where no choice meets every limit."""

from collections.abc import Iterator, Sequence

from calc.core.checks import Notice
from calc.core.phrases import say
from calc.selection.optimiser import Choices, binding
from calc.settlement.model import SettlementModel


def conflicts(model: SettlementModel, choices: Sequence[Choices], picks: Sequence[int]) -> Iterator[Notice]:
    """Name the footings that no candidate saves, and the pairs that the best design leaves over their limits."""
    marks, named = [footing.mark for footing in model.footings], set()
    alone = say("Nothing that is offered meets this footing's own limits. The nearest miss is shown.")
    for mark, each, pick in zip(marks, choices, picks, strict=True):
        if each.shortfall[pick]:
            yield Notice(mark, alone, "levelling-conflict")
    for pair in binding(choices, model.pairs):
        ends = (pair.first, pair.second)
        first, second = (choices[index].settlement[picks[index], point] for index, point in ends)
        if abs(first - second) > pair.limit and (pair.first[0], pair.second[0]) not in named:
            named.add((pair.first[0], pair.second[0]))
            ranges = [choices[i].settlement[choices[i].shortfall <= choices[i].shortfall[picks[i]], p] for i, p in ends]
            text = say(
                "No choice keeps these within {limit:.1f} mm of each other and meets the other limits. "
                "They can settle {low:.1f} to {high:.1f} mm and {other_low:.1f} to {other_high:.1f} mm.",
                limit=pair.limit,
                low=ranges[0].min(),
                high=ranges[0].max(),
                other_low=ranges[1].min(),
                other_high=ranges[1].max(),
            )
            yield Notice(" – ".join(marks[index] for index, _ in ends), text, "levelling-conflict")
