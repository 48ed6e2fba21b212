"""Which sheets a design gets."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from calc.core.phrases import say
from geometry.drafting.drawing import Drawing, Heading, Totals
from geometry.sheets.acceptance.plan import plan_sheet
from geometry.sheets.cushions.sheet import cushion_sheet
from geometry.sheets.issuing import write_set
from geometry.sheets.piers.sheet import pier_sheet
from geometry.sheets.piers.study import study_sheet
from geometry.sheets.piles.sheet import pile_sheet
from geometry.sheets.settlement import settlement_sheet
from geometry.sheets.site.base import SiteView
from geometry.sheets.site.compaction import points_sheet, zones_sheet
from geometry.sheets.site.earthwork import earthwork_sheet
from geometry.sheets.site.grading import grading_sheet
from geometry.sheets.site.grouting import grouting_sheet, untreated_sheet
from geometry.sheets.site.sections import sections_sheet
from geoplugin.language import translator
from geoplugin.outputs.specifications import specifications
from geoplugin.quantities.takeoff import Line, printed_unit, total_lines
from geoplugin.revisions.clouds import clouds
from geoplugin.run import Design
from geoplugin.setting_out import KINDS


def write_drawings(design: Design, *, folder: Path | None, pdf: Path | None) -> None:
    """Each kind of sheet that has something to show, as DXF files in a folder and as one PDF."""
    write_set(_drawings(design), design.project.soils, specifications(design), folder=folder, pdf=pdf)


def _drawings(design: Design) -> Iterator[tuple[str, Drawing]]:
    project = design.project
    heading = Heading(project=project.name, findings=design.findings, translate=translator(project.language))
    heading = replace(
        heading, title_block=project.title_block, revision=design.revision.name, several_cases=design.several_cases
    )
    headed = partial(_clouded, heading, design)
    totals = Totals([_total(line) for line in total_lines(design)])
    if design.pits:
        corners = [each for each in design.stakes if KINDS[each.kind].drawing == "cushions"]
        yield (
            "cushions",
            cushion_sheet(headed("cushions"), design.pits, project.site, design.scheme.ground, totals, corners),
        )
    if design.pile_groups:
        yield "piles", pile_sheet(headed("piles"), project.site, design.scheme, totals)
    if design.pier_groups:
        yield "piers", pier_sheet(headed("piers"), project.site, design.scheme, totals)
        yield "pier-study", study_sheet(heading, design.scheme)
    if design.scheme.settlements:
        yield "settlement", settlement_sheet(heading, project.site, design.scheme)
    yield from _site_drawings(design, heading, totals)
    if design.test_plan:
        yield "test-plan", plan_sheet(heading, project.site, design.scheme, design.test_plan)


def _clouded(heading: Heading, design: Design, name: str) -> Heading:
    return replace(heading, clouds=clouds(design.revision.changes, name))


def _site_drawings(design: Design, heading: Heading, totals: Totals) -> Iterator[tuple[str, Drawing]]:
    project, fill = design.project, design.scheme.fill
    if not (overlay := project.terrain.overlay):
        return
    view = SiteView(
        site=project.site,
        scheme=design.scheme,
        overlay=overlay,
        pits=design.pits,
        grading=project.terrain.grading,
        platforms=project.terrain.platforms,
        boreholes=project.boreholes,
        grid_size=project.output.grid_size,
        contour_interval=project.output.contour_interval,
        section_lines=[np.array(line) for line in project.output.sections],
    )
    sheets: tuple[tuple[str, Callable[[Heading, SiteView, Totals], Drawing], object], ...] = (
        ("grading", grading_sheet, True),
        ("earthwork-grid", earthwork_sheet, True),
        ("compaction-zones", zones_sheet, fill.zones),
        ("tamping-points", points_sheet, fill.zones),
        ("grouting", grouting_sheet, fill.grouting),
        ("untreated-fill", untreated_sheet, fill.gaps),
        ("site-sections", sections_sheet, True),
    )
    yield from (
        (name, sheet(_clouded(heading, design, name), view, totals)) for name, sheet, wanted in sheets if wanted
    )


def _total(line: Line) -> tuple[str, str, str, str]:
    description, unit = line.description, printed_unit(line.item, line.unit)
    if line.item == "cushion":
        description = say("{item}: {material}", item=description, material=line.material)
    if line.state:
        unit = say("{unit}, {state}", unit=unit, state=line.state)
    return (
        line.item,
        description,
        str(line.quantity) if isinstance(line.quantity, int) else f"{line.quantity:.2f}",
        unit,
    )
