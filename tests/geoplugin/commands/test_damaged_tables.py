"""Files that are cut short or corrupted end in a result or a refusal, through each command."""

import io
import random
import zipfile

import pytest
import xlsxwriter

from tests.support.paths import FILES
from tests.support.two_pads import FOOTINGS, PROJECT

pytestmark = pytest.mark.slow


SHOTS = [(4 * x + y + 1, 3_600_000 + 10 * y, 500_000 + 10 * x, 100 + x / 4) for x in range(4) for y in range(4)]
LANDXML = (
    '<LandXML><Units><Metric linearUnit="meter"/></Units><Surfaces><Surface name="EG"><Definition><Pnts>'
    + "".join(f'<P id="{p}">{n} {e} {z}</P>' for p, n, e, z in SHOTS)
    + '</Pnts><Faces><F>1 4 16</F><F>1 16 13</F><F i="1">1 2 5</F></Faces></Definition></Surface></Surfaces></LandXML>'
)
CASS = "".join(f"{p},,{e:.3f},{n:.3f},{z:.3f}\n" for p, n, e, z in SHOTS)
POINTS = "point,northing,easting,level\n" + "".join(f"{p},{n},{e},{z}\n" for p, n, e, z in SHOTS)
HOLES = (
    "hole,easting,northing,level,depth,soil\nA,500000,3600000,100,2.5,fill\nA,,,,9,clay\nB,500020,3600000,99,8,clay\n"
)
AGS4 = (
    '"GROUP","LOCA"\n"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN"\n"UNIT","","m","m"\n"DATA","A","10.0","20.0"\n\n'
    '"GROUP","GEOL"\n"HEADING","LOCA_ID","GEOL_TOP","GEOL_BASE","GEOL_GEOL"\n"DATA","A","0.00","2.50","clay"\n'
)
AGS3 = (
    '"**HOLE"\n"*HOLE_ID","*HOLE_NATE","*HOLE_NATN"\n"<UNITS>","m","m"\n"A","10.0","20.0"\n\n'
    '"**GEOL"\n"*HOLE_ID","*GEOL_TOP","*GEOL_BASE","*GEOL_GEOL"\n"A","0.00","2.50","cl"\n"<CONT>","","","ay"\n'
)
PLATE = "test,kind,plate_side (m),pressure (kPa),settlement (mm)\n" + "".join(
    f"P1,plate,1,{50 * step},{step**2 / 4}\n" for step in range(1, 9)
)
SOUNDING = "test,stage,depth (m),N63.5\n" + "".join(f"D1,after,{step / 2},{8 + step}\n" for step in range(1, 7))
NOISE = [b"", b"0", b"9", b"-", b".", b",", b"\n", b'"', b"<", b"e9", b"e999", b"\x00", b"\xff", b"[", b" "]


def as_workbook(text):
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"strings_to_numbers": True, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(text.splitlines()):
            sheet.write_row(number, 0, line.split(","))
    return stream.getvalue()


def corrupted(data, rng):
    """Damage to an archive nearly always fails its checksum, so most goes into one of its parts."""
    if data.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
            victim = rng.choice([name for name in old.namelist() if name.startswith(("xl/w", "xl/s", "content"))])
            for name in old.namelist():
                new.writestr(name, corrupted(old.read(name), rng) if name == victim else old.read(name))
        return stream.getvalue()
    at, noise = rng.randrange(len(data)), rng.choice(NOISE)
    return data[:at] if rng.random() < 0.25 else data[:at] + noise + data[at + rng.choice([0, len(noise), 3]) :]


CASES = [
    ("inspect", "a.csv", FOOTINGS.encode()),
    ("inspect", "a.xlsx", as_workbook(FOOTINGS)),
    ("inspect", "a.csv", HOLES.encode()),
    ("inspect", "a.ags", AGS4.encode()),
    ("inspect", "a.ags", AGS3.encode()),
    ("volume", "a.xml", LANDXML.encode()),
    ("volume", "a.dat", CASS.encode()),
    ("volume", "a.csv", POINTS.encode("utf-16")),
    ("volume", "a.xlsx", as_workbook(POINTS)),
    ("accept", "a.csv", PLATE.encode()),
    ("accept", "a.xlsx", as_workbook(SOUNDING)),
    ("design", "project.toml", PROJECT.encode()),
    ("design", "footings.csv", FOOTINGS.encode()),
    ("design", "loads.csv", as_workbook("mark,Fk,Mx\nF1,860,20\nF2,860,0")),
]


@pytest.mark.parametrize(("command", "name", "data"), CASES, ids=[f"{command} {name}" for command, name, _ in CASES])
def test_damage_ends_in_a_result_or_a_refusal(run, folder, command, name, data):
    path, rng = folder / name, random.Random(1)
    words = {"volume": [path, 90], "design": [folder, "--only", "json"]}.get(command, [path])
    path.write_bytes(data)
    assert run(command, *words).status in (0, 1)
    statuses = set()
    for _ in range(8 if command == "accept" else 20):
        path.write_bytes(corrupted(data, rng))
        done = run(command, *words, "--json")
        assert done.status in (0, 1, 2), done.err
        assert done.code or done.status != 2, done.err
        statuses.add(done.status)
    assert 2 in statuses


@pytest.mark.parametrize("name", ["loads.xls", "loads.ods"])
def test_damage_to_other_workbooks_is_refused(run, tmp_path, name):
    rng = random.Random(2)
    for _ in range(20):
        (tmp_path / name).write_bytes(corrupted((FILES / name).read_bytes(), rng))
        done = run("inspect", tmp_path / name)
        assert done.status == 2 and done.code, done.err
