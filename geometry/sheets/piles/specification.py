"""What piles add to the general notes."""

from collections.abc import Sequence
from typing import NamedTuple

from calc.core.checks import Clause
from calc.core.phrases import say
from calc.piles.groups import PileGroup
from geometry.sheets.index import Specification, by_value


class _Practice(NamedTuple):
    trial: str
    making: str
    body: str


_PRACTICE = {
    "djp": _Practice(
        say("Fix the mix, the jet pressure and the lifting speed by trial piles."),
        say("Drill and jet after any tamping. Log the ground in every hole against the toe in the schedule."),
        say("Check the body of 2 % of the piles, and of six at least (unconfirmed)."),
    ),
    "cfg": _Practice(
        say("Fix the mix and its slump by trial piles."),
        say("Bore after any tamping. Pump as the auger rises, and cast each pile 0.5 m above its head level."),
        say("Make low-strain integrity tests on 10 % of the piles (unconfirmed)."),
    ),
    "mixing": _Practice(
        say("Fix the cement content by laboratory mixes and trial piles."),
        say("Mix after any tamping, twice over the whole length, and up to 0.5 m above the head level."),
        say("Core 0.5 % of the piles, and six at least (unconfirmed)."),
    ),
}


def pile_works(groups: Sequence[PileGroup]) -> list[Specification]:
    """`groups` are all of one method."""
    method, practice = groups[0].settings.made_by, _PRACTICE[groups[0].method]
    beddings = dict.fromkeys(group.settings.bedding for group in groups if group.settings.bedding)
    strengths = [(group.foundation.mark, f"fcu ≥ {group.settings.fcu / 1000:g} MPa") for group in groups]
    work = Specification(
        work=method.title,
        clauses=[
            *(
                Clause(f"JGJ 79-2012 {clause}", "second-hand")
                for clause in ("7.1.5", "7.3.3" if method.eta_rule else "7.1.6")
            ),
            method.tested_by,
            *(Clause(f"GB 50007-2011 {clause}", "code text") for clause in ("7.2.10", "7.2.12", "7.2.13")),
        ],
        required=[*by_value(strengths), (say("Each footing"), say("Ra and fspk as in the pile schedule"))],
        materials=[
            practice.trial,
            *(
                say("The bedding is {thickness:.0f} mm of compacted graded sand and gravel.", thickness=1000 * each)
                for each in beddings
            ),
        ],
        steps=[
            practice.making,
            say("Once the piles are accepted, trim their heads, lay any bedding, and build the foundations."),
        ],
        tests=[
            say(
                "After 28 days, load single piles and the composite ground to twice the design value: "
                "at least three tests of each, on 1 % of the piles or more (that share is unconfirmed)."
            ),
            practice.body,
        ],
    )
    return [work]
