"""What must hold of stone columns, CFG piles and mixing piles on any site, tried on random ones."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from calc.design.site import design_site
from calc.granular.settings import StoneColumnSettings
from calc.ground.surfaces import Level
from calc.piers.settings import PierSettings
from calc.structure.floor_loads import floor
from calc.structure.foundations import Load
from tests.support.random_sites import Placing, on_other_columns
from tests.support.sites import CLAY, box, footing, ground, on_columns, piles_by

pytestmark = pytest.mark.slow

each_site = pytest.mark.parametrize(
    ("seed", "method"),
    [
        *((seed, "stone") for seed in range(12)),
        *zip(range(12), ("cfg", "mixing") * 3 + ("mixing", "cfg") * 3, strict=True),
    ],
)
BEARING = ("base-pressure", "weaker-layer", "reinforced-layer", "block-bottom")


@cache
def designed(seed, method, sized=False):
    return design_site(on_other_columns(seed, method, sized=sized))


def bearing(scheme):
    found = {}
    for check in (check for check in scheme.findings.checks if check.name in BEARING):
        found[check.subject, check.name] = max(check.utilisation, found.get((check.subject, check.name), 0.0))
    return found


@each_site
def test_moving_and_turning_a_site_changes_nothing(seed, method):
    here = designed(seed, method)
    there = design_site(on_other_columns(seed, method, Placing(turn=37.0 * seed + 11, shift=(38_512_000, 3_300_000))))
    assert there.findings.outcome == here.findings.outcome
    assert bearing(there) == pytest.approx(bearing(here), rel=0.03)
    before, after = ({mark: each.value for mark, each in scheme.settlements.items()} for scheme in (here, there))
    assert after == pytest.approx(before, rel=0.03, abs=0.01)


@each_site
def test_more_load_eases_no_bearing_check(seed, method):
    """A given spacing leaves the rows of piles under a strip to be sized, and more rows are another treatment."""
    site, before = on_other_columns(seed, method), designed(seed, method)
    loads = {
        mark: replace(load, **{key: 1.2 * value for key in ("Fk", "Fq", "pressure") if (value := getattr(load, key))})
        for mark, load in site.loads.items()
    }
    after = design_site(replace(site, loads=loads))
    if [group.count for group in after.column_groups] != [group.count for group in before.column_groups]:
        assert method != "stone" and site.foundations[0].continuous
    else:
        assert all(bearing(after)[key] >= value * (1 - 1e-6) for key, value in bearing(before).items())


@each_site
@pytest.mark.parametrize("sized", [False, True])
def test_no_column_cuts_another_or_stands_under_another_footing(seed, method, sized):
    site, groups = on_other_columns(seed, method), designed(seed, method, sized).column_groups
    assert groups or sized
    points = np.vstack([np.empty((0, 2)), *(group.points for group in groups)])
    for group in groups:
        assert pdist(points).min(initial=np.inf) >= 1.5 * group.diameter - 1e-3
        for other in (*site.foundations, *site.existing):
            if other.mark != group.foundation.mark:
                assert other.outline.distance(shapely.multipoints(group.points)) >= group.diameter / 2


@pytest.mark.parametrize("seed", range(12))
def test_a_base_has_at_least_the_stone_that_it_is_credited_with(seed):
    """A raft takes the ratio of its grid, so its edges may leave it a tenth short."""
    for group in (*designed(seed, "stone").column_groups, *designed(seed, "stone", True).column_groups):
        stone, base = shapely.multipoints(group.points).buffer(group.diameter / 2, quad_segs=64), group.foundation
        share = stone.intersection(base.outline).area / base.area
        assert share >= group.replacement_ratio * (0.9 if base.kind == "raft" else 0.999)


@pytest.mark.parametrize(
    "settings",
    [
        PierSettings(spacing=2.6, length=4),
        piles_by("djp", fcu=5000, diameter=1.0, spacing=3.4, length=8),
        StoneColumnSettings(spacing=3.0, length=6),
    ],
    ids=["piers", "piles", "stone"],
)
def test_a_floor_that_its_footings_leave_few_columns_is_not_credited_with_a_full_grid(settings):
    pads = [footing(f"P{x}{y}", box(3.2, 3.2, 6 * x, 6 * y)) for x in range(3) for y in range(3) if x + y < 4]
    slab, clay = floor("Slab", box(17, 17, 6, 6), Level(100)), replace(CLAY, Es=5, c=12, phi=8, qs=15, qp=300)
    scheme = on_columns(
        *pads, settings={"Slab": settings}, load=Load(pressure=40), on=ground((clay, 40)), floor_loads=(slab,)
    )
    (group,) = scheme.column_groups
    open_floor = 17**2 - len(pads) * (3.2 + 2 * 0.9) ** 2
    stone = (~group.outside).sum() * np.pi / 4 * group.diameter**2
    assert group.replacement_ratio < 0.75 * (group.diameter / 1.05 / settings.spacing) ** 2
    assert group.replacement_ratio <= stone / open_floor
