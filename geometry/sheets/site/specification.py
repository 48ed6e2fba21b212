"""What grading, tamping and grouting add to the general notes."""

from collections.abc import Iterator

from calc.core.checks import Clause
from calc.core.phrases import say
from calc.fills.compaction import CompactionSettings
from calc.fills.grouting import GroutingSettings
from calc.ground.soils import Soil
from geometry.sheets.index import Specification


def grading_works(soil: Soil | None) -> Iterator[Specification]:
    """`soil` is that of the fill."""
    yield Specification(
        work=say("Grading"),
        materials=[say("The fill is {soil}, as in the table of soils.", soil=soil.name)] if soil else [],
        steps=[say("Check the survey and the control points, then cut and fill to the finished levels.")],
    )


def compaction_works(settings: CompactionSettings) -> Iterator[Specification]:
    yield Specification(
        work=say("Dynamic compaction"),
        clauses=[Clause(f"JGJ 79-2012 {clause}", "unconfirmed") for clause in ("6.3.3", "6.3.14")],
        required=_required(say("Tamped fill"), settings),
        steps=[say("Tamp a trial area first. Then make the main, infill and ironing passes, in that order.")],
        tests=[
            say(
                "Make plate load and dynamic penetration tests 7 to 14 days after tamping gravel or sand, "
                "and 14 to 28 days after tamping silt or clay."
            )
        ],
    )


def grouting_works(settings: GroutingSettings) -> Iterator[Specification]:
    materials = [say("Fix the mix, the pressure and the take by a site trial.")]
    if settings.take:
        materials.append(say("The quantities allow {take:g} m³ of grout for each m³ of fill.", take=settings.take))
    yield Specification(
        work=say("Grouting"),
        clauses=[Clause("JGJ 79-2012 8.4.1", "second-hand")],
        required=_required(say("Grouted fill"), settings),
        materials=materials,
        steps=[say("Drill and grout after any tamping.")],
        tests=[say("Make dynamic penetration tests before, and 28 days after, at 2 to 5 % of the holes.")],
    )


def _required(where: str, settings: CompactionSettings | GroutingSettings) -> list[tuple[str, str]]:
    values = [f"fak ≥ {settings.fak:g} kPa"] if settings.fak else []
    values += [f"Es ≥ {settings.Es:g} MPa"] if settings.Es else []
    return [(where, ", ".join(values))] if values else []
