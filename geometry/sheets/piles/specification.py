"""What piles and the limits on settlement add to the general notes."""

from collections.abc import Mapping, Sequence

from calc.core.checks import Clause
from calc.core.phrases import say, say_in
from calc.piles.groups import PileGroup
from calc.settlement.checks import Settlement
from calc.structure.limits import Limits
from geometry.sheets.index import Specification, by_value


def pile_works(groups: Sequence[PileGroup]) -> list[Specification]:
    beddings = dict.fromkeys(group.settings.bedding for group in groups if group.settings.bedding)
    strengths = [(group.foundation.mark, f"fcu ≥ {group.settings.fcu / 1000:g} MPa") for group in groups]
    work = Specification(
        work=say("DJP piles"),
        clauses=[
            *(Clause(f"JGJ 79-2012 {clause}", "second-hand") for clause in ("7.1.5", "7.1.6")),
            *(Clause(f"JGJ 79-2012 {clause}", "unconfirmed") for clause in ("7.4.9", "7.4.10")),
            *(Clause(f"GB 50007-2011 {clause}", "code text") for clause in ("7.2.10", "7.2.12", "7.2.13")),
        ],
        required=[*by_value(strengths), (say("Each footing"), say("Ra and fspk as in the pile schedule"))],
        materials=[
            say("Fix the mix, the jet pressure and the lifting speed by trial piles."),
            *(
                say("The bedding is {thickness:.0f} mm of compacted graded sand and gravel.", thickness=1000 * each)
                for each in beddings
            ),
        ],
        steps=[
            say("Drill and jet after any tamping. Log the ground in every hole against the toe in the schedule."),
            say("Once the piles are accepted, trim their heads, lay any bedding, and build the foundations."),
        ],
        tests=[
            say(
                "After 28 days, load single piles and the composite ground to twice the design value: "
                "at least three tests of each, on 1 % of the piles or more (that share is unconfirmed)."
            ),
            say("Check the body of 2 % of the piles, and of six at least (unconfirmed)."),
        ],
    )
    return [work] if groups else []


def settlement_works(settlements: Mapping[str, Settlement], limits: Mapping[str, Limits]) -> list[Specification]:
    """The limits of those foundations whose settlement is calculated."""
    values = []
    for mark, settlement in settlements.items():
        own, foundation = limits.get(mark, Limits()), settlement.foundation
        parts = [f"s ≤ {own.total.value:g} mm"]
        if foundation.kind not in ("floor", "culvert"):
            parts.append(f"Δs ≤ {own.between_columns.value:g}·l")
        text: str = ", ".join(parts)
        if foundation.continuous:
            text = say("{limits}, local tilt ≤ {tilt:g}", limits=text, tilt=own.along_walls.value)
        elif foundation.kind == "floor":
            text = say("{limits}, slope ≤ {slope:g}", limits=text, slope=own.across_floors.value)
        else:
            text = say("{limits}, tilt ≤ {tilt:g}", limits=text, tilt=own.of_base.value)
        values.append((mark, text))
    work = Specification(
        work=say_in("topic", "Settlement"),
        clauses=[Clause(f"GB 50007-2011 {clause}", "code text") for clause in ("5.3.5", "5.3.7", "6.2.2")],
        required=by_value(values),
        tests=[say("Level the foundations during and after building, until they stop settling.")],
    )
    return [work] if settlements else []
