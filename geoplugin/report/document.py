"""What a book is made of, whatever its format. Text is translated only as it is rendered."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from calc.core.checks import Outcome
from calc.core.phrases import say
from calc.core.verdict import STATUS
from geoplugin.language import translator

FAILED, INCOMPLETE = STATUS["failed"], STATUS["incomplete"]
"""A row of a table that ends in one of these is coloured."""
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_NUMBER = re.compile(r"-?[\d.]+|–|")


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Table:
    """With no rows it is left out of the book."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold only numbers."""
        return [all(_NUMBER.fullmatch(row[at]) for row in self.rows) for at in range(len(self.header))]


@dataclass(frozen=True)
class Verdict:
    """One check in full: labelled lines under a title."""

    title: str
    passed: bool
    lines: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Figure:
    caption: str
    png: bytes


@dataclass(frozen=True)
class Model:
    """A 3D view. `scene` is what the viewer reads; `picture` stands in wherever that cannot run."""

    picture: Figure
    layers: Sequence[str]
    scene: dict


Block = Heading | Paragraph | Table | Verdict | Figure | Model


@dataclass(frozen=True, kw_only=True)
class Document:
    """The headings of `blocks` are numbered, and its text is still to be passed through `plain`."""

    project: str
    subtitle: str
    language: str
    stamp: str
    open_lines: Sequence[str]
    """What the stamp of an incomplete design says is open."""
    outcome: Outcome
    blocks: tuple[Block, ...]

    def plain(self, text: str) -> str:
        """Translated, with a visible stand-in for each character that XML forbids or that would reorder a line."""
        return _CONTROLS.sub(lambda found: " " if found[0] in "\t\n\r" else "\ufffd", translator(self.language)(text))


def numbered(blocks: Iterable[Block]) -> tuple[Block, ...]:
    """Number the headings, and drop the empty tables."""
    counts: list[int] = []
    found = []
    for block in blocks:
        if isinstance(block, Heading):
            counts = (counts + [0] * block.level)[: block.level]
            counts[-1] += 1
            block = Heading(say("{number} {title}", number=".".join(map(str, counts)), title=block.text), block.level)
        if not isinstance(block, Table) or block.rows:
            found.append(block)
    return tuple(found)
