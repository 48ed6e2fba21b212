"""The ground that each face of a slope, and the sides of each pit, cover in plan."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.core.arrays import Floats
from calc.design.scheme import Scheme, Site
from calc.ground.fill_thickness import THINNEST_FILL
from calc.ground.surfaces import Surface
from calc.plan import outlines
from calc.slopes.lines import FallLine, Profile, slope_profile
from calc.slopes.settings import GRADED, NATURAL, SlopeKind
from geometry.solids.pits import Pit
from geometry.surfaces.fall_lines import section_spacing
from geometry.surfaces.overlay import Overlay
from geometry.surfaces.steepness import steeps
from geometry.surfaces.tin import Tin

Face = tuple[str, SlopeKind, int]
"""The subject, the kind and the number that the fall lines of one face share."""

_PIECE = 4.0
"""A long triangle is shared between faces in pieces of this width, m."""
_SQUARE = 0.5
"""The cosine of the greatest angle between a piece of ground and the line that stands for it."""
_TURNING = 10.0
"""A line that is turned from a piece of ground counts as further off: by this many spacings for a right angle."""
_REACH = 3.0
"""A line may stand for ground this many spacings away."""
_CRACK = 0.002
_FLAT = 1e-4


def face_of(line: FallLine) -> Face:
    return line.subject, line.kind, line.face


def face_extents(site: Site, scheme: Scheme, overlay: Overlay | None) -> dict[Face, BaseGeometry]:
    """Each piece of steep ground goes to the nearest fall line that runs its way. A vertical face is a mere sliver."""
    profiles = [profile for line in site.fall_lines if (profile := slope_profile(line, scheme.ground))]
    cut = overlay.cut_region if overlay else shapely.Polygon()
    fill = overlay.deeper_than(THINNEST_FILL) if overlay else shapely.Polygon()
    graded = [profile for profile in profiles if profile.line.kind != "natural"]
    natural = [profile for profile in profiles if profile.line.kind == "natural"]
    found: dict[Face, BaseGeometry] = {}
    for kind, region in (("cut", cut), ("fill", fill)):
        own = [profile for profile in graded if profile.line.kind == kind]
        # A vertical step lies on the very edge of its cut or fill.
        within = region.buffer(10 * _CRACK, quad_segs=1) if own else region
        found |= {
            face: shape.intersection(within) for face, shape in _shared(site.ground.finished, GRADED, own, within)
        }
    if natural:
        moved = shapely.union_all([shape for shape in found.values() if shape.area])
        for face, shape in _shared(site.ground.finished, NATURAL, natural, None):
            beside = shapely.union_all([_beside(each) for each in natural if face_of(each.line) == face])
            found[face] = shape.intersection(beside).difference(moved)
    return found


def pit_outline(pit: Pit) -> tuple[BaseGeometry, BaseGeometry]:
    """All that is inside its crest, and the part of that which slopes."""
    corners = pit.excavation.vertices[pit.excavation.faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    upward = normals[:, 2] / np.linalg.norm(normals, axis=1).clip(1e-12)
    plans, under = shapely.polygons(corners[:, :, :2]), upward < -_FLAT
    return _merged(plans[under]), _merged(plans[under & (upward > _FLAT - 1)])


def _shared(
    surface: Surface, gradient: float, profiles: Sequence[Profile], within: BaseGeometry | None
) -> Iterator[tuple[Face, BaseGeometry]]:
    if not profiles or not isinstance(surface, Tin):
        return
    lines = shapely.linestrings([_toe_and_crest(profile) for profile in profiles])
    spacings = section_spacing(np.array([profile.height for profile in profiles]))
    places = steeps(surface, 1.001 * gradient)
    near = shapely.union_all(shapely.buffer(lines, _REACH * spacings, quad_segs=2))
    near = near if within is None else near.intersection(within)
    shapely.prepare(near)
    places = places.take(shapely.intersects(near, shapely.polygons(places.corners))).subdivided(_PIECE)
    places = places.take(shapely.intersects_xy(near, places.points))
    behind, ahead = places.beside(surface.levels)
    uphill = places.across * np.where(ahead < behind, -1, 1)[:, None]
    points = shapely.points(places.points)
    line, place = shapely.STRtree(points).query(lines, predicate="dwithin", distance=_REACH * spacings)
    cosines = (uphill[place] * np.array([profile.line.uphill for profile in profiles])[line]).sum(axis=1)
    remoteness = shapely.distance(lines[line], points[place]) + _TURNING * spacings[line] * (1 - cosines)
    order = np.argsort(remoteness, kind="stable")
    order = order[cosines[order] > _SQUARE]
    nearest = order[np.unique(place[order], return_index=True)[1]]
    pieces: dict[Face, list[int]] = defaultdict(list)
    for own, piece in zip(line[nearest].tolist(), place[nearest].tolist(), strict=True):
        pieces[face_of(profiles[own].line)].append(piece)
    for face, own in pieces.items():
        yield face, _merged(shapely.convex_hull(shapely.multipoints(places.corners[own])))


def _toe_and_crest(profile: Profile) -> Floats:
    return profile.line.points(np.array([profile.toe[0] - _CRACK, profile.crest[0] + _CRACK]))


def _beside(profile: Profile) -> BaseGeometry:
    """A hillside has no edge, so a line stands only for the ground within a spacing of it."""
    spacing = float(section_spacing(np.array(profile.height)))
    return shapely.linestrings(_toe_and_crest(profile)).buffer(spacing, cap_style="flat")


def _merged(shapes: np.ndarray) -> BaseGeometry:
    """The union, a hair wider, so that no cracks are left in it and a line has an area."""
    return outlines.solid(shapely.union_all(shapes).buffer(_CRACK, quad_segs=1).simplify(_CRACK / 2))
