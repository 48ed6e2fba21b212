"""Which sheets a design gets."""

from pathlib import Path

from geometry.sheets.cushions.sheet import cushion_sheet
from geometry.sheets.drawing import Heading
from geoplugin.language import translator
from geoplugin.run import Design
from geoplugin.takeoff import total_lines


def write_drawings(design: Design, folder: Path) -> None:
    """One DXF file for each kind of sheet that has something to show."""
    project = design.project
    heading = Heading(project=project.name, findings=design.findings, translate=translator(project.language))
    if design.pits:
        folder.mkdir(exist_ok=True)
        totals = [(t.description, t.material, t.state, f"{t.quantity:.2f}") for t in total_lines(design)]
        cushion_sheet(heading, design.pits, project.site, totals).save(folder / "cushions.dxf")
