"""What stands on a site, in plan."""

from calc.phrases import say
from calc.site import Site
from geometry.sheets.canvas import Canvas
from geometry.sheets.layers import DASHED, EXISTING, FOUNDATION, Pen

FLOOR = Pen("GEO-FLOOR", colour=5, weight=25, linetype=DASHED, legend=say("Loaded floor"))


def draw_outlines(canvas: Canvas, site: Site) -> None:
    """Foundations, existing structures and floors."""
    for foundations, pen in ((site.foundations, FOUNDATION), (site.existing, EXISTING)):
        canvas.shape([foundation.outline for foundation in foundations], pen)
    canvas.underlay([floor.outline for floor in site.floor_loads], FLOOR)
