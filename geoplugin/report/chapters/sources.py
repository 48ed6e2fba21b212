"""The sources of defaults as phrases. They are recorded in English, and one that is not known here stays so."""

import re

from calc.core.phrases import say

_LIMIT = re.compile(r"GB 50007-2011 table 5\.3\.4, (\S+) on soil of (\w+) compressibility(: .*)?")
_STRUCTURES = {
    "frame": say("frame"),
    "bent": say("bent"),
    "infilled-frame": say("infilled frame"),
    "determinate": say("determinate structure"),
    "masonry": say("masonry"),
}
_GRADES = {"low": say("low"), "medium": say("medium"), "high": say("high")}
_KNOWN: dict[str, str] = {
    phrase: phrase
    for phrase in (
        say("Gk = 20·A·d is added to Fk"),
        say("JGJ 79-2012 4.2.3, second-hand"),
        *(say("after {clause}", clause=f"GB 50007-2011 {clause}") for clause in ("8.5.3", "8.5.17")),
        say("all the fill"),
        say("as issued"),
        say("common practice, unconfirmed"),
        say("drilling practice"),
        say("from no code"),
        say("no reduction"),
        say("setting-out practice"),
        say("the Nanchang study"),
        say("JGJ 79-2012 6.3.5, unconfirmed"),
        say("piers alone in soft clay, after JGJ 79-2012 6.3.5, unconfirmed"),
        say("the toe stands on the bearing layer"),
        say("the Shiyan plant case study"),
        say("the low end of the range in the Shiyan plant case study"),
        say("our own rule, unconfirmed"),
        say("from no code; unconfirmed"),
        say("GB 50007-2011 5.4.3; unconfirmed"),
        say("after GB 50007-2011 table 5.3.4, for a building up to 24 m high; unconfirmed"),
        say("after GB 50007-2011 table 5.3.4, for a crane rail; unconfirmed"),
        say("JGJ 79-2012 4.2.7: the compression of a coarse cushion may be left out; second-hand"),
        say("three diameters of a 2.5 m hammer, after JGJ 79-2012 6.3.3; unconfirmed"),
        say("two hammer diameters; from no code"),
        say("within the 150 to 300 mm of JGJ 79-2012 7.4.6, unconfirmed"),
        say("GB 50007-2011 table 5.2.4, lowest value"),
        say("a heavy typical value, unconfirmed"),
        say("JGJ 79-2012 4.2.7: the compression of a coarse cushion may be left out; second-hand"),
        say('"original" for a culvert under an embankment, otherwise "finished"'),
        say("temporary cut slopes (临时性挖方边坡值), flatter end; second-hand, and unconfirmed for silt"),
        say("JGJ 79-2012 table 6.3.3-1, lower bound; second-hand, and unconfirmed above 6000 kN·m"),
        say("the direction of the buildings"),
        say("the ground is not graded"),
        say("the direction of the treated area"),
        say("two thirds of the treated depth and 3 m or more, after JGJ 79-2012 6.3.3; unconfirmed"),
        say("the ground is taken as dry"),
        say("x runs along each foundation's length"),
    )
}


def phrased(source: str) -> str:
    if not (limit := _LIMIT.fullmatch(source)):
        return _KNOWN.get(source, source)
    kind, grade = _STRUCTURES.get(limit[1], limit[1]), _GRADES.get(limit[2], limit[2])
    row = say("GB 50007-2011 table 5.3.4, {kind} on soil of {grade} compressibility", kind=kind, grade=grade)
    return say("{row}: the table has no such figure, so that of another row is borrowed", row=row) if limit[3] else row
