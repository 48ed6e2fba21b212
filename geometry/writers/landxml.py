"""Writes triangulated surfaces as LandXML 1.2."""

import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from xml.etree.ElementTree import Element, ElementTree, SubElement, indent

from calc.core.arrays import Mesh

_UNITS = {
    "linearUnit": "meter",
    "areaUnit": "squareMeter",
    "volumeUnit": "cubicMeter",
    "temperatureUnit": "celsius",
    "pressureUnit": "milliBars",
}
_NOT_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def write_landxml(path: Path, surfaces: Iterable[tuple[str, Mesh]], *, project: str, status: str) -> None:
    """Write named surfaces in metres. LandXML puts the northing first."""
    now = datetime.now()
    stamp = {"version": "1.2", "date": f"{now:%Y-%m-%d}", "time": f"{now:%H:%M:%S}"}
    root = Element("LandXML", {"xmlns": "http://www.landxml.org/schema/LandXML-1.2"} | stamp)
    SubElement(SubElement(root, "Units"), "Metric", _UNITS)
    SubElement(root, "Project", name=_text(project), desc=_text(status))
    listed = SubElement(root, "Surfaces")
    for name, mesh in surfaces:
        surface = SubElement(listed, "Surface", name=_text(name), desc=_text(status))
        definition = SubElement(surface, "Definition", surfType="TIN")
        points, faces = SubElement(definition, "Pnts"), SubElement(definition, "Faces")
        for number, (east, north, level) in enumerate(mesh.vertices.tolist(), 1):
            SubElement(points, "P", id=str(number)).text = f"{north:z.6f} {east:z.6f} {level:z.6f}"
        for a, b, c in (mesh.faces + 1).tolist():
            SubElement(faces, "F").text = f"{a} {b} {c}"
    indent(root, space=" ")
    ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def _text(words: str) -> str:
    return _NOT_XML.sub(" ", words)
