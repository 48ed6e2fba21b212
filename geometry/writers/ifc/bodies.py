"""Coloured bodies about their own origins. Elements of one shape share it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from calc.core.arrays import Floats, Mesh
from geometry.elements import AnyWork, Element
from geometry.surfaces.topology import without_unused
from geometry.writers.ifc.items import Items, fingerprint
from geometry.writers.ifc.model import Model
from geometry.writers.ifc.project import Setting
from geometry.writers.ifc.step import Entity

_DECIMALS = 9

_Key = tuple[AnyWork, bool, bytes, bytes]


@dataclass(frozen=True)
class Body:
    """An element's shape, and where its origin is in the model's world coordinates."""

    origin: Floats
    shape: Entity | None
    """None for an element with no faces."""


def add_bodies(model: Model, setting: Setting, elements: Sequence[Element]) -> Iterator[Body]:
    """The body of each element."""
    local = [_localise(element.mesh, setting) for element in elements]
    keys = [_key(element, mesh) for element, (_, mesh) in zip(elements, local, strict=True)]
    uses = Counter(keys)
    styles = {work: _style(model, work) for work in dict.fromkeys(element.work for element in elements)}
    maps: dict[_Key, tuple[Entity, Entity]] = {}
    maker = Items(model)

    def representation(kind: str, items: list[Entity]) -> Entity:
        return model.add("IfcShapeRepresentation", setting.body_context, "Body", kind, items)

    def coloured(element: Element, mesh: Mesh) -> Entity:
        kind, items = maker.of(mesh, closed=element.volume is not None)
        for item in items:
            model.add("IfcStyledItem", item, [styles[element.work]])
        return representation(kind, items)

    for element, (origin, mesh), key in zip(elements, local, keys, strict=True):
        if not len(mesh.faces):
            yield Body(origin, None)
            continue
        if uses[key] == 1:
            body = coloured(element, mesh)
        else:
            if key not in maps:
                zero = model.add("IfcCartesianPoint", (0.0, 0.0, 0.0))
                axes = model.add("IfcAxis2Placement3D", zero)
                unmoved = model.add("IfcCartesianTransformationOperator3D", LocalOrigin=zero)
                maps[key] = model.add("IfcRepresentationMap", axes, coloured(element, mesh)), unmoved
            body = representation("MappedRepresentation", [model.add("IfcMappedItem", *maps[key])])
        yield Body(origin, model.add("IfcProductDefinitionShape", None, None, [body]))


def _localise(mesh: Mesh, setting: Setting) -> tuple[Floats, Mesh]:
    """The middle of a mesh in the model, and the mesh about it, with only the vertices that it uses."""
    vertices, faces = without_unused(mesh.vertices, mesh.faces)
    points = setting.conversion.to_model(vertices)
    origin = (points.min(axis=0) + points.max(axis=0)) / 2 if len(points) else np.zeros(3)
    return origin, Mesh(np.round(points - origin, _DECIMALS).astype(np.float64), faces)


def _key(element: Element, mesh: Mesh) -> _Key:
    return element.work, element.volume is None, fingerprint(mesh.vertices), fingerprint(mesh.faces)


def _style(model: Model, work: AnyWork) -> Entity:
    *colour, opacity = map(float, work.colour)
    rendering = model.add(
        "IfcSurfaceStyleRendering",
        SurfaceColour=model.add("IfcColourRgb", None, *colour),
        Transparency=round(1 - opacity, 6),
        ReflectanceMethod="NOTDEFINED",
    )
    style = model.add("IfcSurfaceStyle", work.value, "BOTH", [rendering])
    return model.add("IfcPresentationStyleAssignment", [style]) if model.schema == "IFC2X3" else style
