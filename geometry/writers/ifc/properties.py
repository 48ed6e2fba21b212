"""Property sets and base quantities."""

from collections.abc import Mapping
from numbers import Integral

import numpy as np

from geometry.elements import Element, Measure
from geometry.writers.ifc.classes import IfcClass
from geometry.writers.ifc.model import LONGEST_LABEL, Model, label, text
from geometry.writers.ifc.step import Entity, typed

DESIGN_SET = "Geoplugin_Design"
STATUS = "DesignStatus"


def add_properties(model: Model, owners: Mapping[str, Entity], name: str, values: Mapping[str, Entity]) -> None:
    """Attach a property set of IFC values to `owners`, which are given by GlobalId."""
    properties = [model.add("IfcPropertySingleValue", label(key), None, value) for key, value in values.items()]
    _attach(model, owners, "IfcPropertySet", name, HasProperties=properties)


def text_value(words: str) -> Entity:
    """A label, or text where it is too long for one."""
    return typed("IfcLabel" if len(words) <= LONGEST_LABEL else "IfcText", text(words))


def describe(model: Model, product: Entity, element: Element, ifc_class: IfcClass, *, status: str) -> None:
    """Give a product its design parameters and its volume."""
    values = dict(_parameter(name, value) for name, value in element.parameters.items())
    facts = {STATUS: status, "FoundationMarks": ", ".join(element.marks), "SourceIds": ", ".join(element.source_ids)}
    values |= {name: text_value(words) for name, words in facts.items() if words or name == STATUS}
    if element.material and ifc_class.voids_terrain:
        values["Material"] = text_value(element.material)
    add_properties(model, {element.id: product}, DESIGN_SET, values)
    if element.volume is not None:
        volume = model.add("IfcQuantityVolume", ifc_class.volume, None, None, float(element.volume))
        _attach(model, {element.id: product}, "IfcElementQuantity", ifc_class.quantity_set, Quantities=[volume])


def _parameter(name: str, value: Measure | str | bool | int) -> tuple[str, Entity]:
    if isinstance(value, Measure):
        # Many viewers ignore a property's own unit, and convert a typed measure. None changes a name or a plain real.
        return f"{name} ({value.unit})" if value.unit else name, typed("IfcReal", float(value.value))
    if isinstance(value, bool | np.bool_):
        return name, typed("IfcBoolean", bool(value))
    if isinstance(value, Integral):
        return name, typed("IfcInteger", int(value))
    return name, text_value(str(value))


def _attach(model: Model, owners: Mapping[str, Entity], entity: str, name: str, **content: list[Entity]) -> None:
    key, related = (next(iter(owners)), name), list(owners.values())
    definition = model.rooted(entity, *key, Name=name, **content)
    model.rooted("IfcRelDefinesByProperties", *key, RelatedObjects=related, RelatingPropertyDefinition=definition)
