"""Opening an IFC file whole, or saying why it cannot be."""

import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import ifcopenshell
import ifcopenshell.util.unit

from calc.errors import InputError, suggest
from geometry.georeference import Schema
from geometry.readers.ifc.drafts import as_final_schema
from geometry.readers.ifc.log import start_log
from geometry.readers.reading import METRES_PER_UNIT

Entity = Any
"""An `ifcopenshell.entity_instance`, whose attributes depend on its class and schema."""

EXPORT_AGAIN = "Export the model again as IFC2X3, IFC4 or IFC4X3"

_HEADERS: dict[Schema, str] = {"IFC2X3": "IFC2X3", "IFC4": "IFC4", "IFC4X3": "IFC4X3_ADD2"}
_SCHEMA = re.compile(r"FILE_SCHEMA\s*\(\s*\(\s*'([^']*)'", re.IGNORECASE)
_DECLARED = re.compile(r"'[^']*'|/\*.*?\*/|#(\d+)\s*=\s*(\w*)", re.DOTALL)


@dataclass(frozen=True, kw_only=True)
class Model:
    """An open IFC file."""

    path: Path
    file: Any
    schema: Schema
    unit: float
    """Metres in its unit of length."""
    damaged: frozenset[int]
    """Instances that refer to something the file does not hold."""
    notes: tuple[str, ...]

    def require_whole(self, product: Entity) -> None:
        """Refuse a product whose shape or position has lost a piece: it would mesh, but wrongly."""
        if not self.damaged:
            return
        holders = [product, *(void.RelatedOpeningElement for void in getattr(product, "HasOpenings", ()))]
        roots = [root for one in holders if one for root in (one.Representation, one.ObjectPlacement) if root]
        used = {part.id() for root in roots for part in self.file.traverse(root)} | {product.id()}
        if broken := used & self.damaged:
            raise InputError(
                f"{product.is_a()} {product.GlobalId} is built on something that is missing from the file",
                mend=EXPORT_AGAIN,
                file=self.path,
                place=f"#{min(broken)}",
            )


@contextmanager
def refusing_damage(path: Path) -> Iterator[None]:
    """Lay errors on a file. The parser takes a value of the wrong type without a word, and its user then fails."""
    try:
        yield
    except InputError as error:
        raise error.in_file(path) from None
    except (AttributeError, TypeError, ValueError, IndexError, OverflowError, RuntimeError) as error:
        raise InputError(f"a value in the file is damaged ({error})", mend=EXPORT_AGAIN, file=path) from error


def open_model(path: Path, units: str | None = None) -> Model:
    """Open a plain or zipped IFC file. `units` replaces the unit of length that it states."""
    notes: list[str] = []
    try:
        text, schema = _with_known_schema(_text(_bytes(path), notes), notes)
        file, damaged = _parse(text, notes)
        _drop_empty_definitions(file)
        unit = _length_unit(file, units, notes)
    except InputError as error:
        raise error.in_file(path) from None
    return Model(path=path, file=file, schema=schema, unit=unit, damaged=damaged, notes=tuple(notes))


def metres_in(unit: Entity) -> float:
    """The size of an IFC unit of length."""
    if unit.is_a("IfcSIUnit"):
        return float(ifcopenshell.util.unit.get_prefix_multiplier(unit.Prefix))
    factor = getattr(unit, "ConversionFactor", None)
    if not factor or not factor.ValueComponent or not factor.UnitComponent:
        raise InputError("the size of a unit of length is not stated", mend=EXPORT_AGAIN, place=f"#{unit.id()}")
    return float(factor.ValueComponent.wrappedValue) * metres_in(factor.UnitComponent)


def _bytes(path: Path) -> bytes:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        raise InputError("there is no such file", mend="Check the path") from None
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror})", mend="Give the path of a readable file") from None
    if not data.startswith(b"PK"):
        return data
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            models = [name for name in archive.namelist() if name.lower().endswith(".ifc")]
            if len(models) == 1:
                return archive.read(models[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise InputError(f"the archive cannot be unpacked ({error})", mend=EXPORT_AGAIN) from None
    raise InputError(f"the archive holds {len(models)} IFC files, not one", mend="Give the .ifc file itself")


def _text(data: bytes, notes: list[str]) -> str:
    """The file as ASCII. Exporters write raw UTF-8 or GBK against the standard, and ifcopenshell drops it."""
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        text = data.decode("utf-16", errors="replace")
    else:
        try:
            text = data.decode("utf-8-sig")
        except UnicodeDecodeError:
            # Western accents stand alone between ASCII letters; Chinese comes in runs of high bytes.
            runs = re.findall(rb"[\x80-\xff]+", data)
            encoding = "gbk" if sum(map(len, runs)) >= 2 * len(runs) else "cp1252"
            text = data.decode(encoding, errors="replace")
            notes.append(f"Names in the file are not in an encoding that IFC allows; they were read as {encoding}.")
    if not text.strip():
        raise InputError("the file is empty", mend=EXPORT_AGAIN)
    if "ISO-10303-21" not in text[:4096]:
        raise InputError("this is not an IFC file in the usual text form (ISO 10303-21)", mend=EXPORT_AGAIN)
    if "END-ISO-10303-21" not in text[-4096:]:
        lines = text.count("\n") + 1
        raise InputError("the file is cut short", mend="Copy or export the model again", place=f"line {lines}")
    if text.isascii():
        return text
    return re.sub(r"[^\x00-\x7f]+", _escaped, text)


def _escaped(run: re.Match[str]) -> str:
    width, encoding = (4, "utf-32-be") if max(run[0]) > "\uffff" else (2, "utf-16-be")
    return f"\\X{width}\\{run[0].encode(encoding).hex().upper()}\\X0\\"


def _with_known_schema(text: str, notes: list[str]) -> tuple[str, Schema]:
    header = _SCHEMA.search(text)
    stated = header[1].strip().upper() if header else ""
    families: dict[str, Schema] = {"IFC2X3": "IFC2X3", "IFC4": "IFC4"}
    families |= dict.fromkeys(("IFC4X1", "IFC4X2", "IFC4X3"), "IFC4X3")
    schema = families.get(stated.split("_")[0])
    if not header or not schema:
        problem = f'the schema "{stated}" cannot be read' if stated else "no schema is named"
        raise InputError(problem, mend=EXPORT_AGAIN, place="FILE_SCHEMA")
    text = text[: header.start(1)] + _HEADERS[schema] + text[header.end(1) :]
    if stated != _HEADERS[schema]:
        notes.append(f"The schema {stated} was read as {_HEADERS[schema]}.")
        if schema == "IFC4X3":
            text = as_final_schema(text)
    return text, schema


def _parse(text: str, notes: list[str]) -> tuple[Any, frozenset[int]]:
    """The parser passes over what it cannot read and only logs it, so the log decides what is left."""
    start_log()
    try:
        file = ifcopenshell.file.from_string(text)
    except (ifcopenshell.Error, RuntimeError, OSError) as error:
        raise InputError(f"the file cannot be parsed ({error})", mend=EXPORT_AGAIN) from None
    log = ifcopenshell.get_log()
    if repeated := re.search(r"Overwriting instance with name (#\d+)", log):
        raise InputError("two entities have the same number", mend=EXPORT_AGAIN, place=repeated[1])
    # An entity that has lost its name is dropped without even a line in the log.
    if "[error]" not in log and file.good().value() == 0 and not re.search(r"#\d+\s*=\s*\(", text):
        return file, frozenset()

    unknown = {name.upper() for name in re.findall(r"Entity with name '(\w+)' not found", log)}
    loaded = {entity.id() for entity in file}
    lost = [(int(number), name) for number, name in _DECLARED.findall(text) if number and int(number) not in loaded]
    for number, name in lost:
        if name.upper() not in unknown:
            raise InputError("the file is damaged at or just before this", mend=EXPORT_AGAIN, place=f"#{number}")
    if lost:
        counts = ", ".join(f"{count} {name}" for name, count in Counter(name for _, name in lost).items())
        notes.append(f"Entities that the schema does not have were passed over: {counts}.")
    dangling = re.findall(r"reference #(\d+) used by instance #(\d+)", log)
    if missing := {int(number) for number, _ in dangling} - {number for number, _ in lost}:
        notes.append(
            f"The file refers to {len(missing)} entities that it does not hold, first #{min(missing)}. "
            "Check that no foundation is missing."
        )
    if faults := [line for line in log.splitlines() if "[error]" in line and "not found" not in line]:
        first = faults[0].rpartition("] ")[2]
        notes.append(f"{len(faults)} values in the file are not valid and were passed over. The first: {first}.")
    return file, frozenset(int(user) for _, user in dangling)


def _drop_empty_definitions(file: Any) -> None:
    """Tools that strip property sets leave their relations behind, and ifcopenshell's helpers fail on those."""
    for relation in file.by_type("IfcRelDefinesByProperties"):
        if relation.RelatingPropertyDefinition is None:
            file.remove(relation)


def _length_unit(file: Any, units: str | None, notes: list[str]) -> float:
    projects = file.by_type("IfcProject")
    if len(projects) != 1:
        raise InputError(f"the file holds {len(projects)} IfcProject, not one", mend=EXPORT_AGAIN)
    assigned = list(projects[0].UnitsInContext.Units or ()) if projects[0].UnitsInContext else []
    lengths = [unit for unit in assigned if getattr(unit, "UnitType", None) == "LENGTHUNIT"]
    stated = metres_in(lengths[0]) if lengths else None
    if units is None:
        if not stated:
            mend = f"Set units to one of: {', '.join(METRES_PER_UNIT)}"
            raise InputError("the model states no unit of length", mend=mend, place="IfcProject")
        return stated
    if units not in METRES_PER_UNIT:
        raise InputError(f'"{units}" is not a unit', mend=suggest(units, METRES_PER_UNIT), place="units")
    size = METRES_PER_UNIT[units]
    if size != stated:
        if stated:
            notes.append(f"The model states a unit of {stated:g} m, but was read in {units} as set.")
        factor = file.createIfcMeasureWithUnit(
            file.createIfcLengthMeasure(size), file.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE")
        )
        exponents = file.createIfcDimensionalExponents(1, 0, 0, 0, 0, 0, 0)
        length = file.createIfcConversionBasedUnit(exponents, "LENGTHUNIT", units, factor)
        projects[0].UnitsInContext = file.createIfcUnitAssignment([length, *(u for u in assigned if u not in lengths)])
    return size
