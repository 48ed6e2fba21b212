"""Checks at the underside of a footing, against the capacity of whatever lies directly under it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from calc import bearing
from calc.bearing import contact
from calc.core.checks import Check, Clause, Finding, Findings, Notice, gather, governing
from calc.core.phrases import say
from calc.structure.footings import CheckPoint, LoadedFoundation

BASE_PRESSURE = Clause("GB 50007-2011 5.2.1", "code text")
EDGE_ALLOWANCE = 1.2
_LARGEST_ENLARGEMENT = 10.0


@dataclass(frozen=True)
class Capacity:
    """A corrected bearing capacity fa in kPa, with its formula and its numbers."""

    value: float
    formula: str
    substituted: str


def treated_capacity(station: CheckPoint, value: float, *, symbol: str, shown: str) -> Capacity:
    """fa of a cushion or of composite ground, which is corrected for depth alone. JGJ 79 3.0.4."""
    d, gamma_m = station.embedment(station.base)
    return Capacity(
        bearing.corrected_capacity(fak=value, d=d, gamma_m=gamma_m),
        f"{symbol} + γm·(d − 0.5)",
        f"{shown} + {gamma_m:.2f} × ({max(d, 0.5):.2f} − 0.5)",
    )


def check_base(footing: LoadedFoundation, capacity_at: Callable[[CheckPoint], Capacity | None]) -> Findings:
    """pk ≤ fa, and under a moment pkmax ≤ 1.2·fa. A base that tips over has no pkmax."""
    found = gather(*(_at_station(footing, station, capacity_at(station)) for station in footing.stations))
    return replace(found, checks=governing(found.checks), notices=found.notices[:1])


def needed_capacity(footing: LoadedFoundation, station: CheckPoint) -> float:
    """The least fa at which both pressure checks hold, kPa."""
    outline = footing.foundation.outline
    eccentricity = footing.overturning / (station.pk * outline.area)
    e = float(np.linalg.norm(eccentricity))
    if e == 0 or e > contact.OVERTURNING * contact.reach(outline, eccentricity):
        return station.pk
    return station.pk * max(1.0, contact.contact(outline, eccentricity).peak / EDGE_ALLOWANCE)


def _at_station(footing: LoadedFoundation, station: CheckPoint, capacity: Capacity | None) -> Findings:
    outline, pk = footing.foundation.outline, station.pk
    eccentricity = footing.overturning / (pk * outline.area)
    e = float(np.linalg.norm(eccentricity))
    found: list[Finding] = []
    pressed = None
    if 0 < e <= contact.OVERTURNING * contact.reach(outline, eccentricity):
        pressed = contact.contact(outline, eccentricity)
    if pressed and pressed.share < 1 - 1e-6:
        text = say("The moment lifts {share:.0%} of the base off the ground.", share=1 - pressed.share)
        found.append(Notice(footing.mark, text, "base-lifts"))
    if capacity is None:
        return gather(*found)
    mean = Check(
        subject=footing.mark,
        name="base-pressure",
        title=say("Base pressure"),
        clause=BASE_PRESSURE,
        formula=f"pk ≤ fa = {capacity.formula}",
        substituted=f"{pk:.1f} ≤ {capacity.substituted}",
        value=pk,
        limit=capacity.value,
        unit="kPa",
        easting=station.point[0],
        northing=station.point[1],
        level=station.base,
    )
    checks = [mean]
    if pressed:
        edge = replace(
            mean,
            name="edge-pressure",
            title=say("Edge pressure"),
            formula="pkmax ≤ 1.2·fa",
            substituted=f"{pressed.peak:.3f} × {pk:.1f} (e = {e:.3f}) ≤ 1.2 × {capacity.value:.1f}",
            value=pressed.peak * pk,
            limit=EDGE_ALLOWANCE * capacity.value,
        )
        checks.append(edge)
    return gather(*(c if c.passed else replace(c, advice=_advice(footing, station, capacity)) for c in checks), *found)


def _advice(footing: LoadedFoundation, station: CheckPoint, capacity: Capacity) -> str:
    area = passing_area(footing, station, capacity.value)
    if area is None:
        return say("No larger base would pass: the ground under it must be stronger.")
    return say(
        "A base of {area:.2f} m² would pass, against {now:.2f} m² now.",
        area=math.ceil(area * 100 - 1e-6) / 100,
        now=footing.foundation.area,
    )


def passing_area(footing: LoadedFoundation, station: CheckPoint, fa: float) -> float | None:
    """The least area of a base of the same shape, under the same column load, that passes both checks."""
    outline = footing.foundation.outline
    weight = min(station.self_weight, station.pk)

    def passes(scale: float) -> bool:
        pk = (station.pk - weight) / scale**2 + weight
        if pk > fa or not footing.overturning.any():
            return pk <= fa
        # A base `scale` times larger under e behaves as this one under e/scale.
        eccentricity = footing.overturning / (pk * outline.area * scale**3)
        if np.linalg.norm(eccentricity) > contact.OVERTURNING * contact.reach(outline, eccentricity):
            return False
        return pk * contact.contact(outline, eccentricity).peak <= EDGE_ALLOWANCE * fa

    small, large = 1.0, _LARGEST_ENLARGEMENT
    if not passes(large):
        return None
    while large - small > 1e-9:
        middle = (small + large) / 2
        small, large = (small, middle) if passes(middle) else (middle, large)
    return float(outline.area * large**2)
