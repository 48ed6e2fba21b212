"""The choice by cost, settled on the bill: each alternative is given its solids and priced as the bill prices it."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from calc.core.phrases import say
from calc.design.choice import alternatives
from calc.design.scheme import Offers, Site
from geoplugin.pit_choice import Dug, design_and_dig
from geoplugin.project.schema.bill import BillTable
from geoplugin.treatments.registry import TITLES

CHOSEN = "chosen"


@dataclass(frozen=True, kw_only=True)
class Option:
    """One row of the comparison by cost."""

    name: str
    """The table that is used alone, or "chosen"."""
    cost: float
    """Of columns, bedding, pits, cushions and mobilisation, at the bill's rates."""
    passed: bool
    """Whether every check that is made holds."""
    footings: Mapping[str, int]
    """How many foundations and floors each table treats."""

    @property
    def title(self) -> str:
        return say("The cheapest mix") if self.name == CHOSEN else say("{work} alone", work=TITLES[self.name])

    @property
    def in_words(self) -> str:
        """What it treats."""
        text: str = ""
        for name, count in self.footings.items():
            part = say("{work}: {text}", work=TITLES[name], text=str(count))
            text = say("{first}; {rest}", first=text, rest=part) if text else part
        return text or "–"


def choose(site: Site, offers: Offers, bill: BillTable, cost: Callable[[Dug], float]) -> tuple[Dug, tuple[Option, ...]]:
    """The cheapest design that passes, or else the nearest miss; and it beside each treatment alone."""
    found = alternatives(site, offers)
    built = {each: design_and_dig(each.site, bill) for each in dict.fromkeys(found.values())}
    options = {
        each: Option(
            name=CHOSEN,
            cost=cost(dug),
            passed=dug.scheme.findings.passed,
            footings=dict(Counter(dug.scheme.treatments.values())),
        )
        for each, dug in built.items()
    }
    best = min(built, key=lambda each: (not options[each].passed, each.miss, options[each].cost))
    alone = (replace(options[each], name=min(allowed)) for allowed, each in found.items() if len(allowed) == 1)
    return built[best], (options[best], *alone)
