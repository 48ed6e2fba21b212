"""The chapter of any treatment by columns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from calc.composite.groups import ColumnGroup
from calc.core.checks import Clause
from calc.core.phrases import say, say_in
from calc.structure.footings import LoadedFoundation
from geoplugin.report.document import Block, Paragraph, Table
from geoplugin.report.parts import Chapter, Treated, number


def column_chapter(
    groups: Sequence[ColumnGroup],
    *,
    method: Sequence[str],
    own: Mapping[str, Callable[[Any], str]],
    working: Callable[[Any, LoadedFoundation], Iterable[Block]],
    clauses: Sequence[Clause],
    more: Sequence[Block] = (),
) -> Chapter:
    """The paragraphs of the `method`, a table of the groups with its `own` columns, and any `more`."""
    title = groups[0].made_by.title
    header = (say("Mark"), say_in("count", "Columns"), *own, "m", "fspk, kPa", say("Volume, m³"))
    rows = [
        (g.foundation.mark, str(g.count), *(cell(g) for cell in own.values()))
        + (number(g.replacement_ratio, 4), number(g.fspk, 1), number(g.volume))
        for g in groups
    ]
    treated = {
        g.foundation.mark: Treated(
            label=say("{work}, {count} φ{diameter:.0f}", work=title, count=g.count, diameter=1000 * g.diameter),
            working=partial(working, g),
        )
        for g in groups
    }
    blocks = [*map(Paragraph, method), Table(title, header, rows), *more]
    return Chapter(title=title, blocks=blocks, clauses=clauses, treated=treated)
