import math

import numpy as np
import pytest
from pytest import approx

from tests.support.codes import noted, refused
from tests.support.ifc_models import SCHEMAS, Builder, corners, enclosed, every_schema, rectangle

OUTSIDE, BORE = rectangle(-1.3, 0, 1.3, 2.7), rectangle(-1, 0.4, 1, 2.4)
PROXY = "IfcBuildingElementProxy"

# Base 3.8 × 0.6, abutments 0.5 × 2.0 and cover 3.0 × 0.3, round a bore of 2.0 × 2.0.
SLAB_CONCRETE = 3.8 * 0.6 + 2 * 0.5 * 2 + 3 * 0.3
SLAB_ENVELOPE = SLAB_CONCRETE + 4


def slab_culvert(model, *, base=("IfcSlab", "Base"), prefix="", panels=1, joint=0.0, rise=0.0, skew=0.0):
    """20 m long in plan, with upright ends."""

    def piece(y0, z0, y1, z1, start=0.0, end=20.0):
        # The section is drawn on the skewed end and swept along the falling axis.
        stretch, turn = 1 / math.cos(math.radians(skew)), model.heading(skew)
        frame = model.frame((start, 0, rise * start), turn, model.heading(skew + 90))
        along = np.array([-turn[1], rise, turn[0]])
        profile = model.profile(rectangle(y0 * stretch, z0, y1 * stretch, z1))
        return model.extrusion(profile, frame, (end - start) * math.hypot(1, rise), along / np.linalg.norm(along))

    ends = np.linspace(0, 20 + joint, panels + 1)
    parts = [model.add(*base, piece(-1.9, 0, 1.9, 0.6, ends[i], ends[i + 1] - joint)) for i in range(panels)]
    parts += [model.add("IfcWall", f"{prefix}wall", piece(y, 0.6, y + 0.5, 2.6)) for y in (-1.5, 1)]
    return [*parts, model.add("IfcSlab", f"{prefix}cover", piece(-1.5, 2.6, 1.5, 2.9))]


def sizes(culvert):
    return culvert.area, culvert.base_level, culvert.thickness, culvert.volume, enclosed(culvert.body)


@every_schema
@pytest.mark.parametrize("rise", [0, -0.02, 0.25])
def test_a_box_with_ends_square_to_its_fall(tmp_path, schema, rise):
    model = Builder(tmp_path, schema, origin=(500_000, 3_000_000, 80), turn=90)
    model.add(PROXY, "箱涵 K1+200", model.barrel(OUTSIDE, BORE, length=20, rise=rise))
    reading = model.read()
    (box,) = reading.foundations
    run = 20 / math.hypot(1, rise)
    assert (box.kind, corners(box.outline), reading.notes) == ("culvert", 4, ())
    assert box.gradient == approx((0, rise), abs=1e-9)
    assert sizes(box) == approx((2.6 * run, 80 + rise * run / 2, 0.4 * 20 / run, 20 * 3.02, 20 * 7.02))


def test_twin_cells_with_haunches(tmp_path):
    model = Builder(tmp_path)
    cell = np.array([(0.5, 0.4), (1.8, 0.4), (2.1, 0.7), (2.1, 2.4), (0.2, 2.4), (0.2, 0.7)])
    model.add(PROXY, "Culvert", model.barrel(rectangle(-2.4, 0, 2.4, 2.7), cell, cell * (-1, 1), length=10))
    assert sizes(model.one()) == approx((48, 0, 0.4, 129.6 - 20 * (3.8 - 0.09), 129.6))


def test_toes_and_upstands_in_the_same_solid_are_not_bridged(tmp_path):
    model = Builder(tmp_path)
    extras = [model.box(x, -1.3, x + 0.4, 1.3, *levels) for x in (0, 19.6) for levels in ((-1, 0), (2.7, 3.2))]
    model.add(PROXY, "Culvert", model.barrel(OUTSIDE, BORE, length=20), *extras)
    extra = 2 * 0.4 * 2.6 * 1.5
    assert sizes(model.one()) == approx((52, 0, 0.4, 20 * 3.02 + extra, 20 * 7.02 + extra))


@pytest.mark.parametrize("seed", range(9))
def test_a_slab_culvert_however_it_is_skewed_tilted_and_placed(tmp_path, seed):
    random = np.random.default_rng(seed)
    rise, skew, turn = random.uniform((-0.08, -35, -180), (0.08, 35, 180))
    origin = random.uniform((0, 0, 0), (4e7, 9e6, 900))
    model = Builder(tmp_path, SCHEMAS[seed % 3], unit=(1, 0.001, 0.3048)[seed // 3], origin=origin, turn=turn)
    whole = model.assemble("Slab culvert", slab_culvert(model, panels=4, rise=rise, skew=skew))
    model.properties(whole, "Identity", Mark="C1")
    reading = model.read()
    (culvert,) = reading.foundations
    assert (culvert.id, culvert.mark, corners(culvert.outline), reading.notes) == (whole.GlobalId, "C1", 4, ())
    assert sizes(culvert) == approx((76, origin[2] + 10 * rise, 0.6, 20 * SLAB_CONCRETE, 20 * SLAB_ENVELOPE))
    assert (culvert.width, np.dot(culvert.gradient, model.heading(turn)[:2])) == approx((3.8, rise))


@every_schema
@pytest.mark.parametrize(
    ("base", "prefix"),
    [(("IfcSlab", "Culvert base"), "Culvert "), (("IfcFooting", "Base"), "涵洞"), (("IfcSlab", "Durchlass"), "")],
)
def test_loose_parts_with_joints_make_one_culvert(tmp_path, schema, base, prefix):
    model = Builder(tmp_path, schema, turn=25)
    slab_culvert(model, base=base, prefix=prefix, panels=4, joint=0.02)
    model.add("IfcSlab", "Road", model.box(5, -20, 15, 20, 2.9, 3.2))
    model.add("IfcFooting", "Next door", model.box(0, 1.9, 2, 3.9))
    pad, culvert = sorted(model.read().foundations, key=lambda foundation: foundation.area)
    assert (pad.kind, culvert.kind, corners(culvert.outline)) == ("pad", "culvert", 4)
    assert sizes(culvert) == approx((76, 0, 0.6, 20 * SLAB_CONCRETE - 0.06 * 3.8 * 0.6, 20 * SLAB_ENVELOPE))


@pytest.mark.parametrize("names", [("Wing wall", "Headwall"), ("W1", "W2")])
def test_wings_and_headwalls_stay_out(tmp_path, names):
    model = Builder(tmp_path, turn=70)
    wing = model.prism([(20, 1), (24, 3), (24, 3.4), (20, 1.4)], top=2.9)
    ends = [model.add("IfcWall", names[0], wing), model.add("IfcWall", names[1], model.box(-0.4, -3, 0, 3, 0, 3.5))]
    model.assemble("Culvert", slab_culvert(model) + ends)
    reading = model.read()
    assert sizes(reading.foundations[0]) == approx((76, 0, 0.6, 20 * SLAB_CONCRETE, 20 * SLAB_ENVELOPE))
    assert ["wing walls" in miss.reason for miss in reading.skipped] == [True, True]


def test_abutments_on_separate_footings(tmp_path):
    model = Builder(tmp_path)
    footings = [model.add("IfcFooting", "Strip", model.box(0, y, 20, y + 1.1, 0, 0.6)) for y in (-1.9, 0.8)]
    base, *rest = slab_culvert(model)
    model.file.remove(base)
    model.assemble("Culvert", footings + rest)
    assert sizes(model.one())[:3] == approx((44, 0, 0.6))


def test_level_segments_stepping_down_get_one_plane_below_them(tmp_path):
    model = Builder(tmp_path)
    for i in range(6):
        model.add(PROXY, "Culvert", model.barrel(OUTSIDE, BORE, length=3, at=(3 * i, 0, -0.1 * i)))
    reading = model.read()
    (culvert,) = reading.foundations
    starts = np.array([(3 * i, 0) for i in range(6)])
    assert culvert.area == approx(18 * 2.6)
    assert (culvert.base_at(starts) - starts[:, 0] / -30).max() == approx(0, abs=1e-9)
    assert noted(reading, "underside-stepped")


def test_short_box_segments_are_not_taken_for_headwalls(tmp_path):
    model = Builder(tmp_path)
    base = model.add("IfcFooting", "Base", model.box(0, -1.5, 8, 1.5, -0.3, 0))
    rings = [model.add(PROXY, "Ring", model.barrel(OUTSIDE, BORE, length=0.8, at=(0.8 * i, 0, 0))) for i in range(10)]
    model.assemble("Culvert", [base, *rings])
    assert sizes(model.one()) == approx((24, -0.3, 0.3, 7.2 + 8 * 3.02, 7.2 + 8 * 7.02))


@every_schema
@pytest.mark.parametrize(("pieces", "rise"), [(1, 0), (4, -0.03)])
def test_pipes_in_line_are_chained_and_those_beside_them_are_not(tmp_path, schema, pieces, rise):
    model = Builder(tmp_path, schema, unit=0.001, turn=30)
    slant = math.hypot(1, rise)
    for y in (0, 1.2):
        for x in np.arange(pieces) * 8 / pieces:
            pipe = model.pipe(radius=0.6, wall=0.1, length=8 / pieces * slant, at=(x, y, 5 + rise * x), rise=rise)
            piece = model.add("IfcFlowSegment", "pipe", pipe)
            stated = {"PredefinedType": "CULVERT"} if schema != "IFC2X3" else {"Name": "圆管涵"}
            model.typed(piece, "IfcPipeSegmentType", **stated)
    first, second = model.read().foundations
    assert math.dist(first.centre, second.centre) == approx(1.2)
    assert (first.width, first.base_level, first.thickness) == approx((1.2, 5 + 4 * rise - 0.6 * slant, 0.1), abs=1e-3)
    assert first.area == approx(9.6 + math.pi * 0.36 * abs(rise), rel=1e-3)
    assert first.gradient == approx(rise * np.array(model.heading(30)[:2]), abs=1e-6)
    assert (first.volume, enclosed(first.body)) == approx(8 * slant * math.pi * np.array([0.11, 0.36]), rel=1e-3)


def test_a_pipe_on_a_base_slab_bears_on_the_slab(tmp_path):
    model = Builder(tmp_path, turn=10)
    model.add(PROXY, "圆管涵", model.pipe(radius=0.6, wall=0.1, length=8, at=(0, 0, 0.9)))
    model.add("IfcFooting", "Base", model.box(0, -0.9, 8, 0.9, 0, 0.3))
    expected = (14.4, 0, 0.3, 4.32 + 8 * math.pi * 0.11, 4.32 + 8 * math.pi * 0.36)
    assert sizes(model.one()) == approx(expected, rel=1e-3)


def test_a_bridge_typed_culvert_names_its_parts(tmp_path):
    model = Builder(tmp_path, "IFC4X3_ADD2")
    bridge = model.rooted("IfcBridge", Name="K3", PredefinedType="CULVERT")
    model.rooted("IfcRelContainedInSpatialStructure", RelatingStructure=bridge, RelatedElements=slab_culvert(model))
    assert (model.one().mark, model.one().volume) == ("K3", approx(20 * SLAB_CONCRETE))


def test_select_and_kind_make_a_culvert_of_unnamed_parts(tmp_path):
    model = Builder(tmp_path)
    slab_culvert(model)
    assert model.marks() == []
    culvert = model.one(select=("*",), kind="culvert")
    assert sizes(culvert) == approx((76, 0, 0.6, 20 * SLAB_CONCRETE, 20 * SLAB_ENVELOPE))


@every_schema
def test_an_axis_needs_a_width(tmp_path, schema):
    model = Builder(tmp_path, schema, unit=0.001, origin=(100, 200, 0))
    model.add("IfcFlowSegment", "Culvert 1", model.line([(0, 0, 10), (6, 8, 9.8), (12, 16, 9.6)]), identifier="Axis")
    assert "set width" in model.read().skipped[0].reason
    culvert = model.one(width=1.5, height=1.2, thickness=0.2)
    assert (culvert.area, *culvert.centre, culvert.base_level) == approx((30, 106, 208, 9.6))
    assert (*culvert.gradient, culvert.height, culvert.thickness) == approx((-0.012, -0.016, 1.2, 0.2))
    assert (corners(culvert.outline), culvert.volume, culvert.body) == (4, None, None)
    assert model.one(width=1.5, base_level=9.0).base_level == 9
    with refused("setting-invalid: width"):
        model.read(width=0.0)
