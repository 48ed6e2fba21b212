"""The triangles and curves of products, in metres and float64."""

from dataclasses import dataclass

import ifcopenshell
import ifcopenshell.geom
import numpy as np

from calc.mesh import Floats, Ints
from geometry.readers.ifc.log import start_log
from geometry.readers.ifc.opening import Entity, Model

_BODIES = ("body", "facetation", "body-fallback", "mesh", "")
_NOT_BODIES = ("boundingbox", "curve", "annotation", "geometriccurveset", "point")
# A circle comes out within 0.05 % of its area.
_DEFLECTIONS = {"mesher-linear-deflection": 0.001, "mesher-angular-deflection": 0.1}


class UnmeasurableError(Exception):
    """A product cannot be measured. The text is the reason, as the user reads it."""


@dataclass(frozen=True, eq=False)
class Tessellation:
    """A representation as the kernel gives it, in the model's world coordinates."""

    vertices: Floats
    faces: Ints
    items: Ints
    """The representation item of each face."""
    edges: Ints
    x_axis: Floats
    """Of the product's placement."""


def body_of(product: Entity) -> Entity | None:
    """The representation that holds a product's solid or surface."""
    shapes = [
        shape for shape in _shapes(product) if not (shape.RepresentationType or "").lower().startswith(_NOT_BODIES)
    ]
    return next((shape for name in _BODIES for shape in shapes if _identifier(shape) == name), None)


def axis_of(product: Entity) -> Entity | None:
    """The representation that holds a product's centre line."""
    return next((shape for shape in _shapes(product) if _identifier(shape) == "axis"), None)


def tessellate(model: Model, product: Entity, representation: Entity, *, openings: bool = True) -> Tessellation:
    """Mesh one representation of a product, with its `openings` cut or not."""
    model.require_whole(product)
    settings = ifcopenshell.geom.settings()
    for name, value in _DEFLECTIONS.items():
        settings.set(name, value)
    settings.set("disable-opening-subtractions", not openings)
    if _identifier(representation) == "axis":
        settings.set("dimensionality", ifcopenshell.ifcopenshell_wrapper.CURVES)
    start_log()
    try:
        shape = ifcopenshell.geom.create_shape(settings, product, representation)
    except (RuntimeError, ifcopenshell.Error):
        raise UnmeasurableError("its geometry cannot be built; export it as an extrusion or a mesh") from None
    # The kernel logs an item that fails and returns the others, which would pass for the whole.
    if errors := [line for line in ifcopenshell.get_log().splitlines() if "[error]" in line]:
        raise UnmeasurableError(f"part of its geometry cannot be built ({errors[0].rpartition('] ')[2].strip(' :')})")
    # The placement is applied here, so that the kernel never sees survey coordinates that it need not.
    matrix = np.array(shape.transformation.matrix, dtype=np.float64).reshape(4, 4).T
    mesh = shape.geometry
    vertices = np.array(mesh.verts, dtype=np.float64).reshape(-1, 3)
    if not len(vertices) or not np.isfinite(vertices).all():
        raise UnmeasurableError("its geometry is empty")
    return Tessellation(
        vertices=vertices @ matrix[:3, :3].T + matrix[:3, 3],
        faces=np.array(mesh.faces, dtype=np.int64).reshape(-1, 3),
        items=np.array(mesh.item_ids, dtype=np.int64),
        edges=np.array(mesh.edges, dtype=np.int64).reshape(-1, 2),
        x_axis=matrix[:3, 0],
    )


def _shapes(product: Entity) -> list[Entity]:
    shapes = product.Representation.Representations or () if product.Representation else ()
    return [shape for shape in shapes if shape.is_a("IfcShapeRepresentation")]


def _identifier(representation: Entity) -> str:
    return str(representation.RepresentationIdentifier or "").lower()
