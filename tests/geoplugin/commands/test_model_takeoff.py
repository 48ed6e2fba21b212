import json
import math

import pytest

from geometry.readers.ifc import solids
from geoplugin.commands.model_takeoff import take_off
from tests.support.ifc_models import BOX_QUADS, Builder, box_corners, every_schema

SURVEY = (33_479_123.456, 5_712_345.678, 150.0)
INSIDE_OUT = [quad[::-1] for quad in BOX_QUADS]


def elements(model):
    return {element["name"]: element for element in take_off(model.save())["elements"]}


def volumes(model):
    return {name: element["volume"] for name, element in elements(model).items()}


def void(model, host, item):
    opening = model.add("IfcOpeningElement", "hole", item)
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=host, RelatedOpeningElement=opening)


def state(model, product, name, value, unit=None):
    quantity = model.file.createIfcQuantityVolume(name, None, unit, value)
    held = model.rooted("IfcElementQuantity", Name="BaseQuantities", Quantities=[quantity])
    model.rooted("IfcRelDefinesByProperties", RelatingPropertyDefinition=held, RelatedObjects=[product])


def shared_shape(model, item):
    shape = model.file.createIfcShapeRepresentation(model.context, "Body", "SweptSolid", [item])
    source = model.file.createIfcRepresentationMap(model.frame(), shape)

    def placed(at=(0, 0, 0), **more):
        target = model.file.createIfcCartesianTransformationOperator3D(LocalOrigin=model.point(at), **more)
        return model.file.createIfcMappedItem(source, target)

    return placed


@every_schema
@pytest.mark.parametrize("unit", [0.001, 0.3048])
def test_awkward_solids_at_survey_coordinates(tmp_path, schema, unit):
    model = Builder(tmp_path, schema, unit=unit, origin=SURVEY, turn=33)
    box = box_corners(3, 2, 1)
    model.add("IfcSlab", "inside out", model.surface(box, INSIDE_OUT))
    model.add("IfcSlab", "one face turned", model.surface(box, [INSIDE_OUT[0], *BOX_QUADS[1:]]))
    halves = [BOX_QUADS[0], (4, 8, 9, 6), (8, 5, 7, 9), *BOX_QUADS[2:]]
    model.add("IfcSlab", "T-junctions", model.surface([*box, (1, 0, 1), (1, 2, 1)], halves))
    model.add("IfcSlab", "overlapping", model.box(0, 0, 2, 2, top=1), model.box(1, 0, 3, 2, top=1))
    model.add("IfcSlab", "far from its placement", model.surface(box - SURVEY, BOX_QUADS))
    void(
        model,
        model.add("IfcSlab", "holed", model.surface(box_corners(4, 2, 1), INSIDE_OUT)),
        model.box(1, 0.5, 3, 1.5, -1, 2),
    )
    found = volumes(model)
    assert len(found) == 6
    assert found == pytest.approx(dict.fromkeys(found, 6.0), rel=1e-6)


def test_an_open_solid_has_a_reason_and_no_volume(tmp_path):
    model = Builder(tmp_path)
    lidless = model.surface(box_corners(3, 2, 1), BOX_QUADS[1:])
    model.add("IfcSlab", "open", lidless)
    model.add("IfcSlab", "partly open", model.box(5, 0, 6, 1), lidless)
    void(model, model.add("IfcSlab", "open hole", model.box(0, 0, 9, 9)), lidless)
    model.add("IfcSlab", "whole", model.box(0, 0, 2, 2))
    model.add("IfcBeam", "bodiless")
    found = take_off(model.save())
    assert [e["name"] for e in found["elements"] if e["volume"] is not None or not e["reason"]] == ["whole"]
    totals = [(t["class"], t["count"], t["unmeasured"], t["volume"]) for t in found["totals"]]
    assert totals == [("IfcBeam", 1, 1, None), ("IfcSlab", 4, 3, pytest.approx(2))]
    assert "not-in-totals" in [notice["code"] for notice in found["notices"]]
    assert [notice["text"] for notice in found["notices"]] == found["warnings"]


def test_mapped_piles_are_meshed_once_for_each_scale(tmp_path, monkeypatch):
    model = Builder(tmp_path, origin=SURVEY)
    circle = model.file.createIfcCircleProfileDef("AREA", None, None, 0.3)
    placed = shared_shape(model, model.extrusion(circle, model.frame(), 10))
    for number in range(2000):
        model.add("IfcPile", f"P{number}", placed((number, 0, 0)))
    model.add("IfcPile", "double", placed(Scale=2.0))
    meshed, tessellate = [], solids.tessellate
    monkeypatch.setattr(solids, "tessellate", lambda *args, **more: meshed.append(1) or tessellate(*args, **more))
    (total,) = take_off(model.save())["totals"]
    assert total["volume"] == pytest.approx(2008 * math.pi * 0.3**2 * 10, rel=5e-4)
    assert len(meshed) == 2


def test_copies_of_one_shape_in_one_element_overlap_once(tmp_path):
    model = Builder(tmp_path)
    placed = shared_shape(model, model.box(0, 0, 4, 1, top=1))
    mirrored = placed(Axis1=model.direction((0, 1, 0)), Axis2=model.direction((1, 0, 0)))
    model.add("IfcFooting", "corner", placed(), mirrored)
    model.add("IfcFooting", "end to end", placed(), placed((4, 0, 0)))
    model.add("IfcFooting", "lapped", placed(), placed((3, 0, 0)))
    model.add("IfcFooting", "twice", placed(), placed())
    assert volumes(model) == pytest.approx({"corner": 7, "end to end": 8, "lapped": 7, "twice": 4})


@every_schema
def test_only_material_is_counted_and_only_once(tmp_path, schema):
    model = Builder(tmp_path, schema)
    model.add("IfcSpace", "room", model.box(0, 0, 9, 9))
    frame = model.assemble("frame", [model.add("IfcBeam", "beam", model.box(0, 0, 4, 1))])
    void(model, frame, model.box(1, -1, 2, 2, -1, 1))
    whole = model.add("IfcSlab", "whole", model.box(0, 0, 4, 2))
    parts = [model.add("IfcSlab", "half", model.box(0, 0, 2, 2)), model.add("IfcSlab", "apron", model.box(4, 0, 5, 2))]
    model.rooted("IfcRelAggregates", RelatingObject=whole, RelatedObjects=parts)
    found = take_off(model.save())
    assert {t["class"]: t["volume"] for t in found["totals"]} == pytest.approx({"IfcBeam": 1.5, "IfcSlab": 5})
    assert {item["what"] for item in found["skipped"]} == {"1 IfcSpace", "1 IfcOpeningElement", "1 IfcElementAssembly"}


def test_stated_volumes_are_compared_in_any_unit(tmp_path):
    model = Builder(tmp_path, unit=0.001)
    file = model.file
    cubic_mm, cubic_m = (file.createIfcSIUnit(None, "VOLUMEUNIT", prefix, "CUBIC_METRE") for prefix in ("MILLI", None))
    factor = file.createIfcMeasureWithUnit(file.createIfcVolumeMeasure(0.3048**3), cubic_m)
    cubic_foot = file.createIfcConversionBasedUnit(
        file.createIfcDimensionalExponents(3, *[0] * 6), "VOLUMEUNIT", "ft3", factor
    )
    model.project.UnitsInContext.Units += (cubic_mm,)
    cases = {
        "mm": ("NetVolume", 1.5e9, None),
        "feet": ("NetVolume", 52.97, cubic_foot),
        "gross": ("GrossVolume", 2.0, cubic_m),
        "gross as net": ("NetVolume", 2.0, cubic_m),
        "loose": ("LooseVolume", 1.9, cubic_m),
    }
    for name, quantity in cases.items():
        slab = model.add("IfcSlab", name, model.box(0, 0, 2, 2))
        void(model, slab, model.box(0.5, 0.5, 1.5, 1.5))
        state(model, slab, *quantity)
    flags = {name: element["disagrees"] for name, element in elements(model).items()}
    assert flags == {"mm": False, "feet": False, "gross": False, "gross as net": True, "loose": None}


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_our_own_model_gives_the_designed_quantities(run, folder, schema):
    designed = json.loads(run("design", folder, "--only", "ifc", "--ifc-schema", schema, "--json").out)["quantities"]
    result = run("takeoff", folder / "out" / "treatment.ifc", "--json")
    found = json.loads(result.out)
    expected = {work: designed[work] for work in ("excavation", "cushion", "backfill")}
    assert {total["type"]: total["volume"] for total in found["totals"]} == pytest.approx(expected, rel=1e-6)
    assert [total["type"] for total in found["totals"] if total["cut"]] == ["excavation"]
    assert (result.status, found["warnings"]) == (0, [])


def test_the_table_shows_names_as_text_and_an_empty_model_is_refused(run, tmp_path):
    model = Builder(tmp_path)
    refused = run("takeoff", model.save())
    assert (refused.status, refused.code) == (2, "nothing-recognised")
    model.add("IfcSlab", "slab", model.box(0, 0, 2, 3), ObjectType="[/bold]垫层")
    assert "IfcSlab [/bold]垫层 1 3.000" in " ".join(run("takeoff", model.save()).out.split())


def test_a_slab_in_nine_pieces_states_its_volume_nine_times(corpus):
    found = take_off(corpus / "ifc" / "revit2014_schependomlaan_floor_slabs.ifc")
    pieces = [element for element in found["elements"] if ":303941" in element["name"]]
    assert [piece["disagrees"] for piece in pieces] == [True] * 9
    assert sum(piece["volume"] for piece in pieces) == pytest.approx(pieces[0]["stated_volume"], rel=1e-3)
    assert any(one["code"] == "stated-volume-shared" and "15.435" in one["text"] for one in found["notices"])


def test_a_bridge_measures_what_its_own_program_states(corpus):
    found = take_off(corpus / "ifc" / "tekla2020_bridge_footings_as_beams.ifc")["elements"]
    assert [element["disagrees"] for element in found] == [False] * 28
