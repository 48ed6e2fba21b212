"""The name of every check. Results carry these names, and waivers refer to them."""

BEARING = (
    "base-pressure",
    "edge-pressure",
    "overturning",
    "uplift",
    "weaker-layer",
    "weaker-layer-group",
    "depth-correction",
    "spread-angle",
)
SETTLEMENT = ("settlement", "tilt", "differential-settlement", "local-tilt", "floor-slope")
CUSHIONS = (
    "cushion-bottom",
    "cushion-bottom-group",
    "bottom-width",
    "bottom-length",
    "overhang",
    "cushion-water",
    "side-support",
)
EXCAVATION = ("slope-stability", "undercut", "undermined")
FILL = ("fill-settlement", "tamping-energy", "tamping-spacing")
COLUMNS = (
    "reinforced-layer",
    "block-bottom",
    "pile-moment",
    "pile-strength",
    "pile-count",
    "pile-length",
    "pile-clearance",
    "pile-drag",
    "pier-capacity",
    "pier-length",
    "pier-clearance",
)
INPUTS = ("ground-depth", "ground-coverage", "soil-parameters", "input-reading")

CHECKS = (*BEARING, *SETTLEMENT, *CUSHIONS, *EXCAVATION, *FILL, *COLUMNS, *INPUTS)
