"""What cushions add to the general notes."""

from collections.abc import Sequence

from calc.core.checks import Clause
from calc.core.phrases import say
from calc.cushions.design import Cushion
from calc.cushions.materials import MATERIALS
from geometry.sheets.index import Specification, by_value


def cushion_works(cushions: Sequence[Cushion]) -> list[Specification]:
    clauses = [Clause(f"JGJ 79-2012 {clause}", "second-hand") for clause in ("4.1.4", "4.2.4", "4.3.2", "4.4")]
    if any(cushion.settings.material == "lime-soil" for cushion in cushions):
        # Sources differ on its angle of spread.
        clauses.append(Clause("JGJ 79-2012 4.2.2", "unconfirmed"))
    work = Specification(
        work=say("Cushion"),
        clauses=clauses,
        required=by_value((cushion.foundation.mark, _required(cushion)) for cushion in cushions),
        materials=[
            say("{material}, of unit weight {weight:g} kN/m³ in the checks.", material=MATERIALS[name].title, weight=w)
            for name, w in dict.fromkeys((c.settings.material, c.settings.weight) for c in cushions)
        ],
        steps=[
            say("Dig the pits and have each floor inspected. Place and compact in lifts of 200 to 300 mm."),
            say("Build the foundations once the cushion is accepted, and then backfill."),
        ],
        tests=[
            say("Test the density of each lift: once a pad, once in 10 to 20 m of trench, or once in 50 to 100 m²."),
            say("Prove the bearing capacity by load test."),
        ],
    )
    return [work] if cushions else []


def _required(cushion: Cushion) -> str:
    fak = cushion.settings.fak
    return f"λc ≥ {MATERIALS[cushion.settings.material].compaction}" + (f", fak ≥ {fak:g} kPa" if fak else "")
