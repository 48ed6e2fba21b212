"""The plain entities of a sheet, kept as light records and written to the DXF as text.

An ezdxf entity takes over 100 µs to make and save, and a large site has a million. A `Batch` stands in a layout for
a run of records, and writes the tags that ezdxf would write for them. They cannot be queried until the file is read.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, Self

from ezdxf.document import Drawing as Document
from ezdxf.entities import DXFGraphic
from ezdxf.entities.copy import CopyStrategy, default_copy
from ezdxf.lldxf.tagwriter import AbstractTagWriter

from calc.core.arrays import Floats
from geometry.drafting import lettering
from geometry.drafting.layers import Pen
from geometry.figures import figures

Anchor = Literal["left", "centre", "right"]
ALONG: dict[Anchor, float] = {"left": 0.0, "centre": 0.5, "right": 1.0}
"""Where each anchor lies in the length of a text."""
_JUSTIFIED = {"left": "", "centre": " 72\n1\n", "right": " 72\n2\n"}
_POINTS_AT_ONCE = 5000


@dataclass(slots=True)
class Polyline:
    """An LWPOLYLINE whose dashes run on through its vertices."""

    pen: Pen
    points: Floats
    closed: bool

    def tags(self) -> str:
        return f"100\nAcDbPolyline\n 90\n{len(self.points)}\n 70\n{128 + self.closed}\n{_vertices(self.points)}"


@dataclass(slots=True)
class Text:
    """A TEXT whose middle is level with (x, y). `text` is as it is to be read."""

    pen: Pen
    text: str
    x: float
    y: float
    anchor: Anchor
    height: float
    turn: float

    def tags(self) -> str:
        x, y = repr(self.x), repr(self.y)
        return (
            f"100\nAcDbText\n 10\n{x}\n 20\n{y}\n 30\n0.0\n 40\n{self.height}\n  1\n{lettering.plain(self.text)}\n"
            f"{_rotation(self.turn)}  7\n{lettering.style_of(self.text)}\n 41\n{lettering.WIDTH_FACTOR}\n"
            f"{_JUSTIFIED[self.anchor]} 11\n{x}\n 21\n{y}\n 31\n0.0\n100\nAcDbText\n 73\n2\n"
        )


@dataclass(slots=True)
class Family:
    """Parallel hatch lines at `angle` degrees: one through `base`, and the others a `step` apart."""

    angle: float
    base: Floats
    step: Floats
    dashes: tuple[float, ...]
    """Lengths that alternate from a dash."""


@dataclass(slots=True)
class Hatch:
    """A HATCH of an outer ring and its holes. It is solid if the pen has no pattern."""

    pen: Pen
    rings: list[Floats]
    families: list[Family]

    def tags(self) -> str:
        pattern = self.pen.pattern
        tags = "100\nAcDbHatch\n 10\n0.0\n 20\n0.0\n 30\n0.0\n210\n0.0\n220\n0.0\n230\n1.0\n"
        tags += f"  2\n{pattern.name}\n 70\n0\n" if pattern else "  2\nSOLID\n 70\n1\n"
        tags += f" 71\n0\n 91\n{len(self.rings)}\n"
        for number, ring in enumerate(self.rings):
            # A polyline (2) that is the external boundary (1) or an outermost island (16).
            tags += f" 92\n{18 if number else 3}\n 72\n0\n 73\n1\n 93\n{len(ring)}\n{_vertices(ring)} 97\n0\n"
        if not pattern:
            return tags + " 75\n0\n 76\n1\n 98\n0\n"
        tags += f" 75\n1\n 76\n2\n 52\n0.0\n 41\n1.0\n 77\n0\n 78\n{len(self.families)}\n"
        for family in self.families:
            (x, y), (east, north) = family.base.tolist(), family.step.tolist()
            tags += f" 53\n{float(family.angle)}\n 43\n{x}\n 44\n{y}\n 45\n{east}\n 46\n{north}\n"
            tags += f" 79\n{len(family.dashes)}\n"
            tags += "".join(f" 49\n{-length if gap % 2 else length}\n" for gap, length in enumerate(family.dashes))
        return tags + " 98\n0\n"


@dataclass(slots=True)
class Attribute:
    """An ATTRIB of each of a run of block references."""

    pen: Pen
    tag: str
    texts: Sequence[str]
    places: Floats
    height: float
    anchor: Anchor | None
    """None hides it."""


@dataclass(slots=True)
class References:
    """An INSERT of one block at each point."""

    pen: Pen
    block: str
    points: Floats
    turn: float = 0.0
    attributes: Sequence[Attribute] = ()

    @property
    def handles_each(self) -> int:
        """Attributes are followed by a SEQEND."""
        return 2 + len(self.attributes) if self.attributes else 1


Record = Polyline | Text | Hatch | References
_KINDS = {Polyline: "LWPOLYLINE", Text: "TEXT", Hatch: "HATCH"}


class Batch(DXFGraphic):
    """Records in the order of drawing. Its own `ltscale` is that of their dashes."""

    DXFTYPE = "GEO_BATCH"

    def __init__(self) -> None:
        super().__init__()
        self.records: list[Record] = []
        self.first_handle = 0

    def copy_data(self, entity: Self, copy_strategy: CopyStrategy = default_copy) -> None:
        """Copies share their records, so the PDF need plot them only once."""
        entity.records = self.records

    def export_dxf(self, tagwriter: AbstractTagWriter) -> None:
        handle, owner = self.first_handle, self.dxf.owner
        heads = _Heads(self)
        for record in self.records:
            if isinstance(record, References):
                for tags in _references(record, handle, owner, heads):
                    tagwriter.write_str(tags)
                handle += len(record.points) * record.handles_each
            else:
                kind, head = _KINDS[type(record)], heads[record.pen]
                tagwriter.write_str(f"  0\n{kind}\n  5\n{handle:X}\n330\n{owner}\n{head}{record.tags()}")
                handle += 1


def reserve_handles(document: Document) -> None:
    """Give each batch its own run of handles. This must come before $HANDSEED is set."""
    handle = int(str(document.entitydb.handles), 16)
    for batch in document.entitydb.values():
        if isinstance(batch, Batch):
            batch.first_handle = handle
            handle += sum(len(r.points) * r.handles_each if isinstance(r, References) else 1 for r in batch.records)
    document.entitydb.handles.reset(f"{handle:X}")


class _Heads(dict[Pen, str]):
    """The tags that all entities of a pen share."""

    def __init__(self, batch: Batch) -> None:
        self.space = "100\nAcDbEntity\n" + " 67\n1\n" * batch.dxf.paperspace
        self._dashes = f" 48\n{batch.dxf.ltscale}\n" * (batch.dxf.ltscale != 1)

    def __missing__(self, pen: Pen) -> str:
        self[pen] = f"{self.space}  8\n{pen.layer}\n{self._dashes * (pen.linetype != 'Continuous')}"
        return self[pen]


def _references(run: References, first: int, owner: str, heads: _Heads) -> Iterator[str]:
    head, turn, step = heads[run.pen], _rotation(run.turn), run.handles_each
    named = f"330\n{owner}\n{head}100\nAcDbBlockReference\n" + " 66\n1\n" * bool(run.attributes) + f"  2\n{run.block}\n"
    for start in range(0, len(run.points), _POINTS_AT_ONCE):
        part = slice(start, start + _POINTS_AT_ONCE)
        handles = range(first, first + step * len(run.points), step)[part]
        columns = [
            [
                f"  0\nINSERT\n  5\n{handle:X}\n{named} 10\n{x}\n 20\n{y}\n 30\n0.0\n{turn}"
                for handle, (x, y) in zip(handles, _figures(run.points[part]), strict=True)
            ]
        ]
        for number, field in enumerate(run.attributes, 1):
            before = f"330\n{owner}\n{heads[field.pen]}100\nAcDbText\n"
            tags = zip(handles, _attributes(field, part, turn), strict=True)
            columns.append([f"  0\nATTRIB\n  5\n{handle + number:X}\n{before}{own}" for handle, own in tags])
        if run.attributes:
            end = f"{heads.space}  8\n{run.pen.layer}\n"
            columns.append([f"  0\nSEQEND\n  5\n{handle + step - 1:X}\n330\n{handle:X}\n{end}" for handle in handles])
        yield "".join(map("".join, zip(*columns, strict=True)))


def _attributes(field: Attribute, part: slice, turn: str) -> Iterator[str]:
    height, named = f" 30\n0.0\n 40\n{field.height}\n", f"100\nAcDbAttribute\n  2\n{field.tag}\n"
    width = f" 41\n{lettering.WIDTH_FACTOR}\n{_JUSTIFIED[field.anchor or 'left']}"
    for text, (x, y) in zip(field.texts[part], _figures(field.places[part]), strict=True):
        tags = f" 10\n{x}\n 20\n{y}\n{height}  1\n{lettering.plain(text)}\n{turn}  7\n{lettering.style_of(text)}\n"
        if field.anchor:
            yield f"{tags}{width} 11\n{x}\n 21\n{y}\n 31\n0.0\n{named} 70\n0\n 74\n2\n"
        else:
            yield f"{tags}{named} 70\n1\n"


def _figures(points: Floats) -> Iterator[tuple[str, str]]:
    return zip(figures(points[:, 0]), figures(points[:, 1]), strict=True)


def _vertices(points: Floats) -> str:
    return " 10\n%s\n 20\n%s\n" * len(points) % figures(points)


def _rotation(turn: float) -> str:
    return f" 50\n{float(turn)}\n" if turn else ""
