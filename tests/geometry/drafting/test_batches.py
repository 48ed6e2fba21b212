"""Batches against the same entities made one by one with ezdxf."""

import subprocess

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.enums import TextEntityAlignment

from calc.plan import outlines
from calc.plan.outlines import axes
from geometry.drafting import batches, lettering
from geometry.drafting.batches import Attribute, Family, Hatch, Polyline, References, Text
from geometry.drafting.canvas import Canvas
from geometry.drafting.crowding import Crowd
from geometry.drafting.document import new_document
from geometry.drafting.layers import DASHED, STONE, Pen
from geometry.drafting.pdf.finding import Model
from geometry.drafting.pdf.marks import Copies, Ink, Words
from geometry.drafting.shapes import areas_and_lines, rings_of
from tests.support.sheet_tools import autocad_faults, program

MAP = np.array([512_000.0, 3_600_000.0])
PENS = Pen("PLAIN"), Pen("虚线", linetype=DASHED), Pen("STONE", pattern=STONE)
TEXTS = ["G1-2", "桩 7", "5% %%c", "^J", "a\n  0\nEOF", r"\U+0041", "{x} %s", "\ud800"]
ALIGNMENTS = {
    "left": TextEntityAlignment.MIDDLE_LEFT,
    "centre": TextEntityAlignment.MIDDLE_CENTER,
    "right": TextEntityAlignment.MIDDLE_RIGHT,
}


def records():
    random = np.random.default_rng(3)

    def points(count):
        return MAP + random.uniform(0, 50, (count, 2))

    rings = outlines.rings(shapely.box(*MAP, *MAP + 9) - shapely.box(*MAP + 2, *MAP + 4))
    families = [Family(30, rings[0][0], np.array([-0.5, 0.75]), dashes) for dashes in ((), (0.25, 0.5))]
    yield from (Hatch(PENS[0], rings, []), Hatch(PENS[2], rings, families))
    for pen, turn in zip(PENS, (0, 31.5, -90), strict=True):
        yield from (Polyline(pen, points(4), closed) for closed in (False, True))
        for anchor in ALIGNMENTS:
            yield from (Text(pen, text, *points(1)[0].tolist(), anchor, 0.45, turn) for text in TEXTS)
        fields = [
            Attribute(pen, f"T{n}", TEXTS, points(len(TEXTS)), 0.45, anchor)
            for n, anchor in enumerate((None, *ALIGNMENTS))
        ]
        yield from (References(pen, "MARK", points(len(TEXTS)), turn, some) for some in ([], fields[:1], fields))
        yield References(pen, "MARK", points(0))


def by_ezdxf(canvas, record):
    layout, given = canvas.layout, canvas.attributes(record.pen)
    if isinstance(record, Polyline):
        layout.add_lwpolyline(record.points.tolist(), "xy", close=record.closed, dxfattribs=given).dxf.flags |= 128
    elif isinstance(record, Text):
        given |= {"style": lettering.style_of(record.text), "width": lettering.WIDTH_FACTOR}
        text = layout.add_text(lettering.plain(record.text), height=0.45, rotation=record.turn, dxfattribs=given)
        text.set_placement((record.x, record.y), align=ALIGNMENTS[record.anchor])
    elif isinstance(record, Hatch):
        hatch = layout.add_hatch(color=256, dxfattribs=given)
        for ring, flags in zip(record.rings, (1, 16), strict=True):
            hatch.paths.add_polyline_path(ring.tolist(), flags=flags)
        if record.families:
            lines = [[30, tuple(record.rings[0][0]), (-0.5, 0.75), dashes] for dashes in ([], [0.25, -0.5])]
            hatch.set_pattern_fill(STONE.name, color=256, pattern_type=2, definition=lines)
    else:
        for index, point in enumerate(record.points.tolist()):
            insert = layout.add_blockref("MARK", point, dxfattribs=given | {"rotation": record.turn})
            for field in record.attributes:
                text, at = field.texts[index], field.places[index].tolist()
                own = {"style": lettering.style_of(text), "height": 0.45, "rotation": record.turn}
                own |= {"width": lettering.WIDTH_FACTOR} if field.anchor else {"flags": 1}
                attribute = insert.add_attrib(field.tag, lettering.plain(text), at, given | own)
                if field.anchor:
                    attribute.set_placement(at, align=ALIGNMENTS[field.anchor])


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    """Each has the records in model space, on two pages and in a block, with circles among them."""
    folder = tmp_path_factory.mktemp("batches")
    for name, add in (("batched", Canvas.add), ("plain", by_ezdxf)):
        document = new_document()
        for pen in PENS:
            document.layers.add(pen.layer, linetype=pen.linetype)
        document.blocks.new("MARK").add_circle((0, 0), 1)
        layouts = document.modelspace(), document.paperspace(), document.layouts.new("B"), document.blocks.new("C")
        for layout, scale in zip(layouts, (250, None, None, 50), strict=True):
            canvas = Canvas(layout, use=lambda _: None, translate=str, scale=scale)
            for number, record in enumerate(records()):
                add(canvas, record)
                if number % 40 == 0:
                    canvas.circle(MAP, 1, PENS[0])
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(batches, "_POINTS_AT_ONCE", 3)
            document.saveas(folder / f"{name}.dxf")
    return folder / "batched.dxf", folder / "plain.dxf"


def tags(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(zip(map(int, lines[::2]), lines[1::2], strict=True))


def test_the_tags_are_those_of_ezdxf_but_for_the_handles(files):
    def drawn(path):
        found = tags(path)
        found = found[found.index((2, "BLOCKS")) : found.index((2, "OBJECTS"))]
        return [(code, float(value) if 10 <= code < 60 else value) for code, value in found if code not in (5, 330)]

    assert drawn(files[0]) == drawn(files[1])


def test_handles_are_unique_and_under_the_seed_and_owners_are_those_of_ezdxf(files):
    def owners(path):
        """Each entity's owner, as its place in the file."""
        found = tags(path)
        found = found[found.index((2, "TABLES")) : found.index((2, "OBJECTS"))]
        places = {value: place for place, (code, value) in enumerate(found) if code == 5}
        return [places.get(value) for code, value in found if code == 330]

    seed, *handles = (int(value, 16) for code, value in tags(files[0]) if code in (5, 105))
    assert len(set(handles)) == len(handles) > 1000
    assert max(handles) < seed
    assert owners(files[0]) == owners(files[1])
    assert autocad_faults(ezdxf.readfile(files[0])) == []


def test_gdal_reads_both_alike(files):
    def features(path):
        command = [program("ogrinfo"), "-ro", "-al", "-q", str(path)]
        lines = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
        return [line for line in lines if b"EntityHandle" not in line]

    assert features(files[0]) == features(files[1])
    assert sum(line.startswith(b"OGRFeature") for line in features(files[0])) > 200


def test_a_crowd_answers_as_shapely_does():
    random, crowd, held = np.random.default_rng(5), Crowd(7.0), []
    for number in range(300):
        corners = random.uniform(0, 90, 2) + np.array([(0, 0), (6, 0), (6, 2), (0, 2)]) @ axes(number % 3 * 40)
        box, polygon = tuple(map(tuple, corners.tolist())), shapely.Polygon(corners)
        assert crowd.touches(box) == crowd.touches(polygon) == shapely.intersects(polygon, held).any()
        if number % 5:
            crowd.add(box if number % 2 else polygon)
        else:
            crowd.add_line(corners)
        held.append(polygon if number % 5 else shapely.LineString(corners))


def test_rings_taken_together_are_those_taken_singly():
    discs = shapely.buffer(shapely.points(np.random.default_rng(2).uniform(0, 30, (80, 2))), 2, quad_segs=2)
    areas, lines = areas_and_lines([shapely.union_all(discs), discs[0].boundary, shapely.Point(), shapely.Polygon()])
    assert (len(lines), max(map(len, rings_of(areas))) > 1) == (1, True)
    for area, rings in zip(areas, rings_of(areas), strict=True):
        assert [ring.tolist() for ring in rings] == [ring.tolist() for ring in outlines.rings(area)]


def test_a_view_finds_the_copies_that_reach_into_it_with_their_own_texts():
    points = np.random.default_rng(4).uniform(0, 100, (500, 2))
    # Its reach is 1.5 × 0.5 × (3 + 1) = 3.
    words = Words(Ink(), "000", 0, 0, height=0.5, turn=0, stretch=1, along=0.5, up=0.5)
    model = Model([Copies(words, points, [str(number) for number in range(500)])])
    (found,) = model.within(np.array([20, 40]), np.array([50, 60]))
    wanted = np.flatnonzero(shapely.contains_xy(shapely.box(17, 37, 53, 63), points))
    assert (found.texts, found.points.tolist()) == ([str(number) for number in wanted], points[wanted].tolist())
    assert list(model.within(np.array([200, 0]), np.array([300, 100]))) == []
