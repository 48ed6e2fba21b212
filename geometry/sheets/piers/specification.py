"""What piers add to the general notes."""

from collections.abc import Sequence

from calc.phrases import say
from calc.piers.capacity import MODEL
from calc.piers.design import REPLACEMENT
from calc.piers.groups import PierGroup
from geometry.sheets.index import Specification

_MOST_MARKS = 12


def pier_works(groups: Sequence[PierGroup]) -> list[Specification]:
    marks: dict[tuple[str, str], list[str]] = {}
    for group in groups:
        key = f"{group.characteristic_capacity:.1f}", f"{group.mean_area:.2f}"
        marks.setdefault(key, []).append(group.foundation.mark)
    required = [
        (
            ", ".join(named[:_MOST_MARKS]) + (f", … ({len(named)})" if len(named) > _MOST_MARKS else ""),
            say("One pier: {value} kPa on {area} m², characteristic", value=value, area=area),
        )
        for (value, area), named in marks.items()
    ]
    work = Specification(
        work=say("Replacement piers"),
        clauses=[MODEL, REPLACEMENT],
        required=required,
        materials=[
            say(
                "Hard, well-graded rock with a friction angle of at least {phi:g}°, "
                "and no more than 30 % of it over 300 mm (unconfirmed).",
                phi=phi,
            )
            for phi in dict.fromkeys(group.settings.phi for group in groups)
        ],
        steps=[
            say("Fix the energy, the blows and the rock for each pier by a trial."),
            say("Drive with the column hammer, then the middle hammer, then the flat hammer, feeding rock throughout."),
            say("Trim the tops to level, and lay any top cushion once the piers are accepted."),
        ],
        tests=[say("After 28 days, load single piers to twice the design value, and sound others to their toes.")],
    )
    return [work] if groups else []
