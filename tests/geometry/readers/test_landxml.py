import numpy as np
import pytest

from tests.support.codes import noted, says
from tests.support.surface_files import (
    CORNERS,
    EAST,
    GRID,
    NORTH,
    assert_plane,
    damaged,
    on_plane,
    one,
    outcomes,
    read,
    refusal,
)

METRIC = '<Units><Metric linearUnit="meter"/></Units>'
FACES = "<F>5 7 9</F><F>5 a1 9</F>"


def listed(points, width=3):
    return " ".join(f"{value!r}" for east, north, level in points for value in (north, east, level)[:width])


def surface(name="EG", faces=FACES, points=CORNERS, ids=(5, 7, 9, "a1"), stated=""):
    pnts = "\n".join(f'<P id="{key}">{listed([point])}</P>' for key, point in zip(ids, points, strict=True))
    return (
        f'<Surface name="{name}"><Definition {stated}><Pnts>{pnts}</Pnts><Faces>{faces}</Faces></Definition></Surface>'
    )


def source(inside):
    return f'<Surface name="EG"><SourceData>{inside}</SourceData></Surface>'


def ring(kind, x0, y0, x1, y1):
    corners = [on_plane(*corner) for corner in ((x0, y0), (x1, y0), (x1, y1), (x0, y1))]
    return f'<Boundary bndType="{kind}"><PntList2D>{listed(corners, 2)}</PntList2D></Boundary>'


@pytest.fixture
def write(tmp_path):
    def written(body, *, units=METRIC, encoding="utf-8", declared=None, space="", doctype="", wrap="Surfaces"):
        path = tmp_path / "地形 1.xml"
        head = f'<?xml version="1.0" encoding="{declared or encoding}"?>\n{doctype}'
        path.write_bytes(f"{head}<LandXML {space}>{units}<{wrap}>{body}</{wrap}></LandXML>".encode(encoding))
        return path

    return written


@pytest.mark.parametrize("space", ["", 'xmlns="http://www.landxml.org/schema/LandXML-1.1"', 'xmlns="urn:other"'])
def test_northing_comes_first_whatever_the_ids_winding_and_namespace(write, space):
    tin = one(write(surface(), space=space))
    assert_plane(tin)
    assert (tin.name, len(tin.faces)) == ("EG", 2)


@pytest.mark.parametrize(
    ("encoding", "declared", "name"),
    [
        ("gbk", "GB2312", "原始地形镕"),
        ("utf-8", "GB2312", "原始地形"),
        ("gbk", "UTF-8", "原始地形"),
        ("latin-1", "ISO-8859-1", "Gelände"),
        ("utf-16", "UTF-16", "地形"),
        ("utf-8-sig", "UTF-8", "地形"),
    ],
)
def test_names_survive_the_encoding(write, encoding, declared, name):
    assert one(write(surface(name), encoding=encoding, declared=declared)).name == name


@pytest.mark.parametrize(
    ("stated", "plan", "level"),
    [
        ('linearUnit="foot"', 0.3048, 0.3048),
        ('linearUnit="USSurveyFoot" elevationUnit="feet"', 1200 / 3937, 1200 / 3937),
        ('linearUnit="millimeter" elevationUnit="meter"', 0.001, 1),
    ],
)
def test_units(write, stated, plan, level):
    points = (np.array(CORNERS) / (plan, plan, level)).tolist()
    assert_plane(one(write(surface(points=points), units=f"<Units><Imperial {stated}/></Units>")))


def test_a_missing_unit_must_be_given(write):
    path = write(surface(), units="")
    assert says(refusal(path), "unit-missing: `units`")
    assert_plane(one(path, units="m"))
    assert noted(read(write(surface()), units="ft"), "unit-overridden: meter; ft")


def test_invisible_faces_are_holes(write):
    reading = read(write(surface(faces='<F>5 7 9</F><F i="1">5 9 a1</F>', stated='area2DSurf="1200"')))
    assert_plane(reading.surfaces[0], 600)
    assert reading.notes == ()
    assert says(refusal(write(surface(faces='<F i="1">5 7 9</F>'))), "surface-empty")


def test_lost_faces_show_against_the_stated_area(write):
    assert noted(read(write(surface(faces="<F>5 7 9</F>", stated='area2DSurf="1200"'))), "faces-missing")


def test_a_grid_has_faces_of_four_corners(write):
    assert_plane(one(write(surface(faces="<F>5 7 9 a1</F>"))))


def test_one_of_several_surfaces_must_be_picked(write):
    path = write(surface() + surface("FG", "<F>5 7 9</F>") + surface())
    assert says(refusal(path), 'selection-ambiguous: "EG", "FG", "EG (2)"; `name`')
    assert_plane(one(path, name="f*"), 600)
    assert says(refusal(path, name="design"), 'selection-empty: "FG"')


def test_swapped_axes_keep_faces_anticlockwise(write):
    assert_plane(one(write(surface(points=[(n, e, z) for e, n, z in CORNERS])), swap_axes=True))


@pytest.mark.parametrize(
    ("boundaries", "area"),
    [
        ("", 1200),
        (ring("void", 5, 5, 25, 25), 800),
        (ring("island", 10, 10, 15, 15) + ring("outer", 0, 0, 30, 30) + ring("void", 5, 5, 25, 25), 525),
    ],
)
def test_points_are_triangulated_within_their_boundaries(write, boundaries, area):
    points = f"<DataPoints><PntList3D>{listed([*GRID, (EAST + 3, NORTH + 3, 0.0)])}</PntList3D></DataPoints>"
    assert_plane(one(write(source(f"{points}<Boundaries>{boundaries}</Boundaries>"))), area)


def test_contours_and_breaklines_make_a_ridge(write):
    def across(x, level):
        return [(EAST + x, NORTH + y, level) for y in (0, 30)]

    contours = "".join(
        f'<Contour elev="50"><PntList2D>{listed(across(x, 0), 2)}</PntList2D></Contour>' for x in (0, 20)
    )
    ridge = f"<Breaklines><Breakline><PntList3D>{listed(across(10, 54))}</PntList3D></Breakline></Breaklines>"
    tin = one(write(source(f"<Contours>{contours}</Contours>{ridge}")))
    assert tin.levels(np.array([(EAST + x, NORTH + 15) for x in (5, 10, 15)])) == pytest.approx([52, 54, 52])


def test_cogo_points_stand_in_for_a_surface(write):
    assert_plane(one(write("".join(f"<CgPoint>{listed([point])}</CgPoint>" for point in GRID), wrap="CgPoints")))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (surface(faces="<F>5 7 8</F>"), "surface-invalid: 8"),
        (surface(faces="<F>5 7</F><F>9 5 9 a1</F>"), "surface-invalid"),
        (surface(ids=(5, 7, 9, 9)), "surface-invalid"),
        (surface().replace(" 100.0<", "<"), "surface-invalid"),
        (surface().replace(" 100.0<", " NaN<"), 'surface-invalid: "NaN"'),
        (surface().replace(" 100.0<", " -9999<"), "surface-empty"),
        (surface(faces=FACES + "<F>5 7 a1</F>"), "surface-empty"),
        (source('<PointFiles><PointFile fileName="a.txt"/></PointFiles>'), "surface-empty"),
        ("", "surface-empty"),
    ],
)
def test_faults_are_named(write, body, expected):
    assert says(refusal(write(body)), expected)


def test_entities_are_refused(write):
    assert says(refusal(write(surface("&a;"), doctype='<!DOCTYPE LandXML [<!ENTITY a "EG">]>')), "file-format")


def test_damage_never_gives_a_traceback_nor_truncation_a_surface(write):
    path = write(surface())
    data = path.read_bytes()
    assert outcomes(path, (data[:end] for end in range(0, len(data), 7))) == {"refused"}
    assert outcomes(path, damaged(data, 1, 200)) == {"read", "refused"}


def test_a_point_may_refer_to_a_named_one(write):
    first = listed(CORNERS[:1])
    body = surface().replace(f'<P id="5">{first}</P>', '<P id="5" pntRef="peg"/>')
    peg = f'<CgPoint name="peg">{first}</CgPoint>'
    assert_plane(one(write(body, units=f"{METRIC}<CgPoints>{peg}</CgPoints>")))
    for points in ("", f'{peg}<CgPoint name="peg">1 2 3</CgPoint>'):
        assert says(refusal(write(body, units=f"{METRIC}<CgPoints>{points}</CgPoints>")), 'surface-invalid: <P id="5">')
