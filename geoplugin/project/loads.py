"""Give every foundation its load."""

from collections.abc import Sequence

from calc.checks import Default, Finding, Findings, Notice, gather
from calc.errors import InputError
from calc.foundations import Foundation, Load
from calc.marks import folded
from calc.phrases import listed, say
from geometry.readers.loads import LoadRow, read_loads
from geoplugin.project.files import InputFiles
from geoplugin.project.schema.foundations import Loads

_MOST_MARKS = 8


def assign_loads(
    table: Loads, foundations: Sequence[Foundation], files: InputFiles
) -> tuple[dict[str, Load], Findings]:
    """By mark: the row for a foundation's mark, id or other name, in that order, or else the common pressure."""
    path = files.find(table.file, "loads.file") if table.file else None
    read = read_loads(path) if path else None
    own = {
        folded(mark): LoadRow(mark=mark, place=f"loads.marks.{mark}", **load.model_dump())
        for mark, load in table.marks.items()
    }
    if len(own) < len(table.marks):
        raise InputError("a mark comes twice, in two spellings", place="loads.marks", mend="Keep one of them")
    filed = read.rows if read else ()
    rows = [*(row for row in filed if folded(row.mark) not in own), *own.values()]
    by_id, by_name = {row.mark: row for row in rows}, {folded(row.mark): row for row in rows}
    loads, unloaded, used = {}, [], set()
    for foundation in foundations:
        named = (by_name.get(folded(name)) for name in foundation.aliases)
        marked = by_id.get(foundation.mark) or by_name.get(folded(foundation.mark))
        row = next(filter(None, (marked, by_id.get(foundation.id), *named)), None)
        if row is None:
            unloaded.append(foundation.mark)
            loads[foundation.mark] = Load(pressure=table.pressure)
            continue
        used.add(row.mark)
        loads[foundation.mark] = Load(
            Fk=row.Fk,
            Mx=row.Mx,
            My=row.My,
            Fq=row.Fq,
            includes_self_weight=table.includes_self_weight,
            map_axes=table.moment_axes == "map",
        )
    unused = [row.mark for row in rows if row.mark not in used]
    if unloaded and table.pressure is None:
        spare = f"; these rows fit no foundation: {listed(unused, _MOST_MARKS)}" if unused else ""
        raise InputError(
            f"there is no load for {listed(unloaded, _MOST_MARKS)}{spare}",
            file=path,
            place="column mark" if path else "loads",
            mend="Give each an Fk, in the loads table or in [loads.marks], or set pressure in [loads]",
        )
    found: list[Finding] = []
    if path and read:
        files.report(path, read.notes)
        text = say("Its load in the project file is used, and not its row in the loads table.")
        found += [Notice(row.mark, text) for row in filed if folded(row.mark) in own]
    if unused:
        text = say("These rows fit no foundation: {marks}.", marks=listed(unused, _MOST_MARKS))
        found.append(Notice(path.name if path else "loads.marks", text))
    if read or own:
        text = say("There is no row in the loads table, so the common base pressure is used.")
        found += [Notice(mark, text) for mark in unloaded]
    if "moment_axes" not in table.model_fields_set and any(load.Mx or load.My for load in loads.values()):
        found.append(Default("loads.moment_axes", table.moment_axes, "x runs along each foundation's length"))
    return loads, gather(*found)
