"""The kinds of work in a design, for the general notes."""

from calc.core.phrases import say
from geometry.sheets.cushions.specification import cushion_works
from geometry.sheets.index import Specification
from geometry.sheets.piers.specification import pier_works
from geometry.sheets.piles.specification import pile_works, settlement_works
from geometry.sheets.site.specification import site_works
from geoplugin.run import Design


def specifications(design: Design) -> list[Specification]:
    """In the order in which they are built."""
    project = design.project
    return [
        *(site_works(design.scheme.fill, project.site.ground.fill) if project.terrain.overlay else ()),
        *pier_works(design.pier_groups),
        *pile_works(design.pile_groups),
        *cushion_works(design.cushions),
        *settlement_works(design.scheme.settlements, project.site.limits),
        Specification(work=say("Tests"), clauses=[series.clause for series in design.test_plan]),
    ]
