"""Files that would multiply without bound, or never end."""

import struct
import tracemalloc
import zipfile

import pytest
from pytest import approx

from geometry.readers import zips
from geometry.readers.ifc.limits import MOST_BYTES, require_memory
from geoplugin.commands.model_takeoff import take_off
from tests.support.codes import refused, says
from tests.support.ifc_bodies import mapped, swept_along_a_line
from tests.support.ifc_models import Builder, rectangle, refusal, with_pad


def nested(model, levels, copies=1):
    body = model.pad.Representation.Representations[0]
    for _ in range(levels):
        body.Items = [mapped(model, *body.Items)] * copies
    return body


def deep_maps(model):
    nested(model, 2000)


def doubling_maps(model):
    nested(model, 40, copies=2)


def a_map_of_itself(model):
    body = nested(model, 1)
    body.Items[0].MappingSource.MappedRepresentation = body


def doubling_booleans(model):
    body = nested(model, 0)
    for _ in range(40):
        body.Items = [model.file.createIfcBooleanResult("UNION", *body.Items, *body.Items)]


def a_boolean_of_itself(model):
    body = nested(model, 0)
    body.Items = [model.file.createIfcBooleanResult("UNION", *body.Items, *body.Items)]
    body.Items[0].FirstOperand = body.Items[0]


def an_empty_outline(model):
    model.file.by_type("IfcPolyline")[0].Points = []


def a_sweep_that_goes_nowhere(model):
    sweep = swept_along_a_line(model)[0]
    sweep.Directrix.Points = sweep.Directrix.Points[:1] * 2
    nested(model, 0).Items = [sweep]


def deep_placements(model):
    for _ in range(2000):
        model.pad.ObjectPlacement = model.file.createIfcLocalPlacement(model.pad.ObjectPlacement, model.frame())


def a_ring_of_placements(model):
    model.placement.PlacementRelTo = model.pad.ObjectPlacement


def an_opening_placed_on_itself(model):
    hole = model.add("IfcOpeningElement", "Hole", model.box(0, 0, 1, 1))
    hole.ObjectPlacement.PlacementRelTo = hole.ObjectPlacement
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=model.pad, RelatedOpeningElement=hole)


@pytest.mark.parametrize(
    ("spoil", "expected"),
    [
        (deep_maps, "size-limit: 500"),
        (deep_placements, "size-limit: 500"),
        (doubling_maps, "size-limit"),
        (doubling_booleans, "size-limit"),
        (an_empty_outline, "file-damaged: IfcPolyline"),
        (a_sweep_that_goes_nowhere, "file-damaged"),
        (a_map_of_itself, "file-damaged"),
        (a_boolean_of_itself, "file-damaged"),
        (a_ring_of_placements, "file-damaged"),
        (an_opening_placed_on_itself, "file-damaged"),
    ],
)
def test_a_shape_past_a_limit(tmp_path, spoil, expected):
    model = with_pad(tmp_path)
    spoil(model)
    error = refusal(model.save())
    assert says(error, expected)
    assert take_off(model.path)["elements"][0]["reason"] == error.problem


def test_deep_nesting_within_the_limits_is_read(tmp_path):
    model = with_pad(tmp_path)
    nested(model, 100)
    whole = model.pad
    for _ in range(40):
        whole = model.assemble("Part", [whole, whole])
    assert model.one().volume == approx(3)


def test_assemblies_in_a_ring_or_too_deep_do_not_hide_a_footing(tmp_path):
    model = with_pad(tmp_path)
    whole = model.assemble("Part", [model.pad])
    ring = model.rooted("IfcRelAggregates", RelatingObject=model.pad, RelatedObjects=[whole])
    assert says(refusal(model.save()), "file-damaged")
    model.file.remove(ring)
    for _ in range(60):
        whole = model.assemble("Part", [whole])
    assert says(refusal(model.save()), "file-damaged: 50")


def test_a_file_past_the_limit_and_one_that_memory_cannot_hold(tmp_path):
    with (tmp_path / "model.ifc").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    assert says(refusal(tmp_path / "model.ifc"), "size-limit: 500")
    with refused("memory-limit"):
        require_memory(1e18, "reading")


@pytest.mark.parametrize(("declared", "expected"), [(1000, "file-damaged"), (4_000_000_000, "size-limit: 500")])
def test_an_archive_that_lies_about_its_size_is_not_unpacked(tmp_path, declared, expected):
    path = tmp_path / "model.ifczip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("model.ifc", bytes(20_000_000))
    path.write_bytes(path.read_bytes().replace(struct.pack("<I", 20_000_000), struct.pack("<I", declared)))
    tracemalloc.start()
    try:
        assert says(refusal(path), expected)
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_other_packing_is_bounded_and_its_damage_refused(tmp_path, method):
    path = tmp_path / "model.ifczip"
    with zipfile.ZipFile(path, "w", method) as archive:
        archive.writestr("model.ifc", bytes(2_000_000))
    data = path.read_bytes()
    for declared in (1000, 3_000_000):
        path.write_bytes(data.replace(struct.pack("<I", 2_000_000), struct.pack("<I", declared)))
        with zipfile.ZipFile(path) as archive, pytest.raises(zipfile.BadZipFile):
            for piece in zips.unpacked(archive, archive.infolist()[0]):
                assert len(piece) <= declared
    path.write_bytes(data[:43] + b"\xff" * 20 + data[63:])
    assert says(refusal(path), "file-damaged")


@pytest.mark.parametrize(("size", "unit", "turn"), [(1e10, 1, 0), (1e14, 0.001, 30), (1e20, 1, 30)])
@pytest.mark.parametrize("halved", [False, True])
def test_a_clipping_boundary_that_stands_for_an_endless_one(tmp_path, size, unit, turn, halved):
    model = with_pad(tmp_path, unit=unit, turn=turn)
    body, file = nested(model, 0), model.file
    boundary = model.line(rectangle(1.5 if halved else -size, -size, size, size), closed=True)
    plane = file.createIfcPlane(model.frame((0, 0, -1.2)))
    above = file.createIfcPolygonalBoundedHalfSpace(plane, False, model.frame((0, 0, -2)), boundary)
    body.Items = [file.createIfcBooleanClippingResult("DIFFERENCE", *body.Items, above)]
    assert model.one().volume == approx(6 * (0.4 if halved else 0.3))


def swept(folder, length, *, alignment, trims=()):
    """A footing of 1 m² in section, along a straight curve."""
    model = Builder(folder, "IFC4X3_ADD2")
    file, curve = model.file, model.line([(0, 0, 0), (length, 0, 0)])
    if alignment:
        start, east = model.point((0, 0)), model.direction((1, 0))
        line = file.createIfcLine(start, file.createIfcVector(east, 1.0))
        ends = map(file.createIfcLengthMeasure, (0.0, length))
        segment = file.createIfcCurveSegment("CONTINUOUS", file.createIfcAxis2Placement2D(start, east), *ends, line)
        curve = file.createIfcCompositeCurve([segment], False)
    start, end = [file.createIfcLengthMeasure(float(trim)) for trim in trims] or (None, None)
    profile, up = model.profile(rectangle(0, 0, 1, 1)), model.direction((0, 0, 1))
    model.add("IfcFooting", "J1", file.createIfcFixedReferenceSweptAreaSolid(profile, None, curve, start, end, up))
    return model


def test_an_alignment_past_the_limit(tmp_path):
    assert says(refusal(swept(tmp_path, 1e6, alignment=True).save()), "size-limit: 20")


@pytest.mark.parametrize("alignment", [True, False])
def test_a_sweep_along_part_of_a_curve_is_not_read_as_the_whole(tmp_path, alignment):
    assert swept(tmp_path, 10.0, alignment=alignment, trims=(0, 10)).one().area == approx(10)
    assert says(refusal(swept(tmp_path, 10.0, alignment=alignment, trims=(2, 6)).save()), "shape-unsupported")
