"""The solids of a design as a few layers, thinned out so that a browser can take them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from calc.core.arrays import Mesh
from calc.core.phrases import say
from calc.structure.foundations import Foundation
from geometry.elements import AnyWork, Element, Work
from geometry.solids.structures import structure
from geometry.solids.workspace import Workspace
from geoplugin.quantities.takeoff import SOLIDS
from geoplugin.run import Design

MOST_TRIANGLES = 30_000
"""In one layer."""
CONCRETE = (0.33, 0.35, 0.39, 1.0)
_MANY = 50
_HIDDEN = (Work.EXCAVATION, Work.CUT, Work.FILL, Work.UNTREATED)
_OPACITY: dict[AnyWork, float] = {
    Work.TERRAIN: 0.27,
    Work.COMPACTED: 0.28,
    Work.GROUTED: 0.42,
    Work.UNTREATED: 0.35,
    Work.BACKFILL: 0.35,
}
"""Lower than in the model files, so that what is buried shows."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Layer:
    title: str
    colour: tuple[float, float, float, float]
    shown: bool
    mesh: Mesh
    thinned: bool
    terrain: bool = False


def work_titles(design: Design) -> dict[AnyWork, str]:
    """Each kind of work as the take-off calls it."""
    titles: dict[AnyWork, str] = {
        element.work: SOLIDS[element.work].total for element in design.elements if element.work in SOLIDS
    }
    return titles | {Work.CUSHION: say("Cushion"), Work.BACKFILL: say("Backfill")}


def body(foundation: Foundation) -> Mesh:
    space = Workspace(foundation.centre)
    return space.mesh(structure(space, foundation))


def layers(design: Design) -> list[Layer]:
    """The foundations, each kind of work, and each ground surface."""
    found, titles = [], work_titles(design)
    if structures := (*design.foundations, *design.project.site.existing):
        shapes: dict[tuple, Mesh] = {}
        mesh, thinned = _thinned([partial(_shared_body, shapes, foundation) for foundation in structures])
        found.append(Layer(title=say("Foundations"), colour=CONCRETE, shown=True, mesh=mesh, thinned=thinned))
    groups: dict[tuple[AnyWork, str], list[Element]] = {}
    for element in design.elements:
        groups.setdefault((element.work, titles.get(element.work, element.name)), []).append(element)
    for (work, title), elements in groups.items():
        mesh, thinned = _thinned([partial(getattr, element, "mesh") for element in elements])
        red, green, blue, opacity = work.colour
        layer = Layer(
            title=title,
            colour=(red, green, blue, _OPACITY.get(work, opacity)),
            shown=work not in _HIDDEN and title != say("Finished ground"),
            mesh=mesh,
            thinned=thinned,
            terrain=work is Work.TERRAIN,
        )
        found.append(layer)
    return [layer for layer in found if len(layer.mesh.faces)]


def _shared_body(shapes: dict[tuple, Mesh], foundation: Foundation) -> Mesh:
    """Most footings are copies of a few. `shapes` holds those that are built, each about its own base."""
    if foundation.body is not None:
        return body(foundation)
    plan = shapely.get_coordinates(foundation.outline) - foundation.centre
    key = *plan.round(4).ravel().tolist(), *foundation.gradient, foundation.height or foundation.thickness
    base = np.append(foundation.centre, foundation.base_at(np.array([foundation.centre])))
    if key not in shapes:
        mesh = body(foundation)
        shapes[key] = Mesh(mesh.vertices - base, mesh.faces)
    return Mesh(shapes[key].vertices + base, shapes[key].faces)


def _thinned(makers: Sequence[Callable[[], Mesh]]) -> tuple[Mesh, bool]:
    """Of many small solids only a share is kept. Large ones are coarsened."""
    step = 1
    if len(makers) > _MANY:
        typical = np.mean([len(make().faces) for make in makers[:: len(makers) // 10]])
        step = max(1, math.ceil(len(makers) * typical / MOST_TRIANGLES))
    meshes = [make() for make in makers[::step]]
    starts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes)])
    whole = mesh = Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.faces + start for mesh, start in zip(meshes, starts, strict=False)]),
    )
    cells = 160.0
    while len(mesh.faces) > MOST_TRIANGLES * (1.5 if len(makers) > _MANY else 1):
        mesh, cells = _coarsened(whole, cells), cells / 1.5
    return mesh, step > 1 or mesh is not whole


def _coarsened(mesh: Mesh, cells: float) -> Mesh:
    """Merge the vertices that share a box, with `cells` boxes along the longest side."""
    low = mesh.vertices.min(axis=0)
    size = np.ptp(mesh.vertices, axis=0).max() / cells
    boxes = ((mesh.vertices - low) / (size, size, size / 4)).astype(np.int64)
    _, merged, counts = np.unique(boxes @ (1 << 40, 1 << 20, 1), return_inverse=True, return_counts=True)
    vertices = np.column_stack([np.bincount(merged, axis) / counts for axis in mesh.vertices.T])
    faces = merged[mesh.faces]
    return Mesh(vertices, faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])
