"""The whole of a DXF drawing, to show behind what was recognised in it."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from ezdxf.math import Vec3
from scipy.spatial import KDTree

from calc.errors import InputError
from calc.mesh import Floats
from geometry.readers.dxf.findings import Findings
from geometry.readers.dxf.layers import choose_linework
from geometry.readers.dxf.opening import open_dxf
from geometry.readers.dxf.strokes import is_linework, trace
from geometry.readers.dxf.units import HEADER_UNITS
from geometry.readers.dxf.walking import Placed, walk
from geometry.readers.reading import METRES_PER_UNIT, ReadOptions
from geoplugin.inspection.contents import Contents

_MOST_ENTITIES, _MOST_POINTS = 100_000, 3_000_000
_FARTHEST = 1e14
_SAMPLES = 500
_NEAR = 0.25
"""Of the size of what was found: how far its corners may typically lie from the drawing's own."""


@dataclass(frozen=True, kw_only=True)
class Backdrop:
    layers: dict[str, list[Floats]]
    """Chains of plan points, the fullest layer first. In metres, or as drawn if `unit` is None."""
    unit: str | None
    stated: str | None
    """The unit in the header."""
    read: tuple[str, ...]
    """The layers that the foundations came from."""
    thinned: bool


def read_backdrop(path: Path, options: ReadOptions, found: Contents) -> Backdrop | None:
    """None for a file that is no drawing, or that cannot be laid under what was found."""
    if path.suffix.casefold() != ".dxf":
        return None
    try:
        source = open_dxf(path)
        contents = walk(source)
        read = choose_linework(source, contents.entities, options, Findings()) if found.foundations else []
    except InputError:
        return None
    entities = [placed for placed in (*contents.entities, *contents.inserts) if not placed.hidden or found.refusal]
    every = len(entities) // _MOST_ENTITIES + 1
    layers, points = defaultdict(list), 0
    for placed in dict.fromkeys([*read, *entities[::every]]):
        with suppress(InputError):
            for chain in _chains(placed, path) if points <= _MOST_POINTS else ():
                if (np.abs(chain) < _FARTHEST).all():
                    layers[placed.layer].append(chain[:, :2])
                    points += len(chain)
    if not layers:
        return None
    stated, unit = HEADER_UNITS.get(source.unit_code), options.units
    if not (unit or found.refusal):
        unit = _fitting_unit(np.concatenate([chain for chains in layers.values() for chain in chains]), found, stated)
        if unit is None:
            return None
    scale = METRES_PER_UNIT[unit or "m"]
    # A surface is named after its layer, whose faces and contours would only hide it.
    others = (layer for layer in layers if all(layer != tin.name for tin in found.surfaces))
    fullest = sorted(others, key=lambda layer: -len(layers[layer]))
    return Backdrop(
        layers={layer: [chain * scale for chain in layers[layer]] for layer in fullest},
        unit=unit,
        stated=stated,
        read=tuple(sorted({placed.layer for placed in read})),
        thinned=every > 1 or points > _MOST_POINTS,
    )


def _chains(placed: Placed, path: Path) -> list[Floats]:
    """Lines and faces. A point, and a corner of a mesh, is a chain of one."""
    entity = placed.entity
    if is_linework(placed):
        return [stroke.points for stroke in trace([placed], path)]
    match placed.type:
        case "3DFACE":
            return [placed.to_world(entity.wcs_vertices(close=True))]
        case "POINT":
            points = [entity.dxf.location]
        case "INSERT":
            points = [entity.ocs().to_wcs(entity.dxf.insert)]
        case "POLYLINE":
            points = [vertex.dxf.location for vertex in entity.vertices if not vertex.is_face_record]
        case "MESH":
            points = Vec3.list(entity.vertices)
        case _:
            points = []
    return list(placed.to_world(points)[:, None])


def _fitting_unit(drawn: Floats, found: Contents, stated: str | None) -> str | None:
    """The unit in which the drawing lies under what the readers made of it."""
    outlines = shapely.get_coordinates([foundation.outline for foundation in found.foundations])
    corners = outlines if len(outlines) else found.surfaces[0].vertices[:, :2]
    corners, tree = corners[:: len(corners) // _SAMPLES + 1], KDTree(drawn)
    misses = {
        unit: round(float(np.median(tree.query(corners / scale)[0])) * scale, 3)
        for unit, scale in METRES_PER_UNIT.items()
    }
    unit = min(misses, key=lambda unit: (misses[unit], unit != stated))
    return unit if misses[unit] <= _NEAR * np.ptp(corners, axis=0).max() else None
