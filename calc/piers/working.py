"""The working of Pp, m and fspk for a pier group."""

import math
from collections.abc import Iterator

from calc.core.phrases import say
from calc.core.steps import Step
from calc.piers.groups import PierGroup
from calc.piers.shape import side_angle
from calc.piers.spiral import passive_coefficient

_TERMS = (
    "f1 = [E³·(3k·cosθe − sinθe) − (3k·cosθ0 − sinθ0)]/(3 + 27k²)",
    "f2 = (Cx·Ay − Ax·Cy)·(Ax + Cx)/6, C = (E·cosθe, E·sinθe), A = (cosθ0 + H/(ρ0·tanα), Cy)",
    "f3 = (Ax·By − Bx·Ay)·(Bx + Ax)/6, B = (cosθ0, sinθ0)",
    "f4 = (E² − 1)/(2k)",
)
_TURNING = "fσ = cos(180° − θ0 − α + θJ − δ)·exp(k·θJ), θJ = θ0 − atan2(Jy, Jx), J = (A + B)/2"


def pier_steps(group: PierGroup) -> Iterator[Step]:
    own, soil, capacity, failure = group.settings, group.soil, group.capacity, group.failure
    R, r, Am, m, Ae = own.top_radius, own.toe_radius, group.mean_area, group.replacement_ratio, group.layout.tributary
    alpha, H = side_angle(R=R, r=r, h=group.length), capacity.bulging_depth
    mean = say("Of the weak layer") if soil.depth else say("Mean over the bulge, or of a weaker layer at its top")
    Kp = passive_coefficient(alpha=math.radians(alpha), phi_p=math.radians(own.phi), delta=math.radians(own.delta))
    yield Step(say("Angle of the side"), "α = atan2(h, R − r)", "", alpha, "°")
    yield Step(say("Bulge H"), "H = (R + r)·tan(45° + φp/2)", f"({R:g} + {r:g}) × {H / (R + r):.4f}", H, "m", 3)
    yield Step(say("Passive coefficient of the rock"), f"Kp (φp = {own.phi:g}°, δ = {own.delta:g}°)", "", Kp, "", 3)
    yield Step(say("Soil cohesion c"), mean, "", soil.c, "kPa")
    yield Step(say("Soil friction angle φ"), mean, "", soil.phi, "°")
    yield Step(say("Effective unit weight"), mean, "", soil.gamma, "kN/m³")
    if soil.depth:
        yield Step(say("Top of the bulge below that of the pier"), "", "", soil.depth, "m", 3)
    if capacity.confinement:
        numbers = f"{own.overburden_share:g} × {Kp:.4f} × {soil.overburden:.2f}"
        yield Step(say("Confinement by the ground above it"), "ΔPp = η·Kp·σ'v", numbers, capacity.confinement, "kPa", 1)
    if capacity.scale < 1:
        yield Step(say("Size of the similar pier, over the real one"), "1.4/(R + r)", "", capacity.scale, "", 3)
    arm = say("Pp, with {term}", term="fσ = (H/sinα)·(Jy·sin(α − δ) − Jx·cos(α − δ))")
    least = "Pp = min Kp·[(f1 − f2 − f3)·γ·ρ0² + f4·c·ρ0]/fσ"
    for title, formula, f_sigma_formula, found in (
        (say("Ultimate capacity Pp"), least, _TURNING, capacity.ultimate),
        (say("Plane-strain value"), arm, "fσ", capacity.plane_strain),
    ):
        rho0, f1, f2, f3, f4, f_sigma = found.terms
        yield Step(say("Critical spiral"), "θ0", "", found.theta0, "°")
        yield Step(say("Critical spiral"), "θ1", "", found.theta1, "°")
        yield Step(
            say("Critical spiral"), "ρ0 = H/(sinθ0 − E·sinθe), E = exp(k·θ1), k = tanφ, θe = θ0 − θ1", "", rho0, "m", 4
        )
        for symbol, value in zip((*_TERMS, f_sigma_formula), found.terms[1:], strict=True):
            yield Step(say("Critical spiral"), symbol, "", value, "", 5)
        weight = f"({f1:.5f} − ({f2:z.5f}) − ({f3:z.5f})) × {soil.gamma:.3f} × {rho0:.4f}²"
        numbers = f"{Kp:.4f} × ({weight} + {f4:.5f} × {soil.c:.3f} × {rho0:.4f})/{f_sigma:.5f}"
        if capacity.confinement:
            formula, numbers = say("{term} + ΔPp", term=formula), f"{numbers} + {capacity.confinement:.1f}"
        yield Step(title, formula, numbers, found.Pp, "kPa", 1)
    yield Step(say("Design value"), "Pp/2", f"{failure.Pp:.1f}/2", failure.characteristic, "kPa", 1)
    yield Step(say("Mean hammer area"), "Am = π·(R² + r²)/2", f"π × ({R:g}² + {r:g}²)/2", Am, "m²", 4)
    ratio = say("m = Am/Ae, with Ae the area that one pier serves"), f"{Am:.4f}/{Ae:.3f}"
    if not math.isclose(m, Am / Ae):
        ratio = say("m = share under the base × Am/Ae"), f"{m * Ae / Am:.4f} × {ratio[1]}"
    yield Step(say("Replacement ratio"), *ratio, m, "", 4)
    numbers = f"{m:.4f} × {failure.Pp:.1f}/2 + (1 − {m:.4f}) × {own.fsk:g}"
    yield Step(say("Composite capacity"), "fspk = m·Pp/2 + (1 − m)·fsk", numbers, group.fspk, "kPa", 1)
