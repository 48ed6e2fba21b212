"""Bodies, placements and openings as different exporters write them."""

import json

import pytest
from pytest import approx

from geometry.readers.ifc import read_ifc
from geometry.readers.reading import ReadOptions
from geoplugin.commands.model_takeoff import take_off
from tests.support.codes import noted
from tests.support.ifc_bodies import IN_EVERY_SCHEMA, SINCE_IFC4, tapered
from tests.support.ifc_models import BOX_QUADS, SCHEMAS, Builder, box_corners, every_schema


def sizes(footing):
    return footing.area, footing.base_level, footing.volume, *footing.centre


def cut(model, product, body):
    opening = model.add("IfcOpeningElement", "Hole", body)
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=product, RelatedOpeningElement=opening)


@pytest.mark.parametrize(("index", "kind"), list(enumerate(IN_EVERY_SCHEMA + SINCE_IFC4)))
def test_each_kind_of_body(tmp_path, index, kind):
    schema = SCHEMAS[1 + index % 2] if kind in SINCE_IFC4 else SCHEMAS[index % 3]
    model = Builder(tmp_path, schema, unit=(0.001, 0.3048)[index % 2])
    body, (area, level, volume, centre) = kind(model)
    model.add("IfcFooting", "J1", body)
    assert sizes(model.one()) == approx((area, level, volume, *centre), rel=5e-4, abs=5e-4)
    assert take_off(model.path)["elements"][0]["volume"] == approx(volume, rel=5e-4)


def test_the_kernel_prints_nothing(tmp_path, capfd):
    model = Builder(tmp_path)
    model.add("IfcFooting", "J1", tapered(model)[0])
    print(json.dumps(take_off(model.save())))
    assert json.loads(capfd.readouterr().out)["totals"][0]["volume"] == approx(2.6)


@every_schema
def test_a_body_in_two_shapes_is_read_whole_and_one_for_plans_is_not(tmp_path, schema):
    model = Builder(tmp_path, schema)
    file, shape = model.file, model.add("IfcFooting", "J1", model.box(0, 0, 3, 2)).Representation
    plans = file.createIfcGeometricRepresentationSubContext(ParentContext=model.context, TargetView="PLAN_VIEW")
    symbol = file.createIfcShapeRepresentation(plans, "Body", "SweptSolid", [model.box(0, 0, 9, 9)])
    second = file.createIfcShapeRepresentation(model.context, "Body", "Brep", [model.box(3, 0, 5, 2)])
    shape.Representations = [symbol, *shape.Representations, second]
    assert sizes(model.one()) == approx((10, 0, 5, 2.5, 1))


@every_schema
def test_a_pad_on_a_grid(tmp_path, schema):
    model = Builder(tmp_path, schema, unit=0.001, origin=(100, 0, 0))
    file, pad = model.file, model.add("IfcFooting", "J1", model.box(0, 0, 3, 2))
    northward = file.createIfcGridAxis("1", model.line([(7, 0), (7, 20)]), True)
    westward = file.createIfcGridAxis("A", model.line([(0, 5), (20, 5)]), False)
    model.add("IfcGrid", "Grid", UAxes=[northward], VAxes=[westward])
    crossing = file.createIfcVirtualGridIntersection([northward, westward], [500.0, 250.0, -1000.0])
    pad.ObjectPlacement = file.createIfcGridPlacement(PlacementLocation=crossing)
    # Its corner is 0.5 m west and 0.25 m south of the crossing, and its length runs north.
    assert sizes(model.one()) == approx((6, -1, 3, 106.5 - 1, 4.75 + 1.5))


def test_a_pad_along_an_alignment_in_the_final_and_a_draft_schema(tmp_path):
    model = Builder(tmp_path, "IFC4X3_ADD2", unit=0.001)
    file, pad = model.file, model.add("IfcFooting", "J1", model.box(0, 0, 3, 2))
    road = model.line([(0, 0, 0), (0, 50, 0)])
    place = file.createIfcPointByDistanceExpression(file.createIfcLengthMeasure(10_000.0), 2000.0, 1000.0, None, road)
    pad.ObjectPlacement = file.createIfcLinearPlacement(None, file.createIfcAxis2PlacementLinear(place))
    assert sizes(model.one()) == approx((6, 1, 3, -3, 11.5))
    final = pad.ObjectPlacement.to_string()
    draft = f"#{pad.ObjectPlacement.id()}=IFCLINEARPLACEMENT($,$,$,#{model.frame((-2, 10, 1), x=(0, 1, 0)).id()})"
    path = model.save(lambda text: text.replace("IFC4X3_ADD2", "IFC4X1").replace(final, draft))
    assert draft in path.read_text()
    assert sizes(*read_ifc(path, ReadOptions()).foundations) == approx((6, 1, 3, -3, 11.5))


def test_projections_are_added_and_openings_that_fail_are_listed(tmp_path):
    model = Builder(tmp_path, turn=90)
    pads = [model.add("IfcFooting", f"J{y}", model.box(0, y, 3, y + 2)) for y in (0, 10, 20)]
    toe = model.add("IfcProjectionElement", "Toe", model.box(3, 0, 5, 2))
    model.rooted("IfcRelProjectsElement", RelatingElement=pads[0], RelatedFeatureElement=toe)
    cut(model, pads[1], model.surface(box_corners(1, 1, 2, (1, 10.5, -1)), BOX_QUADS[:-1]))
    cut(model, pads[2], model.box(-1, 19, 5, 25, -1, 1))
    reading = model.read()
    assert [pad.mark for pad in reading.foundations] == ["J0", "J10"]
    assert sizes(reading.foundations[0]) == approx((10, 0, 5, -1, 2.5))
    assert noted(reading, "openings-uncut")
    assert noted(reading, "foundation-skipped")


@every_schema
def test_an_opening_in_an_assembly_goes_through_a_part_that_is_inside_out(tmp_path, schema):
    model = Builder(tmp_path, schema)
    part = model.add("IfcSlab", "Step", model.surface(box_corners(3, 2, 0.5), [quad[::-1] for quad in BOX_QUADS]))
    cut(model, model.assemble("J1", [part], "IfcFooting"), model.box(1, 0.5, 2, 1.5, -1, 1))
    assert sizes(model.one()) == approx((5, 0, 2.5, 1.5, 1))


def test_a_cap_drawn_with_its_piles_lies_at_its_soffit(tmp_path):
    model = Builder(tmp_path, turn=30)
    piles = [model.box(x, y, x + 0.4, y + 0.4, -8 - x, 0.1) for x in (0.3, 2.3) for y in (0.3, 2.3)]
    model.add("IfcFooting", "CT1", model.box(0, 0, 3, 3, 0, 1), *piles)
    reading = model.read()
    (cap,) = reading.foundations
    assert (cap.area, cap.base_level, cap.thickness, cap.volume) == approx((9, 0, 1, 9))
    assert noted(reading, "pile-cap")


@pytest.mark.parametrize(
    ("name", "boxes", "expected"),
    [
        ("承台 CT1", [(0, 0, 3, 3)], "pile-cap"),
        ("CFA 600", [(0, 0, 0.6, 0.6, -12, 0)], "foundation-assumed"),
        ("Pads", [(0, 0, 2, 2), (6, 0, 8, 2)], "foundations-joined"),
    ],
)
def test_what_may_not_be_one_spread_footing_is_listed(tmp_path, name, boxes, expected):
    model = Builder(tmp_path)
    model.add("IfcFooting", name, *(model.box(*box) for box in boxes))
    assert noted(model.read(), expected)


def test_elements_that_are_only_filed_as_foundations_are_listed(tmp_path):
    model = Builder(tmp_path)
    body = model.box(0, 0, 2, 2)
    model.add("IfcSlab", "P1", body)
    model.file.createIfcPresentationLayerAssignment("S-FNDN", None, [body])
    family = model.add("IfcBuildingElementProxy", "P2", model.box(3, 0, 5, 2))
    model.properties(family, "Other", Category="Structural Foundations")
    model.add("IfcBeam", "P3", model.box(6, 0, 8, 2), Description="Pad footing")
    model.add("IfcSlab", "Floor", model.box(0, 5, 8, 9))
    reading = model.read()
    assert [miss.reason.split()[1] for miss in reading.skipped] == ["layer", "category", "description"]
    assert noted(reading, "foundation-skipped")
    assert model.marks(select=("P*",)) == ["P1", "P2", "P3"]


def test_names_in_more_languages_and_letter_forms(tmp_path):
    model = Builder(tmp_path)
    names = [
        "FTG-1",
        "Encepado",
        "Základová patka",
        "獨立基腳",
        "Funda\u0063\u0327a\u0303o",
        "ＦＯＯＴＩＮＧ",
        "Móng M1",
    ]
    for index, name in enumerate([*names, "Palo di fondazione", "Ściana fundamentowa", "基礎樁"]):
        model.add("IfcBuildingElementProxy", name, model.box(3 * index, 0, 3 * index + 2, 2))
    assert model.marks() == names
