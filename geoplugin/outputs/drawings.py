"""Which sheets a design gets."""

from pathlib import Path

from geometry.sheets.cushions.sheet import cushion_sheet
from geometry.sheets.drawing import Heading
from geoplugin.language import translator
from geoplugin.run import Design


def write_drawings(design: Design, folder: Path) -> None:
    """One DXF file for each kind of sheet that has something to show."""
    project = design.project
    heading = Heading(project=project.name, findings=design.findings, translate=translator(project.language))
    if design.pits:
        folder.mkdir(exist_ok=True)
        cushion_sheet(heading, design.pits, project.site).save(folder / "cushions.dxf")
