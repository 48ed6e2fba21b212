"""Records that are one test, given more than once."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from calc.acceptance.curves import loading_curve
from calc.acceptance.matching import Placed
from calc.acceptance.records import LoadTest, Record, Sounding
from calc.checks import Notice
from calc.errors import InputError
from calc.phrases import say

_FEWEST_SHARED = 5
"""A record with this many readings, all of them the first readings of another, is a copy that was cut short."""

_Trace = tuple[tuple[str, str], tuple[tuple[float, float], ...]]


def mark_copies(placed: Sequence[Placed]) -> list[Placed]:
    """The records in their order, with `copy_of` set on all but one of those that have identical readings.

    The one that counts is the longest, then one with a known foundation, then the first by name. So the order of the
    files makes no difference.
    """
    traces = [_trace(each.record) for each in placed]
    preferred = sorted(
        range(len(placed)),
        key=lambda at: (not placed[at].mark, placed[at].record.name, placed[at].zone, placed[at].mark),
    )
    # In falling order a record comes straight after those that start with its readings.
    ordered = sorted(preferred, key=lambda at: traces[at], reverse=True)
    originals: dict[int, int] = {}
    for longer, shorter in pairwise(ordered):
        if _repeats(traces[shorter], traces[longer]):
            originals[shorter] = originals.get(longer, longer)
    marked = [
        replace(each, copy_of=placed[originals[at]].record) if at in originals else each
        for at, each in enumerate(placed)
    ]
    _check_names([each for each in marked if not each.copy_of])
    return marked


def _trace(record: Record) -> _Trace:
    """A load test is known by its first loading, so that rows of holding or unloading do not disguise a copy."""
    if isinstance(record, LoadTest):
        unit, readings = record.unit, loading_curve(record)[1:]
    else:
        assert isinstance(record, Sounding)
        unit, readings = "blows", tuple(sorted(record.readings))
    return (unit, record.stage), tuple((round(first, 3), round(second, 3)) for first, second in readings)


def _repeats(trace: _Trace, other: _Trace) -> bool:
    (sort, readings), (other_sort, others) = trace, other
    cut_short = len(readings) >= _FEWEST_SHARED and readings == others[: len(readings)]
    return sort == other_sort and (readings == others or cut_short)


def _check_names(placed: Sequence[Placed]) -> None:
    """One test with two sets of readings. Only different foundations tell two tests of one name apart."""
    seen: dict[tuple[str, ...], list[Placed]] = {}
    for each in placed:
        record = each.record
        namesakes = seen.setdefault((each.zone, each.kind, record.stage, record.name.casefold()), [])
        for first in namesakes:
            if len({(other.mark or other.record.foundation).casefold() for other in (first, each)} - {""}) < 2:
                raise InputError(
                    f"test {record.name} is also in {first.record.place}, with other readings",
                    mend="Give each test once, under its own name",
                    place=record.place,
                    code="name-repeated",
                )
        namesakes.append(each)


def copy_notice(placed: Placed) -> Notice | None:
    """Why a copy does not count. None for a record that is not one."""
    if not placed.copy_of:
        return None
    text = say("Its readings are those of {name}, so the two count as one test.", name=placed.copy_of.name)
    return Notice(placed.record.name, text, code="test-copied")
