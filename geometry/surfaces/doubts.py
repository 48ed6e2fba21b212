"""Warnings about an overlay that can be measured, but may not be what was meant."""

import shapely

from calc.core.phrases import Note, note, say
from geometry.surfaces.overlay import Overlay
from geometry.surfaces.tin import Tin

_FAR_APART = 15.0


def doubts(overlay: Overlay) -> list[Note]:
    """Where one surface is missing under the other, and whether the two may be on different datums."""
    found: list[Note] = []
    tins = [surface for surface in (overlay.original, overlay.finished) if isinstance(surface, Tin)]
    whole = min(
        shapely.union_all(shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(tin.boundary)))).area
        for tin in tins
    )
    if whole - overlay.area > max(1.0, 1e-3 * whole):
        text = note(
            say(
                "{area:,.0f} m² ({share:.1%}) is not measured: one surface is missing there, or has a hole.",
                area=whole - overlay.area,
                share=1 - overlay.area / whole,
            ),
            code="surface-gap",
        )
        found.append(text)
    if not (overlay.cut and overlay.fill) and overlay.cut + overlay.fill > _FAR_APART * overlay.area:
        text = note(
            say(
                "The surfaces never cross, and lie {gap:.0f} m apart on average. Check that they share a datum.",
                gap=(overlay.cut + overlay.fill) / overlay.area,
            ),
            code="datum-suspected",
        )
        found.append(text)
    return found
