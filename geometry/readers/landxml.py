"""Surfaces from LandXML, of any version or national profile."""

import math
from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from calc.errors import InputError
from calc.mesh import Floats, Ints
from geometry.readers.markup import read_xml
from geometry.readers.polygons import triangles_of
from geometry.readers.reading import METRES_PER_UNIT
from geometry.readers.surface_finds import Finds, NotGroundError
from geometry.readers.surface_reading import SurfaceOptions, SurfaceReading
from geometry.readers.unlevelled import TYPED_ZERO, is_no_data, without_unlevelled
from geometry.surfaces.tin import Tin
from geometry.surfaces.topology import plan_areas

_UNITS = METRES_PER_UNIT | {
    "millimeter": 0.001,
    "centimeter": 0.01,
    "meter": 1.0,
    "kilometer": 1000.0,
    "inch": METRES_PER_UNIT["in"],
    "foot": METRES_PER_UNIT["ft"],
    "feet": METRES_PER_UNIT["ft"],
    "internationalfoot": METRES_PER_UNIT["ft"],
    "ussurveyfoot": METRES_PER_UNIT["us-ft"],
    "mile": 1609.344,
}
_MEND = "Export the surface again"


def read_landxml(path: Path, options: SurfaceOptions) -> SurfaceReading:
    """Each Surface with its own triangles, or else triangulated. A file with none may have CgPoints instead."""
    finds = Finds(options)
    root = read_xml(path, finds.notes)
    if (kind := root.tag.rpartition("}")[2]).casefold() != "landxml":
        finds.skip(f"<{kind}>", "this XML file is not LandXML")
        return finds.reading()
    surfaces = root.findall("{*}Surfaces/{*}Surface")
    if not surfaces and root.find("{*}CgPoints") is None:
        finds.skip("the file", "it has no Surface and no CgPoints; tick the surface when exporting")
        return finds.reading()
    scale = _scale(root, options.units, finds.notes)
    for surface in surfaces or [root]:
        if (name := finds.claim(surface.get("name", "").strip() or path.stem)) is None:
            continue
        try:
            finds.surfaces.append(
                _surface(surface, name, scale, finds) if surfaces else _cogo(root, name, scale, finds)
            )
        except NotGroundError as error:
            finds.skip(f'surface "{name}"', str(error), warn=True)
        except InputError as error:
            place = error.place if error.place.startswith("<") else ""
            place = ", ".join(filter(None, (f'surface "{name}"', place)))
            raise InputError(error.problem, mend=error.mend, place=place) from None
    return finds.reading()


def _scale(root: Element, given: str | None, notes: list[str]) -> Floats:
    """Metres in the unit of each axis."""
    system = root.find("{*}Units/*[@linearUnit]")
    stated = system.attrib if system is not None else {}
    names = [stated.get("linearUnit", ""), stated.get("elevationUnit") or stated.get("linearUnit", "")]
    plan, level = (_UNITS.get(name.casefold().replace("metre", "meter").replace(" ", "").rstrip("s")) for name in names)
    if given:
        if plan and {plan, level} != {METRES_PER_UNIT[given]}:
            notes.append(f"The file states {' and '.join(dict.fromkeys(names))}, but was read in {given} as set.")
        return np.full(3, METRES_PER_UNIT[given])
    if plan is None or level is None:
        problem = f'the unit "{names[plan is not None]}" is not known' if names[0] else "the file states no unit"
        raise InputError(problem, mend=f"Set `units` (--units) to one of: {', '.join(METRES_PER_UNIT)}", place="Units")
    # The schema has only "feet" for levels, whichever foot the plan is in.
    if math.isclose(plan, level, rel_tol=1e-5):
        return np.full(3, plan)
    notes.append(f"Levels were read in {names[1]} and plan coordinates in {names[0]}, as the file states.")
    return np.array([plan, plan, level])


def _surface(surface: Element, name: str, scale: Floats, finds: Finds) -> Tin:
    points = surface.findall("{*}Definition/{*}Pnts/{*}P")
    faces = surface.findall("{*}Definition/{*}Faces/{*}F")
    vertices = _points(points)
    if not faces:
        return _triangulated(surface, vertices, name, scale, finds)
    vertices = vertices * scale
    index = _index(points, vertices)
    visible = [face for face in faces if face.get("i") not in ("1", "true")]
    tin = finds.from_faces(name, vertices, _triangles(visible, index, vertices))
    stated = _number(surface.findall("{*}Definition")[0].get("area2DSurf", ""))
    if stated > 0:
        # Programs differ on whether the invisible faces count, and on the unit.
        hidden = _triangles([face for face in faces if face.get("i") in ("1", "true")], index, vertices)
        areas = tin.plan_area + np.array([0, np.abs(plan_areas(vertices[hidden])).sum()])
        if not np.isclose(areas[:, None], stated * np.array([scale[0] ** 2, 1, 1e4, 4046.856]), rtol=0.01).any():
            finds.notes.append(
                f'"{name}" states a plan area of {stated * scale[0] ** 2:,.1f} m², but its triangles cover '
                f"{tin.plan_area:,.1f} m². Check that none is missing."
            )
    return tin


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _refuse(element: Element, problem: str) -> InputError:
    label = "".join(f' {key}="{element.get(key)}"' for key in ("id", "name") if element.get(key))
    text = " ".join((element.text or "").split())
    return InputError(problem, mend=_MEND, place=f"<{element.tag.rpartition('}')[2]}{label}>{text[:60]}")


def _coordinates(element: Element, width: int) -> Floats:
    """The points of one element, as (n, width), easting first."""
    words = (element.text or "").split()
    numbers = np.array([_number(word) for word in words])
    if not np.isfinite(numbers).all():
        raise _refuse(element, f'"{words[np.isfinite(numbers).argmin()][:30]}" is not a number')
    if len(numbers) % width:
        raise _refuse(element, f"{len(numbers)} numbers do not make whole points of {width}")
    return numbers.reshape(-1, width)[:, [1, 0, 2][:width]]


def _points(elements: Sequence[Element]) -> Floats:
    """One point for each element, easting first."""
    texts = [element.text or "" for element in elements]
    try:
        points = np.loadtxt(texts, comments=None, ndmin=2) if texts and texts[0].strip() else np.empty((0, 3))
        if points.shape == (len(elements), 3) and np.isfinite(points).all():
            return points[:, [1, 0, 2]]
    except ValueError:
        pass  # Reading them one by one finds the fault, or copes with a line break inside a point.
    for element, text in zip(elements, texts, strict=True):
        if len(text.split()) != 3:
            raise _refuse(element, "a point must have a northing, an easting and a level")
    return np.concatenate([_coordinates(element, 3) for element in elements])


def _index(points: Sequence[Element], vertices: Floats) -> dict[str, int]:
    ids = [point.get("id", "").strip() for point in points]
    index = dict(zip(ids, range(len(ids)), strict=True))
    if len(index) < len(ids):
        differs = (vertices != vertices[[index[one] for one in ids]]).any(axis=1)
        if differs.any():
            raise _refuse(points[differs.argmax()], "two different points have this id")
    return index


def _triangles(faces: Sequence[Element], index: dict[str, int], vertices: Floats) -> Ints:
    """A face has three corners, or four in a grid."""
    texts = [face.text or "" for face in faces]
    counts = set(map(len, map(str.split, texts)))
    if not counts <= {3, 4}:
        odd = next(face for face, text in zip(faces, texts, strict=True) if len(text.split()) not in (3, 4))
        raise _refuse(odd, "a face must have three or four corners")
    try:
        if 4 in counts:
            return triangles_of(vertices, [[index[corner] for corner in text.split()] for text in texts])
        corners = map(index.__getitem__, chain.from_iterable(map(str.split, texts)))
        return np.fromiter(corners, dtype=np.int64).reshape(-1, 3)
    except KeyError as error:
        odd = next(face for face, text in zip(faces, texts, strict=True) if error.args[0] in text.split())
        raise _refuse(odd, f"the surface has no point {error.args[0]}") from None


def _triangulated(surface: Element, vertices: Floats, name: str, scale: Floats, finds: Finds) -> Tin:
    def source(path: str) -> list[Element]:
        return surface.findall("/".join(f"{{*}}{tag}" for tag in f"SourceData/{path}".split("/")))

    if not len(vertices) and (source("PointFiles/PointFile") or source("DataPoints/PntRefList")):
        raise NotGroundError("its points are kept elsewhere; export it with its points and faces")
    points = np.concatenate([vertices, *(_coordinates(part, 3) for part in source("DataPoints/PntList3D"))])
    breaklines = source("Breaklines/Breakline")
    lines = [_coordinates(part, 3) for line in breaklines for part in line.findall("{*}PntList3D")]
    if flat := len(breaklines) - len(lines) + len(source("Breaklines/RetWall")) + len(source("DataPoints/PntList2D")):
        finds.skip(f'{flat} breakline(s), wall(s) or point list(s) of "{name}"', "they list no levels", warn=True)
    for contour in source("Contours/Contour"):
        if not math.isfinite(level := _number(contour.get("elev", ""))):
            raise _refuse(contour, "a contour has no valid elev")
        lines += [np.insert(_coordinates(part, 2), 2, level, axis=1) for part in contour.findall("{*}PntList2D")]
        lines += [_coordinates(part, 3) for part in contour.findall("{*}PntList3D")]

    rings: dict[str, list[BaseGeometry]] = {"outer": [], "void": [], "island": []}
    for boundary in source("Boundaries/Boundary"):
        ring, kind = _ring(boundary) * scale, boundary.get("bndType", "outer").casefold()
        if kind not in rings:
            raise _refuse(boundary, f'bndType is "{kind}", and not one of {", ".join(rings)}')
        rings[kind].append(shapely.make_valid(shapely.Polygon(ring[:, :2])))
        if ring[:, 2].any():
            lines.append(np.concatenate([ring, ring[:1]]) / scale)
    tin = _from_points(points, lines, name, scale, finds, _region(**rings) if rings["outer"] else None)
    if rings["void"] and not rings["outer"]:
        tin = tin.clipped(_region([tin.boundary.envelope.buffer(1)], rings["void"], rings["island"]))
        if not len(tin.faces):
            raise NotGroundError("its voids leave nothing of it")
    finds.notes.append(f'"{name}" has no faces, and was triangulated from its points and lines.')
    return tin


def _ring(boundary: Element) -> Floats:
    """Its corners (n, 3), at level 0 if it has no levels."""
    parts = [_coordinates(part, 3) for part in boundary.findall("{*}PntList3D")]
    parts += [np.insert(_coordinates(part, 2), 2, 0, axis=1) for part in boundary.findall("{*}PntList2D")]
    if len(parts) != 1 or len(parts[0]) < 3:
        raise _refuse(boundary, "a boundary must be one list of three or more points")
    return parts[0]


def _region(outer: list[BaseGeometry], void: list[BaseGeometry], island: list[BaseGeometry]) -> BaseGeometry:
    """Each void or island overrules the larger ones that it lies in."""
    region = shapely.union_all(outer)
    inner = [(ring, False) for ring in void] + [(ring, True) for ring in island]
    for ring, shown in sorted(inner, key=lambda pair: -pair[0].area):
        region = region.union(ring) if shown else region.difference(ring)
    return region


def _cogo(root: Element, name: str, scale: Floats, finds: Finds) -> Tin:
    listed = root.findall("{*}CgPoints//{*}CgPoint")
    # One with no text refers to another, and one with two numbers has no level.
    levelled = [point for point in listed if len((point.text or "").split()) not in (0, 2)]
    tin = _from_points(_points(levelled), [], name, scale, finds, None)
    finds.notes.append(f"The file has no Surface; the {len(levelled)} CgPoints with a level were all taken as ground.")
    return tin


def _from_points(
    points: Floats, lines: Sequence[Floats], name: str, scale: Floats, finds: Finds, region: BaseGeometry | None
) -> Tin:
    if (missing := is_no_data(points[:, 2])).any():
        finds.notes.append(f"Left out {missing.sum()} point(s) whose level, {points[missing][0, 2]:g}, means none.")
    scaled = [line * scale for line in lines if len(line)]
    kept = without_unlevelled(points[~missing] * scale, scaled, finds.notes, believed_within=TYPED_ZERO)
    return finds.from_survey(name, *kept, region)
