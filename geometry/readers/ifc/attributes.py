"""What the schema says an attribute holds. The parser takes a value of any type without a word."""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeGuard

import ifcopenshell
from ifcopenshell import ifcopenshell_wrapper as wrapper

Entity = Any
"""An `ifcopenshell.entity_instance`, whose attributes depend on its class and schema."""

_PYTHON_TYPES: dict[str, tuple[type, ...]] = {
    "real": (float, int),
    "number": (float, int),
    "integer": (int,),
    "boolean": (bool, str),
    "logical": (bool, str),
}
# Exporters put one of a family for another, such as an open shell for a closed one, and the kernel takes it.
_FAMILIES = ("IfcConnectedFaceSet", "IfcPlacement", "IfcObjectDefinition")


@dataclass(frozen=True, kw_only=True)
class Attribute:
    """One attribute of a class."""

    index: int
    name: str
    optional: bool
    depth: int
    """Of the lists round its values."""
    types: tuple[type, ...] = ()
    """Of a plain value."""
    classes: frozenset[str] = frozenset()
    """Of a value that is an entity, or is written with its type."""
    is_length: bool = False

    def members(self, value: Any) -> list[Any] | None:
        """The values in its lists, or None unless all are of its type."""
        found = [value]
        for _ in range(self.depth):
            if not all(type(one) is tuple for one in found):
                return None
            found = [member for one in found for member in one]
        if self.classes:
            sound = all(is_entity(one) and one.is_a() in self.classes for one in found)
        else:
            sound = set(map(type, found)).issubset(self.types)
        return found if sound else None


def is_entity(value: object, ifc_class: str | None = None) -> TypeGuard[Entity]:
    """Whether a value is an entity or a typed value, of the class if one is given."""
    return isinstance(value, ifcopenshell.entity_instance) and (ifc_class is None or value.is_a(ifc_class))


def attributes_of(entity: Entity) -> tuple[Attribute, ...]:
    """Those that are written in the file."""
    return _attributes(entity.is_a(True))


@cache
def lineage(qualified: str) -> frozenset[str]:
    """A class, given as `entity.is_a(True)` gives it, and those that it descends from."""
    return frozenset(_ancestry(_declaration(qualified)))


def _declaration(qualified: str) -> Any:
    schema, _, name = qualified.partition(".")
    return wrapper.schema_by_name(schema).declaration_by_name(name)


@cache
def _attributes(qualified: str) -> tuple[Attribute, ...]:
    declaration = _declaration(qualified)
    if not isinstance(declaration, wrapper.entity):
        return (_attribute(0, "wrappedValue", declaration, optional=False),)
    return tuple(
        _attribute(index, one.name(), one.type_of_attribute(), optional=one.optional())
        for index, (one, derived) in enumerate(zip(declaration.all_attributes(), declaration.derived(), strict=True))
        if not derived
    )


def _attribute(index: int, name: str, kind: Any, *, optional: bool) -> Attribute:
    depth, is_length = 0, False
    while isinstance(kind, wrapper.named_type | wrapper.type_declaration | wrapper.aggregation_type):
        if isinstance(kind, wrapper.aggregation_type):
            depth, kind = depth + 1, kind.type_of_element()
        else:
            is_length |= isinstance(kind, wrapper.type_declaration) and kind.name() == "IfcLengthMeasure"
            kind = kind.declared_type()
    if isinstance(kind, wrapper.entity | wrapper.select_type):
        return Attribute(index=index, name=name, optional=optional, depth=depth, classes=_classes(kind))
    types = _PYTHON_TYPES.get(kind.declared_type(), (str,)) if isinstance(kind, wrapper.simple_type) else (str,)
    return Attribute(index=index, name=name, optional=optional, depth=depth, types=types, is_length=is_length)


def _classes(kind: Any) -> frozenset[str]:
    if isinstance(kind, wrapper.select_type):
        return frozenset(name for member in kind.select_list() for name in _classes(member))
    if not isinstance(kind, wrapper.entity):
        return frozenset({kind.name()})
    if not _ancestry(kind).keys() & {"IfcElement", "IfcTypeObject"}:
        kind = next((one for name, one in _ancestry(kind).items() if name in _FAMILIES), kind)
    return frozenset(_descendants(kind))


def _ancestry(kind: Any) -> dict[str, Any]:
    above = kind.supertype() if isinstance(kind, wrapper.entity) else None
    return {kind.name(): kind} | (_ancestry(above) if above else {})


def _descendants(kind: Any) -> list[str]:
    return [kind.name(), *(name for below in kind.subtypes() for name in _descendants(below))]
