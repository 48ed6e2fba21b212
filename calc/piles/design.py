"""The piles of a whole site, chosen together so that its footings settle alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from calc.bearing.spreading import Neighbourhood
from calc.bearing.untreated import check_untreated
from calc.core.checks import Finding, Findings, Notice, advised, gather
from calc.core.errors import InputError
from calc.core.phrases import say
from calc.piles.capacity import section
from calc.piles.caveats import caveats, clashes
from calc.piles.groups import PileGroup, build_group, pile_advice
from calc.piles.options import Options
from calc.piles.positions import pile_positions
from calc.piles.settings import LevellingSettings, PileSettings
from calc.piles.uniform import uniform_piling
from calc.selection.optimiser import Choices, binding, level, score
from calc.settlement.deformation import Movement
from calc.settlement.model import Settled, SettlementModel
from calc.structure.foundations import Foundation


@dataclass(frozen=True, kw_only=True, eq=False)
class Piled:
    """One way of piling a site."""

    movements: Sequence[Movement]
    """Of each footing."""
    passes: bool
    count: int
    volume: float
    cost: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Piling:
    """The outcome of levelling. The mappings are by the footing's index, and hold only those that have piles."""

    groups: Mapping[int, PileGroup] = field(default_factory=dict)
    settled: Mapping[int, Settled] = field(default_factory=dict)
    variants: Mapping[str, Piled] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)
    """With the bearing checks of the footings that were left without piles."""


def design_piles(
    model: SettlementModel,
    places: Sequence[tuple[Neighbourhood, int]],
    settled: Sequence[Settled],
    settings: Mapping[int, PileSettings],
    levelling: LevellingSettings,
    others: Sequence[Foundation],
) -> Piling:
    """Level the footings that have `settings`. `places` and `settled` are the state of all without piles."""
    if not settings:
        return Piling()
    seats = [among.seats[index] for among, index in places]
    bare = {index: check_untreated(*places[index]) for index in settings}
    tables = {
        index: Options(model, index, seats[index], settings[index], fitting)
        for index, fitting in pile_positions(model, settings, levelling, others)
    }
    fixed = {index: model.movement(index, state) for index, state in enumerate(settled) if index not in tables}
    choices = [
        tables[index].choices(max((check.utilisation for check in bare[index].checks), default=0.0))
        if index in tables
        else Choices.fixed(fixed[index].compared)
        for index in range(len(settled))
    ]
    picks = level(choices, model.pairs, levelling.max_pile_types)
    if picks is None:
        problem = f"the piles that are asked for need more than {levelling.max_pile_types} of the diameters"
        raise InputError(
            problem,
            place="levelling.max_pile_types",
            mend="Raise it, or give fewer diameters",
            code="too-many-pile-types",
        )
    groups, states = {}, {}
    found: list[Finding] = []
    for index, table in tables.items():
        if option := table.rows[picks[index]]:
            groups[index], findings = build_group(table, option)
            findings = gather(findings, *caveats(table, option, groups[index]))
            states[index] = table.settle([option])
        else:
            findings = advised(bare[index], pile_advice(table.settings))
            if table.obstacle:
                found.append(Notice(table.footing.mark, table.obstacle, "no-piling"))
        found.append(findings)
    sized = not all(own.given for own in settings.values())
    variants = {"uniform": uniform_piling(tables, choices, model.pairs)} if sized else {}
    variants["levelled" if sized else "given"] = picks
    return Piling(
        groups=groups,
        settled=states,
        variants={name: _variant(model, tables, fixed, choices, rows, levelling) for name, rows in variants.items()},
        findings=gather(*found, *clashes(list(groups.values())), *(_conflicts(model, choices, picks) if sized else ())),
    )


def _variant(
    model: SettlementModel,
    tables: Mapping[int, Options],
    fixed: Mapping[int, Movement],
    choices: Sequence[Choices],
    picks: Sequence[int],
    levelling: LevellingSettings,
) -> Piled:
    options = [option for index, table in tables.items() if (option := table.rows[picks[index]])]
    shortfall, excess, cost = score(choices, binding(choices, model.pairs), picks)
    return Piled(
        movements=[fixed.get(index) or tables[index].movement.row(pick) for index, pick in enumerate(picks)],
        passes=not (shortfall or excess),
        count=sum(len(option.lengths) for option in options),
        volume=sum((float(option.lengths.sum()) * section(d=option.pile.diameter) for option in options), 0.0),
        cost=cost if levelling.priced else None,
    )


def _conflicts(model: SettlementModel, choices: Sequence[Choices], picks: Sequence[int]) -> list[Notice]:
    """Name the footings that no option saves, and the pairs that the best design leaves over their limits."""
    marks = [footing.mark for footing in model.footings]
    alone = say("Levelling found no piles that meet this footing's own limits. The nearest miss is shown.")
    found = [
        Notice(marks[index], alone, "levelling-conflict")
        for index, each in enumerate(choices)
        if each.shortfall[picks[index]]
    ]
    named = set()
    for pair in binding(choices, model.pairs):
        ends = (pair.first, pair.second)
        first, second = (choices[index].settlement[picks[index], point] for index, point in ends)
        if abs(first - second) > pair.limit and (pair.first[0], pair.second[0]) not in named:
            named.add((pair.first[0], pair.second[0]))
            ranges = [choices[i].settlement[choices[i].shortfall <= choices[i].shortfall[picks[i]], p] for i, p in ends]
            text = say(
                "Levelling cannot keep these within {limit:.1f} mm of each other and meet the other limits. "
                "They can settle {low:.1f} to {high:.1f} mm and {other_low:.1f} to {other_high:.1f} mm.",
                limit=pair.limit,
                low=ranges[0].min(),
                high=ranges[0].max(),
                other_low=ranges[1].min(),
                other_high=ranges[1].max(),
            )
            found.append(Notice(" – ".join(marks[index] for index, _ in ends), text, "levelling-conflict"))
    return found
