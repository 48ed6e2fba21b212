"""Which zone of the test plan a record belongs to, and what it must prove."""

from collections.abc import Sequence

from calc.acceptance.records import LoadTest, Record
from calc.acceptance.zones import Kind, Series, Target
from calc.checks import Notice
from calc.errors import InputError, suggest
from calc.phrases import say

_SMALL_PLATE, _LARGE_PLATE = 0.97, 1.25
"""A plate's area over the design's, outside which it is not the plate that was asked for."""


def kind_of(record: Record) -> Kind:
    return record.kind if isinstance(record, LoadTest) else "penetration"


def locate(record: Record, plan: Sequence[Series]) -> tuple[Series, str]:
    """Its series, and the mark of its foundation if that is known: by its zone, its foundation and its name."""

    def refuse(problem: str, mend: str) -> InputError:
        return InputError(f"test {record.name} {problem}", mend=mend, place=record.place)

    kind, name = kind_of(record), record.name.casefold()
    possible = [series for series in plan if series.kind == kind]
    if not possible:
        raise refuse(f"is a {kind} test, and the design asks for none", "Check its kind, and the project")
    if record.zone:
        zones = [series.zone for series in possible]
        if not (possible := [series for series in possible if series.zone.casefold() == record.zone.casefold()]):
            raise refuse(f'is in zone "{record.zone}", which has no {kind} tests', suggest(record.zone, zones))
    if record.foundation:
        marks = [(series, mark) for series in possible for mark in series.targets if mark]
        for series, mark in sorted(marks, key=lambda pair: pair[1] != record.foundation):
            if mark.casefold() == record.foundation.casefold():
                return series, mark
        if marks and not (record.zone and "" in possible[0].targets):
            mend = suggest(record.foundation, [mark for _, mark in marks[:30]])
            raise refuse(f'is at "{record.foundation}", for which its zone has no {kind} tests', mend)
    for series in possible:
        for test in series.tests:
            if test.id.casefold() == name:
                return series, test.foundation
        for mark in filter(None, series.targets):
            if mark.casefold() == name.rpartition("/")[0]:
                return series, mark
    # A further test, numbered on from the plan.
    possible = [series for series in possible if name.startswith(f"{series.zone.casefold()}-")] or possible
    if len(possible) > 1:
        zones = [series.zone for series in possible]
        raise refuse("could be in several zones", f'Name it as in test-plan.csv, or give a "zone": {", ".join(zones)}')
    return possible[0], ""


def required_of(test: LoadTest, series: Series, mark: str) -> tuple[float | None, list[Notice]]:
    """The value that a load test must reach, on the plate that it used."""
    targets = [series.targets[mark]] if mark else list(series.targets.values())
    if any(target.value is None for target in targets):
        return None, []
    target, texts = max(targets, key=lambda each: _on_plate(each, test)), []
    if len({round(each.value or 0.0, 6) for each in targets}) > 1:
        texts.append(say("Its foundation is not stated, so it is held to the highest design value of its zone."))
    if area := target.plate_area:
        if test.area is None:
            texts.append(say("The plate's area is not stated. The design value holds on {area:.2f} m².", area=area))
        elif test.area < _SMALL_PLATE * area:
            text = say("The plate is under the design's {area:.2f} m², so it must carry the same force.", area=area)
            texts.append(text)
        elif test.area > _LARGE_PLATE * area:
            texts.append(say("The plate is well over the design's {area:.2f} m². The pressures may differ.", area=area))
    return _on_plate(target, test), [Notice(test.name, text) for text in texts]


def _on_plate(target: Target, test: LoadTest) -> float:
    """A small plate on a column shows a higher pressure for the same force. One of unknown area is taken as round."""
    area = test.area or 0.785 * (test.width or 0.0) ** 2
    share = area / target.plate_area if target.plate_area else 1.0
    return (target.value or 0.0) / (share if share < _SMALL_PLATE else 1.0)
