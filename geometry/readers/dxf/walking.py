"""Every entity of model space, followed through nested and arrayed blocks."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from ezdxf.entities import DXFGraphic, DXFTagStorage, Insert
from ezdxf.math import Matrix44, Vec3
from ezdxf.xclip import XClip

from calc.errors import InputError
from calc.mesh import Floats
from geometry.readers.dxf.opening import Source, unescape
from geometry.readers.reading import Skipped

MAX_DEPTH = 32
MAX_ENTITIES = 2_000_000

_PROXY_MEND = (
    "only the program that made them can read them. In 天正 use 整图导出 (TSAVEAS) as T3; "
    "in Civil 3D use EXPORTTOAUTOCAD, or LandXML for surfaces; then save as DXF"
)


@dataclass(frozen=True, slots=True)
class Reference:
    """One placing of a block."""

    id: str
    block: str
    layer: str


@dataclass(frozen=True, slots=True, eq=False)
class Placed:
    """An entity where it appears in the drawing."""

    entity: Any
    type: str
    id: str
    """Handles from model space down, as in "2F/3A". The third cell of an array is "2F:3"."""
    layer: str
    """Its own, or for layer 0 that of the block reference."""
    hidden: bool
    """Whether its layer is off or frozen."""
    matrix: Matrix44 | None
    references: tuple[Reference, ...]
    """Outermost first. An attribute counts as part of its block."""

    def to_world(self, points: Iterable[Vec3]) -> Floats:
        """Points of the entity's block in world coordinates and drawing units, as (n, 3)."""
        moved = points if self.matrix is None else self.matrix.transform_vertices(points)
        return np.array([point.xyz for point in moved], dtype=float).reshape(-1, 3)


@dataclass(frozen=True)
class Contents:
    """What model space holds, and what of it nobody can read."""

    entities: tuple[Placed, ...]
    unreadable: tuple[Skipped, ...]
    inserts: tuple[Placed, ...] = ()
    """The block references that were followed, one for each cell of an array."""


def walk(source: Source) -> Contents:
    """Flatten model space. Block references are followed, and are listed apart from what they draw."""
    space = source.document.modelspace()
    _measure(source, space, (), {})
    walker = _Walker(source)
    entities = tuple(walker.visit(space, None, (), frozen=False))
    unreadable = list(dict.fromkeys(walker.unreadable))
    if walker.proxies:
        kinds = ", ".join(f"{count} {name}" for name, count in sorted(walker.proxies.items()))
        unreadable.append(Skipped(f"{walker.proxies.total()} proxy object(s) ({kinds})", _PROXY_MEND))
    return Contents(entities, tuple(unreadable), tuple(walker.inserts))


def _measure(source: Source, entities: Iterable[Any], trail: tuple[str, ...], known: dict[tuple[str, int], int]) -> int:
    """Count the entities that walking would visit, so that a runaway drawing is refused before it starts."""
    total = 0
    for entity in entities:
        total += 1
        if not isinstance(entity, Insert) or (block := _block(entity)) is None:
            continue
        problem = ""
        if block.name in trail:
            problem = f"the block contains itself ({' > '.join((*trail, block.name))})"
        elif len(trail) >= MAX_DEPTH:
            problem = f"blocks are nested more than {MAX_DEPTH} deep"
        else:
            key = (block.name, len(trail))
            if key not in known:
                known[key] = _measure(source, block, (*trail, block.name), known)
            rows, columns = _grid(entity)
            total += rows * columns * (known[key] + len(entity.attribs) + 1)
            if total > MAX_ENTITIES:
                problem = f"blocks expand to more than {MAX_ENTITIES:,} entities"
        if problem:
            mend = "Copy what is needed to a new drawing (WBLOCK) and save that as DXF"
            raise InputError(problem, mend=mend, file=source.path, place=f'block "{unescape(block.name)}"')
    return total


def _block(insert: Insert) -> Any:
    return insert.block() if insert.dxf.get("name") else None


def _grid(insert: Insert) -> tuple[int, int]:
    dxf = insert.dxf
    return max(dxf.row_count, 1) if dxf.row_spacing else 1, max(dxf.column_count, 1) if dxf.column_spacing else 1


def _cells(insert: Insert) -> list[Matrix44]:
    """The shift of each cell of an array. Spacings turn with the block, but are not scaled."""
    rows, columns = _grid(insert)
    dxf, ocs = insert.dxf, insert.ocs()
    steps = (Vec3(c * dxf.column_spacing, r * dxf.row_spacing) for r in range(rows) for c in range(columns))
    return [Matrix44.translate(*ocs.to_wcs(step.rotate_deg(dxf.rotation)).xyz) for step in steps]


class _Walker:
    def __init__(self, source: Source) -> None:
        self.path = source.path
        layers = source.document.layers
        self.frozen = {unescape(layer.dxf.name).casefold() for layer in layers if layer.is_frozen()}
        self.hidden = self.frozen | {unescape(layer.dxf.name).casefold() for layer in layers if layer.is_off()}
        self.proxies: Counter[str] = Counter()
        self.unreadable: list[Skipped] = []
        self.inserts: list[Placed] = []

    def visit(
        self, entities: Iterable[Any], matrix: Matrix44 | None, references: tuple[Reference, ...], *, frozen: bool
    ) -> Iterator[Placed]:
        for entity in entities:
            kind = entity.dxftype()
            if kind == "ACAD_PROXY_ENTITY" or isinstance(entity, DXFTagStorage):
                self.proxies[kind] += 1
                continue
            # Dynamic blocks keep the states that are not shown as invisible entities.
            if not isinstance(entity, DXFGraphic) or entity.dxf.invisible:
                continue
            layer, handle = unescape(entity.dxf.layer), entity.dxf.handle
            if references:
                layer = references[-1].layer if layer == "0" else layer
                handle = f"{references[-1].id}/{handle}"
            if isinstance(entity, Insert):
                reference = Reference(handle, unescape(entity.dxf.get("name", "")), layer)
                yield from self._enter(entity, reference, matrix, references, frozen or layer.casefold() in self.frozen)
            else:
                yield Placed(entity, kind, handle, layer, frozen or layer.casefold() in self.hidden, matrix, references)

    def _enter(
        self, insert: Insert, reference: Reference, matrix: Matrix44 | None, above: tuple[Reference, ...], frozen: bool
    ) -> Iterator[Placed]:
        block, what = _block(insert), f'block "{reference.block}"'
        if block is None:
            self.unreadable.append(Skipped(what, "it is placed but not defined; run AUDIT and save as DXF again"))
            return
        if (block.block.is_xref or block.block.is_xref_overlay) and not len(block):
            self.unreadable.append(Skipped(what, "it is an external reference; bind it (XREF) and save as DXF again"))
            return
        if insert.has_extension_dict and XClip(insert).has_clipping_path and XClip(insert).is_clipping_enabled:
            self.unreadable.append(Skipped(f"the clip of {what}", "the block is read whole; erase what XCLIP hides"))
        try:
            own, cells = insert.matrix44(), _cells(insert)
        except (ArithmeticError, ValueError) as error:
            mend = "Erase the block reference and insert it again"
            raise InputError(f"{what} has no valid position", mend=mend, file=self.path, place=reference.id) from error
        for number, shift in enumerate(cells, start=1):
            cell = (
                reference
                if len(cells) == 1
                else Reference(f"{reference.id}:{number}", reference.block, reference.layer)
            )
            outer = shift if matrix is None else shift * matrix
            hidden = frozen or cell.layer.casefold() in self.hidden
            self.inserts.append(Placed(insert, "INSERT", cell.id, cell.layer, hidden, outer, above))
            yield from self.visit(block, own * outer, (*above, cell), frozen=frozen)
            # Attributes are stored where they appear, not in the coordinates of their block.
            yield from self.visit(insert.attribs, outer, (*above, cell), frozen=frozen)
