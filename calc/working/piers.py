"""The working of Pp, m and fspk for a pier group."""

import math
from collections.abc import Iterator

from calc.phrases import say
from calc.piers.groups import PierGroup
from calc.piers.shape import side_angle
from calc.piers.spiral import passive_coefficient
from calc.working.steps import Step


def pier_steps(group: PierGroup) -> Iterator[Step]:
    own, soil, capacity, failure = group.settings, group.soil, group.capacity, group.failure
    R, r, Am, m, Ae = own.top_radius, own.toe_radius, group.mean_area, group.replacement_ratio, group.layout.tributary
    alpha, H, mean = side_angle(R=R, r=r, h=group.length), capacity.bulging_depth, say("Mean over the bulge")
    Kp = passive_coefficient(alpha=math.radians(alpha), phi_p=math.radians(own.phi), delta=math.radians(own.delta))
    yield Step(say("Angle of the side"), "α = atan2(h, R − r)", "", alpha, "°")
    yield Step(say("Bulge H"), "H = (R + r)·tan(45° + φp/2)", f"({R:g} + {r:g}) × {H / (R + r):.4f}", H, "m", 3)
    yield Step(say("Passive coefficient of the rock"), f"Kp (φp = {own.phi:g}°, δ = {own.delta:g}°)", "", Kp, "", 3)
    yield Step(say("Soil cohesion c"), mean, "", soil.c, "kPa")
    yield Step(say("Soil friction angle φ"), mean, "", soil.phi, "°")
    yield Step(say("Effective unit weight"), mean, "", soil.gamma, "kN/m³")
    if capacity.scale < 1:
        yield Step(say("Size of the similar pier, over the real one"), "1.4/(R + r)", "", capacity.scale, "", 3)
    yield Step(say("Critical spiral"), "θ0", "", failure.theta0, "°")
    yield Step(say("Critical spiral"), "θ1", "", failure.theta1, "°")
    least = "Pp = min Kp·[(f1 − f2 − f3)·γ·ρ0² + f4·c·ρ0]/fσ"
    yield Step(say("Ultimate capacity Pp"), least, "", group.ultimate_capacity, "kPa", 1)
    arm = say("Pp, with {term}", term="fσ = (H/sinα)·(Jy·sin(α − δ) − Jx·cos(α − δ))")
    yield Step(say("Plane-strain value"), arm, "", group.plane_strain_capacity, "kPa", 1)
    yield Step(say("Design value"), "Pp/2", f"{failure.Pp:.1f}/2", failure.characteristic, "kPa", 1)
    yield Step(say("Mean hammer area"), "Am = π·(R² + r²)/2", f"π × ({R:g}² + {r:g}²)/2", Am, "m²", 4)
    ratio = say("m = Am/Ae, with Ae the area that one pier serves"), f"{Am:.4f}/{Ae:.3f}"
    if not math.isclose(m, Am / Ae):
        ratio = say("m = share under the base × Am/Ae"), f"{m * Ae / Am:.4f} × {ratio[1]}"
    yield Step(say("Replacement ratio"), *ratio, m, "", 4)
    numbers = f"{m:.4f} × {failure.Pp:.1f}/2 + (1 − {m:.4f}) × {own.fsk:g}"
    yield Step(say("Composite capacity"), "fspk = m·Pp/2 + (1 − m)·fsk", numbers, group.fspk, "kPa", 1)
