"""The kinds of work in a design, for the general notes."""

from geometry.sheets.cushions.specification import cushion_works
from geometry.sheets.index import Specification
from geometry.sheets.piles.specification import pile_works, settlement_works
from geometry.sheets.site.specification import site_works
from geoplugin.run import Design


def specifications(design: Design) -> list[Specification]:
    """In the order in which they are built."""
    project = design.project
    return [
        *(site_works(design.scheme.fill, project.site.ground.fill) if project.terrain.overlay else ()),
        *pile_works(design.pile_groups),
        *cushion_works(design.cushions),
        *settlement_works(design.scheme.settlements, project.site.limits),
    ]
