"""Splits an AGS4 file into its groups."""

import csv
import math
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path

from calc.errors import InputError
from geometry.readers.tables import LENGTH
from geometry.readers.text import read_bytes, read_text

_RECORD = re.compile(r'\s*"?(GROUP|HEADING|UNIT|TYPE|DATA)"?\s*,', re.IGNORECASE)
_OPENING = re.compile(rb'\W*GROUP"?\s*,\s*"?\w{3,4}"?[,\s]*[\r\n]\W*HEADING', re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_BLANKS = ("", "null", "nan", "n/a", "#n/a", "na", "-")
_EXPORT = "Export the file again as AGS4"


@dataclass(frozen=True)
class DataRow:
    """A DATA row, by heading."""

    file: Path
    place: str
    fields: dict[str, str]
    units: dict[str, str]

    def text(self, heading: str) -> str:
        """A field on one line; blank if it is absent or a word for nothing, such as "Null"."""
        text = " ".join(self.fields.get(heading, "").split())
        return "" if text.casefold() in _BLANKS else text

    def length(self, heading: str) -> float | None:
        """A field in metres."""
        if not (text := self.text(heading)):
            return None
        place, stated = f"{self.place}, {heading}", self.units.get(heading, "").strip() or "m"
        # Levels are often in mOD or mAOD: metres above a datum.
        unit = LENGTH.unit(re.sub(r"(?i)(?<=m)\s*(a?od|[pc]d|ahd|bgl|asl|rl)$", "", stated))
        if unit is None:
            mend = f"State one of {', '.join(LENGTH.units)} in the UNIT row"
            raise InputError(f'"{stated}" is not a unit of length', mend=mend, file=self.file, place=place)
        if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
            mend = "Write a plain number, such as 12.50, or leave the field empty"
            raise InputError(f'"{text}" is not a number', mend=mend, file=self.file, place=place)
        return float(text) * LENGTH.units[unit]


def is_ags(path: Path) -> bool:
    """Whether a file is named as AGS, or is a text file that begins like AGS4."""
    if path.suffix.casefold() in (".ags", ".ags4"):
        return True
    return path.suffix.casefold() in (".txt", ".csv") and bool(_OPENING.match(read_bytes(path)[:200]))


def read_groups(path: Path, names: Collection[str]) -> dict[str, list[DataRow]]:
    """The rows of the named groups. The others are not parsed, so a fault in a laboratory result does no harm."""
    text = _text(path)
    groups: dict[str, list[DataRow]] = {name: [] for name in names}
    group = ""
    headings: list[str] = []
    units: dict[str, str] = {}
    for number, kind, record in _records(text):
        if kind == "GROUP":
            group, headings, units = record.split(",")[1].strip('" \t\n').upper(), [], {}
        elif group in groups and kind == "HEADING":
            headings = re.findall(r"\w+", record.upper())
        elif group in groups and kind != "TYPE":
            place = f"line {number}"
            if (fields := _fields(record, len(headings))) is None:
                problem = f"the {kind} row does not have one field for each heading of {group}"
                mend = f"Look for a stray quotation mark or a file that was cut short. {_EXPORT}"
                raise InputError(problem, mend=mend, file=path, place=place)
            by_heading = dict(zip(headings, fields, strict=True))
            if kind == "UNIT":
                units |= by_heading
            else:
                groups[group].append(DataRow(path, place, by_heading, units))
    if not group:
        problem = "this is AGS3, which is not read" if re.search(r'(?m)^"\*\*\w', text) else "there is no AGS4 group"
        raise InputError(problem if text.strip() else "the file is empty", mend=_EXPORT, file=path)
    return groups


def _text(path: Path) -> str:
    try:
        return read_text(path)
    except InputError:
        # The standard asks for ASCII, but descriptions hold ° and ½ in the Western code page.
        data = read_bytes(path)
        if b"\x00" in data or b"GROUP" not in data:
            raise
        return re.sub(r"\r*\n|\r", "\n", data.decode("cp1252", errors="replace").removeprefix("ï»¿"))


def _records(text: str) -> Iterator[tuple[int, str, str]]:
    """Each record's line number, kind and text. A line that opens with no kind carries on a quoted field."""
    lines = text.split("\n")
    starts = [(at, found[1].upper()) for at, line in enumerate(lines) if (found := _RECORD.match(line))]
    for (at, kind), (end, _) in zip(starts, [*starts[1:], (len(lines), "")], strict=False):
        yield at + 1, kind, re.sub(r"(\n[, \t]*)+\Z", "", "\n".join(lines[at:end])).strip()


def _fields(record: str, count: int) -> list[str] | None:
    """None unless there are `count` of them."""
    try:
        (fields,) = csv.reader([record], skipinitialspace=True, strict=True)
    except csv.Error:
        # Inch marks in descriptions are often not doubled.
        if not record.endswith('"') or re.search(r'"\s*\n\s*"', record):
            return None
        fields = re.split(r'"\s*,\s*"', record[1:-1])
    return fields[:count] if len(fields) >= count and not any(fields[count:]) else None
