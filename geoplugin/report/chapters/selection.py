"""The choice among treatments, beside each of them alone."""

from collections.abc import Iterator

from calc.core.phrases import say
from calc.core.verdict import STATUS
from geoplugin.report.document import Block, Heading, Paragraph, Table
from geoplugin.report.parts import number
from geoplugin.run import Design
from geoplugin.selection import CHEAPEST


def blocks(design: Design) -> Iterator[Block]:
    if not design.selection:
        return
    yield Heading(say("Choice of treatment"))
    chosen = design.selection[0]
    yield Paragraph(
        say(
            "Each footing has the treatment, or none, that makes the whole job cheapest within every limit. The cost "
            "is that of the bill: columns, bedding, pits, cushions and mobilisation. Where neighbours share pits, "
            "bedding or guard columns, a slightly cheaper design may exist. A treatment alone is also left off the "
            "footings that need none."
        )
    )
    if not chosen.passed:
        yield Paragraph(say("No design that was found meets every limit. The nearest miss is shown."))
    elif any(each.name == CHEAPEST for each in design.selection):
        yield Paragraph(say("As the project asks, fewer open checks come before a lower cost."))
    header = (
        *(say("Treatment"), say("Footings treated"), say("Cost"), say("Over the chosen")),
        *(say("Open checks"), say("Verdict")),
    )
    rows = [
        (
            *(each.title, each.in_words, number(each.cost, 0)),
            number(each.cost - chosen.cost, 0) if each.passed else "–",
            *(str(each.open_checks), STATUS[each.verdict]),
        )
        for each in design.selection
    ]
    yield Table(say("Comparison by cost"), header, rows)
