"""The choice by cost, settled on the bill: each alternative is given its solids and priced as the bill prices it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from calc.core.checks import Findings, Notice, NotMade, Outcome, gather
from calc.core.errors import InputError
from calc.core.phrases import say
from calc.design.choice import Alternative, Chooser
from calc.design.scheme import Offers, Site
from calc.design.waivers import waive
from geoplugin.pit_choice import Dug, design_and_dig
from geoplugin.project.loading import Project
from geoplugin.treatments.registry import TITLES

CHOSEN, CHEAPEST, FEWEST_OPEN = "chosen", "cheapest", "fewest-open"
_TITLES = {
    CHOSEN: say("The chosen design"),
    CHEAPEST: say("The cheapest, with more checks open"),
    FEWEST_OPEN: say("With the fewest checks open"),
}
_TRIED_FOOTINGS = 150
"""Single changes are tried on the bill until this many footings have been designed, so a large site gets none."""


@dataclass(frozen=True, kw_only=True)
class Option:
    """One row of the comparison by cost."""

    name: str
    """The table that is used alone, or "chosen", "cheapest" or "fewest-open"."""
    cost: float
    """Of columns, bedding, pits, cushions and mobilisation, at the bill's rates."""
    passed: bool
    """Whether every check that is made holds."""
    verdict: Outcome
    open_checks: int
    """How many checks are neither made nor waived."""
    footings: Mapping[str, int]
    """How many foundations and floors each table treats."""

    @property
    def title(self) -> str:
        return _TITLES.get(self.name) or say("{work} alone", work=TITLES[self.name])

    @property
    def in_words(self) -> str:
        """What it treats."""
        text: str = ""
        for name, count in self.footings.items():
            part = say("{work}: {text}", work=TITLES[name], text=str(count))
            text = say("{first}; {rest}", first=text, rest=part) if text else part
        return text or "–"


class _Priced(NamedTuple):
    alternative: Alternative
    dug: Dug
    option: Option


def choose(
    project: Project, site: Site, offers: Offers, cost: Callable[[Dug], float]
) -> tuple[Dug, tuple[Option, ...]]:
    """The cheapest design that passes, or else the nearest miss; and it beside each treatment alone."""
    chooser, names = Chooser(site, offers), sorted(offers.treatments)
    pool = _Pool(project, cost)
    pool.add(chooser.alternatives())
    # Pits that meet do not cost the sum of single ones, so the bill is asked about more designs.
    for beside in dict.fromkeys(pool.best(among).alternative for among in (["cushions"], names) if offers.cushions):
        if len(names) > 1 and pool.shares_pits(beside):
            pool.add([chooser.sharing(names, beside)])
    if offers.cushions:
        pool.add(islice(chooser.changes(pool.best(names).alternative), _TRIED_FOOTINGS // len(site.loads)))
    cheapest = pool.best(names)
    if cheapest.option.passed and cheapest.option.open_checks:
        sets = dict.fromkeys((frozenset(names), cheapest.alternative.used))
        pool.add(chooser.best(allowed, still_open=pool.still_open) for allowed in sets)
    cheapest, surest = pool.best(names), pool.best(names, fewest_open=True)
    alone = tuple(replace(pool.best([name]).option, name=name) for name in names)
    if surest.option.open_checks == cheapest.option.open_checks or not cheapest.option.passed:
        return cheapest.dug, (cheapest.option, *alone)
    if offers.avoid_open_checks:
        return surest.dug, (surest.option, replace(cheapest.option, name=CHEAPEST), *alone)
    scheme = cheapest.dug.scheme
    scheme = replace(scheme, findings=gather(scheme.findings, _dearer_but_surer(cheapest.option, surest.option)))
    return replace(cheapest.dug, scheme=scheme), (cheapest.option, replace(surest.option, name=FEWEST_OPEN), *alone)


def without_unchosen(findings: Findings, offers: Offers, dug: Dug) -> Findings:
    """The findings of a project, less the defaults of the tables that the design does not use."""
    offered = {each.place for tables in (offers.cushions, offers.columns) for own in tables.values() for each in own}
    used = {each.settings.place for each in dug.scheme.cushions} | {g.settings.place for g in dug.scheme.column_groups}
    kept = (each for each in findings.defaults if each.key.partition(".")[0] not in offered - used)
    return replace(findings, defaults=tuple(kept))


class _Pool:
    """The designs that have been priced."""

    def __init__(self, project: Project, cost: Callable[[Dug], float]) -> None:
        self._project, self._cost = project, cost
        self._priced: dict[object, _Priced] = {}

    def add(self, alternatives: Iterable[Alternative]) -> None:
        for each in alternatives:
            if each.key not in self._priced:
                dug = design_and_dig(each.site, self._project.bill)
                findings = gather(dug.scheme.findings, self._project.findings)
                left = {(item.subject, item.name) for item in self.still_open(findings)}
                option = Option(
                    name=CHOSEN,
                    cost=round(self._cost(dug), 2),
                    passed=findings.passed,
                    verdict="failed" if not findings.passed else "incomplete" if left else "passed",
                    open_checks=len(left),
                    footings=dict(Counter(dug.scheme.treatments.values())),
                )
                self._priced[each.key] = _Priced(each, dug, option)

    def best(self, allowed: Collection[str], *, fewest_open: bool = False) -> _Priced:
        """Of those that use no other treatments."""

        def rank(each: _Priced) -> tuple[object, ...]:
            option, miss = each.option, () if each.option.passed else each.alternative.miss
            return not option.passed, miss, option.open_checks * fewest_open, option.cost, option.open_checks

        return min((each for each in self._priced.values() if each.alternative.used <= set(allowed)), key=rank)

    def shares_pits(self, alternative: Alternative) -> bool:
        return any(len(pit.marks) > 1 for pit in self._priced[alternative.key].dug.pits)

    def still_open(self, findings: Findings) -> Sequence[NotMade]:
        """A waiver that fits nothing in one design may fit another, so it is not refused here."""
        site = self._project.site
        foundations = (*site.foundations, *site.floor_loads, *site.existing)
        waivers = []
        for waiver in self._project.waivers:
            for one in (replace(waiver, under=(pattern,)) for pattern in waiver.under):
                with suppress(InputError):
                    waive(findings, [one], foundations=foundations, others=())
                    waivers.append(one)
        return waive(findings, waivers, foundations=foundations, others=()).open_checks


def _dearer_but_surer(cheapest: Option, surest: Option) -> Notice:
    text = say(
        "The cheapest design is chosen. Another costs {more:.0f} more, and its open checks number {fewer}, against "
        '{count}. Give open_checks = "avoid" in [selection] to take it.',
        more=surest.cost - cheapest.cost,
        fewer=surest.open_checks,
        count=cheapest.open_checks,
    )
    return Notice("", text, "fewer-open-checks")
