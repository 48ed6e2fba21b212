"""Text, units and georeferencing as exporters write them against the standard."""

import math
import re
import zipfile

import pytest
from pytest import approx

from geometry.readers.ifc import read_ifc
from geometry.readers.reading import ReadOptions
from tests.support.codes import noted, says
from tests.support.ifc_models import BOX_QUADS, SURVEY, Builder, box_corners, refusal, with_pad


def read(path):
    return read_ifc(path, ReadOptions())


def by_bytes(name, encoding):
    return "".join(f"\\X\\{byte:02X}" for byte in name.encode(encoding)).encode()


@pytest.mark.parametrize(
    ("written", "name"),
    [
        (rb"\X2\57fa7840\X0\1", "基础1"),
        (rb"\X2\57FA7840", "基础"),
        (rb"\U+57FA\U+7840", "基础"),
        (rb"\X2\57FA7840D840DC00\X0\1", "基础\U000200001"),
        (rb"\S\;\S\y\S\4\S\!", "基础"),
        (by_bytes("承台", "gbk"), "承台"),
        (by_bytes("承台", "utf-8"), "承台"),
        (by_bytes("Фундамент", "cp1251"), "Фундамент"),
        (rb"Fundament gr\X\F6\X\DFer", "Fundament größer"),
        ("基礎 功".encode("big5"), "基礎 功"),
        ("フーチング".encode("shift_jis"), "フーチング"),
        ("Фундамент".encode("cp1251"), "Фундамент"),
        ("Fundação".encode("cp1252"), "Fundação"),
        (rb"Footing A\B", r"Footing A\B"),
        (b"Footing 6' x 4' deep", "Footing 6' x 4' deep"),
    ],
)
def test_a_footing_known_only_by_its_name(tmp_path, written, name):
    model = Builder(tmp_path)
    model.add("IfcBuildingElementProxy", "NAME", model.box(0, 0, 3, 2))
    model.path.write_bytes(model.file.to_string().encode().replace(b"'NAME'", b"'" + written + b"'"))
    assert [footing.mark for footing in read(model.path).foundations] == [name]


def test_one_name_in_a_code_page_does_not_spoil_those_in_utf8(tmp_path):
    model = with_pad(tmp_path)
    model.site.Name = "SITE"
    data = model.file.to_string().replace("'J1'", "'独立基础'").encode()
    model.path.write_bytes(data.replace(b"'SITE'", b"'Gel\xe4nde'"))
    assert read(model.path).foundations[0].mark == "独立基础"


@pytest.mark.parametrize(
    "edit",
    [
        lambda text: re.sub(r"FILE_NAME\('[^']*'", lambda _: r"FILE_NAME('D:\项目\O'Neill.ifc'", text),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", ""),
        lambda text: text.replace("(3.,2.)", "(3,2)").replace("(0.,0.,-1.5)", "(0,0, /* level */ -1.5)"),
        lambda text: text.replace(",0.5)", ",.5)").replace("(3.,0.)", "(3.\n0,0.)"),
        lambda text: text.replace("\n#9=", "\nENDSEC;\nDATA;\n/* it's #1=A(); */\n#9 = "),
        lambda text: text.replace(
            "ENDSEC;\nEND", "#900=IFCPROPERTYSINGLEVALUE('A',$,IFCREAL(-1.#IND),$);\nENDSEC;\nEND"
        ),
        lambda text: text + "\0" * 9000,
    ],
)
def test_harmless_faults_change_nothing(tmp_path, edit):
    (pad,) = read(with_pad(tmp_path).save(edit)).foundations
    assert (pad.area, pad.base_level, pad.volume) == approx((6, -1.5, 3))


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("(0.,0.,-1.5)", "(0.,NaN,-1.5)", "file-damaged"),
        ("(0.,0.,-1.5)", "(0.,$,-1.5)", "file-damaged"),
        ("(0.,0.,-1.5)", "(0.,,-1.5)", "file-damaged"),
        ("(0.,0.,-1.5)", "(0,0,-1,5)", "file-damaged: 4"),
        ("(0.,0.,-1.5)", "(0.,0.,-1.E300)", "file-damaged"),
        (",0.5)", ",1,5)", "file-damaged"),
        ("\n#9=", "/*\n#9=", "file-damaged"),
        ("\n#9=", "\0\0\0\n#9=", "file-damaged"),
        ("END-ISO-10303-21;", "END-ISO-10303-21;\nISO-10303-21;DATA;ENDSEC;END-ISO-10303-21;", "file-damaged"),
    ],
)
def test_damage_that_the_parser_would_pass_over_is_refused(tmp_path, old, new, expected):
    assert says(refusal(with_pad(tmp_path).save(lambda text: text.replace(old, new))), expected)


def test_an_opening_or_a_part_that_is_lost_is_refused(tmp_path):
    model = with_pad(tmp_path)
    hole = model.add("IfcOpeningElement", "Hole", model.box(0, 0, 1, 1, -2, 0))
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=model.pad, RelatedOpeningElement=hole)
    model.assemble("Footing", [model.pad, model.add("IfcSlab", "Step", model.box(0, 0, 1, 1, -1, 0))])
    for lost in ("IFCOPENINGELEMENT", "IFCSLAB"):
        assert says(refusal(model.save(lambda text, lost=lost: re.sub(rf"#\d+={lost}.*", "", text))), "file-damaged")


def test_an_archive_from_macos_is_read_and_xml_is_not(tmp_path):
    path = tmp_path / "model.ifczip"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("model.ifcXML", '<!DOCTYPE a [<!ENTITY b SYSTEM "other.xml">]><a>&b;</a>')
    assert says(refusal(path), "file-format")
    with zipfile.ZipFile(path, "a") as archive:
        archive.write(with_pad(tmp_path).save(), "../模型/model.IFC")
        archive.writestr("__MACOSX/._model.IFC", b"\0\5")
    assert read(path).foundations[0].area == approx(6)
    assert sorted(tmp_path.iterdir()) == sorted([path, tmp_path / "模型 one.ifc"])


def test_a_foot_of_the_wrong_size_asks_for_the_unit(tmp_path):
    model = with_pad(tmp_path, unit=0.3048)
    model.file.by_type("IfcMeasureWithUnit")[0].UnitComponent.Prefix = "MILLI"
    assert says(refusal(model.save()), "unit-conflict")
    assert model.one(units="ft").area == approx(6)


def test_a_scaled_conversion_and_a_rigid_operation(tmp_path):
    model = with_pad(tmp_path, "IFC4X3_ADD2", unit=0.001)
    file = model.file
    crs = file.createIfcProjectedCRS("EPSG:4547", MapUnit=model.length_unit(1))
    scaled = file.createIfcMapConversionScaled(model.context, crs, *SURVEY, 0.0, 1.0, 0.001, 0.9996, 0.9996, 1.0)
    pad = model.one()
    assert (*pad.centre, pad.base_level) == approx((SURVEY[0] - 0.9996, SURVEY[1] + 1.4994, 100), abs=1e-6)
    scaled.FactorZ = 2.0
    assert says(refusal(model.save()), "georeference-invalid")
    file.remove(scaled)
    file.createIfcRigidOperation(model.context, crs, *map(file.createIfcLengthMeasure, SURVEY[:2]), SURVEY[2])
    pad = model.one()
    assert (*pad.centre, pad.base_level) == approx((SURVEY[0] + 1.5, SURVEY[1] + 1, 100), abs=1e-6)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_two_sites_must_share_one_conversion(tmp_path, schema):
    model = with_pad(tmp_path, schema)
    for origin in (SURVEY, SURVEY, (SURVEY[0] + 50, *SURVEY[1:])):
        assert model.read().foundations
        model.site = model.rooted("IfcSite")
        model.context = model.file.createIfcGeometricRepresentationContext(None, "Model", 3, 1e-5, model.frame())
        model.georeference(origin)
        model.add("IfcWall", "Wall", model.box(0, 0, 3, 0.2))
    assert says(refusal(model.save()), "georeference-invalid")


def test_a_conversion_on_the_building_in_another_letter_case(tmp_path):
    model = with_pad(tmp_path, "IFC2X3")
    model.properties(model.rooted("IfcBuilding"), "Pset_MapConversion", EASTINGS=SURVEY[0], northings=SURVEY[1])
    assert model.one().centre == approx((SURVEY[0] + 1.5, SURVEY[1] + 1), abs=1e-6)


def test_a_marker_at_the_origin_does_not_hide_that_the_model_is_on_the_map(tmp_path):
    model = Builder(tmp_path)
    model.add("IfcBuildingElementProxy", "Origin", model.box(0, 0, 1, 1))
    model.add("IfcSlab", "Footing", model.box(*SURVEY[:2], SURVEY[0] + 3, SURVEY[1] + 2))
    model.georeference((*SURVEY[:2], 0))
    assert model.one().centre == approx((SURVEY[0] + 1.5, SURVEY[1] + 1), abs=1e-6)


@pytest.mark.parametrize(("ratios", "north"), [((1, 1), (1, 1)), ((2, 0, 1), (0, 1))])
def test_a_true_north_that_is_not_applied_is_listed(tmp_path, ratios, north):
    model = with_pad(tmp_path)
    model.context.TrueNorth = model.direction(ratios)
    reading = model.read()
    assert reading.georeference.true_north == north
    assert noted(reading, "north-assumed: 45.0") == bool(north[0])


def with_statement(folder, statement):
    return with_pad(folder).save(lambda text: text.replace("DATA;", f"DATA;\n{statement}"))


@pytest.mark.parametrize(
    "statement",
    [
        *(
            f"#900=IFCDOOR('0000000000000000000001',$,'a,,b',$,$,$,$,$,{height},1.,$,$,$);"
            for height in ("1.#INF", "-1.#IND", "1.#QNAN0", "NaN", "-nan(ind)", "inf", "1.79769313486232E+308", "")
        ),
        *(f"#900=IFCWALL('0000000000000000000001',#-1,$,$,$,$,$,$,{kind});" for kind in ("$", "..", ".2D.", ".A-B.")),
        "#900=(IFCNAMEDUNIT(*,.AREAUNIT.)IFCSIUNIT($,.SQUARE_METRE.));",
        "#900=!OWNCLASS('a');",
        "#900=IFCOWNCLASS('a',1.#INF);",
    ],
)
def test_a_fault_that_cannot_touch_a_foundation_is_a_note(tmp_path, statement):
    reading = read(with_statement(tmp_path, statement))
    assert [foundation.volume for foundation in reading.foundations] == approx([3 * 2 * 0.5])
    assert noted(reading, "damage-skipped: #900")


def test_a_doubled_semicolon_is_nothing(tmp_path):
    assert read(with_statement(tmp_path, "#900=IFCDIRECTION((1.,0.));;")).notes == ()


@pytest.mark.parametrize("placement", ["", "#-1", "NaN"])
def test_the_same_fault_in_a_foundation_is_refused(tmp_path, placement):
    assert says(
        refusal(with_pad(tmp_path).save(lambda text: re.sub(r"('J1',\$,\$,)#\d+", rf"\1{placement}", text))),
        "file-damaged",
    )


def test_a_number_too_small_to_hold_is_zero(tmp_path):
    path = with_pad(tmp_path).save(lambda text: text.replace("((0.,0.,1.))", "((-4.94065645841247E-324,0.,1.))"))
    assert read(path).foundations[0].outline.bounds == approx((0, 0, 3, 2))


def test_a_degree_that_is_written_upside_down_is_still_a_degree(tmp_path):
    model = Builder(tmp_path)
    file, units = model.file, model.project.UnitsInContext
    radian = file.createIfcSIUnit(None, "PLANEANGLEUNIT", None, "RADIAN")
    factor = file.createIfcMeasureWithUnit(file.createIfcRatioMeasure(57.29578), radian)
    degree = file.createIfcConversionBasedUnit(None, "PLANEANGLEUNIT", "DEGREE", factor)
    units.Units = [*units.Units, degree]
    circle = file.createIfcCircle(file.createIfcAxis2Placement2D(model.point((0, 0))), 2.0)
    ends = ([file.createIfcParameterValue(angle)] for angle in (0.0, 90.0))
    edges = file.createIfcTrimmedCurve(circle, *ends, True, "PARAMETER"), model.line([(0, 2), (0, 0), (2, 0)])
    curve = file.createIfcCompositeCurve(
        [file.createIfcCompositeCurveSegment("CONTINUOUS", True, one) for one in edges]
    )
    profile = file.createIfcArbitraryClosedProfileDef("AREA", None, curve)
    model.add("IfcFooting", "J1", model.extrusion(profile, model.frame(), 0.5))
    assert model.one().area == approx(math.pi * 2**2 / 4, rel=1e-3)
    degree.Name = "other"
    assert says(refusal(model.save()), "file-damaged")


@pytest.mark.parametrize(("name", "encoding"), [("Größe", "cp1252"), ("Подушка сборная", "cp1251"), ("柱下", "gbk")])
def test_a_code_page_is_told_by_its_letters_where_no_word_names_a_foundation(tmp_path, name, encoding):
    path = with_pad(tmp_path).save(lambda text: text.replace("'J1'", f"'{name}'"), encoding)
    assert read(path).foundations[0].mark == name


def test_a_piled_foundation_is_told_from_a_pile_by_its_shape(tmp_path):
    model = Builder(tmp_path)
    model.add("IfcFooting", "桩基3", model.box(0, 0, 3, 2, -1.5, -0.5))
    model.add("IfcFooting", "桩基4", model.box(9, 0, 10, 1, -12, -0.5))
    model.add("IfcPile", "桩基5", model.box(20, 0, 23, 2))
    reading = model.read()
    assert [foundation.mark for foundation in reading.foundations] == ["桩基3"]
    assert noted(reading, "pile-cap")
    assert ["piles" in item.reason for item in reading.skipped] == [True, True]


@pytest.mark.parametrize("last", [r"\2", "()"])
def test_a_mesh_may_end_with_indices_of_normals_or_an_empty_list(tmp_path, last):
    model = Builder(tmp_path)
    model.add("IfcFooting", "J1", model.surface(box_corners(3, 2, 0.5), BOX_QUADS))
    path = model.save(lambda text: re.sub(r"(FACESET\(#\d+,\$,\$,)(.*),\$\)", rf"\1\2,{last})", text))
    assert re.search(r"FACESET.*\)\);", path.read_text())
    assert read(path).foundations[0].volume == approx(3)


def test_a_curve_with_an_empty_list_of_segments_is_straight(tmp_path):
    model = Builder(tmp_path)
    points = model.file.createIfcCartesianPointList2D([(0.0, 0.0), (3.0, 0.0), (0.0, 2.0), (0.0, 0.0)])
    curve = model.file.createIfcIndexedPolyCurve(points, None, False)
    profile = model.file.createIfcArbitraryClosedProfileDef("AREA", None, curve)
    model.add("IfcFooting", "J1", model.extrusion(profile, model.frame(), 0.5))
    assert read(model.save(lambda text: text.replace(",$,.F.)", ",(),.F.)"))).foundations[0].area == approx(3)


@pytest.mark.parametrize("box", [r"\g<0>", "IFCDIRECTION((1.,0.))"])
def test_the_box_round_a_half_space_is_no_part_of_the_shape(tmp_path, box):
    model = Builder(tmp_path)
    file, plane = model.file, model.file.createIfcPlane(model.frame((0, 0, 0.5)))
    above = file.createIfcBoxedHalfSpace(plane, False, file.createIfcBoundingBox(model.point([-1e20] * 3), *[2e20] * 3))
    model.add("IfcFooting", "J1", file.createIfcBooleanClippingResult("DIFFERENCE", model.box(0, 0, 3, 2, 0, 1), above))
    assert read(model.save(lambda text: re.sub(r"IFCBOUNDINGBOX\(.*\)", box, text))).foundations[0].volume == approx(3)


def test_a_ring_of_sites_and_buildings_hides_no_foundation(tmp_path):
    model = with_pad(tmp_path)
    building = model.rooted("IfcBuilding")
    model.rooted("IfcRelAggregates", RelatingObject=model.site, RelatedObjects=[building])
    model.rooted("IfcRelAggregates", RelatingObject=building, RelatedObjects=[model.site, model.pad])
    assert model.marks() == ["J1"]
