"""The stability of the sides of a pit, and the ratios that they need.

Each side is taken at its full height, as if its pit stood alone. The footings beside an open pit are not built yet, so
only the surcharge loads it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from calc.core.arrays import Floats
from calc.core.checks import Findings, Notice, NotMade, gather
from calc.ground.model import Ground
from calc.pits.floors import Floor
from calc.pits.slopes import SlopeStep, past_the_table
from calc.plan import outlines
from calc.slopes.checks import Slope, check_face, stands
from calc.slopes.lines import FallLine, Profile, between, ground_line, margin, simplified
from calc.slopes.loads import Buildings, surcharges
from calc.slopes.ratios import steepest_passing
from calc.slopes.sections import SlopeSection, any_strength_in, cut_section
from calc.slopes.settings import LOWEST, PARALLEL, StabilitySettings
from calc.slopes.site import unknown_loads

_SPACING = 10.0
"""Between the sections along one side, m."""
_LONGEST = 200.0
"""A section runs no further behind a pit, m."""


def check_pit(
    floors: Sequence[Floor], ground: Ground, settings: StabilitySettings, existing: Buildings
) -> tuple[list[Slope], Findings]:
    """The worst side. A cut that is steeper or deeper than the table stands only on an analysis."""
    sections, deepest = pit_sections(floors, ground, settings, all_round=bool(existing.bases)), floors[0]
    slopes, findings = check_face(sections, settings)
    unknown = [each for section in sections for each in unknown_loads(section.profile, existing)]
    top, mark = deepest.digging.surface.level_range(deepest.outline)[1], deepest.digging.mark
    beyond = past_the_table(deepest.side, deepest.digging.layers, ground=top)
    if sections and not findings.not_made:
        return slopes, gather(findings, *unknown, *(Notice(mark, text, "cut-beyond-table") for text in beyond))
    key = findings.not_made[0].key if findings.not_made else f"{deepest.digging.place}.slope"
    return slopes, gather(findings, *unknown, *(NotMade(mark, "slope-stability", text, key=key) for text in beyond))


def pit_sections(
    floors: Sequence[Floor], ground: Ground, settings: StabilitySettings, *, all_round: bool = False
) -> list[SlopeSection]:
    """Of every side that is over 1.5 m high. On even ground one stands for them all, unless `all_round`."""
    each_floor = 1 if ground.uniform and not all_round else None
    profiles = (
        profile for floor in floors for line in islice(_lines(floor), each_floor) if (profile := _profile(floor, line))
    )
    high = sorted((each for each in profiles if each.height > LOWEST), key=lambda each: -round(each.height, 3))
    # With no strengths at all, the highest section is enough to name the soils.
    taken = high if any_strength_in(ground) else high[:1]
    return [cut_section(profile, ground, surcharges(profile, settings.surcharge)) for profile in taken]


def size_steps(
    steps: Sequence[SlopeStep],
    floors: Sequence[Floor],
    ground: Ground,
    settings: StabilitySettings,
) -> tuple[SlopeStep, ...] | None:
    """The steps, with the steepest ratios that pass in those that are `sized`. None where nothing can be analysed.

    A sized step comes in with the steepest ratio that it may have. All are first flattened together, and then each is
    steepened again, from the top down.
    """

    def passes(trial: Sequence[SlopeStep]) -> bool:
        return stands(pit_sections(with_steps(floors, trial), ground, settings), settings)

    def at_least(ratio: float) -> list[SlopeStep]:
        return [replace(step, ratio=max(step.ratio, ratio)) if step.sized else step for step in steps]

    def steepened(rest: Sequence[SlopeStep], at: int) -> float:
        return steepest_passing(
            lambda ratio: passes([*rest[:at], replace(rest[at], ratio=ratio), *rest[at + 1 :]]),
            steepest=steps[at].ratio,
            flattest=rest[at].ratio,
        )

    sections = pit_sections(with_steps(floors, steps), ground, settings) if any_strength_in(ground) else []
    if not sections or any(each.lacking for each in sections):
        return None
    steepest = min(step.ratio for step in steps if step.sized)
    found = at_least(steepest_passing(lambda ratio: passes(at_least(ratio)), steepest=steepest))
    for number in reversed(range(len(steps))) if len(steps) > 1 and passes(found) else ():
        if found[number].ratio > steps[number].ratio:
            found[number] = replace(found[number], ratio=steepened(found, number))
    return tuple(found)


def with_steps(floors: Sequence[Floor], steps: Sequence[SlopeStep]) -> list[Floor]:
    """The same floors, with other sides."""
    digging = replace(floors[0].digging, slope=tuple(steps))
    return [floor.dug_by(digging) for floor in floors]


def _lines(floor: Floor) -> Iterator[FallLine]:
    """Square to the edges of a floor, from their feet. Short edges that run one way share a line."""
    taken: list[tuple[Floats, Floats]] = []
    for start, end in sorted(outlines.edges(floor.outline), key=lambda edge: -round(math.dist(*edge), 3)):
        length = math.dist(start, end)
        outward, count = -outlines.left_of(end - start) / length, math.ceil(length / _SPACING)
        for share in np.linspace(0.02, 0.98, count + 1):
            foot = start + share * (end - start)
            if not any(outward @ way > PARALLEL and math.dist(foot, at) < min(_SPACING / 4, 2.0) for at, way in taken):
                taken.append((foot, outward))
                yield FallLine(origin=foot, uphill=outward, subject=floor.digging.mark, kind="pit")


def _profile(floor: Floor, line: FallLine) -> Profile | None:
    """The floor, as far as the other side; the side, up to the ground; and the ground behind it."""
    side = np.array(floor.side.points)[:, ::-1]
    reach = side[-1, 0] + margin(floor.side.top - floor.level)
    further = _hillside_behind(floor, line, reach)
    reach += further
    across = -line.local(outlines.edges(floor.outline)[:, 0])[:, 0].min()
    if (found := ground_line(floor.digging.surface, line, 0.0, reach)) is None:
        return None
    surface = between(found, 0.0, reach)
    if made_up := floor.digging.made_up_to:
        surface[:, 1] = np.maximum(surface[:, 1], made_up.base_at(line.points(surface[:, 0])))
    # The side and the ground are both straight between these distances, so they cross where their gap changes sign.
    corners = np.vstack([side, [(x, np.interp(x, *side.T)) for x in surface[:, 0] if 0 < x < side[-1, 0]] or side[:0]])
    corners = corners[np.lexsort(corners.T[::-1])]
    gaps = np.interp(corners[:, 0], *surface.T) - corners[:, 1]
    if gaps[0] <= 0:
        return None
    last = int(np.argmax(gaps <= 1e-9)) if gaps.min() <= 1e-9 else len(gaps) - 1
    share = min(gaps[last - 1] / max(gaps[last - 1] - gaps[last], 1e-12), 1.0)
    crest = corners[last - 1] + share * (corners[last] - corners[last - 1])
    height = crest[1] - floor.level
    behind = between(surface, crest[0], crest[0] + margin(height) + further)[1:]
    points = np.vstack([(-min(across, margin(height)), floor.level), corners[:last], crest, behind])
    return Profile(
        line=line,
        ground=simplified(points, 1e-4),
        toe=(0.0, floor.level),
        crest=(float(crest[0]), float(crest[1])),
        surveyed=(points[0, 0], found[-1, 0]),
    )


def _hillside_behind(floor: Floor, line: FallLine, reach: float) -> float:
    """How much further a section must run where the pit is dug at the foot of a slope, which may slide into it."""
    end = reach
    while end < _LONGEST:
        levels = floor.digging.surface.levels(line.points(np.linspace(0.0, end, 30)))
        rise = float(np.fmax.reduce(levels)) - floor.side.top
        needed = reach + margin(rise) if rise > LOWEST else 0.0
        if needed < end + 1.0:
            break
        end = min(needed, _LONGEST)
    return end - reach
