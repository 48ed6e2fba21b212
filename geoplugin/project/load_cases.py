"""Sort the rows of a mark into its cases for bearing and its case for settlement."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from calc.core.checks import Finding, Notice, NotMade
from calc.core.errors import InputError, suggest
from calc.core.phrases import listed, say
from calc.structure.foundations import Load, LoadCase, fits
from calc.structure.marks import folded
from geometry.readers.loads import LoadRow
from geoplugin.project.schema.foundations import Loads, MarkLoad

_MOST_LISTED = 8
_ONE_ACTION = re.compile(
    r"(dead|live|imposed|permanent|variable|self[ -]?weight|s?dl|ll|[gq]k|恒|活|永久|可变|自重)\s*(loads?|荷?载)?\s*\d*"
)
_ACTION_LETTERS = ({"d", "l"}, {"g", "q"})
_FACTORED = re.compile(r"(?<![a-z])(uls|ultimate|factored|lrfd)(?![a-z])|基本|设计值")


def typed_rows(mark: str, load: MarkLoad) -> list[LoadRow]:
    """An entry of [loads.marks], as a table would give it."""
    place = f"loads.marks.{mark}"
    if load.Fk is not None:
        return [LoadRow(mark=mark, place=place, Fk=load.Fk, Mx=load.Mx, My=load.My, Fq=load.Fq)]
    seen: dict[str, str] = {}
    for name in load.cases:
        if (first := seen.setdefault(folded(name), name)) != name:
            problem = f'{mark} has a case twice, as "{first}" and "{name}"'
            raise InputError(problem, place=f"{place}.cases", mend="Keep one of them", code="name-repeated")
    return [
        LoadRow(mark=mark, case=name, place=f"{place}.cases.{name}", Fq=load.Fq, **case.model_dump())
        for name, case in load.cases.items()
    ]


def spelt_alike(rows: Sequence[LoadRow]) -> list[LoadRow]:
    """The rows, with each case named as it is where it first comes."""
    first = {folded(row.case): row.case for row in reversed(rows)}
    return [replace(row, case=first[folded(row.case)]) if row.case else row for row in rows]


def check_names(table: Loads, rows: Sequence[LoadRow]) -> None:
    """Refuse a case that [loads] names and no mark has."""
    known = _names(rows)
    unknown = [("standard", pattern) for pattern in table.standard if not any(_fits(name, pattern) for name in known)]
    if table.quasi_permanent and not any(_is_quasi_permanent(table, row) for row in rows):
        unknown.append(("quasi_permanent", table.quasi_permanent))
    for key, name in unknown:
        mend = 'Give the loads table a column "case", or give cases in [loads.marks]'
        raise InputError(
            f'no load has the case "{name}"',
            place=f"loads.{key}",
            mend=suggest(name, known[: 4 * _MOST_LISTED]) if known else mend,
            code="load-case-unknown",
            subjects=[name],
        )


def load_of(table: Loads, rows: Sequence[LoadRow], file: Path | None) -> Load:
    """From all the rows of one mark. `file` is None where they are in the project file."""
    first = rows[0]
    Fq = max((row.Fq for row in rows if row.Fq is not None), default=None)
    included, map_axes = table.includes_self_weight, table.moment_axes == "map"
    if not first.case:
        return Load(Fk=first.Fk, Mx=first.Mx, My=first.My, Fq=Fq, includes_self_weight=included, map_axes=map_axes)

    def refuse(row: LoadRow, problem: str, mend: str, *, code: str) -> InputError:
        return InputError(problem, file=file, place=row.place, mend=mend, code=code, subjects=[row.mark])

    bearing = [row for row in rows if _is_for_bearing(table, row)]
    lasting = next((row for row in rows if _is_quasi_permanent(table, row)), None)
    if not bearing:
        problem = f"{first.mark} has no case for bearing, only {listed(_names(rows), _MOST_LISTED)}"
        mend = "Give it a characteristic combination, or name one of its cases in standard in [loads]"
        raise refuse(first, problem, mend, code="load-case-missing")
    if lasting and Fq is not None:
        problem = f'{first.mark} has both an Fq and the quasi-permanent case "{lasting.case}"'
        raise refuse(lasting, problem, "Keep one of them", code="load-ambiguous")
    if len(rows) > 1 and not table.standard and (odd := _not_characteristic(bearing)):
        raise refuse(
            odd,
            f'the case "{odd.case}" of {odd.mark} is named like a single action or a factored load',
            "Cases are not added up: combine the actions into characteristic combinations, one to a case. "
            "Name the cases that are such combinations in standard in [loads]",
            code="load-case-not-standard",
        )
    return Load(
        cases=tuple(map(_case, bearing)),
        quasi_permanent=_case(lasting) if lasting else None,
        Fq=Fq,
        includes_self_weight=included,
        map_axes=map_axes,
    )


def case_findings(table: Loads, rows: Sequence[LoadRow], loads: Mapping[str, Load]) -> Iterator[Finding]:
    """Of the cases that are not used, and of quasi-permanent cases that are missing or too heavy."""
    idle = _names([row for row in rows if not (_is_for_bearing(table, row) or _is_quasi_permanent(table, row))])
    if idle:
        text = say("These load cases are not used: {cases}.", cases=listed(idle, _MOST_LISTED))
        yield Notice("loads.standard", text, code="load-cases-unused")
    for mark, load in loads.items() if table.quasi_permanent else ():
        if load.quasi_permanent is None and load.Fq is None:
            text = say("It has no quasi-permanent case, so it is settled under its heaviest load.")
            yield Notice(mark, text, code="quasi-permanent-missing")
        elif load.quasi_permanent and load.quasi_permanent.vertical > load.heaviest.vertical:
            text = say(
                "Its quasi-permanent case is heavier than every case for bearing. One may be missing or misnamed."
            )
            yield NotMade(mark, "input-reading", text, key="loads.quasi_permanent")


def _case(row: LoadRow) -> LoadCase:
    return LoadCase(name=row.case, Fk=row.Fk, Mx=row.Mx, My=row.My)


def _names(rows: Sequence[LoadRow]) -> list[str]:
    return list({folded(row.case): row.case for row in rows if row.case}.values())


def _fits(name: str, pattern: str) -> bool:
    return fits(folded(name), folded(pattern))


def _is_quasi_permanent(table: Loads, row: LoadRow) -> bool:
    return bool(row.case) and folded(row.case) == folded(table.quasi_permanent or "")


def _is_for_bearing(table: Loads, row: LoadRow) -> bool:
    """A load with no name always is."""
    if row.case and table.standard:
        return any(_fits(row.case, pattern) for pattern in table.standard)
    return not _is_quasi_permanent(table, row)


def _not_characteristic(rows: Sequence[LoadRow]) -> LoadRow | None:
    """A row named like a single action or a factored load. As two cases, dead and live load would never be added."""
    names = {folded(row.case): row for row in rows}
    letters = {letter for pair in _ACTION_LETTERS if pair <= names.keys() for letter in pair}
    odd = (name for name in names if name in letters or _ONE_ACTION.fullmatch(name) or _FACTORED.search(name))
    return next((names[name] for name in odd), None)
