"""The space that foundations take from a pit."""

import numpy as np
from manifold3d import Manifold

from calc.core.arrays import Floats
from calc.plan import outlines
from calc.structure.foundations import Foundation
from geometry.solids.workspace import Workspace

_SWELL = 1e-6
"""A structure is this much larger, in metres, so that it cuts cleanly through a face that it lies on."""


def on_base(space: Workspace, foundation: Foundation, solid: Manifold) -> Manifold:
    """A solid built about level zero, laid on the plane of a foundation's underside."""
    return solid.transform(_shear(foundation.gradient, float(foundation.base_at(np.array([space.origin]))[0])))


def below_base(space: Workspace, foundation: Foundation, solid: Manifold) -> Manifold:
    """The part of a solid under the plane of a foundation's underside."""
    normal = np.array([*foundation.gradient, -1.0])
    level = float(foundation.base_at(np.array([space.origin]))[0])
    return solid.trim_by_plane(tuple(normal), -level / float(np.linalg.norm(normal)))


def structure(space: Workspace, foundation: Foundation) -> Manifold:
    """The body of a foundation from its model, or else a prism on its outline."""
    if foundation.body is not None and (body := space.solid(foundation.body)) is not None:
        vertices = foundation.body.vertices
        heights = vertices[:, 2] - foundation.base_at(vertices[:, :2])
        level = float(foundation.base_at(np.array([space.origin]))[0])
        flat = body.transform(_shear(-np.array(foundation.gradient), -level))
        swollen = flat.scale((1, 1, 1 + 2 * _SWELL / heights.max())).translate((0, 0, -_SWELL))
        return on_base(space, foundation, swollen)
    height = foundation.height or foundation.thickness
    return on_base(
        space, foundation, space.prism(outlines.offset(foundation.outline, _SWELL), -_SWELL, height + _SWELL)
    )


def _shear(gradient: tuple[float, float] | Floats, level: float) -> Floats:
    return np.array([[1, 0, 0, 0], [0, 1, 0, 0], [*gradient, 1, level]], dtype=float)
