"""Where a model lies on the map, from what exporters really write."""

import math
from dataclasses import replace
from typing import Any

import ifcopenshell.util.element
import ifcopenshell.util.placement
import numpy as np

from calc.errors import InputError
from calc.mesh import Floats
from geometry.georeference import Georeference, MapConversion
from geometry.readers.ifc.meshing import UnmeasurableError, body_of
from geometry.readers.ifc.opening import Entity, Model, metres_in
from geometry.readers.ifc.terrain_faces import visible_faces
from geometry.readers.reading import METRES_PER_UNIT

_CRS_TEXT = ("Name", "Description", "GeodeticDatum", "VerticalDatum", "MapProjection", "MapZone")
_UNIT_NAMES = {"metre": 1.0, "meter": 1.0, "millimetre": 0.001, "millimeter": 0.001, "foot": 0.3048, "feet": 0.3048}
_FAR = 1e4
"""Metres from the origin beyond which a point is taken to be in map coordinates."""
_OFF_THE_MAP = 1e8
"""Metres that no coordinate reaches, even with a zone number in front."""
_GRID_SCALE = 0.01
"""No projection stretches lengths by more than this."""
_MEND = "Correct the georeferencing in the authoring program and export again"


def read_georeference(model: Model) -> tuple[Georeference, list[str]]:
    """The position of a model, and notes on what had to be assumed."""
    notes: list[str] = []
    contexts = model.file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)
    context = min(contexts, key=lambda one: (one.ContextType or "").lower() != "model", default=None)
    try:
        stated, crs = _from_entities(model, context) or _from_property_sets(model)
        conversion = _normalised(stated, crs.get("MapUnit"), model.unit, notes) if stated else None
    except InputError as error:
        raise error.in_file(model.path) from None
    if conversion:
        conversion = _applied_once(model, conversion, notes)
    system = context.WorldCoordinateSystem if context else None
    if system and not np.allclose(ifcopenshell.util.placement.get_axis2placement(system), np.eye(4)):
        notes.append("The model's WorldCoordinateSystem is moved or turned, and was not applied. Check the position.")
    north = context.TrueNorth.DirectionRatios if context and context.TrueNorth else None
    site = next(iter(model.file.by_type("IfcSite")), None)
    return Georeference(
        schema=model.schema,
        conversion=conversion,
        crs={name: str(crs[name]) for name in _CRS_TEXT if crs.get(name)},
        true_north=(north[0], north[1]) if north else None,
        latitude=tuple(site.RefLatitude) if site and site.RefLatitude else None,
        longitude=tuple(site.RefLongitude) if site and site.RefLongitude else None,
        elevation=site.RefElevation * model.unit if site and site.RefElevation is not None else None,
    ), notes


def _from_entities(model: Model, context: Entity) -> tuple[dict[str, Any], dict[str, Any]] | None:
    operations = [] if model.schema == "IFC2X3" else model.file.by_type("IfcCoordinateOperation")
    if not operations:
        return None
    operation = min(operations, key=lambda one: one.SourceCRS != context)
    stated = operation.get_info()
    if operation.is_a("IfcRigidOperation"):
        first, second = operation.FirstCoordinate, operation.SecondCoordinate
        if not (first and second and first.is_a("IfcLengthMeasure")):
            raise InputError("the model is placed by angles, not on a map grid", mend=_MEND, place=operation.is_a())
        stated = {"Eastings": first[0], "Northings": second[0], "OrthogonalHeight": operation.Height}
    return stated, operation.TargetCRS.get_info() if operation.TargetCRS else {}


def _from_property_sets(model: Model) -> tuple[dict[str, Any], dict[str, Any]]:
    """IFC2X3 carries the same attributes in two property sets, whose letter case varies."""
    found: dict[str, dict[str, Any]] = {}
    for holder in (*model.file.by_type("IfcProject"), *model.file.by_type("IfcSite")):
        for name, values in ifcopenshell.util.element.get_psets(holder).items():
            found.setdefault((name or "").lower(), values)
    return found.get("epset_mapconversion", {}), found.get("epset_projectedcrs", {})


def _normalised(stated: dict[str, Any], unit: Any, model_unit: float, notes: list[str]) -> MapConversion:
    def number(name: str, default: float) -> float:
        try:
            return float(stated.get(name) or default)
        except (TypeError, ValueError):
            raise InputError(f'{name} is "{stated[name]}", not a number', mend=_MEND, place="map conversion") from None

    east, north, height = (number(name, 0) for name in ("Eastings", "Northings", "OrthogonalHeight"))
    if not math.isclose(number("FactorX", 1), number("FactorY", 1), rel_tol=1e-6):
        raise InputError("it stretches x and y differently", mend=_MEND, place="map conversion")
    scale = number("Scale", 1) * number("FactorX", 1)
    map_unit = _map_unit(unit, model_unit, scale, max(abs(east), abs(north)), notes)
    # Scale should hold the ratio of the units. It is also written without it, and with it upside down.
    readings = (scale * map_unit / model_unit, scale, scale * model_unit / map_unit)
    grid_scale = next((reading for reading in readings if abs(reading - 1) <= _GRID_SCALE), None)
    if grid_scale is None:
        problem = f"Scale is {scale:g}, which fits neither the units nor a map projection"
        raise InputError(problem, mend=_MEND, place="map conversion")
    if abs(grid_scale - 1) > 1e-5:
        notes.append(
            f"Plan sizes are on the map grid, {grid_scale:.6f} times those in the model; heights are not scaled."
        )
    return MapConversion(
        origin=(east * map_unit, north * map_unit, height * map_unit),
        rotation=math.degrees(math.atan2(number("XAxisOrdinate", 0), number("XAxisAbscissa", 0))),
        scale=1.0 if abs(grid_scale - 1) < 1e-12 else grid_scale,
    )


def _map_unit(unit: Any, model_unit: float, scale: float, reach: float, notes: list[str]) -> float:
    """Metres in the unit of the eastings and northings, the larger of which is `reach`."""
    name = unit if isinstance(unit, str) else unit.Name if unit and not unit.is_a("IfcSIUnit") else ""
    # The name goes first: Revit has written a unit called METRE with the size of a foot.
    size = (_UNIT_NAMES | METRES_PER_UNIT).get((name or "").lower()) if not _is_foot(unit) else None
    if size is None and unit and not isinstance(unit, str):
        size = metres_in(unit)
    if size is not None:
        if reach * size > _OFF_THE_MAP >= reach * model_unit:
            notes.append("The map conversion is too large for its stated unit, and was read in the model's unit.")
            return model_unit
        return size
    if abs(scale - 1) > _GRID_SCALE:
        sizes = METRES_PER_UNIT.values()
        nearest = min(sizes, key=lambda one: abs(scale * one / model_unit - 1))
        return nearest if abs(scale * nearest / model_unit - 1) <= _GRID_SCALE else model_unit
    if model_unit == 1 or reach == 0:
        return model_unit
    size = 1.0 if model_unit <= 0.01 and _FAR <= reach <= _OFF_THE_MAP / 2 else model_unit
    taken = "metres" if size == 1 else "the model's unit"
    notes.append(f"The map conversion states no unit, and was read in {taken}. Check the position and the levels.")
    return size


def _is_foot(unit: Any) -> bool:
    """Whether it is an entity for some foot, whose own factor tells the survey foot from the other."""
    return bool(unit) and not isinstance(unit, str) and (unit.Name or "").lower() in ("foot", "feet")


def _applied_once(model: Model, conversion: MapConversion, notes: list[str]) -> MapConversion | None:
    """Drop a conversion that repeats the map coordinates which the model already holds."""
    origin = np.array(conversion.origin)
    reach = float(np.hypot(*origin[:2]))
    point = _anchor(model) if reach > _FAR else None
    if point is None or np.hypot(*(point - origin)[:2]) > 0.1 * reach:
        return conversion
    notes.append("The model already lies at map coordinates, so its map conversion was not applied on top in plan.")
    if abs(point[2] - origin[2]) <= abs(point[2]):
        if origin[2]:
            notes.append(
                f"Nor was its height of {origin[2]:g} m added, which the model seems to hold. Check the levels."
            )
        return None
    notes.append(f"Its height of {origin[2]:g} m was added, which the model seems to lack. Check the levels.")
    return replace(MapConversion(), origin=(0.0, 0.0, conversion.origin[2]))


def _anchor(model: Model) -> Floats | None:
    """Where the model lies: the outermost placement that is far out, or else a corner of some product."""
    for product in (*model.file.by_type("IfcElement"), *model.file.by_type("IfcSite")):
        body = body_of(product)
        if body is None:
            continue
        try:
            mesh = visible_faces(model, product, body)
        except (UnmeasurableError, InputError):
            continue
        if not len(mesh.faces):
            continue
        point = mesh.vertices[mesh.faces[0, 0]]
        placement = product.ObjectPlacement
        while placement and placement.is_a("IfcLocalPlacement"):
            position = ifcopenshell.util.placement.get_local_placement(placement)[:3, 3] * model.unit
            if np.hypot(*position[:2]) > _FAR and np.hypot(*(position - point)[:2]) < _FAR:
                point = position
            placement = placement.PlacementRelTo
        return point
    return None
