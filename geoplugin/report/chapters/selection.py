"""The choice among treatments, beside each of them alone."""

from collections.abc import Iterator

from calc.core.phrases import say
from geometry.sheets.checks import variant_verdict
from geoplugin.report.document import Block, Heading, Paragraph, Table
from geoplugin.report.parts import number
from geoplugin.run import Design


def blocks(design: Design) -> Iterator[Block]:
    if not design.selection:
        return
    yield Heading(say("Choice of treatment"))
    yield Paragraph(
        say(
            "Each footing has the treatment, or none, that makes the whole job cheapest within every limit. The cost "
            "is that of the bill: columns, bedding, pits, cushions and mobilisation. Columns are chosen exactly. "
            "Cushions are priced one by one and then checked together, so a mix that holds them may not be the very "
            "cheapest. A treatment alone is also left off the footings that need none."
        )
    )
    header = (say("Treatment"), say("Footings treated"), say("Cost"), say("More than the mix"), say("Verdict"))
    rows = [
        (each.title, each.in_words, number(each.cost))
        + (
            number(each.cost - design.selection[0].cost) if each.passed else "–",
            variant_verdict(each.passed, design.findings),
        )
        for each in design.selection
    ]
    yield Table(say("Comparison by cost"), header, rows)
