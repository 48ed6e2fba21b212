"""The volume that a model states for a product, in m³."""

from collections.abc import Iterator
from dataclasses import dataclass

import ifcopenshell.util.unit

from geometry.readers.ifc.opening import Entity, Model

_NAMES = ("netvolume", "undisturbedvolume", "compactedvolume", "volume", "volumen", "体积", "grossvolume")
"""Those that mean the solid in place, the best first. A loose volume is another thing."""


@dataclass(frozen=True)
class Stated:
    """A quantity or a property."""

    volume: float
    source: str
    """Its set and name."""
    net: bool
    """Whether it says that openings are taken off."""


def volume_unit(model: Model) -> Entity | None:
    """The unit of the volumes that name none of their own."""
    assigned = model.file.by_type("IfcProject")[0].UnitsInContext.Units
    return next((unit for unit in assigned if getattr(unit, "UnitType", None) == "VOLUMEUNIT"), None)


def stated_volume(product: Entity, default_unit: Entity | None) -> Stated | None:
    """A base quantity, or failing that a property."""
    found = []
    for holder, entry, value in _volumes(product):
        name = (entry.Name or "").casefold().replace(" ", "")
        size = _cubic_metres_in(entry.Unit or default_unit)
        if name in _NAMES and size and isinstance(value, int | float):
            rank = (holder.is_a("IfcPropertySet"), _NAMES.index(name))
            found.append((rank, Stated(value * size, f"{holder.Name}.{entry.Name}", name == "netvolume")))
    return min(found, key=lambda one: one[0])[1] if found else None


def _volumes(product: Entity) -> Iterator[tuple[Entity, Entity, object]]:
    for link in product.IsDefinedBy:
        if not link.is_a("IfcRelDefinesByProperties"):
            continue
        definition = link.RelatingPropertyDefinition
        for holder in definition.wrappedValue if definition.is_a("IfcPropertySetDefinitionSet") else [definition]:
            if holder.is_a("IfcElementQuantity"):
                quantities = (one for one in holder.Quantities or () if one.is_a("IfcQuantityVolume"))
                yield from ((holder, one, one.VolumeValue) for one in quantities)
            elif holder.is_a("IfcPropertySet"):
                for one in holder.HasProperties or ():
                    value = one.NominalValue if one.is_a("IfcPropertySingleValue") else None
                    if value is not None and value.is_a("IfcVolumeMeasure"):
                        yield holder, one, value.wrappedValue


def _cubic_metres_in(unit: Entity | None) -> float | None:
    """None for a unit whose size is not stated."""
    if unit is None:
        return 1.0
    if unit.is_a("IfcSIUnit"):
        return float(ifcopenshell.util.unit.get_prefix_multiplier(unit.Prefix)) ** 3
    factor = getattr(unit, "ConversionFactor", None)
    base = _cubic_metres_in(factor.UnitComponent) if factor and factor.ValueComponent else None
    return float(factor.ValueComponent.wrappedValue) * base if factor and base else None
