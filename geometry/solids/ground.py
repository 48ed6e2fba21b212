"""Trimming solids to the ground."""

import shapely
from manifold3d import Manifold

from calc.ground.surfaces import Level, Surface
from geometry.solids.workspace import Workspace
from geometry.surfaces.tin import Tin


def below_ground(space: Workspace, surface: Surface, solid: Manifold) -> Manifold:
    """The part of a solid that lies under a ground surface."""
    if solid.is_empty():
        return solid
    west, south, lowest, east, north, highest = solid.bounding_box()
    if isinstance(surface, Level):
        return solid if highest <= surface.level else solid.trim_by_plane((0, 0, -1), -surface.level)
    assert isinstance(surface, Tin)
    x, y = space.origin
    around = shapely.box(x + west - 1, y + south - 1, x + east + 1, y + north + 1)
    return solid ^ (space.solid(surface.block(around, min(lowest, surface.level_range(around)[0]) - 1)) or Manifold())
