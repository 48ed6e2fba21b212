"""The text of a small project: two pads on cushions."""

PROJECT = """format = 1
name = "Two pads"

[[foundations]]
file = "footings.csv"

[loads]
file = "loads.csv"

[ground]
original = 100.0
layers = [{ soil = "clay", thickness = 12.0 }]

[soils.clay]
unit_weight = 18.0
fak = 110

[[cushions]]
under = ["*"]
material = "gravel"
unit_weight = 18.0
fak = 250
thickness = 1.5
round_to = 0
slope = [{ ratio = 0.5 }]
"""
FOOTINGS = """mark,easting,northing,length,width,rotation,base_level,thickness
F1,500000,3600000,2.4,2.4,0,98.5,0.6
F2,500003.5,3600001.5,2.4,2.4,0,98.5,0.6
"""
