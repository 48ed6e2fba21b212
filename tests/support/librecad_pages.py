"""Print every sheet through LibreCAD, to look at: python -m tests.support.librecad_pages out/drawings FOLDER

LibreCAD knows neither layouts, viewports nor attributes. So each page is first made a flat drawing of its own.
"""

import os
import subprocess
import sys
from pathlib import Path

import ezdxf
import shapely
from ezdxf import bbox
from ezdxf.addons import Importer
from ezdxf.explode import attrib_to_text


def _parts(entities):
    for entity in entities:
        if entity.dxftype() in ("INSERT", "DIMENSION"):
            yield from _parts(entity.virtual_entities())
            yield from (attrib_to_text(each) for each in getattr(entity, "attribs", ()) if not each.is_invisible)
        elif entity.dxftype() not in ("VIEWPORT", "POINT"):
            yield entity


def _seen(port, model):
    window = shapely.box(*port.get_modelspace_limits())
    for entity, shape in model:
        if entity.dxftype() == "LWPOLYLINE" and window.crosses(shape):
            for part in shapely.get_parts(shape & window):
                piece = entity.copy()
                piece.closed = False
                piece.set_points(part.coords, format="xy")
                yield piece.transform(port.get_transformation_matrix())
        elif window.contains(shape.centroid):
            yield entity.copy().transform(port.get_transformation_matrix())


def _shape(entity):
    if entity.dxftype() == "LWPOLYLINE":
        points = entity.get_points("xy")
        return shapely.LineString(points + points[:1] * entity.closed)
    return shapely.Point(bbox.extents([entity], fast=True).center.vec2)


def flat_pages(path, folder):
    """Write a DXF for each page of a drawing, and yield its path."""
    document = ezdxf.readfile(path)
    model = [(entity, _shape(entity)) for entity in _parts(document.modelspace())]
    for name in document.layouts.names_in_taborder()[1:]:
        layout, page = document.paperspace(name), ezdxf.new("R2013", units=ezdxf.units.MM)
        importer = Importer(document, page)
        importer.import_entities([*_parts(layout), *(e for port in layout.viewports()[1:] for e in _seen(port, model))])
        importer.finalize()
        # LibreCAD picks a font by the name of the style.
        page.styles.add("unicode", font="unicode")
        for text in page.modelspace().query("TEXT"):
            text.dxf.style = "unicode"
        page.layout().dxf.limmax = (594, 420)
        page.saveas(folder / f"{name}.dxf")
        yield folder / f"{name}.dxf"


def printed(path, folder):
    """LibreCAD's PDF of a DXF file."""
    command = ["librecad", "dxf2pdf", "-a", "-t", str(folder), str(path)]
    subprocess.run(command, env=os.environ | {"QT_QPA_PLATFORM": "offscreen"}, capture_output=True, timeout=60)
    return folder / f"{path.stem}.pdf"


if __name__ == "__main__":
    drawings, target = map(Path, sys.argv[1:])
    target.mkdir(parents=True, exist_ok=True)
    for drawing in sorted(drawings.glob("*.dxf")):
        for flat in flat_pages(drawing, target):
            print(printed(flat, target))
