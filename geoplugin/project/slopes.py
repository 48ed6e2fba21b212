"""The lines on which the slopes of a project are cut."""

from collections.abc import Sequence

from calc.slopes.lines import FallLine
from calc.structure.foundations import Foundation
from geometry.surfaces.fall_lines import graded_lines, natural_lines
from geometry.surfaces.tin import Tin
from geoplugin.project.terrain import Terrain


def fall_lines(terrain: Terrain, bases: Sequence[Foundation]) -> tuple[FallLine, ...]:
    """On every graded slope, and on the natural slopes near the `bases` or a cut."""
    graded = graded_lines(terrain.overlay, terrain.grading) if terrain.overlay else []
    natural = natural_lines(terrain.original, terrain.overlay, bases) if isinstance(terrain.original, Tin) else []
    return (*graded, *natural)
