from dataclasses import replace

import ifcopenshell
import ifcopenshell.geom
import numpy as np
import pytest
import trimesh
from ifcopenshell.util.element import get_container, get_material, get_psets
from ifcopenshell.util.geolocation import auto_xyz2enh
from ifcopenshell.util.placement import get_local_placement
from trimesh.transformations import rotation_matrix

from geometry.elements import COLOURS, Work, global_id
from geometry.georeference import Georeference, MapConversion
from geometry.writers.ifc import write_ifc
from geometry.writers.ifc.classes import class_of
from tests.support.codes import refused
from tests.support.ifc_tools import mesh_on_map, solids_read_back, validation_errors
from tests.support.model_elements import SITE, element, frustum, frustum_volume, terrain, treatment

SOURCE = Georeference(
    conversion=MapConversion(origin=(512300.0, 3612300.0, 90.0), rotation=30.0),
    crs={"Name": "EPSG:4547", "VerticalDatum": "1985 国家高程基准"},
    true_north=(0.5, 0.75**0.5),
    latitude=(32, 38, 10, 500),
    longitude=(114, 7, 53),
    elevation=90.0,
)
AWKWARD = "基础 'A' \"B\" \\X2\\0041\\X0\\ C:\\new; #1=IFCWALL(); /* 𠮷 */"


@pytest.fixture(params=["IFC2X3", "IFC4", "IFC4X3"])
def schema(request):
    return request.param


@pytest.fixture
def write(tmp_path, schema):
    def written(elements, georeference=SOURCE, name="Shop", file="treatment.ifc"):
        path = tmp_path / file
        write_ifc(path, elements=elements, name=name, schema=schema, georeference=georeference, status="FAILED")
        return path

    return written


def load(path):
    return ifcopenshell.file.from_string(path.read_text("ascii"))


def assert_same_solids(path, elements):
    solids = solids_read_back(path)
    expected = [item for item in elements if item.volume is not None]
    assert set(solids) == {item.id for item in expected}
    for item in expected:
        solid = solids[item.id].apply_translation(-SITE)
        points = item.mesh.vertices - SITE
        assert solid.volume == pytest.approx(item.volume, rel=1e-6), item.name
        np.testing.assert_allclose(solid.bounds, [points.min(axis=0), points.max(axis=0)], atol=1e-6)


def test_the_file_passes_validation_with_rules(write):
    long = AWKWARD * 9
    wordy = element("x", Work.CUSHION, frustum(1, 1, 1), 1.0, name=long, group=long, material=long, marks=(long,))
    assert validation_errors(write([*treatment(), wordy], name=long)) == []


@pytest.mark.parametrize("georeference", [SOURCE, None, Georeference(crs={"Name": "EPSG:4547"})])
def test_solids_read_back_with_their_volume_and_map_position(write, georeference):
    assert_same_solids(write(treatment(), georeference), treatment())


def test_any_map_conversion_leaves_solids_where_they_are_on_the_map(write):
    random = np.random.default_rng(7)
    for _ in range(5):
        origin = tuple(SITE + random.uniform(-900, 900, 3))
        conversion = MapConversion(origin=origin, rotation=random.uniform(-180, 180), scale=random.uniform(0.999, 1))
        sizes = random.uniform(1, 9, 3)
        elements = [element("a", Work.CUSHION, frustum(*sizes), frustum_volume(*sizes))]
        assert_same_solids(write(elements, Georeference(conversion=conversion)), elements)


def test_solids_that_come_of_booleans_keep_their_volume(write):
    random = np.random.default_rng(3)
    elements = []
    for index in range(8):
        pits = [frustum(3, 6, 3, (*random.uniform(-2, 2, 2), 0)) for _ in range(3)]
        turned = [pit.apply_transform(rotation_matrix(random.uniform(0, 1), (0, 0, 1))) for pit in pits]
        solid = trimesh.boolean.union(turned).difference(frustum(1, 1, 1, (0, 0, index % 2)))
        elements.append(element(str(index), Work.BACKFILL, solid, solid.volume))
    assert_same_solids(write(elements), elements)


def test_the_model_has_the_world_coordinates_and_references_of_its_source(write, schema):
    turned = replace(SOURCE, conversion=MapConversion(origin=tuple(SITE - (0, 10, 2)), rotation=90.0))
    model = load(write([element("a", Work.CUSHION, frustum(2, 2, 1), 4.0)], turned))
    middle = get_local_placement(model.by_guid(global_id("a")).ObjectPlacement)[:3, 3]
    np.testing.assert_allclose(middle, (10, 0, 2.5), atol=1e-6)
    np.testing.assert_allclose(auto_xyz2enh(model, *middle) - SITE, (0, 0, 0.5), atol=1e-6)
    (site,) = model.by_type("IfcSite")
    assert (site.RefLatitude, site.RefLongitude, site.RefElevation) == (SOURCE.latitude, SOURCE.longitude, 90.0)
    assert model.by_type("IfcProject")[0].RepresentationContexts[0].TrueNorth.DirectionRatios == SOURCE.true_north
    crs = (
        get_psets(site)["ePSet_ProjectedCRS"] if schema == "IFC2X3" else model.by_type("IfcProjectedCRS")[0].get_info()
    )
    assert crs.items() >= SOURCE.crs.items()


def test_ifcopenshell_meshes_everything_in_colour_with_small_coordinates(write):
    model = load(write(treatment(), None))
    for item in treatment():
        shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), model.by_guid(item.id))
        assert 0 < np.abs(shape.geometry.verts).max() <= 40.001
        style = shape.geometry.materials[0]
        shown = (style.diffuse.r(), style.diffuse.g(), style.diffuse.b(), 1 - style.transparency)
        assert shown == pytest.approx(COLOURS[item.work])


def test_classes_follow_the_schema(write, schema):
    model = load(write(treatment()))
    products = [model.by_guid(global_id(key)) for key in ("ground", "pit", "cushion", "backfill")]
    proxy = "IfcBuildingElementProxy"
    assert [product.is_a() for product in products] == {
        "IFC2X3": [proxy] * 4,
        "IFC4": ["IfcGeographicElement", proxy, proxy, proxy],
        "IFC4X3": ["IfcGeographicElement", "IfcEarthworksCut", "IfcReinforcedSoil", "IfcEarthworksFill"],
    }[schema]
    assert [product.ObjectType for product in products] == ["terrain", "excavation", "cushion", "backfill"]
    assert model.schema_identifier == schema.replace("4X3", "4X3_ADD2")
    assert all(class_of(work, schema, has_terrain=True).entity for work in Work)


def test_a_cut_voids_the_terrain_and_is_not_in_the_site(write, schema):
    model = load(write(treatment()))
    pit, ground = model.by_guid(global_id("pit")), model.by_guid(terrain().id)
    voids = schema == "IFC4X3"
    assert [void.RelatingBuildingElement for void in model.by_type("IfcRelVoidsElement")] == [ground] * (3 * voids)
    assert bool(pit.ContainedInStructure) != voids
    surface = mesh_on_map(model, ground)
    left_level = surface.triangles_center[:, 2] > SITE[2] + 2.999
    assert surface.area_faces[left_level].sum() == pytest.approx(80 * 40 - (49 + 4 + 4) * voids)


def test_a_cut_with_no_terrain_to_void_is_a_proxy_in_the_site(write):
    model = load(write(treatment()[:1]))
    (pit,) = model.by_type("IfcBuildingElementProxy")
    assert get_container(pit).is_a("IfcSite")


def test_elements_carry_their_design(write):
    model = load(write(treatment()))
    cushion = model.by_guid(global_id("cushion"))
    design = get_psets(cushion)["Geoplugin_Design"]
    del design["id"]
    assert design == {
        "fak (kPa)": 180.0,
        "thickness (m)": 1.0,
        "sized": True,
        "lifts": 4,
        "by": "code",
        "DesignStatus": "FAILED",
        "FoundationMarks": "F1, F2",
        "SourceIds": "a, b",
    }
    (quantities,) = get_psets(cushion, qtos_only=True).values()
    assert [value for name, value in quantities.items() if "Volume" in name] == [pytest.approx(61 / 3)]
    assert get_material(cushion).Name == "gravel"
    (grouping,) = cushion.HasAssignments
    assert grouping.RelatingGroup.Name == "Pit 1"
    assert {member.Name for member in grouping.RelatedObjects} == {"pit", "cushion", "backfill"}
    assert get_psets(model.by_type("IfcProject")[0])["Geoplugin_Design"]["DesignStatus"] == "FAILED"


def test_prisms_are_extrusions_and_equal_shapes_are_written_once(write):
    model = load(write(treatment()))
    (shared,) = model.by_type("IfcRepresentationMap")
    assert len(shared.MapUsage) == 2
    assert len(model.by_type("IfcExtrudedAreaSolid")) == 2


def test_global_ids_are_unique_and_do_not_depend_on_order_or_time(write):
    first, second = (
        sorted((item.GlobalId, item.is_a(), item.Name) for item in load(write(elements)).by_type("IfcRoot"))
        for elements in (treatment(), treatment()[::-1])
    )
    assert first == second
    assert len({identity for identity, *_ in first}) == len(first)


def test_text_stays_text_and_the_header_names_no_folder(write, tmp_path):
    (tmp_path / "工程").mkdir()
    named = element("a", Work.CUSHION, frustum(1, 1, 1), 1.0, name=AWKWARD, material="碎石\0\n\udc80")
    path = write([named, replace(named, id=global_id("b"), name="长" * 300)], name=AWKWARD, file="工程/地基.ifc")
    model = load(path)
    assert model.by_guid(named.id).Name == model.by_type("IfcProject")[0].Name == AWKWARD
    long = model.by_guid(global_id("b"))
    assert (long.Name, long.Description) == ("长" * 254 + "…", "长" * 300)
    assert get_material(long).Name == "碎石  \ufffd"
    assert model.header.file_name.name == "地基.ifc"
    assert tmp_path.name not in path.read_text("ascii")


def test_a_model_with_no_elements_is_valid(write):
    assert validation_errors(write([]), rules=False) == []


def test_faults_are_not_written(write):
    with pytest.raises(ValueError, match="same GlobalId"):
        write([terrain(), terrain()])
    with refused("file-unwritable"):
        write([], file="absent/treatment.ifc")
