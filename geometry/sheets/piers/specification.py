"""What piers add to the general notes."""

from collections.abc import Sequence

from calc.core.phrases import say, say_in
from calc.piers.capacity import MODEL
from calc.piers.caveats import REPLACEMENT
from calc.piers.groups import PierGroup
from geometry.sheets.index import Specification, by_value


def pier_works(groups: Sequence[PierGroup]) -> list[Specification]:
    work = Specification(
        work=say_in("method", "Replacement piers"),
        clauses=[MODEL, REPLACEMENT],
        required=by_value((group.foundation.mark, _required(group)) for group in groups),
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


def _required(group: PierGroup) -> str:
    value, area = f"{group.characteristic_capacity:.1f}", f"{group.mean_area:.2f}"
    return say("One pier: {value} kPa on {area} m², characteristic", value=value, area=area)
