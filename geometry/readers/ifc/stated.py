"""The volume that a model states for a product, in m³."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from geometry.readers.ifc.attributes import Entity, is_entity
from geometry.readers.ifc.opening import Model
from geometry.readers.ifc.properties import definitions, members, name_of, value_of
from geometry.readers.ifc.units import assigned_units, size_of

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
    return next(iter(assigned_units(model.file.by_type("IfcProject")[0], "VOLUMEUNIT")), None)


def stated_volume(product: Entity, default_unit: Entity | None) -> Stated | None:
    """A base quantity, or failing that a property."""
    found = []
    for holder, entry, value in _volumes(product):
        name = name_of(entry).casefold().replace(" ", "")
        unit = entry.Unit or default_unit
        size = 1.0 if unit is None else size_of(unit, power=3)
        if name in _NAMES and size and isinstance(value, int | float) and math.isfinite(value * size):
            rank = (holder.is_a("IfcPropertySet"), _NAMES.index(name))
            found.append((rank, Stated(value * size, f"{holder.Name}.{entry.Name}", name == "netvolume")))
    return min(found, key=lambda one: one[0])[1] if found else None


def _volumes(product: Entity) -> Iterator[tuple[Entity, Entity, object]]:
    for holder in definitions(product):
        if holder.is_a("IfcElementQuantity"):
            yield from ((holder, one, one.VolumeValue) for one in members(holder.Quantities, "IfcQuantityVolume"))
        elif holder.is_a("IfcPropertySet"):
            for one in members(holder.HasProperties, "IfcPropertySingleValue"):
                if is_entity(one.NominalValue, "IfcVolumeMeasure"):
                    yield holder, one, value_of(one)
