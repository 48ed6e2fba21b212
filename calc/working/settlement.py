"""A settlement sum, set out layer by layer."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from calc.checks import Clause
from calc.footings import Footing, Station
from calc.phrases import say
from calc.settlement.stress import stress_integral
from calc.settlement.summation import Sums, Terms, slice_thickness
from calc.soils import LEVEL_TOLERANCE, Soil
from calc.working.steps import Step

CLAUSES = tuple(Clause(f"GB 50007-2011 {number}", "code text") for number in ("5.3.5", "5.3.7", "6.2.2", "7.2.10"))


@dataclass(frozen=True, kw_only=True)
class Slice:
    """A layer, or its part within or under the treated zone. Ai is in kPa·m."""

    soil: Soil
    depth: float
    """zi: from the base to its bottom."""
    alpha: float
    """ᾱi of the foundation's own outline."""
    own: float
    """p0·(zi·ᾱi − zi−1·ᾱi−1)."""
    area: float
    """Ai, from all loads."""
    xi: float
    compression: float
    """Ai/(ξ·Esi), mm."""

    @property
    def others(self) -> float:
        return self.area - self.own


@dataclass(frozen=True, kw_only=True)
class SettlementWorking:
    """At one point, on the final treatment."""

    slices: tuple[Slice, ...]
    area: float
    raw: float
    pressure: tuple[Step, ...]
    """What leads up to the sum."""
    result: tuple[Step, ...]


def settlement_working(footing: Footing, station: Station, sums: Sums) -> SettlementWorking | None:
    """None on bare rock, where nothing is summed."""
    if (terms := sums.terms) is None:
        return None
    p0, xi = footing.net_pressure(station, lasting=True), float(terms.xi[0])
    slices = tuple(_slices(footing, station, terms, 0.0, float(sums.depth[0])))
    area, raw = sum(each.area for each in slices), float(sums.raw[0])
    formula, numbers = "p0 = pk − pc", f"{station.pk:.2f} − {station.pc:.2f}"
    if (Fk := footing.load.Fk) is not None and (Fq := footing.load.Fq) is not None:
        formula, numbers = (
            f"{formula} − (Fk − Fq)/A",
            f"{numbers} − ({Fk:.1f} − {Fq:.1f})/{footing.foundation.area:.3f}",
        )
    pressure = [Step(say("Added pressure"), formula, numbers if p0 else f"max({numbers}, 0)", p0, "kPa")]
    if xi > 1 and (fak := terms.layers[0].soil.fak):
        pressure += [
            Step(say("Gain in modulus"), "ξ = fspk/fak", f"{xi * fak:.1f}/{fak:g}", xi, "", 3),
            Step(say("Treated depth below the base"), "zt", "", float(terms.treated[0]), "m", 3),
        ]
    result = tuple(_result(footing, station, sums, terms, area))
    return SettlementWorking(slices=slices, area=area, raw=raw, pressure=tuple(pressure), result=result)


def _slices(footing: Footing, station: Station, terms: Terms, top: float, bottom: float) -> Iterator[Slice]:
    tops = np.array([terms.layers[0].top - layer.top for layer in terms.layers])
    treated, z = float(terms.treated[0]), [top]
    for cut in sorted([*tops.tolist(), treated]):
        if z[-1] + LEVEL_TOLERANCE < cut < bottom - LEVEL_TOLERANCE:
            z.append(cut)
    z.append(bottom)
    unit = stress_integral(outline=footing.foundation.outline, point=station.point, z=np.array(z))
    own, areas = footing.net_pressure(station, lasting=True) * np.diff(unit), np.diff(terms.integral(np.array(z)))
    for number, area in enumerate(areas.tolist()):
        middle, depth = (z[number] + z[number + 1]) / 2, z[number + 1]
        soil = terms.layers[int(np.searchsorted(tops, middle)) - 1].soil
        xi = float(terms.xi[0]) if middle < treated else 1.0
        yield Slice(
            soil=soil,
            depth=depth,
            alpha=float(unit[number + 1]) / depth,
            own=float(own[number]),
            area=area,
            xi=xi,
            compression=area / (xi * (soil.Es or np.nan)),
        )


def _result(footing: Footing, station: Station, sums: Sums, terms: Terms, area: float) -> Iterator[Step]:
    raw, modulus, psi, beta, zn = (
        float(each[0]) for each in (sums.raw, sums.modulus, sums.factor, sums.rigid_base, sums.depth)
    )
    b, under = footing.foundation.width, station.column.below(station.base - zn)
    if on_rock := bool(under and under[0].soil.rock):
        yield Step(say("Depth of the sum"), say("zn: down to rock"), "", zn, "m", 3)
    else:
        dz = min(slice_thickness(b=b), zn)
        last = sum(each.compression for each in _slices(footing, station, terms, zn - dz, zn))
        yield Step(say("Depth of the sum"), "zn", "", zn, "m", 3)
        rule = say("Δs'n/s' over the last {dz:g} m; 0.025 ends the sum", dz=dz)
        if raw > 0.0005:
            yield Step(say("Share of the last slice"), rule, f"{last:.3f}/{raw:.3f}", last / raw, "", 4)
    numbers = f"{area:.2f}/{raw:.3f}" if raw > 0.0005 else ""
    yield Step(say("Equivalent modulus"), "Ēs = Σ Ai/s'", numbers, modulus, "MPa")
    table = say("ψ: GB 50007 table 5.3.5, p0/fak {ratio:.2f}", ratio=terms.p0_over_fak)
    yield Step(say("Empirical factor"), say("ψ: GB 50007 table 7.2.10") if terms.xi[0] > 1 else table, "", psi, "", 3)
    rigid = say("βgz: GB 50007 table 6.2.2, h/b {ratio:.2f}", ratio=zn / b) if on_rock else "βgz"
    yield Step(say("Factor for rock beneath"), rigid, "", beta, "", 3)
    numbers = f"{psi:.3f} × {beta:.3f} × {raw:.3f}"
    yield Step(say("Settlement"), "s = ψ·βgz·s'", numbers, float(sums.settlement[0]), "mm")
