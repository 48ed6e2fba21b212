"""Small projects with slopes, each of which brings out one thing in a section."""

_YARD = """format = 1
language = "{language}"
{more}
[ground]
original = 0.0
fill = "fill"
fill_settled = true
layers = [{layers}]
{ground}
[[ground.platforms]]
name = "Yard"
outline = [[-20.0, -15.0], [20.0, -15.0], [20.0, 15.0], [-20.0, 15.0]]
level = 6.0
cut = {{ ratio = 1.0 }}
fill = {{ {ratio} }}
[soils]
rock = {{ unit_weight = 24, fak = 1000, rock = true }}
clay = {{ unit_weight = 18.5, fak = 150, Es = 6, c = 14, phi = 17.5 }}
seam = {{ unit_weight = 17, fak = 60, Es = 2, c = 4, phi = 7 }}
fill = {{ unit_weight = 20, fak = 220, Es = 15, {strength} }}
"""
_PIT = """format = 1
language = "{language}"
[[foundations]]
file = "footings.csv"
[loads]
pressure = 150
[ground]
original = 0.0
layers = [{{ soil = "clay", thickness = 25 }}]
[soils]
clay = {{ unit_weight = 18, fak = 110, Es = 6, c = 9, phi = 19 }}
[[cushions]]
under = ["P"]
material = "gravel"
fak = 250
Es = 30
thickness = 2.0
"""
_ROCK = '{ soil = "rock", thickness = 20 }'
_CLAY = '{ soil = "clay", thickness = 30 }'
_USUAL = {"more": "", "ground": "", "layers": _ROCK, "ratio": "ratio = 2.0", "strength": "c = 10, phi = 28"}
_CHANGES = {
    "rock": {},
    "sand": {"ratio": "", "strength": "c = 0, phi = 33"},
    "footing": {"more": '[[foundations]]\nfile = "footings.csv"\n[loads]\npressure = 260', "ratio": "ratio = 1.25"},
    "water": {
        "layers": _CLAY,
        "ground": "water_level = 1.5",
        "more": "[stability]\nkh = 0.1",
        "strength": "c = 14, phi = 17.5",
    },
    "seam": {"layers": f'{{ soil = "seam", thickness = 0.5 }}, {_ROCK}', "more": "[stability]\nkh = 0.05"},
}
JOBS = (*_CHANGES, "pit")


def graded_job(name, folder, language="en"):
    """Write one of `JOBS` into a folder."""
    folder.mkdir(exist_ok=True)
    text = (_PIT if name == "pit" else _YARD).format(language=language, **_USUAL | _CHANGES.get(name, {}))
    (folder / "project.toml").write_text(text, encoding="utf-8")
    pad = "P,0,0,3,3,-1.5,0.6,pad" if name == "pit" else "P,18,0,2,2,4.8,0.6,pad"
    (folder / "footings.csv").write_text(f"mark,easting,northing,length,width,base_level,thickness,kind\n{pad}\n")
    return folder
