"""Synthetic drawings that hold one of everything, and ways to damage them."""

import io
import math
import struct

import ezdxf
from ezdxf.lldxf.tagger import ascii_tags_loader, tag_compiler
from ezdxf.lldxf.tagwriter import BinaryTagWriter

from tests.support.dxf_plans import corners, sides

NUMBERS = ("nan", "inf", "-inf", "1e308", "1e13", "-1e9", "1e-300", "0", "-1", "32767", "2147483647", "", "x")
CODES = (
    0,
    1,
    2,
    5,
    8,
    10,
    11,
    20,
    21,
    30,
    38,
    40,
    41,
    42,
    43,
    50,
    60,
    62,
    66,
    67,
    70,
    71,
    72,
    73,
    90,
    91,
    93,
    210,
    999,
)


def footings(version="R2010"):
    """Pads 10 m apart, each drawn in another way."""
    document = ezdxf.new(version)
    document.header["$INSUNITS"] = 6
    document.layers.add("FOOTING")
    space, on = document.modelspace(), {"layer": "FOOTING"}
    for side in sides(corners(0, 0, 2, 3)):
        space.add_line(*side, dxfattribs=on)
    space.add_polyline2d(corners(10, 0, 2, 3), close=True, dxfattribs=on)
    space.add_circle((20, 0), 1.2, dxfattribs=on)
    space.add_arc((30, 0), 2, 0, 180, dxfattribs=on)
    space.add_line((28, 0), (32, 0), dxfattribs=on)
    space.add_solid([(39, -1), (41, -1), (39, 2), (41, 2)], dxfattribs=on)
    document.blocks.new("PAD").add_polyline2d(corners(0, 0, 2, 3), close=True)
    document.blocks.new("BAY").add_blockref("PAD", (0, 0), {"xscale": -1})
    space.add_blockref("BAY", (50, 0), on).add_attrib("MARK", "J1", (50, 0), {"height": 0.2})
    space.add_blockref("PAD", (60, 0), on).grid(size=(1, 2), spacing=(1, 10))
    space.add_text("J2", height=0.2, dxfattribs={"insert": (1.2, 0)})
    if version != "R12":
        space.add_lwpolyline([(79, -1, 0), (81, -1, 1), (81, 1, 0), (79, 1, 0)], "xyb", close=True, dxfattribs=on)
        space.add_ellipse((90, 0), (2, 0), 0.5, dxfattribs=on)
        space.add_open_spline([(98, 0), (100, 6), (102, 0)], degree=2, dxfattribs=on)
        space.add_line((98, 0), (102, 0), dxfattribs=on)
        space.add_hatch(dxfattribs=on).paths.add_edge_path().add_arc((110, 0), 1.5)
        space.add_hatch(dxfattribs=on).paths.add_polyline_path(corners(120, 0, 2, 3))
        space.add_mtext(r"{\fSimSun;J3}\P2000", {"insert": (10, 0), "char_height": 0.2})
        space.add_leader([(1, 0), (1.2, 0.1)])
    return document


def survey(version="R2010", *, faces):
    """A slope of 40 m by 30 m, as faces or as contours and spot heights."""
    document = ezdxf.new(version)
    document.header["$INSUNITS"] = 6
    space = document.modelspace()

    def cell(x):
        return [(a, b, 100 + a / 10) for a, b in corners(x + 5, 15, 10, 30)]

    if faces:
        on = {"layer": "TIN"}
        space.add_3dface(cell(0), dxfattribs=on)
        space.add_polyface(dxfattribs=on).append_faces([cell(10)])
        grid = space.add_polymesh((2, 2), dxfattribs=on)
        for place, point in zip(((0, 0), (1, 0), (1, 1), (0, 1)), cell(20), strict=True):
            grid.set_mesh_vertex(place, point)
        if version != "R12":
            with space.add_mesh(dxfattribs=on).edit_data() as data:
                data.add_face(cell(30))
        return document
    on = {"layer": "DGX"}
    space.add_polyline3d([(0, y, 100) for y in (0, 15, 30)], dxfattribs=on)
    space.add_polyline2d([(10, y) for y in (0, 15, 30)], dxfattribs=on | {"elevation": (0, 0, 101)})
    if version != "R12":
        space.add_lwpolyline([(20, y) for y in (0, 15, 30)], dxfattribs=on | {"elevation": 102})
        space.add_spline([(30 + math.sin(y), y, 103) for y in (0, 10, 20, 30)], dxfattribs=on)
    document.blocks.new("gc200").add_circle((0, 0), 0.25)
    space.add_blockref("gc200", (40, 0, 104), {"layer": "GCD"}).add_attrib("height", "104.00")
    space.add_point((40, 30, 104), dxfattribs={"layer": "GCD"})
    return document


def as_text(document):
    stream = io.StringIO()
    document.write(stream)
    text = stream.getvalue().encode()
    # ezdxf leaves the unit out of R12.
    return text if b"$INSUNITS" in text else text.replace(b"HEADER\n", b"HEADER\n  9\n$INSUNITS\n 70\n6\n", 1)


def as_binary(text):
    """The same tags as a binary file, or None if damage has left some that have no binary form."""
    stream = io.BytesIO()
    writer = BinaryTagWriter(stream, "AC1009" if b"AC1009" in text else "AC1024")
    writer.write_signature()
    try:
        for tag in tag_compiler(ascii_tags_loader(io.StringIO(text.decode()))):
            writer.write_tag(tag)
    except (ezdxf.DXFError, ValueError, OverflowError, struct.error):
        return None
    return stream.getvalue()


def with_damaged_lines(text, random, start=b"\nBLOCKS\n", end=b"\nOBJECTS\n"):
    """A copy with one fault between two markers: a lost line or tag, a wrong code or number, or a cycle."""
    lines = text.split(b"\n")
    first, last = (text[: text.find(mark)].count(b"\n") // 2 for mark in (start, end))
    at = 2 * int(random.integers(first, last))
    match random.integers(8):
        case 0:
            del lines[at + random.integers(2)]
        case 1 | 2:
            del lines[at : at + 2 * random.choice([1, 1, 1, 2, 3])]
        case 3:
            lines[at] = b"%d" % random.choice(CODES)
        case 4:
            lines[at:at] = lines[at : at + 2]
        case 5:
            lines[at + 1] = [b"PAD", b"BAY", b"ENDSEC", b"EOF", b"SEQEND", b"INSERT", b"\\U+", b"0"][random.integers(8)]
        case _:
            lines[at + 1] = random.choice(NUMBERS).encode()
    return b"\n".join(lines)


def with_flipped_bit(data, random, start=b"BLOCKS", end=b"OBJECTS"):
    at = int(random.integers(max(data.find(start), 0), data.find(end) % len(data)))
    return data[:at] + bytes([data[at] ^ 1 << random.integers(8)]) + data[at + 1 :]
