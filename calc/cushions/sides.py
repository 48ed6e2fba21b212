"""The sides of a cushion's pit, where their ratios are left to be sized."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from calc.bearing.spreading import Neighbourhood
from calc.core.checks import Default, Findings, gather
from calc.cushions.design import Cushion, design_cushion
from calc.cushions.settings import CushionSettings
from calc.ground.model import Ground
from calc.pits.floors import Floor
from calc.pits.slopes import CUT_SLOPES_SOURCE, SlopeStep, flattest_steps, steepest_steps
from calc.pits.stability import size_steps
from calc.slopes.settings import StabilitySettings


def design_with_sides(
    neighbourhood: Neighbourhood, index: int, settings: CushionSettings, ground: Ground, stability: StabilitySettings
) -> tuple[Cushion, Findings]:
    """A cushion whose pit has the steepest sides that pass. Where they cannot be analysed, it has the table's."""
    cushion, findings = design_cushion(neighbourhood, index, settings, ground)
    deepest = cushion.floors[0]
    given, layers = settings.slope or _steps_by_soil(cushion.floors), deepest.digging.layers
    if not any(step.sized for step in given):
        return cushion, findings
    steps = size_steps(steepest_steps(given, layers, bottom=deepest.level), cushion.floors, ground, stability)
    if steps is not None:
        steps = steps if settings.slope else _joined(steps)
        return design_cushion(neighbourhood, index, replace(settings, slope=steps), ground)
    if settings.slope:
        steps = flattest_steps(given, layers, bottom=deepest.level, place=settings.place)
        cushion, findings = design_cushion(neighbourhood, index, replace(settings, slope=steps), ground)
    ratios = ", ".join(f"1:{ratio:.3g}" for *_, ratio in cushion.floors[0].side.rises)
    return cushion, gather(findings, Default(f"{settings.place}.slope", ratios, CUT_SLOPES_SOURCE))


def _steps_by_soil(floors: Sequence[Floor]) -> tuple[SlopeStep, ...]:
    """A step for each soil. Floors at several levels meet the soils at different heights, and have one for all."""
    rises = floors[0].side.rises if len({floor.level for floor in floors}) == 1 else []
    lower = [SlopeStep(ratio=ratio, height=top - bottom, sized=True) for bottom, top, ratio in rises[:-1]]
    return (*lower, SlopeStep(ratio=floors[0].side.rises[-1][2], sized=True))


def _joined(steps: Sequence[SlopeStep]) -> tuple[SlopeStep, ...]:
    """Steps at one ratio are one step."""
    joined = []
    for _, alike in groupby(steps, key=lambda step: step.ratio):
        *lower, top = alike
        joined.append(replace(top, height=top.height and top.height + sum(step.height or 0.0 for step in lower)))
    return tuple(joined)
