"""The numbered corners of the pits, on the plan and in a table."""

from collections.abc import Callable, Sequence

from calc.core.phrases import say
from calc.plan.setting_out import SettingOutPoints
from geometry.drafting import panels
from geometry.drafting.canvas import Canvas
from geometry.drafting.layers import Pen
from geometry.drafting.symbols import LETTER, Symbols, draw_circles

CORNER = Pen("GEO-PIT-CORNER", colour=5, weight=18, legend=say("Corner to set out: PF floor, PC crest"), sides=16)

_MOST_LISTED = 400
_HEADER = (say("Corner"), say("Pit"), "X", "Y", say("Level"))


def draw_corners(canvas: Canvas, corners: Sequence[SettingOutPoints]) -> None:
    """A block with a hidden ID at each corner, and the id beside it wherever there is room."""
    for each in corners:
        draw_circles(canvas, Symbols(CORNER, each.points[:, :2], {"ID": each.ids}), diameter=canvas.mm)
        for id, point in zip(each.ids, each.points[:, :2], strict=True):
            canvas.label(id, point, height=LETTER, reach=3, on_point=False)


def corners_table(corners: Sequence[SettingOutPoints], translate: Callable[[str], str]) -> list[panels.Panel]:
    """Nothing where they are too many for a sheet."""
    rows = [
        (id, each.group, f"{north:z.3f}", f"{east:z.3f}", f"{level:z.3f}")
        for each in corners
        for id, (east, north, level) in zip(each.ids, each.points.tolist(), strict=True)
    ]
    return panels.table(say("Pit corners, m"), _HEADER, rows, translate) if 0 < len(rows) <= _MOST_LISTED else []
