"""The test plan of a design: the kind, number, position and earliest day of each test."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc import buildings, outlines
from calc.acceptance.positions import candidates, spread
from calc.acceptance.verdicts import FEWEST_TESTS
from calc.acceptance.zones import AcceptanceSettings, Kind, PlannedTest, Series, Target, Treatment
from calc.checks import Clause
from calc.composite.columns import Columns
from calc.cushions.design import Cushion
from calc.cushions.materials import MATERIALS
from calc.mesh import Floats
from calc.phrases import say
from calc.site import Scheme, Site

_Treated = TypeVar("_Treated", bound=Columns | Cushion)

_CURED = 28
_RESTED = {"gravel": 7, "sand": 7}
_RESTED_CLAY = 14
_CLEAR = 1.0
"""Tests on fill keep this far from structures, m."""
_LEVEL = 0.1
"""The steepest ground for a plate."""
_TRENCH, _FLOOR = 20.0, 100.0
"""The length and the area of cushion for each density test."""
_LETTERS = {"plate": "P", "pier": "P", "composite": "C", "pile": "S", "penetration": "D", "density": "M"}
_TAMPING = Clause("JGJ 79-2012 6.3.14", "unconfirmed")
_PILING = Clause("JGJ 79-2012 7.4.10", "unconfirmed")


def plan_tests(site: Site, scheme: Scheme, settings: AcceptanceSettings) -> tuple[Series, ...]:
    """In the order of the work. Cushions, piles and piers have a zone for each building."""
    found = [*_fill(site, scheme, settings)]
    for number, cushions in enumerate(_by_building(scheme.cushions), 1):
        found += _cushions(f"CU{number}", cushions)
    for number, piers in enumerate(_by_building(scheme.pier_groups), 1):
        pick = _picker(f"RP{number}", "piers", piers, _TAMPING)
        loads = [Target(group.characteristic_capacity, group.mean_area) for group in piers]
        found.append(pick("pier", settings.load_test_share, loads))
        found.append(pick("penetration", settings.pier_sounding_share, [Target(None)] * len(piers)))
    for number, piles in enumerate(_by_building(scheme.pile_groups), 1):
        pick = _picker(f"DP{number}", "piles", piles, _PILING)
        found.append(pick("pile", settings.load_test_share, [Target(group.Ra) for group in piles]))
        found.append(pick("composite", settings.load_test_share, [Target(g.fspk, g.layout.tributary) for g in piles]))
    return tuple(_numbered(series) for series in found if series.tests)


def _numbered(series: Series) -> Series:
    ordered = sorted(series.tests, key=lambda test: (-round(test.point[1], 3), round(test.point[0], 3)))
    prefix = f"{series.zone}-{_LETTERS[series.kind]}"
    return replace(series, tests=tuple(replace(test, id=f"{prefix}{n}") for n, test in enumerate(ordered, 1)))


def _by_building(treated: Sequence[_Treated]) -> list[list[_Treated]]:
    clusters = outlines.clusters([each.foundation.outline for each in treated], buildings.WIDEST_BAY)
    return [[treated[index] for index in cluster] for cluster in clusters]


def _count(wanted: float) -> int:
    return max(FEWEST_TESTS, math.ceil(wanted - 1e-9))


def _at(points: Floats, target: Target, foundation: str = "") -> tuple[PlannedTest, ...]:
    return tuple(PlannedTest(id="", point=(x, y), target=target, foundation=foundation) for x, y in points.tolist())


def _fill(site: Site, scheme: Scheme, settings: AcceptanceSettings) -> Iterator[Series]:
    ground, fill = site.ground, scheme.fill
    if not (ground.fill and (fill.zones or fill.grouting)):
        return
    built = shapely.union_all([outlines.offset(f.outline, _CLEAR) for f in (*site.foundations, *site.existing)])
    footprints = buildings.footprints(site.foundations)

    def soundings(points: Floats, gain: float | None, deepest: float) -> tuple[PlannedTest, ...]:
        depths = np.minimum(ground.finished.levels(points) - ground.original.levels(points), deepest).tolist()
        return tuple(replace(test, depth=depth) for test, depth in zip(_at(points, Target(gain)), depths, strict=True))

    def places(region: BaseGeometry, plates: int, probes: int) -> tuple[Floats, Floats]:
        """Plates stand on level ground where there is enough of it, and soundings keep away from them."""
        points = candidates(region.difference(built), 4 * plates + probes)
        around = np.array([ground.finished.levels(points + step) for step in ((-1, 0), (1, 0), (0, -1), (0, 1))])
        level = points[np.ptp(around, axis=0) <= 2 * _LEVEL]
        level = level if len(level) >= plates else points
        loaded = level[spread(level, plates)]
        return loaded, points[spread(points, probes, away_from=loaded)]

    for zone in fill.zones:
        assert fill.compaction
        loaded = _count(FEWEST_TESTS * sum(zone.region.intersects(footprint) for footprint in footprints))
        plates, probes = places(zone.region, loaded, _count(zone.area / settings.area_per_sounding))
        target, depth = Target(fill.compaction.fak), zone.effective_depth or math.inf
        series = Series(
            zone=zone.name,
            treatment="compaction",
            kind="plate",
            day=_RESTED.get(ground.fill.kind or "", _RESTED_CLAY),
            rule=say("3 for each building on the zone, and at least 3"),
            clause=_TAMPING,
            targets={"": target},
            tests=_at(plates, target),
        )
        yield series
        yield replace(
            series,
            kind="penetration",
            rule=say("1 in {area:g} m², and at least 3", area=settings.area_per_sounding),
            targets={"": Target(settings.compaction_gain)},
            tests=soundings(probes, settings.compaction_gain, depth),
            compared=(0.0, depth),
        )
    if grouting := fill.grouting:
        # Midway between four holes, where the grout is least likely to have reached.
        between = grouting.points + outlines.direction(grouting.rotation + 45) * grouting.settings.spacing / 2**0.5
        between = between[shapely.intersects_xy(grouting.region.difference(built), between)]
        between = between if len(between) >= FEWEST_TESTS else places(grouting.region, 0, FEWEST_TESTS)[1]
        chosen = between[spread(between, _count(settings.hole_share * grouting.holes))]
        yield Series(
            zone="GR",
            treatment="grouting",
            kind="penetration",
            day=_CURED,
            rule=say("{percent:g} % of the holes, and at least 3", percent=100 * settings.hole_share),
            clause=Clause("JGJ 79-2012 8.4.1", "second-hand"),
            targets={"": Target(settings.grouting_gain)},
            tests=soundings(chosen, settings.grouting_gain, math.inf),
            compared=(grouting.settings.from_depth, math.inf),
        )


def _cushions(zone: str, cushions: Sequence[Cushion]) -> Iterator[Series]:
    bearing = {c.foundation.mark: Target(c.settings.fak) for c in cushions}
    density = {c.foundation.mark: Target(float(MATERIALS[c.settings.material].compaction)) for c in cushions}
    possible: list[PlannedTest] = []
    lifts: list[PlannedTest] = []
    for foundation in (cushion.foundation for cushion in cushions):
        count = math.ceil(foundation.length / _TRENCH if foundation.continuous else foundation.area / _FLOOR)
        points, mark = candidates(foundation.outline, count + FEWEST_TESTS), foundation.mark
        points = points[spread(points, count + FEWEST_TESTS)]
        lifts += _at(points[:count], density[mark], mark)
        possible += _at(points[count:], bearing[mark], mark)
    plates = spread(np.array([test.point for test in possible]), FEWEST_TESTS)

    def series(kind: Kind, rule: str, clause: Clause, targets: Mapping[str, Target], tests: list) -> Series:
        return Series(
            zone=zone, treatment="cushion", kind=kind, day=0, rule=rule, clause=clause, targets=targets, tests=(*tests,)
        )

    rule = say("1 for each pad, 20 m of trench or 100 m²")
    yield series("density", rule, Clause("JGJ 79-2012 4.4", "second-hand"), density, lifts)
    clause = Clause("JGJ 79-2012 4.4.4", "unconfirmed")
    yield series("plate", say("3 for each building"), clause, bearing, [possible[index] for index in plates])


def _picker(
    zone: str, treatment: Treatment, groups: Sequence[Columns], clause: Clause
) -> Callable[[Kind, float, Sequence[Target]], Series]:
    """A function that plans one kind of test on the columns of a zone, on those not yet taken if there are enough."""
    owners = [number for number, group in enumerate(groups) for _ in range(group.count)]
    points, ids = np.concatenate([group.points for group in groups]), [id for group in groups for id in group.ids]
    free = np.ones(len(points), dtype=bool)

    def pick(kind: Kind, share: float, targets: Sequence[Target]) -> Series:
        count = _count(share * len(points))
        among = np.flatnonzero(free) if free.sum() >= count else np.arange(len(points))
        # Of each diameter, a column with the highest design value comes first.
        theirs = [owners[at] for at in among.tolist()]
        rising = sorted(range(len(among)), key=lambda at: round(targets[theirs[at]].value or 0.0, 3))
        first = {groups[theirs[at]].diameter: at for at in rising}
        seeds = list(first.values()) if targets[0].value or len(first) > 1 else []
        chosen = among[spread(points[among], max(count, len(first)), first=seeds, away_from=points[~free])].tolist()
        free[chosen] = False
        return Series(
            zone=zone,
            treatment=treatment,
            kind=kind,
            day=_CURED,
            rule=say("{percent:g} % of them, and at least 3", percent=100 * share),
            clause=clause,
            targets={group.foundation.mark: target for group, target in zip(groups, targets, strict=True)},
            tests=tuple(
                PlannedTest(
                    id="",
                    point=(float(points[at, 0]), float(points[at, 1])),
                    target=targets[owners[at]],
                    foundation=groups[owners[at]].foundation.mark,
                    column=ids[at],
                    depth=float(groups[owners[at]].lengths.max()) if kind == "penetration" else None,
                )
                for at in chosen
            ),
        )

    return pick
