"""The cushions that one footing may have, each as if it were dug alone."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.bearing.spreading import Neighbourhood
from calc.core.arrays import Floats
from calc.core.checks import Check
from calc.core.errors import InputError
from calc.cushions.design import Cushion, design_cushion
from calc.cushions.settings import CushionSettings, Thickened
from calc.cushions.sizing import THICKNESSES
from calc.pits.stability import check_pit
from calc.pits.undercuts import check_existing
from calc.plan import outlines
from calc.selection.candidates import Candidates, lacking_capacity
from calc.selection.prices import Prices
from calc.settlement.model import Settled, SettlementModel
from calc.slopes.loads import Buildings
from calc.slopes.settings import StabilitySettings
from calc.structure.foundations import Foundation

_COARSE = 5
"""Every fifth thickness is tried first."""
_SLICES = 8


class Row(NamedTuple):
    cushion: Cushion
    utilisation: float
    settled: Settled
    plan: BaseGeometry
    """What the bill measures as dug: the bottom, and any working space beyond it."""


class CushionCandidates(Candidates[Row]):
    """Designing a cushion is slow, so rows are added only where they may be chosen. They keep their numbers."""

    treatment = "cushions"

    def __init__(
        self,
        model: SettlementModel,
        index: int,
        settings: CushionSettings,
        *,
        soil_angle: float | None,
        existing: Sequence[Foundation],
        working_space: float,
        stability: StabilitySettings,
    ) -> None:
        super().__init__(model, index)
        self.settings, self.place, self._angle, self._existing = settings, settings.place, soil_angle, existing
        self._stability = stability
        self._room = outlines.offset(self.footing.foundation.outline, working_space)
        self._tried: dict[float, InputError | None] = {}
        self._add([settings.thickness] if settings.thickness else THICKNESSES[::_COARSE])
        if not self.rows:
            raise next(refusal for refusal in self._tried.values() if refusal)
        passing = [False, *(self.measured()[1] == 0).tolist()]
        for row, thinner_passes, passes in zip(list(self.rows), passing, passing[1:], strict=False):
            if passes and not thinner_passes:
                self.refine(row)

    def refine(self, row: Row) -> bool:
        """Offer the thicknesses that were passed over just below a row's. Whether there were any."""
        thinner = [z for z in THICKNESSES if z < row.cushion.thickness][1 - _COARSE :]
        return self._add([] if self.settings.thickness else thinner)

    def offer(self, thickness: float) -> bool:
        """Offer one more thickness. Whether it is new."""
        return self._add([thickness])

    def settings_for(self, row: Row) -> CushionSettings:
        """Those that size the cushion from this row's thickness upwards."""
        z = row.cushion.thickness
        return self.settings if self.settings.thickness else replace(self.settings, thickened=Thickened(needed=z, to=z))

    def settle(self, rows: Sequence[Row]) -> list[Settled]:
        return [row.settled for row in rows]

    def bearing(self) -> Floats:
        return np.array([row.utilisation for row in self.rows])

    def cost(self, row: Row, prices: Prices | None) -> float:
        dug, laid, backfill = volumes_alone(row.cushion, row.plan)
        if prices is None:
            return laid
        material = prices.rate(f"cushion.{self.settings.material}")
        return dug * prices.rate("excavation") + laid * material + backfill * prices.rate("backfill")

    def saving(self, row: Row, others: Sequence[Row], prices: Prices) -> float:
        """About how much of a row's cost is paid already by the pits of some neighbours."""
        base, saved, left = self.footing.foundation.base_level, 0.0, row.plan
        cover = _cover(row.cushion, row.plan)
        for other in sorted(others, key=lambda each: each.cushion.floors[0].level):
            if (depth := min(base - other.cushion.floors[0].level, row.cushion.thickness)) > -cover:
                shared, left = left.intersection(other.plan).area, left.difference(other.plan)
                saved += shared * (cover + depth) * prices.rate("excavation")
                saved += shared * (cover + min(depth, 0.0)) * prices.rate("backfill")
            if depth > 0:
                own, theirs = (each.cushion.floors[0].section(base - depth / 2) for each in (row, other))
                saved += own.intersection(theirs).area * depth * prices.rate(f"cushion.{self.settings.material}")
        return saved

    def _sides(self, cushion: Cushion) -> Sequence[Check]:
        """The checks of a side that is given in full. One that is sized is priced at the table's ratio."""
        if not self.settings.slope or any(step.sized for step in self.settings.slope):
            return ()
        return check_pit(cushion.floors, self.model.ground, self._stability, Buildings())[1].checks

    def _add(self, thicknesses: Iterable[float]) -> bool:
        before = len(self.rows)
        for z in (z for z in thicknesses if z not in self._tried):
            self._tried[z], alone = None, Neighbourhood([self.settings.seat(self.footing, z, self._angle)])
            try:
                cushion, findings = design_cushion(alone, 0, self.settings, self.model.ground)
            except InputError as refusal:
                self._tried[z] = refusal
                continue
            checks = (*findings.checks, *check_existing(cushion.floors, (), self._existing), *self._sides(cushion))
            self.lacking = self.lacking or lacking_capacity(findings)
            utilisation = max((check.utilisation for check in checks if not check.passed), default=0.0)
            settled = self.model.settle(self.index, replaced=(self.settings.soil, z))
            self.rows.append(Row(cushion, utilisation, settled, cushion.bottom.union(self._room)))
        return len(self.rows) > before


def volumes_alone(cushion: Cushion, plan: BaseGeometry) -> tuple[float, float, float]:
    """The excavation, the cushion and the backfill that the bill would measure for a pit of its own, m³.

    These come from plans, and the ground is taken at its mean level round the floor. The bill itself measures solids.
    """
    foundation, floors = cushion.foundation, cushion.floors
    cover = _cover(cushion, plan)
    # Under a falling base the level floors lie deeper by half a step, on average.
    depth = cushion.thickness + (foundation.base_range[1] - foundation.base_range[0]) / len(floors) / 2
    runs = (floors[0].side.run(floors[0].level + depth * (step + 0.5) / _SLICES) for step in range(_SLICES))
    laid = depth * float(np.mean([outlines.offset(cushion.bottom, run).area for run in runs]))
    structure = foundation.area * min(foundation.height or foundation.thickness, cover)
    return plan.area * (cover + depth), laid, plan.area * cover - structure


def _cover(cushion: Cushion, plan: BaseGeometry) -> float:
    """The mean height of the ground round a plan over the base, m."""
    levels = cushion.floors[0].digging.surface.levels(shapely.get_coordinates(shapely.segmentize(plan, 2.0)))
    # The working space may reach past the edge of the survey.
    return max(float(np.nanmean(levels)) - cushion.foundation.base_level, 0.0)
