import numpy as np
import pytest
import xlsxwriter

from geometry.readers.points import is_point_table
from tests.support.codes import codes, says
from tests.support.surface_files import EAST, GRID, NORTH, assert_plane, damaged, one, outcomes, read, refusal


def rows(form, points=GRID):
    return "".join(
        form.format(p=number, e=f"{e:.3f}", n=f"{n:.3f}", z=f"{z:.3f}") + "\n"
        for number, (e, n, z) in enumerate(points, start=1)
    )


@pytest.fixture
def write(tmp_path):
    def written(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return written


@pytest.mark.parametrize(
    ("name", "text", "encoding"),
    [
        ("a.dat", rows("{p},,{e},{n},{z}"), "utf-8"),
        ("a.DAT", "20\n" + rows("点{p},地形,{e},{n},{z}"), "gbk"),
        ("a.dat", rows("{p},202101,{e},{n},{z},"), "utf-16"),
        ("a.csv", "Survey of May\n\nPoint,Northing,Easting,Elevation,Code\n" + rows("{p},{n},{e},{z},GS"), "utf-8-sig"),
        ("a.csv", "点号,X,Y,高程\n" + rows("{p},{n},{e},{z}"), "gbk"),
        ("a.csv", "E;N;Z\n" + rows("{e};{n};{z}").replace(".", ","), "utf-8"),
        ("topo_PNEZD.txt", rows("{p},{n},{e},{z},Böschung, top"), "cp1252"),
        ("penzd.txt", rows("{p}  {e}\t{n} {z} EDGE OF ROAD"), "utf-8"),
        ("pnezd.csv", rows("{p};{n};{e};{z}").replace(".", ","), "utf-8"),
        ("a.xyz", rows("{e} {n} {z}"), "utf-8"),
        ("a.xyz", rows("{e} {n} {z}").replace(".", ","), "utf-8"),
        ("a.xyz", rows("{e} {n} {z} 255 0 0"), "utf-8"),
        ("a.csv", "E,N,Z,i,r,g,b\n" + rows("{e},{n},{z},40,255,0,0"), "utf-8"),
        ("a.xyz", "id Y X Z\n" + rows("{p} {n} {e} {z}"), "utf-8"),
    ],
)
def test_forms_that_say_their_order(write, name, text, encoding):
    path = write(name, text, encoding)
    assert is_point_table(path)
    assert_plane(one(path))


@pytest.mark.parametrize(
    ("name", "text", "columns"),
    [
        ("a.csv", rows("{p},{n},{e},{z},GS"), "PNEZD"),
        ("a.txt", rows("{e}\t{n}\t{z}"), "ENZ"),
        ("a.csv", "X,Y,Z\n" + rows("{e},{n},{z}"), "ENZ"),
        ("a.csv", rows("{p},,{e},{n},{z}"), "PDENZ"),
        ("a.xyz", rows("{p} {e} {n} {z}"), "PENZ"),
        ("a.dat", rows("{p},{n},{e},{z},101"), "PNEZD"),
    ],
)
def test_an_ambiguous_order_is_refused_with_the_setting_that_reads_it(write, name, text, columns):
    path = write(name, text)
    assert is_point_table(path)
    assert says(refusal(path), f'axes-ambiguous: `columns`; "{columns}"')
    assert_plane(one(path, columns=columns.lower()))


@pytest.mark.parametrize("header", [[], [("Point", "Northing", "Easting", "Level")]])
def test_workbooks(tmp_path, header):
    with xlsxwriter.Workbook(tmp_path / "pnez.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate([*header, *((f"P{i}", n, e, z) for i, (e, n, z) in enumerate(GRID))]):
            sheet.write_row(row, 0, cells)
    assert_plane(one(tmp_path / "pnez.xlsx"))


def test_feet_from_the_header_or_the_setting(write):
    body = "".join(f"{e / 0.3048!r},{n / 0.3048!r},{z / 0.3048!r}\n" for e, n, z in GRID)
    assert_plane(one(write("a.csv", "Easting (ft),Northing (ft),Level (ft)\n" + body)))
    assert_plane(one(write("a.xyz", body), units="ft"))
    assert says(refusal(write("a.csv", "Easting (ft),Northing (ft),Level\n" + body)), "unit-ambiguous")


@pytest.mark.parametrize(
    "text",
    [
        "mark,easting,northing,length,width,rotation,base_level,thickness\n" + rows("F{p},{e},{n},2,2,0,{z},0.5"),
        "mark,Fk,Mx,My\n" + rows("F{p},1200,30,40"),
        "hole,easting,northing,level,depth,soil\n" + rows("ZK{p},{e},{n},{z},3,clay"),
        "LocationID,Easting,Northing,GroundLevel\n" + rows("H{p},{e},{n},{z}"),
        "孔号,X,Y,标高\n" + rows("ZK{p},{n},{e},{z}"),
        "ncols 30\nnrows 3\n" + ("101.5 " * 30 + "\n") * 3,
        "E,N,Z,B\n" + rows("{e},{n},{z},2"),
        "Dear Sir,\nthe survey follows.\n",
    ],
)
def test_other_tables_are_not_points(write, text):
    path = write("a.csv", text)
    assert not is_point_table(path)
    reading = read(path)
    assert (reading.surfaces, len(reading.skipped)) == ((), 1)


def test_repeats_wild_shots_and_points_with_no_level_are_left_out(write):
    odd = [(EAST + 5 + 10 * i, NORTH + 5, level) for i, level in enumerate([0, 0, -9999, -9999])]
    reading = read(write("a.dat", rows("{p},,{e},{n},{z}", [*GRID, GRID[3], *odd, (EAST + 15, NORTH + 25, 21)])))
    assert_plane(reading.surfaces[0])
    assert [code for code in codes(reading.notes) if code != "unit-assumed"] == [
        *["points-unlevelled"] * 2,
        "points-wild",
    ]


def test_a_typed_zero_is_believed_on_a_local_datum(write):
    pit = [(x, y, 0 if 0 < x < 30 and 0 < y < 30 else 4) for x in range(0, 31, 10) for y in range(0, 31, 10)]
    assert one(write("a.xyz", rows("{e} {n} {z}", pit))).levels(np.array([[15.0, 15.0]])) == pytest.approx([0])


@pytest.mark.parametrize(
    ("name", "text", "options", "expected"),
    [
        ("a.dat", rows("{p},,{e},{n},{z}")[:-4], {}, "file-cut-short"),
        ("a.dat", rows("{p},,{e},{n},{z}")[:-12], {}, "row-misaligned: row 20"),
        ("a.dat", "25\n" + rows("{p},,{e},{n},{z}"), {}, "file-cut-short: 25"),
        ("pnezd.csv", rows("{p},{n},{e},{z},GS") + "21,3,612,005.5,478,005.5,100.2,GS\n", {}, "row-misaligned: row 21"),
        ("a.csv", rows("{p},{n},{e},{z}"), {"columns": "NEZ"}, "row-misaligned"),
        ("a.csv", rows("{e},{n},{z}"), {"columns": "XYZ"}, "setting-invalid"),
        ("a.csv", "E,N,Z\n" + rows("{e},{n},{z}"), {"columns": "NEZ"}, "setting-invalid"),
        ("a.xyz", "114.301 30.501 20\n114.302 30.501 21\n114.301 30.502 22\n", {}, "surface-empty"),
        ("a.xyz", rows("{e} {n} {z}", GRID[:4]), {}, "surface-empty"),
    ],
)
def test_faults_are_named(write, name, text, options, expected):
    assert says(refusal(write(name, text), **options), expected)


def test_any_order_of_columns_gives_the_same_points(write):
    rng = np.random.default_rng(3)
    for _ in range(12):
        order, separator = "".join(rng.permutation(list("PNEZD"))), rng.choice(list(",;\t "))
        form = separator.join("GS" if letter == "D" else f"{{{letter.lower()}}}" for letter in order)
        assert_plane(one(write("a.txt", rows(form, rng.permutation(GRID))), columns=order))


@pytest.mark.parametrize(("name", "header"), [("a.dat", ""), ("a.csv", "point,code,easting,northing,level\n")])
def test_damage_never_gives_a_traceback(write, name, header):
    path = write(name, header + rows("{p},,{e},{n},{z}"))
    assert outcomes(path, damaged(path.read_bytes(), 2, 60)) == {"read", "refused"}


def test_max_edge_decides_whether_a_bay_is_bridged(write):
    path = write("a.xyz", rows("{e} {n} {z}", [p for p in GRID if p[0] < EAST + 15 or p[1] < NORTH + 15]))
    assert_plane(one(path, max_edge=15), 400 + 200 + 50)
    assert_plane(one(path, max_edge=100), 1200 - 300)
