"""One small job that every host models, and what the command line makes of it from a schedule."""

import json
import re
import subprocess
import sys

ORIGIN = (38_500_123.4, 3_612_456.7, 100.0)
"""Of the model on the map. The easting has a zone number, where single precision steps by 4 m."""

FOOTINGS = {
    "J1": {"x": 0.0, "y": 0.0, "base": -1.5, "length": 2.4, "width": 2.4, "thickness": 0.6, "rotation": 0.0},
    "J2": {"x": 12.3, "y": 1.1, "base": -1.5, "length": 3.0, "width": 2.0, "thickness": 0.6, "rotation": 30.0},
    "桩基3": {"x": 0.0, "y": 14.0, "base": -1.5, "length": 3.6, "width": 3.6, "thickness": 0.8, "rotation": 0.0},
}
"""In the model's metres, by the middle of the underside."""

MOVED = FOOTINGS | {"J2": FOOTINGS["J2"] | {"x": 4.2}}
"""J2 is then so near J1 that their cushions meet."""

FORM = [
    ("set", ("ground", "original", "level"), "100"),
    ("add", ("ground", "layers"), ""),
    ("set", ("ground", "layers", 0, "soil"), "clay"),
    ("set", ("ground", "layers", 0, "thickness"), "30"),
    ("set", ("soils", "clay", "unit_weight"), "18"),
    ("set", ("soils", "clay", "fak"), "110"),
    ("set", ("soils", "clay", "Es"), "8"),
    ("set", ("soils", "clay", "qs"), "20"),
    ("set", ("soils", "clay", "qp"), "150"),
    ("set", ("soils", "clay", "kind"), "stiff-clay"),
    ("set", ("loads", "marks", "J1", "Fk"), "860"),
    ("set", ("loads", "marks", "J2", "Fk"), "900"),
    ("set", ("loads", "marks", "桩基3", "Fk"), "2200"),
    ("add", ("cushions",), ""),
    ("set", ("cushions", 0, "under"), "J1, J2"),
    ("set", ("cushions", 0, "material"), "gravel"),
    ("set", ("cushions", 0, "thickness"), "1.5"),
    ("set", ("cushions", 0, "fak"), "250"),
    ("set", ("cushions", 0, "Es"), "30"),
    ("add", ("piles",), ""),
    ("set", ("piles", 0, "under"), "桩基3"),
    ("set", ("piles", 0, "fcu"), "6000"),
    ("set", ("piles", 0, "count"), "4"),
]
"""What the user enters, in order."""

WAIVER = [
    ("add", ("waivers",), ""),
    ("set", ("waivers", 0, "check"), "slope-stability"),
    ("set", ("waivers", 0, "reason"), "Report <b>6</b>"),
]
"""The sides of the pits are all that is open, so the design then passes."""

OVERLOAD = ("set", ("loads", "marks", "J1", "Fk"), "3000")
"""J1 then fails."""

WEAK_SIDES = [
    ("set", ("soils", "clay", "c"), "3"),
    ("set", ("soils", "clay", "phi"), "15"),
    ("add", ("cushions", 0, "slope"), ""),
    ("set", ("cushions", 0, "slope", 0, "ratio"), "0.5"),
]
"""The sides of the pits then fail."""

_PROJECT = """format = 1
[[foundations]]
file = "footings.csv"
[loads]
file = "loads.csv"
[ground]
original = 100.0
layers = [{ soil = "clay", thickness = 30.0 }]
[soils.clay]
unit_weight = 18.0
fak = 110
Es = 8.0
qs = 20
qp = 150
kind = "stiff-clay"
[[cushions]]
under = ["J*"]
material = "gravel"
thickness = 1.5
fak = 250
Es = 30
[[piles]]
under = ["桩基3"]
fcu = 6000
count = 4
"""


def crest_in_model(title):
    """The place that the check of a pit's side names, to the metre. The ground is level with the model's origin."""
    east, north = map(float, re.search(r"Pit side at E (\d+), N (\d+)", title).groups())
    return [east - ORIGIN[0], north - ORIGIN[1], 0.0]


def by_command_line(folder, footings):
    """results.json of the same job, typed as a schedule in map coordinates. It shares no file with a host."""
    folder.mkdir(parents=True, exist_ok=True)
    east, north, level = ORIGIN
    rows = ["mark,easting,northing,length,width,rotation,base_level,thickness"] + [
        f"{mark},{east + f['x']},{north + f['y']},{f['length']},{f['width']},{f['rotation']},{level + f['base']},"
        f"{f['thickness']}"
        for mark, f in footings.items()
    ]
    loads = "mark,Fk\nJ1,860\nJ2,900\n桩基3,2200\n"
    for name, text in (("footings.csv", "\n".join(rows)), ("loads.csv", loads), ("project.toml", _PROJECT)):
        (folder / name).write_text(text, encoding="utf-8")
    words = [sys.executable, "-m", "geoplugin", "design", str(folder), "--only", "json,setting-out", "--json"]
    return json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
