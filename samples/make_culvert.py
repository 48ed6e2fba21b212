"""Write the IFC model and the DXF plan of samples/culvert: python samples/make_culvert.py

The panel size, span and rise are those of the published culvert AK0+923.0. The length, the wall and
slab thicknesses, the levels and the position are synthetic.
"""

from pathlib import Path

import ezdxf
import numpy as np
from ezdxf.enums import TextEntityAlignment
from modelling import BoxModel

from geometry.georeference import MapConversion

FOLDER = Path(__file__).parent / "culvert"
POSITION = MapConversion(origin=(512_340.0, 2_801_520.0, 98.5), rotation=15.0)
PANEL, PANELS, WIDTH, SLAB = 5.0, 4, 3.8, 0.6
SPAN, RISE, WALL, COVER = 2.0, 2.0, 0.6, 0.3
LENGTH = PANEL * PANELS


def write_model(path: Path) -> None:
    model = BoxModel("Slab culvert AK0+923.0 (synthetic)", POSITION)
    culvert = model.element("IfcElementAssembly", "C1", "CULVERT")
    outside = SPAN / 2 + WALL
    for panel in range(PANELS):
        for ifc_class, name, side, level, width, height in (
            ("IfcFooting", "Base slab", -WIDTH / 2, 0.0, WIDTH, SLAB),
            ("IfcWall", "Right abutment", -outside, SLAB, WALL, RISE),
            ("IfcWall", "Left abutment", SPAN / 2, SLAB, WALL, RISE),
            ("IfcSlab", "Cover slab", -outside, SLAB + RISE, 2 * outside, COVER),
        ):
            part = model.element(ifc_class, f"{name} {panel + 1}", part_of=culvert)
            model.shape(part, (panel * PANEL - LENGTH / 2, side, level), (PANEL, width, height))
    model.write(path)


def write_plan(path: Path) -> None:
    document = ezdxf.new("R2013", units=ezdxf.units.M)
    space = document.modelspace()
    for name, colour in (("CULVERT", 5), ("WALLS", 8), ("MARKS", 7)):
        document.layers.add(name, color=colour)

    def on_map(*points: tuple[float, float]) -> list[list[float]]:
        return POSITION.to_map(np.c_[points, np.zeros(len(points))])[:, :2].tolist()

    end, edge = LENGTH / 2, WIDTH / 2
    corners = on_map((-end, -edge), (end, -edge), (end, edge), (-end, edge))
    space.add_lwpolyline(corners, close=True, dxfattribs={"layer": "CULVERT"})
    for across in (-SPAN / 2 - WALL, -SPAN / 2, SPAN / 2, SPAN / 2 + WALL):
        space.add_line(*on_map((-end, across), (end, across)), dxfattribs={"layer": "WALLS"})
    for joint in np.arange(1, PANELS) * PANEL - end:
        space.add_line(*on_map((joint, -edge), (joint, edge)), dxfattribs={"layer": "WALLS"})
    mark = space.add_text("C1", height=0.5, rotation=POSITION.rotation, dxfattribs={"layer": "MARKS"})
    mark.set_placement(on_map((PANEL / 2, 0))[0], align=TextEntityAlignment.MIDDLE_CENTER)
    document.set_modelspace_vport(LENGTH, center=POSITION.origin[:2])
    document.saveas(path)


if __name__ == "__main__":
    write_model(FOLDER / "culvert.ifc")
    write_plan(FOLDER / "culvert.dxf")
