"""Models from real exporters. The expected figures were measured apart from this reader."""

import pytest
from pytest import approx

from geometry.readers.ifc import read_ifc
from geometry.readers.reading import ReadOptions
from tests.support.codes import noted
from tests.support.ifc_models import enclosed

# File: the number of foundations, then GlobalId, base level, area and volume of some.
MODELS = {
    "revit2021_baseslab_pads_mm": (
        9,
        ("0sfBnoLAb0R9H9P$iaZWyE", -0.125, 164.9484, 20.6185),
        ("03RdpMwXDAcxzTBzSbZ5CU", -0.5588, 2.3226, 0.5309),
        ("35bmWFPfT6AeIbCPAxjhD_", -0.5588, 4.07, 1.9565),
        ("2xu1xe$a5F8xz6NHuPCW$0", -0.4, 2.5708, 0.707),
    ),
    "revit2011_duplex_strips_m": (7, ("0kF45Qs8L9PAM9kmb1lT5d", -1.55, 16.4547, 4.9364)),
    "revit2014_schependomlaan_floor_slabs": (
        15,
        ("0m$4uTECnCQPycW5prywfz", -0.75, 0.1225, 0.0588),
        ("1z4Od8M919Vwu_mHcP9nMW", -1.0, 33.7311, 8.4328),
    ),
    "revit2014_strips_feet_site_terrain": (
        7,
        ("0sY4bcVBvDKvfAYWHKtFuY", -2.8702, 6.435, 1.9614),
        ("0sY4bcVBvDKvfAYWHKtFv1", -4.0894, 15.3522, 4.6794),
    ),
    "tekla2020_bridge_footings_as_beams": (
        3,
        ("0sxjLaK197A8c7K5gL7qSd", -0.8573, 5.9083, 4.3722),
        ("2QrEArv8z1hOQ7ta5LKHXe", 3.1392, 32.1071, 23.5452),
    ),
    "sketchup2024_house_rotated_mapconversion": (1, ("0pFmhV8oD1dB40_b4pscr8", 0.75, 12.3125, 12.3125 * 0.3)),
    "archicad20_fzk_baseslab_site": (1, ("1pPHnf7cXCpPsNEnQf8_6B", -0.2, 120.0, 24.0)),
    "12d_rc3_tin_georef": (0,),
}


def read(corpus, name, **options):
    return read_ifc(corpus / "ifc" / f"{name}.ifc", ReadOptions(**options))


@pytest.mark.parametrize("name", MODELS)
def test_footings(corpus, name):
    count, *known = MODELS[name]
    found = {foundation.id: foundation for foundation in read(corpus, name).foundations}
    assert len(found) == count
    for identifier, *sizes in known:
        footing = found[identifier]
        assert (footing.base_level, footing.area, footing.volume) == approx(sizes, abs=1e-3)
    for footing in found.values():
        assert enclosed(footing.body) == approx(footing.volume)


def test_socketed_pipes_make_two_culverts(corpus):
    culverts = read(corpus, "sketchup2024_pipes_typed_culvert").foundations
    # Eight and sixteen pieces laid at 2.5 m, with a 50 mm wall.
    assert sorted(culvert.extent.length for culvert in culverts) == approx([20, 40], abs=0.1)
    assert [culvert.thickness for culvert in culverts] == approx([0.05, 0.05], abs=1e-3)


def test_an_axis_in_a_draft_schema(corpus):
    assert noted(read(corpus, "aplitop_rc3_culvert"), "foundation-skipped")
    (culvert,) = read(corpus, "aplitop_rc3_culvert", width=1.0).foundations
    # The middle of the polyline in the file, plus the map conversion.
    assert (*culvert.centre, culvert.base_level) == approx((24_525_640.3135, 6_876_899.2046, 125.2419), abs=1e-3)
