"""The choice by cost on random buildings, against exhaustive search and against itself."""

import math
import re
from itertools import combinations, product

import numpy as np
import pytest

import geoplugin
from benchmarks.choice import CFG, CUSHIONS, MIXING, PIERS, PILES, STONE, compare, total, write_building
from calc.bearing.spreading import BearingSupport, neighbourhoods
from calc.bearing.untreated import check_untreated
from calc.composite.candidates import Job, Offer
from calc.design.assembly import prepare
from calc.design.registry import COLUMNS

pytestmark = pytest.mark.slow


def designed(folder, seed, tables, *, close=False, edit=str):
    write_building(folder, seed, tables, close=close)
    file = folder / "project.toml"
    file.write_text(edit(file.read_text(encoding="utf-8")), encoding="utf-8")
    return geoplugin.design(geoplugin.load_project(folder))


def paid(design):
    return total(design) if design.passed else math.inf


@pytest.mark.parametrize("seed", [2, 4])
def test_given_columns_are_chosen_as_a_search_of_whole_designs_chooses_them(tmp_path, seed):
    design, least = compare(tmp_path, seed, cushions=False)
    assert design.passed
    assert total(design) == pytest.approx(least, rel=1e-4)


@pytest.mark.parametrize("seed", [2, 4, 8])
def test_cushions_whose_pits_meet_are_chosen_as_the_search_chooses_them(tmp_path, seed):
    design, least = compare(tmp_path, seed, cushions=True)
    assert design.passed
    assert total(design) == pytest.approx(least, rel=1e-4)


def cost_by_hand(group, project):
    rates, side, depth = project.bill.rates, group.foundation.width, group.settings.bedding
    bedding = (side + 2 * depth) ** 2 * depth * rates.bedding
    if group.made_by.treatment == "piles":
        return bedding + group.lengths.sum() * group.pile.rate + group.count * group.pile.setup
    R, r = (group.settings.top_radius, group.settings.toe_radius) if hasattr(group, "capacity") else (0.4, 0.4)
    return bedding + group.lengths.sum() * math.pi / 3 * (R * R + R * r + r * r) * getattr(
        rates, group.made_by.treatment
    )


def passing_rows(project):
    """For each pad, the treatment, cost and settlement of every row that holds when it is built and checked."""
    site, model = project.site, prepare(project.site).model
    job = Job(model=model, structures=site.foundations, choosing=True)
    seats = [BearingSupport(footing) for footing in model.footings]
    for index, place in enumerate(neighbourhoods(seats)):
        rows = [("none", 0.0, model.settle(index).values[0])] * check_untreated(*place).passed
        for settings in site.offers.columns[model.footings[index].mark]:
            (table,) = COLUMNS[type(settings)].tabulate(job, [Offer(index, seats[index], settings)])
            for row in table.rows:
                group, findings = table.build(row)
                if findings.passed:
                    rows.append((table.treatment, cost_by_hand(group, project), table.settle([row])[0].values[0]))
        yield [(name, cost, values[0]) for name, cost, values in rows]


def least_by_rows(project, differential):
    """Three pads in a row: for each row of the middle one, the cheapest of each end that keeps within the limit."""
    first, middle, last = passing_rows(project)
    centres = [foundation.centre[0] for foundation in project.site.foundations]
    limits, least = 1000 * differential * np.diff(centres), math.inf
    names = ("piles", "piers", "stone_columns")
    for used, (name, cost, settlement) in product((c for n in range(4) for c in combinations(names, n)), middle):
        allowed = ("none", *used)
        for end, limit in zip((first, last), limits, strict=True):
            cost += min((c for n, c, s in end if n in allowed and abs(s - settlement) <= limit), default=math.inf)
        if name in allowed:
            least = min(least, cost + sum(project.bill.mobilisation.get(each, 0) for each in used))
    return least


@pytest.mark.parametrize("seed", [1, 2])
def test_sized_columns_are_chosen_as_a_search_of_their_rows_chooses_them(tmp_path, seed):
    def tight(text):
        return re.sub("differential = .*", "differential = 0.0005", text)

    design = designed(tmp_path, seed, PILES + CFG + MIXING + PIERS + STONE, edit=tight)
    least = least_by_rows(design.project, 0.0005)
    assert paid(design) == pytest.approx(least, rel=1e-3)
    assert least > least_by_rows(design.project, 1.0), "the limit must bind"


@pytest.mark.parametrize("seed", [1, 2])
def test_another_table_or_a_lower_rate_never_costs_more(tmp_path, seed):
    tables = [PILES, STONE, MIXING, PIERS, CFG]
    costs = [paid(designed(tmp_path, seed, "".join(tables[:count]))) for count in range(1, 6)]
    for rate in ("piers", "rate", "bedding"):

        def lowered(text, rate=rate):
            return re.sub(rf"\b{rate} = (\d+)", lambda found: f"{rate} = {int(found[1]) * 0.6}", text, count=1)

        assert paid(designed(tmp_path, seed, "".join(tables), edit=lowered)) <= costs[-1] + 1
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] < math.inf


@pytest.mark.parametrize("seed", range(1, 5))
def test_the_choice_is_the_bill_and_is_no_worse_than_any_table_without_it(tmp_path, seed):
    def plain(text):
        return text.replace('[selection]\nby = "cost"\n', "")

    tables = (CUSHIONS, PILES, PIERS, STONE)
    design = designed(tmp_path, seed, "".join(tables), close=True)
    chosen, *others = design.selection
    assert (chosen.cost, chosen.verdict) == (pytest.approx(total(design), abs=0.01), design.verdict)
    assert all(paid(design) <= each.cost + 0.01 for each in others if each.passed)
    *others, stone = (paid(designed(tmp_path, seed, each, close=True, edit=plain)) for each in tables)
    assert paid(design) <= min(others) + 0.01
    # Close groups share guard columns, which the choice does not foresee.
    assert paid(design) <= 1.02 * stone
    assert not {item.name for item in design.not_made} & {"base-pressure", "settlement", "underlying-layer"}
