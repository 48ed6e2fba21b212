"""What is written on a sheet, read back."""

import io
import os
import shutil
import subprocess

import ezdxf
import numpy as np
import pypdf
import pytest
import shapely
from ezdxf.math import Vec2

from geometry.drafting.lettering import width


def saved(drawing):
    """A drawing as it reads back from its DXF."""
    stream = io.StringIO()
    drawing.document.write(stream)
    stream.seek(0)
    return ezdxf.read(stream)


def _lettering(layout):
    yield from layout.query("TEXT")
    for insert in layout.query("INSERT"):
        yield from (attribute for attribute in insert.attribs if not attribute.is_invisible)
    for dimension in layout.query("DIMENSION"):
        yield from dimension.get_geometry_block().query("MTEXT")


def texts(document):
    return [entity.dxf.text for block in document.blocks for entity in _lettering(block)]


def _box(entity):
    if entity.dxftype() == "MTEXT":
        at, height, turn, share = entity.dxf.insert, entity.dxf.char_height, entity.get_rotation(), 0.5
    else:
        at, height, turn = entity.dxf.align_point, entity.dxf.height, entity.dxf.rotation
        share = {0: 0, 1: 0.5, 2: 1}[entity.dxf.halign]
    length = width(entity.dxf.text, height)
    corners = [
        (x * length, y * height) for x, y in ((-share, -0.5), (1 - share, -0.5), (1 - share, 0.5), (-share, 0.5))
    ]
    return shapely.Polygon([tuple(Vec2(at) + Vec2(corner).rotate_deg(turn)) for corner in corners])


def overlapping_texts(document):
    """Pairs of texts that run into each other, on any layout."""
    found = []
    for layout in document.layouts:
        entities = [entity for entity in _lettering(layout) if entity.dxf.text.strip()]
        boxes = [_box(entity) for entity in entities]
        pairs = shapely.STRtree(boxes).query(boxes, predicate="intersects").T if boxes else []
        found += [(entities[a].dxf.text, entities[b].dxf.text) for a, b in pairs if a < b]
    return found


def pdf_texts(path):
    """The text of each page of a PDF."""
    return [page.extract_text() for page in pypdf.PdfReader(path).pages]


def program(name):
    """The path of a program that CI must have. Elsewhere a test is skipped without it."""
    if not (path := shutil.which(name)):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
    return path


def gdal(path, query):
    """The numbers that GDAL answers to a query on a DXF file."""
    settings = ["--config", "DXF_ENCODING", "UTF-8", "--config", "DXF_INLINE_BLOCKS", "FALSE"]
    command = [program("ogrinfo"), "-ro", "-q", *settings, "-dialect", "SQLite", "-sql", query, str(path)]
    lines = subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout.splitlines()
    return [float(line.rpartition(" = ")[2]) for line in lines if " = " in line]


def ink(pdf, page=1):
    """A page as Poppler prints it at 0.2 mm: True where it is dark, indexed by (x, y) from the lower left."""
    command = [program("pdftoppm"), "-r", "127", "-gray", "-f", str(page), "-l", str(page), str(pdf)]
    _, size, _, pixels = subprocess.run(command, capture_output=True, check=True).stdout.split(b"\n", 3)
    return np.frombuffer(pixels, np.uint8).reshape(-1, int(size.split()[0]))[::-1].T < 200


def autocad_faults(document):
    """What AutoCAD refuses a file for, or draws wrongly, although ezdxf's audit lets some of it pass."""
    faults = [f"linetype of {x.dxf.name}" for x in document.layers if x.dxf.linetype not in document.linetypes]
    faults += [
        f"style of {x.dxf.name}" for x in document.dimstyles if x.dxf.get("dimtxsty", "Standard") not in document.styles
    ]
    tables = {"layer": document.layers, "linetype": document.linetypes, "style": document.styles}
    tables |= {"dimstyle": document.dimstyles, "geometry": document.blocks}
    for block in document.blocks:
        for entity in (part for whole in block for part in (whole, *getattr(whole, "attribs", ()))):
            given = entity.dxf.all_existing_dxf_attribs()
            faults += [
                f"{key} {given[key]}"
                for key, table in tables.items()
                if given.get(key, "0") not in table and key in given
            ]
            if entity.dxftype() == "MESH" or (entity.dxftype() == "INSERT" and given["name"] not in document.blocks):
                faults.append(str(entity))
    for name in document.layouts.names_in_taborder()[1:]:
        layout = document.paperspace(name)
        ports = [(port.dxf.id, port.dxf.status) for port in layout.viewports()]
        if ports != [(n, n) for n in range(1, len(ports) + 1)] or (ports and layout.dxf.layout_flags & 1):
            faults.append(f"viewports of {name}")
    auditor = document.audit()
    return faults + [entry.message for entry in (*auditor.errors, *auditor.fixes)]
