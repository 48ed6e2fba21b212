"""Results as blocks of the book, and what a treatment's chapter hands in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from calc.bearing.spreading import BearingSupport
from calc.core.checks import Check, Clause
from calc.core.phrases import say
from calc.core.steps import Step
from calc.cushions.materials import MATERIALS
from calc.ground.soils import Soil
from calc.structure.footings import LoadedFoundation
from geometry.sheets.checks import STANDINGS, comparison
from geoplugin.report.document import FAILED, Block, Table, Verdict


@dataclass(frozen=True, kw_only=True)
class Treated:
    """What a treatment has to say of one foundation."""

    label: str
    working: Callable[[LoadedFoundation], Iterable[Block]]
    """Called only if the foundation is worked in full."""
    seat: Callable[[LoadedFoundation], BearingSupport] | None = None
    """How its load spreads; None as in the bare ground."""


@dataclass(frozen=True, kw_only=True)
class Chapter:
    """One treatment."""

    title: str
    blocks: Sequence[Block]
    clauses: Sequence[Clause] = ()
    """Those that it rests on besides the clauses of its checks."""
    treated: Mapping[str, Treated] = field(default_factory=dict)
    """By mark."""


def number(value: float | None, digits: int = 2) -> str:
    return "–" if value is None else f"{value:z.{digits}f}"


def given(value: float | None) -> str:
    """An input, with the digits that it was given with."""
    return "–" if value is None else f"{value:.10g}"


def stated(value: float | None, unit: str) -> str:
    """An input within a sentence."""
    return say("not given") if value is None else f"{given(value)} {unit}"


def soil_name(soil: Soil) -> str:
    return MATERIALS[soil.name].title if soil.given_in and soil.name in MATERIALS else soil.name


def outcome(passed: bool | None) -> str:
    return say("not checked") if passed is None else say("passed") if passed else FAILED


def title(check: Check, *, cases: bool) -> str:
    """`cases` is whether the job has several load cases."""
    return check.title_with_case if cases else check.title


def checks_table(caption: str, checks: Iterable[Check], *, cases: bool = False) -> Table:
    header = (say("Mark"), say("Check"), say("Clause"), say("Value and limit"), say("Utilisation"), say("Verdict"))
    rows = [
        (
            c.subject,
            title(c, cases=cases),
            _flagged(c.clause),
            comparison(c),
            number(c.utilisation, 3),
            outcome(c.passed),
        )
        for c in checks
    ]
    return Table(caption, header, rows)


def in_full(check: Check, *, cases: bool = False) -> Verdict:
    clause = say("{clause} ({standing})", clause=check.clause.reference, standing=STANDINGS[check.clause.standing])
    lines = [
        (say("Clause"), clause),
        (say("Formula"), check.formula),
        (say("Numbers"), check.substituted),
        (say("Verdict"), say("{item}: {material}", item=comparison(check), material=outcome(check.passed))),
        *([(say("Advice"), check.advice)] if check.advice else []),
    ]
    return Verdict(
        say("{subjects}: {text}", subjects=check.subject, text=title(check, cases=cases)), check.passed, lines
    )


def steps_table(caption: str, steps: Iterable[Step]) -> Table:
    header = (say("Term"), say("Formula"), say("Numbers"), say("Result"), say("Unit"))
    return Table(
        caption, header, [(s.title, s.formula, s.substituted, number(s.value, s.digits), s.unit) for s in steps]
    )


def _flagged(clause: Clause) -> str:
    if clause.standing == "code text":
        return clause.reference
    standing = say("second-hand") if clause.standing == "second-hand" else say("unconfirmed")
    return say("{clause} ({standing})", clause=clause.reference, standing=standing)
