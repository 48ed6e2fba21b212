"""The choice among treatments: for each footing the one, or none, that makes the whole job cheapest.

Columns are chosen exactly. Cushions share pits and spreads, so each is offered as if it stood alone; the chosen set is
then checked together, what fails is struck out, and the choice is made again. That part is not exact.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import numpy as np

from calc.bearing.spreading import BearingSupport, neighbourhoods
from calc.composite.candidates import ColumnCandidates, Job, Offer
from calc.core.checks import Finding, Notice, gather
from calc.core.errors import InputError
from calc.core.phrases import say
from calc.cushions.candidates import CushionCandidates
from calc.design.assembly import design_supported, prepare
from calc.design.registry import COLUMNS
from calc.design.scheme import Chosen, Offers, Prepared, Scheme, Site
from calc.design.support import too_many_types
from calc.selection.candidates import NO_TREATMENT, BareGround, Candidates, Menu
from calc.selection.conflicts import conflicts
from calc.selection.optimiser import Choices, binding, level, score

MOST_ROUNDS = 30
_STRUCK = 1e5
"""The shortfall of a row that has failed among its neighbours."""
_DOES_NOT_SUIT = frozenset(
    {
        *("soil-unsuitable", "outside-pier-model", "toe-out-of-reach", "profile-too-short"),
        *("columns-do-not-fit", "floor-needs-grid", "cushion-too-small", "cushion-not-rectangular"),
        *("off-terrain", "slope-never-meets-ground"),
    }
)
"""The refusals that only leave a table out of one footing's choice."""

_Entry = tuple[Candidates, Any]
"""A table, and one of its rows."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Alternative:
    """The cheapest design that was found with some of the treatments."""

    site: Site
    """With its choice made."""
    used: frozenset[str]
    miss: tuple[float, float, int]
    """How far it is from passing: its shortfall, the excess of its pairs in mm, and the number of failed checks."""
    estimate: float
    """Its cost from the candidates, each priced alone, with mobilisation."""


def alternatives(site: Site, offers: Offers) -> dict[frozenset[str], Alternative]:
    """For each set of the treatments that are offered, the best design that uses no other. Sets may share one.

    Mobilisation is paid once for a whole treatment, so the cheapest job is the cheapest of these.
    """
    chooser = _Chooser(site, offers, prepare(site))
    names, found = sorted(offers.treatments), dict[frozenset[str], Alternative]()
    for allowed in (frozenset(each) for size in range(len(names), 0, -1) for each in combinations(names, size)):
        same = (best for among, best in found.items() if best.used <= allowed <= among)
        found[allowed] = next(same, None) or chooser.best(allowed)
    return found


class _Chooser:
    def __init__(self, site: Site, offers: Offers, prepared: Prepared) -> None:
        self._site, self._prices, self._prepared, self._model = site, offers.prices, prepared, prepared.model
        self._tables: dict[int, list[Candidates]] = {}
        self._left_out: list[Notice] = []
        model, angle = self._model, site.spread_angle
        seats = [BearingSupport(footing, soil_angle=angle) for footing in model.footings]
        for index, (footing, place) in enumerate(zip(model.footings, neighbourhoods(seats), strict=True)):
            if footing.mark in offers.cushions or footing.mark in offers.columns:
                self._tables[index] = [BareGround(model, index, place)]
            for cushion in offers.cushions.get(footing.mark, ()):
                try:
                    self._offer(
                        index, CushionCandidates(model, index, cushion, soil_angle=angle, existing=site.existing)
                    )
                except InputError as refusal:
                    self._leave_out(index, cushion.place, refusal)
        job = Job(model=model, structures=(*site.foundations, *site.existing), choosing=True)
        wanted = [
            Offer(index, seats[index], settings)
            for index, footing in enumerate(model.footings)
            for settings in offers.columns.get(footing.mark, ())
        ]
        for settings, kind in COLUMNS.items():
            own = [offer for offer in wanted if isinstance(offer.settings, settings)]
            for offer, table in zip(own, kind.tabulate(job, own), strict=True):
                if isinstance(table, InputError):
                    self._leave_out(offer.number, offer.settings.place, table)
                else:
                    self._offer(offer.number, table)

    def _offer(self, index: int, table: Candidates) -> None:
        self._tables[index].append(table)
        if table.obstacle:
            self._say_left_out(index, table.place, table.obstacle)

    def _leave_out(self, index: int, place: str, refusal: InputError) -> None:
        if refusal.code not in _DOES_NOT_SUIT:
            raise refusal
        self._say_left_out(index, place, say("{text}.", text=refusal.problem))

    def _say_left_out(self, index: int, place: str, reason: str) -> None:
        text = say("{place} is left out of the choice: {reason}", place=place, reason=reason)
        self._left_out.append(Notice(self._model.footings[index].mark, text, "treatment-left-out"))

    def best(self, allowed: Collection[str]) -> Alternative:
        """Choose, check together, strike out, and choose again."""
        model, struck, found = self._model, set[tuple[int, int]](), []
        tables = {
            index: [table for table in own if table.treatment in (NO_TREATMENT, *allowed)]
            for index, own in self._tables.items()
        }
        model.put_on_columns([i for i, own in tables.items() if any(isinstance(t, ColumnCandidates) for t in own)])
        floors = any(footing.foundation.kind == "floor" for footing in model.footings)
        for number in range(MOST_ROUNDS):
            menus, assumed = {index: Menu(own, self._prices) for index, own in tables.items()}, model.on_columns
            choices = [self._choices(index, menus.get(index), struck) for index in range(len(model.footings))]
            if (picks := level(choices, model.pairs, self._site.levelling.max_pile_types)) is None:
                raise too_many_types(self._site.levelling.max_pile_types)
            entries = {index: menu.entries[picks[index]] for index, menu in menus.items()}
            refined = [table.refine(row) for table, row in entries.values() if isinstance(table, CushionCandidates)]
            if any(refined) and number < MOST_ROUNDS - 1:
                continue
            site = self._as_chosen(entries, conflicts(model, choices, picks))
            scheme = design_supported(site, self._prepared)
            shortfall, excess, cost = score(choices, binding(choices, model.pairs), picks)
            used = frozenset(table.treatment for table, _ in entries.values()) - {NO_TREATMENT}
            cost += sum(self._prices.mobilisation.get(name, 0.0) for name in used)
            failures = sum(not check.passed for check in scheme.findings.checks)
            miss = (shortfall, excess, failures) if failures else (0.0, 0.0, 0)
            found.append(Alternative(site=site, used=used, miss=miss, estimate=cost))
            more = {_key(entry) for entry in self._to_strike(scheme, entries, menus, struck)} - struck
            # The slope of a floor depends on which of the footings round it stand on columns.
            if not more and not (floors and assumed != model.on_columns and len(found) < 3):
                break
            struck |= more
        # A later round has the truer costs, since a cushion may have come out thicker than it was priced.
        return min(reversed(found), key=lambda each: each.miss)

    def _choices(self, index: int, menu: Menu | None, struck: Collection[tuple[int, int]]) -> Choices:
        if menu is None:
            return Choices.fixed(self._model.movement(index, self._model.settle(index)).compared)
        out = np.array([_key(entry) in struck for entry in menu.entries]) if struck else 0.0
        return replace(menu.choices, shortfall=menu.choices.shortfall + _STRUCK * out)

    def _as_chosen(self, entries: Mapping[int, _Entry], conflicting: Iterator[Notice]) -> Site:
        cushions, groups, settled = {}, {}, {}
        found: list[Finding] = [*self._left_out, *conflicting]
        for index, (table, row) in entries.items():
            if isinstance(table, CushionCandidates):
                cushions[table.footing.mark] = table.settings_for(row)
            elif isinstance(table, ColumnCandidates):
                (groups[index], findings), (settled[index],) = table.build(row), table.settle([row])
                found.append(findings)
        chosen = Chosen(
            prepared=self._prepared, offered=tuple(entries), groups=groups, settled=settled, findings=gather(*found)
        )
        return replace(self._site, offers=None, cushions=cushions, chosen=chosen)

    def _to_strike(
        self,
        scheme: Scheme,
        entries: Mapping[int, _Entry],
        menus: Mapping[int, Menu],
        struck: Collection[tuple[int, int]],
    ) -> Iterator[_Entry]:
        """The rows that passed alone, and do not among the others."""
        failed, built = (
            defaultdict[str, set[str]](set),
            {cushion.foundation.mark: cushion for cushion in scheme.cushions},
        )
        for check in scheme.findings.checks:
            failed[check.subject] |= set() if check.passed else {check.name}
        for index, (table, row) in entries.items():
            mark = table.footing.mark
            crowded = any(name.endswith("-group") for name in failed[mark])
            if isinstance(table, CushionCandidates) and not crowded:
                if (needed := built[mark].thickness) > row.cushion.thickness:
                    table.offer(needed)
                    yield from (
                        (table, each) for each in table.rows if row.cushion.thickness <= each.cushion.thickness < needed
                    )
            elif crowded:
                yield from ((table, each) for each in table.rows)
            if "undermined" in failed[mark]:
                outline = table.footing.foundation.outline
                pits = {floor.digging.mark for floor in scheme.floors if floor.crest.intersects(outline)}
                beside = [at for at, (other, _) in entries.items() if other.footing.mark in pits]
                yield from self._out_of_the_pit(index, beside, entries, menus, struck)

    def _out_of_the_pit(
        self,
        index: int,
        beside: Sequence[int],
        entries: Mapping[int, _Entry],
        menus: Mapping[int, Menu],
        struck: Collection[tuple[int, int]],
    ) -> list[_Entry]:
        """A base over its neighbours' pits takes a cushion too, or they go without theirs: whichever costs less."""

        def without(at: int, rows: Sequence[_Entry]) -> float:
            """What one footing would cost more without some rows."""
            choices = self._choices(at, menus[at], {*struck, *map(_key, rows)})
            return choices.cost[choices.shortfall == 0].min(initial=np.inf) - entries[at][0].cost(
                entries[at][1], self._prices
            )

        uncushioned = [entry for entry in menus[index].entries if not isinstance(entry[0], CushionCandidates)]
        as_deep = {
            at: [(table, each) for each in table.rows if each.cushion.thickness >= row.cushion.thickness]
            for at in beside
            for table, row in [entries[at]]
        }
        joining, leaving = without(index, uncushioned), sum(without(at, rows) for at, rows in as_deep.items())
        if min(joining, leaving) == np.inf:
            return []
        return uncushioned if joining <= leaving else [entry for rows in as_deep.values() for entry in rows]


def _key(entry: _Entry) -> tuple[int, int]:
    return id(entry[0]), id(entry[1])
