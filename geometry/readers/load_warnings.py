"""Signs that a loads table holds more load than was read from it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator

from calc.core.phrases import Note, listed, note
from calc.structure.marks import folded
from geometry.readers.tables import Table
from geometry.readers.tables.header import Unread, one_line

_LIGHTEST = 20.0
"""kN. No building puts less than this on its heaviest foundation, and few put more in MN."""
_MOST_LISTED = 5
_MOMENT = re.compile(r"^m[xyk12]{0,3}\b|moment|弯矩|力矩")
_FORCE = re.compile(
    r"^(?:[vhqf][xy]k?|[vhqf]k[xy]|[vhqgp]k|[vqgp]|fz|fk\d)\b|shear|horizontal|axial|\b(?:dead|live|imposed|wind)\b|"
    r"剪力|水平力|轴力|恒载|活载|风载|[(\[]\s*(?:kn|mn|kips?)\s*[)\]]"
)
_TORSION = re.compile(r"\bmz|torsion|扭矩")
_DESIGN_VALUE = re.compile(r"design|factored|\b(?:uls|ed)\b|^[fnv]e?d\b|设计|基本组合")
_UNIT_HEADING = re.compile(r"units?|单位")
_PER_LENGTH = re.compile(r"(?:kn|\bt|kips?|千牛)\s*/\s*(?:m(?![a-z]|3)|ft|米)|per (?:metre|meter|foot)|每延?米|线荷载")


def load_doubts(table: Table) -> Iterator[Note]:
    """Each leaves the verdict incomplete until the table is mended."""
    if columns := [column.label for column in table.unread if _may_be_load(column, table)]:
        text = (
            f"Load may be missing, because these columns were not read: {', '.join(columns)}. Add vertical loads "
            "to Fk, fold horizontal ones into Mx and My, and delete the columns that are then not needed."
        )
        yield note(text, code="column-needed", doubt=True)
    if swapped := _lasting_over_whole(table):
        text = (
            f"{listed(swapped, _MOST_LISTED)}: the quasi-permanent load Fq is more than Fk. "
            "Check that the columns are not exchanged, and that Fk is the governing characteristic load."
        )
        yield note(text, code="load-inconsistent", doubt=True)
    if sign := _other_unit(table):
        text = f'Fk was read as the whole load in kN, but {sign}. Give whole loads, under a heading such as "Fk (kN)".'
        yield note(text, code="unit-doubtful", doubt=True)


def _lasting_over_whole(table: Table) -> list[str]:
    """The marks with an Fq that is more than the Fk of every case."""
    heaviest: dict[str, float] = defaultdict(float)
    for row in table.rows:
        mark = folded(row.texts["mark"])
        heaviest[mark] = max(heaviest[mark], row.numbers["Fk"])
    over = (row for row in table.rows if row.numbers.get("Fq", 0) > heaviest[folded(row.texts["mark"])])
    return list(dict.fromkeys(row.texts["mark"] for row in over))


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", text).casefold().replace("_", " ")


def _may_be_load(column: Unread, table: Table) -> bool:
    """Whether it holds a number other than 0, and is headed like a force or a moment, or not at all."""
    if not any(re.fullmatch(r"[-+\d.,\s]*[1-9][\d.,]*\s*[^\d]{0,6}", cell) for cell in column.cells):
        return False
    heading = _folded(column.heading)
    if not heading:
        return column.number > 1  # The first is often the number of the row.
    if _TORSION.search(heading):
        return False
    is_moment = bool(_MOMENT.search(heading))
    if _DESIGN_VALUE.search(heading):
        # A design value repeats the characteristic one, if the table has that.
        return is_moment and not any("Mx" in row.numbers or "My" in row.numbers for row in table.rows)
    return is_moment or bool(_FORCE.search(heading))


def _other_unit(table: Table) -> str:
    """What suggests that loads with no unit are not whole loads in kN."""
    bare = [row.numbers["Fk"] for row in table.rows if "Fk" not in row.units]
    if not bare:
        return ""
    for title in table.titles:
        if _PER_LENGTH.search(_folded(title)):
            return f'the table says "{one_line(title)}"'
    for column in table.unread:
        others = [cell for cell in column.cells if not re.match(r"(?:kn|千牛)(?!\s*/\s*m)", _folded(cell))]
        if others and _UNIT_HEADING.fullmatch(_folded(column.name)):
            return f'the column {column.label} says "{one_line(others[0])}"'
    return f"the largest is only {max(bare):g}" if max(bare) < _LIGHTEST else ""
