"""Measure the choice by cost against exhaustive search: python benchmarks/choice.py [--seeds N] [--most 2] [--columns]

The search shares nothing with the choice. It gives each footing one treatment with every dimension fixed, checks the
whole design as any other is checked, and prices it on the bill.
"""

import argparse
import math
import tempfile
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from operator import ge
from pathlib import Path
from typing import NamedTuple

import numpy as np

import geoplugin
from calc.composite.settings import ColumnSettings
from calc.core.checks import ends_of
from calc.core.errors import InputError
from calc.cushions.settings import CushionSettings
from calc.cushions.sizing import THICKNESSES
from calc.design.site import design_site
from geoplugin.quantities.bill import bill_lines

Treatment = CushionSettings | ColumnSettings | None

_ROUNDING = 5.0
"""The bill rounds its quantities, so the bills of single footings may add up to this much over that of all."""
_PROJECT = """format = 1
[[foundations]]
file = "footings.csv"
[loads.marks]
{loads}
[ground]
original = 0
layers = [{{ soil = "clay", thickness = {depth} }}, {{ soil = "gravel", thickness = 30 }}]
[soils]
clay = {{ unit_weight = 18, fak = {fak}, Es = {Es}, qs = 18, qp = 250, c = 25, phi = 14, kind = "stiff-clay" }}
gravel = {{ unit_weight = 21, fak = 400, Es = 35, qs = 60, qp = 1200, c = 0, phi = 36, kind = "gravel" }}
[[limits]]
under = ["*"]
differential = {differential}
[selection]
by = "cost"
[levelling]
catalogue = [
  {{ diameter = 0.5, longest = 20, rate = {djp}, setup = 100, method = "djp" }},
  {{ diameter = 0.5, longest = 20, rate = {cfg}, method = "cfg" }},
  {{ diameter = 0.5, longest = 20, rate = {mixing}, method = "mixing" }},
]
[bill.rates]
excavation = {excavation}
backfill = 15
bedding = 150
cushion = {{ gravel = {gravel} }}
piers = {piers}
stone_columns = {stone}
"""
CUSHIONS = """[[cushions]]
under = ["*"]
material = "gravel"
unit_weight = 19
fak = 260
Es = 30
slope = [{ ratio = 0.5 }]
"""
PILES = '[[piles]]\nunder = ["*"]\nfcu = 6000\nbeta = 0.5\n'
CFG = '[[piles]]\nunder = ["*"]\nmethod = "cfg"\nfcu = 15000\n'
MIXING = '[[piles]]\nunder = ["*"]\nmethod = "mixing"\nfcu = 2500\n'
PIERS = '[[piers]]\nunder = ["*"]\ntop_radius = 0.6\ntoe_radius = 0.3\nfsk = 80\n'
STONE = '[[stone_columns]]\nunder = ["*"]\nstress_ratio = 4\n'


def write_building(folder: Path, seed: int, tables: str, *, close: bool, most: int = 3) -> None:
    """Two or three pads in a row, on clay over gravel. If they are `close`, their pits meet."""
    random = np.random.default_rng(seed)
    sides = random.choice([2.6, 3.0, 3.4], min(most, random.integers(2, 4) if close else 3))
    gaps = random.uniform(*((0.4, 2.0) if close else (5.0, 6.0)), len(sides))
    centres, fak = np.cumsum(sides + gaps) - sides / 2, random.integers(95, 125)
    loads = sides**2 * (fak * random.uniform(0.9, 1.9, len(sides)) - 30)
    rows = [f"P{at},{centres[at]:.2f},0,{side},{side},-1.5,0.6,pad" for at, side in enumerate(sides)]
    text = _PROJECT.format(
        loads="\n".join(f"P{at} = {{ Fk = {load:.0f} }}" for at, load in enumerate(loads)),
        depth=round(random.uniform(7, 10), 1),
        fak=fak,
        Es=round(random.uniform(4, 7), 1),
        differential=random.choice([0.002, 0.003, 0.005] if close else [0.001, 0.002]),
        djp=random.integers(50, 200),
        cfg=random.integers(70, 200),
        mixing=random.integers(50, 150),
        excavation=random.integers(10, 50),
        gravel=random.integers(50, 150),
        piers=random.integers(100, 400),
        stone=random.integers(20, 80),
    )
    if seed % 2:
        sums = (f"{name} = {random.integers(0, 4000)}\n" for name in ("cushions", "piles", "piers", "stone_columns"))
        text += "[bill.mobilisation]\n" + "".join(sums)
    header = "mark,easting,northing,length,width,base_level,thickness,kind"
    (folder / "footings.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    (folder / "project.toml").write_text(text + tables, encoding="utf-8")


def fixed_columns(*, every_kind: bool) -> str:
    """Tables that leave nothing to be sized, so that the search can go through them."""
    methods = (PILES, CFG, MIXING) if every_kind else (PILES,)
    counts = (4, 6) if every_kind else (2, 4, 6)
    tables = [f"{each}diameter = 0.5\ncount = {n}\nlength = {h}\n" for each in methods for n in counts for h in (5, 9)]
    if every_kind:
        tables += [f"{PIERS}count = {count}\n" for count in (1, 4)]
        tables += [f"{STONE}spacing = {spacing}\nlength = 8\n" for spacing in (1.2, 1.6)]
    return "".join(tables)


def total(design: geoplugin.Design) -> float:
    return sum(line.cost or 0.0 for line in bill_lines(design))


class Option(NamedTuple):
    treatment: Treatment
    cost: float
    """Its bill under that footing alone, before mobilisation."""
    settlement: float
    """Among the other footings, mm."""


def exhaustive(project: geoplugin.Project, below: float = math.inf) -> float:
    """The least bill of any design that passes and costs less than `below`; infinite if none does.

    A design is passed over only if a treatment fails under its footing alone, if two neighbours settle too
    differently, or if it holds all the work of one that is too dear already.
    """
    marks = [each.mark for each in project.site.foundations]
    options = [_options(project, index, below) for index in range(len(marks))]
    bare = design_site(_given(project, [None] * len(marks)).site).findings.checks
    limits = {
        tuple(map(marks.index, ends_of(each.subject))): each.limit
        for each in bare
        if each.name == "differential-settlement"
    }
    least, too_dear = math.inf, defaultdict[tuple[int, ...], list[list[float]]](list)
    level = (
        each
        for each in product(*options)
        if all(
            abs(each[one].settlement - each[other].settlement) <= limit + 0.01 for (one, other), limit in limits.items()
        )
    )
    for combination in sorted(level, key=lambda options: sum(each.cost for each in options)):
        treatments = [each.treatment for each in combination]
        kinds = tuple(0 if isinstance(each, CushionSettings) else id(each) for each in treatments)
        depths = [each.thickness or 0.0 for each in treatments if isinstance(each, CushionSettings)]
        # Pits may overlap, so only the dearest is sure to be paid for.
        pits = [each.cost for each in combination if isinstance(each.treatment, CushionSettings)]
        at_least = sum(each.cost for each in combination) - sum(pits) + max(pits, default=0.0)
        if at_least > below + _ROUNDING or any(all(map(ge, depths, each)) for each in too_dear[kinds]):
            continue
        design = geoplugin.design(_given(project, treatments))
        if (cost := total(design)) < below and design.passed:
            least = below = cost
        if cost >= below:
            too_dear[kinds].append(depths)
    return least


def _options(project: geoplugin.Project, index: int, below: float) -> list[Option]:
    """What bears one footing."""
    offers, foundations = project.site.offers, project.site.foundations
    assert offers
    mark, found = foundations[index].mark, []
    cushions = [replace(each, thickness=z) for each in offers.cushions.get(mark, ()) for z in THICKNESSES]
    rising: list[Sequence[Treatment]] = [[None], cushions, *([each] for each in offers.columns.get(mark, ()))]
    alone = replace(project, site=replace(project.site, foundations=(foundations[index],)))
    for treatments in rising:
        for treatment in treatments:
            with suppress(InputError):
                if design_site((given := _given(alone, [treatment])).site).findings.passed:
                    lines = bill_lines(geoplugin.design(given))
                    if (cost := sum(line.cost or 0.0 for line in lines if line.item != "mobilisation")) > below:
                        break
                    among = _given(project, [treatment if each.mark == mark else None for each in foundations])
                    found.append(Option(treatment, cost, design_site(among.site).settlements[mark].value))
    return found


def _given(project: geoplugin.Project, treatments: Sequence[Treatment]) -> geoplugin.Project:
    given = [(each.mark, treatment) for each, treatment in zip(project.site.foundations, treatments, strict=True)]
    site = replace(
        project.site,
        offers=None,
        cushions={mark: each for mark, each in given if isinstance(each, CushionSettings)},
        columns={mark: each for mark, each in given if isinstance(each, ColumnSettings)},
    )
    return replace(project, site=site)


def compare(folder: Path, seed: int, *, cushions: bool, most: int = 3) -> tuple[geoplugin.Design, float]:
    """The chosen design of one random building, and the least bill that the search finds."""
    write_building(
        folder, seed, CUSHIONS * cushions + fixed_columns(every_kind=not cushions), close=cushions, most=most
    )
    project = geoplugin.load_project(folder)
    design = geoplugin.design(project)
    return design, exhaustive(project, total(design) + 1 if design.passed else math.inf)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--seeds", type=int, default=40)
    parser.add_argument("--most", type=int, choices=(2, 3), default=3, help="the most pads; three are slow to search")
    parser.add_argument("--columns", action="store_true", help="offer every kind of column, and no cushion")
    args, gaps = parser.parse_args(), []
    print("| Seed | Treatments | Chosen | Least | Gap |\n|---|---|---|---|---|")
    for seed in range(args.first, args.first + args.seeds):
        with tempfile.TemporaryDirectory() as folder:
            design, least = compare(Path(folder), seed, cushions=not args.columns, most=args.most)
        if design.passed or least < math.inf:
            cost = total(design) if design.passed else math.inf
            gaps.append(cost / least - 1 if least else cost)
            used = ", ".join(design.treatments.get(each.mark, "none") for each in design.foundations)
            print(f"| {seed} | {used} | {cost:,.0f} | {least:,.0f} | {gaps[-1]:.2%} |", flush=True)
    exact = sum(abs(gap) < 1e-4 for gap in gaps)
    print(f"\nMean gap {np.mean(gaps):.2%}, worst {max(gaps):.2%}, exact in {exact} of the {len(gaps)} that can pass.")


if __name__ == "__main__":
    main()
