"""The properties and quantities of an object. Whatever is of the wrong type is passed over."""

from collections.abc import Iterator
from typing import Any

from geometry.readers.ifc.attributes import Entity, is_entity
from geometry.readers.ifc.tree import inverses


def definitions(holder: Entity | None) -> Iterator[Entity]:
    """The property sets and sets of quantities of an occurrence or a type."""
    if holder is None:
        return
    if holder.is_a("IfcTypeObject"):
        yield from members(holder.HasPropertySets, "IfcPropertySetDefinition")
    for link in inverses(holder, "IsDefinedBy"):
        held: Any = link.RelatingPropertyDefinition if link.is_a("IfcRelDefinesByProperties") else None
        several = is_entity(held) and held.is_a() == "IfcPropertySetDefinitionSet"
        yield from members(held[0] if several else held if type(held) is tuple else (held,), "IfcPropertySetDefinition")


def single_values(definition: Entity) -> Iterator[tuple[str, Any]]:
    """The name and value of each single property in a set."""
    held = definition.HasProperties if definition.is_a("IfcPropertySet") else ()
    for one in members(held, "IfcPropertySingleValue"):
        yield name_of(one), value_of(one)


def value_of(single: Entity) -> Any:
    """What an IfcPropertySingleValue holds, without its type."""
    value = single.NominalValue
    return (None if value.id() else value[0]) if is_entity(value) else value


def name_of(entity: Entity) -> str:
    """Its Name, if that is text."""
    return entity.Name if isinstance(entity.Name, str) else ""


def members(held: object, ifc_class: str) -> list[Entity]:
    """The entities of a class in what should be a list of them."""
    return [one for one in held if is_entity(one, ifc_class)] if isinstance(held, tuple) else []
