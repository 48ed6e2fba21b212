import numpy as np
import pytest

from geometry.georeference import Georeference, MapConversion
from geometry.writers.ifc import write_ifc
from tests.support.codes import noted, says
from tests.support.ifc_models import BOX_QUADS, Builder, box_corners, every_schema, rectangle
from tests.support.model_elements import SITE, treatment
from tests.support.surface_files import EAST, NORTH, assert_plane, damaged, one, outcomes, read, refusal

BLOCK = box_corners(40, 30, 1).astype(float)
BLOCK[:, 2] = np.where(BLOCK[:, 2] > 0, 0.1 * BLOCK[:, 0] + 0.05 * BLOCK[:, 1], -10)
TOP = BOX_QUADS[1:2]


def mapped(folder, schema="IFC4", **settings):
    model = Builder(folder, schema, **settings)
    model.georeference((EAST, NORTH, 100))
    return model


@every_schema
@pytest.mark.parametrize("unit", [1, 0.001])
def test_a_site_under_facetation_goes_through_placement_and_map_conversion(tmp_path, schema, unit):
    model = Builder(tmp_path, schema, unit=unit, origin=(0, 0, 40), turn=-30)
    model.georeference((EAST, NORTH, 60), turn=30, scale=unit)
    model.add("IfcSite", "Ground", model.surface(BLOCK, TOP), identifier="Facetation")
    reading = read(model.save())
    assert_plane(*reading.surfaces)
    assert reading.georeference.conversion.rotation == pytest.approx(30)


@every_schema
@pytest.mark.parametrize("quads", [BOX_QUADS, [quad[::-1] for quad in BOX_QUADS], BOX_QUADS[1:], BOX_QUADS[:2]])
def test_a_solid_gives_its_top_even_inside_out_or_open(tmp_path, schema, quads):
    model = mapped(tmp_path, schema)
    model.add("IfcSite", "Ground", model.surface(BLOCK, quads))
    assert_plane(one(model.save()))


def test_an_extrusion_keeps_its_hole_and_is_not_cut_by_openings(tmp_path):
    model = mapped(tmp_path)
    block = model.prism(rectangle(0, 0, 40, 30), rectangle(5, 5, 15, 15), bottom=-5, top=2)
    ground = model.add("IfcGeographicElement", "", block, PredefinedType="TERRAIN")
    pit = model.add("IfcOpeningElement", "pit", model.box(20, 5, 30, 15, 0, 3))
    model.rooted("IfcRelVoidsElement", RelatingBuildingElement=ground, RelatedOpeningElement=pit)
    reading = read(model.save())
    assert reading.surfaces[0].plan_area == pytest.approx(1100)
    assert reading.surfaces[0].vertices[:, 2] == pytest.approx(102)
    assert noted(reading, "shape-simplified: 1")


@pytest.mark.parametrize("through_a_map", [False, True])
def test_a_draft_stratum_with_invisible_triangles(tmp_path, through_a_map):
    model = mapped(tmp_path, "IFC4X3_ADD2")
    file = model.file
    item = file.createIfcTriangulatedIrregularNetwork(
        file.createIfcCartesianPointList3D(BLOCK.tolist()),
        CoordIndex=[(1, 2, 4), (1, 4, 3)],
        PnIndex=[5, 6, 7, 8],
        Flags=[3, -1],
    )
    if through_a_map:
        shape = file.createIfcShapeRepresentation(model.context, "Body", "Tessellation", [item])
        unmoved = file.createIfcCartesianTransformationOperator3D(LocalOrigin=model.point((0, 0, 0)))
        item = file.createIfcMappedItem(file.createIfcRepresentationMap(model.frame(), shape), unmoved)
    model.add("IfcGeotechnicalStratum", "tin", item)
    path = model.save(lambda text: text.replace("4X3_ADD2", "4X3_RC3").replace("GEOTECHNICALSTRATUM", "SOLIDSTRATUM"))
    assert_plane(one(path), 600)


def test_trees_water_and_structures_are_not_ground(tmp_path):
    model = mapped(tmp_path, "IFC4X3_ADD2")
    model.add("IfcGeographicElement", "apple tree", model.box(0, 0, 12, 12))
    model.add("IfcGeographicElement", "boulder", model.box(0, 0, 2, 2))
    model.add("IfcGeotechnicalStratum", "table", model.box(0, 0, 40, 30), PredefinedType="WATER")
    model.add("IfcSlab", "Ground slab", model.box(0, 0, 40, 30))
    model.add("IfcBuildingElementProxy", "Geländer", model.box(0, 0, 40, 30))
    assert says(refusal(model.save()), "surface-empty: boulder")
    model.add("IfcBuildingElementProxy", "Toposolid:Generic:123456", model.surface(BLOCK, BOX_QUADS))
    assert_plane(one(model.save()))


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4", "IFC4X3"])
def test_our_own_output(tmp_path, schema):
    placing = Georeference(schema=schema, conversion=MapConversion(origin=(512_000, 3_612_000, 90), rotation=25))
    path = tmp_path / "design.ifc"
    write_ifc(path, elements=treatment(), name="Job", schema=schema, georeference=placing, status="passed")
    tin = one(path)
    assert tin.plan_area == pytest.approx(80 * 40)
    assert tin.vertices.mean(axis=0) == pytest.approx(SITE + np.array([20, 0, 3]), abs=1e-6)


@pytest.mark.parametrize("schema", ["IFC2X3", "IFC4"])
def test_damage_never_gives_a_traceback(tmp_path, schema):
    model = mapped(tmp_path, schema)
    model.add("IfcSite", "Ground", model.surface(BLOCK, TOP))
    data = model.save().read_bytes()
    assert outcomes(model.path, [data[:end] for end in range(0, len(data) - 5, 101)]) == {"refused"}
    assert outcomes(model.path, damaged(data, 4, 80)) == {"read", "refused"}


def test_name_picks_a_surface_written_as_a_proxy_but_not_a_solid(tmp_path):
    model = mapped(tmp_path)
    model.add("IfcBuildingElementProxy", "EG", model.surface(BLOCK, TOP))
    model.add("IfcBuildingElementProxy", "J1", model.box(0, 0, 20, 20))
    assert_plane(one(model.save(), name="eg"))
    assert read(model.path).surfaces == read(model.path, name="J1").surfaces == ()


def test_a_corner_that_is_not_among_the_points(tmp_path):
    model = mapped(tmp_path)
    model.add("IfcSite", "Ground", model.surface(BLOCK, [(4, 5, -1)]))
    assert says(refusal(model.save()), "shape-invalid")
