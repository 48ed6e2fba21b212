import re
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from geometry.georeference import Georeference, MapConversion
from geometry.readers.ifc import read_ifc
from geometry.readers.ifc.opening import open_model
from geometry.readers.reading import ReadOptions
from geometry.writers.ifc import write_ifc
from tests.support.codes import noted, says
from tests.support.ifc_models import BOX_QUADS, SURVEY, Builder, box_corners, corners, every_schema, refusal, with_pad
from tests.support.ifc_tools import validation_errors
from tests.support.model_elements import SITE, treatment


@pytest.mark.parametrize(
    ("edit", "expected"),
    [
        (lambda text: "", "file-empty"),
        (lambda text: "mark,easting\nJ1,3", "file-format"),
        (lambda text: text[: len(text) // 2], "file-cut-short"),
        (lambda text: text[: text.index("DATA;")], "file-cut-short"),
        (lambda text: text[: text.rindex("ENDSEC;")], "file-cut-short"),
        (lambda text: text.replace("'IFC4'", "'AUTOMOTIVE_DESIGN'"), "file-format: AUTOMOTIVE_DESIGN"),
        (lambda text: text.replace("((3.,2.));", "((3.,2.;"), "file-damaged"),
        (lambda text: text.replace("=IFCFOOTING(", "=("), "file-damaged"),
        (lambda text: re.sub(r"#\d+=IFCCARTESIANPOINT\(\(3\.,2\.\)\);", "", text), "file-damaged"),
        (lambda text: text.replace("#3=", "#2="), "file-damaged"),
        (lambda text: text.replace(".LENGTHUNIT.", ".MASSUNIT."), "unit-missing"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, edit, expected):
    assert says(refusal(with_pad(tmp_path).save(edit)), expected)


def test_a_missing_file_a_folder_and_binary_data_are_refused(tmp_path):
    assert says(refusal(tmp_path / "absent.ifc"), "file-missing")
    assert says(refusal(tmp_path), "file-unreadable")
    (tmp_path / "model.ifc").write_bytes(bytes(range(256)))
    assert says(refusal(tmp_path / "model.ifc"), "file-format")


@pytest.mark.parametrize("setting", [{"layers": ("A",)}, {"base_level": 0.0}, {"thickness": 0.5}, {"width": 2.0}])
def test_settings_that_do_not_apply_are_refused(tmp_path, setting):
    assert says(refusal(with_pad(tmp_path).save(), **setting), f"setting-not-applicable: {next(iter(setting))}")


@every_schema
def test_units_replace_the_stated_unit(tmp_path, schema):
    reading = with_pad(tmp_path, schema).read(units="ft")
    assert reading.foundations[0].area == approx(6 * 0.3048**2)
    assert noted(reading, "unit-overridden: ft")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16"])
def test_raw_chinese_names_are_kept(tmp_path, encoding):
    path = with_pad(tmp_path).save(lambda text: text.replace("'J1'", "'独立基础 J1'"), encoding)
    assert read_ifc(path, ReadOptions()).foundations[0].mark == "独立基础 J1"


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zipped_model_is_read(tmp_path, method):
    with zipfile.ZipFile(tmp_path / "model.ifczip", "w", method) as archive:
        archive.write(with_pad(tmp_path).save(lambda text: text.replace("DATA;", "DATA;" + " " * 200_000)), "model.ifc")
    assert read_ifc(tmp_path / "model.ifczip", ReadOptions()).foundations[0].area == approx(6)


@pytest.mark.parametrize("header", ["IFC4X3", "IFC4X3_ADD1", "IFC4X3_RC3"])
def test_draft_schemas_are_converted(tmp_path, header):
    model = Builder(tmp_path, "IFC4X3_ADD2")
    model.add("IfcFooting", "J1", model.surface(box_corners(3, 2, 0.5), BOX_QUADS))
    extra = "#900=IFCSOLIDSTRATUM('0',$,'a; b),',$,$,$,$,$) ;\n#901=IFCNEVERFINAL(1);\nENDSEC;\nEND"

    def draft(text):
        text = re.sub(r"(IFCTRIANGULATEDFACESET\(#\d+),\$,", r"\1,.T.,", text)
        return text.replace("IFC4X3_ADD2", header).replace("ENDSEC;\nEND", extra)

    reading = read_ifc(model.save(draft), ReadOptions())
    assert reading.foundations[0].volume == approx(3)
    assert reading.georeference.schema == "IFC4X3"
    assert noted(reading, "damage-skipped: 1 IFCNEVERFINAL")
    (stratum,) = open_model(model.path).file.by_type("IfcGeotechnicalStratum")
    assert (stratum.Name, stratum.PredefinedType) == ("a; b),", "SOLID")


@every_schema
def test_an_empty_model_still_has_a_georeference(tmp_path, schema):
    reading = Builder(tmp_path, schema).read()
    assert reading.foundations == ()
    assert (reading.georeference.schema, reading.georeference.conversion) == (schema.split("_")[0], None)


@every_schema
@pytest.mark.parametrize(
    ("unit", "conversion"),
    [
        (1.0, {}),
        (0.001, {"scale": 0.001}),
        (0.001, {}),
        (0.001, {"scale": 1000.0}),
        (0.001, {"map_unit": 0.001, "scale": 1.0}),
        (0.001, {"map_unit": 0.001, "stated": False}),
        (0.001, {"stated": False, "scale": 0.001}),
        (0.001, {"stated": False}),
        (0.3048, {"scale": 0.3048}),
        (0.3048, {"map_unit": 0.3048}),
    ],
)
def test_map_conversions_are_normalised_to_metres(tmp_path, schema, unit, conversion):
    model = with_pad(tmp_path, schema, unit=unit)
    model.georeference(SURVEY, turn=90, **conversion)
    reading = model.read()
    (pad,) = reading.foundations
    assert pad.centre == approx((SURVEY[0] - 1, SURVEY[1] + 1.5), abs=1e-6)
    assert (pad.base_level, pad.area, pad.rotation) == approx((100, 6, 90), abs=1e-6)
    assert reading.georeference.conversion.origin == approx(SURVEY, abs=1e-6)
    assert reading.georeference.conversion.scale == 1
    assert reading.georeference.crs == {"Name": "EPSG:4547"}


def test_a_grid_scale_applies_in_plan_and_an_absurd_one_is_refused(tmp_path):
    model = with_pad(tmp_path, unit=0.001)
    model.georeference(SURVEY, scale=0.0009996)
    assert (model.one().area, model.one().thickness) == approx((6 * 0.9996**2, 0.5))
    model.file.by_type("IfcMapConversion")[0].Scale = 7.0
    assert says(refusal(model.save()), "georeference-invalid: 7")


@every_schema
@pytest.mark.parametrize("held_height", [SURVEY[2], 0])
def test_map_coordinates_are_not_added_twice(tmp_path, schema, held_height):
    model = with_pad(tmp_path, schema, unit=0.001, origin=(*SURVEY[:2], held_height))
    model.georeference(SURVEY)
    reading = model.read()
    (pad,) = reading.foundations
    assert (*pad.centre, pad.base_level) == approx((SURVEY[0] + 1.5, SURVEY[1] + 1, 100), abs=1e-6)
    assert noted(reading, "position-assumed")


@every_schema
def test_survey_coordinates_in_the_mesh_itself_lose_nothing(tmp_path, schema):
    model = Builder(tmp_path, schema)
    turned = box_corners(3, 2, 0.5) @ np.array([[0.8, 0.6, 0], [-0.6, 0.8, 0], [0, 0, 1]])
    model.add("IfcFooting", "J1", model.surface(turned + SURVEY, BOX_QUADS))
    pad = model.one()
    assert (pad.area, pad.volume, pad.base_level) == approx((6, 3, SURVEY[2]), abs=1e-6)
    assert corners(pad.outline) == 4
    assert pad.rotation is None


def test_a_stripped_property_set_is_only_noted(tmp_path):
    model = with_pad(tmp_path)
    model.properties(model.pad, "Identity", Mark="A")
    reading = read_ifc(model.save(lambda text: re.sub(r"#\d+=IFCPROPERTYSET.*", "", text)), ReadOptions())
    assert reading.foundations[0].mark == "J1"
    assert noted(reading, "damage-suspected")


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_our_own_output_holds_no_foundation_and_keeps_its_georeference(tmp_path, schema):
    elements = [replace(element, name="Under footing J1") for element in treatment()]
    placed = Georeference(conversion=MapConversion(origin=tuple(map(float, SITE)), rotation=20))
    write_ifc(tmp_path / "out.ifc", elements=elements, name="Job", schema=schema, georeference=placed, status="")
    reading = read_ifc(tmp_path / "out.ifc", ReadOptions())
    assert reading.foundations == ()
    conversion = reading.georeference.conversion
    assert (*conversion.origin, conversion.rotation) == approx((*SITE, 20), abs=1e-6)


def test_damage_is_still_found_after_the_validator_has_run(tmp_path):
    validation_errors(with_pad(tmp_path).save(), rules=False)
    assert says(refusal(with_pad(tmp_path).save(lambda text: text.replace("((3.,2.));", "((3.,2.;"))), "file-damaged")


def test_a_long_comment_before_the_data(tmp_path):
    path = with_pad(tmp_path).save(lambda text: text.replace("DATA;", f"/* {'note ' * 5000}*/DATA;"))
    assert read_ifc(path, ReadOptions()).foundations[0].volume == approx(3)


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("END-ISO-10303-21;", "", "file-repaired"),
        ("END-ISO-10303-21;", "END-IS", "file-repaired"),
        ("',$,'J1'", "',#9999,'J1'", "damage-suspected: #9999"),
    ],
)
def test_a_lost_last_line_or_owner_history_is_only_noted(tmp_path, old, new, expected):
    reading = read_ifc(with_pad(tmp_path).save(lambda text: text.replace(old, new)), ReadOptions())
    assert reading.foundations[0].volume == approx(3)
    assert noted(reading, expected)


def test_a_lost_placement_is_refused_beside_a_lost_owner_history(tmp_path):
    path = with_pad(tmp_path).save(lambda text: re.sub(r"\$,'J1',\$,\$,#\d+", "#9999,'J1',$,$,#9999", text))
    assert says(refusal(path), "file-damaged")
