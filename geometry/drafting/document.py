"""The tables, layouts and header of a DXF file, set up for strict readers and for simple ones."""

from ezdxf import units
from ezdxf.document import Drawing as Document
from ezdxf.layouts import Paperspace

from calc.core.arrays import Floats
from geometry.drafting import lettering
from geometry.drafting.batches import reserve_handles
from geometry.drafting.canvas import LETTER
from geometry.drafting.frame import PAPER
from geometry.drafting.layers import LINETYPES


class _Document(Document):
    def update_all(self) -> None:
        reserve_handles(self)
        super().update_all()

    def update_limits(self) -> None:
        super().update_limits()
        # LibreCAD takes this as its paper, in drawing units, and on a page 594 m wide it hangs or prints nothing.
        # The layouts keep their own limits.
        self.header["$PLIMMAX"] = (PAPER[0] / 1000, PAPER[1] / 1000)


def new_document() -> Document:
    document = _Document.new("R2013")
    document.units = units.M
    document.header["$MEASUREMENT"] = 1
    # Dashes are sized entity by entity, for the scale of the view that shows them.
    document.header["$PSLTSCALE"] = 0
    document.header["$LWDISPLAY"] = 1
    for name, font in lettering.FONTS.items():
        document.styles.add(name, font=font).dxf.width = lettering.WIDTH_FACTOR
    for name, pattern in LINETYPES.items():
        document.linetypes.add(name, list(pattern))
    return document


def add_dimension_style(document: Document, scale: int) -> None:
    if f"GEO-{scale}" not in document.dimstyles:
        sizes = {"dimtxt": LETTER, "dimtsz": 0.9, "dimasz": 1.5, "dimexo": 1.5, "dimexe": 1.2, "dimgap": 0.75}
        # Sizes are given in metres rather than through DIMSCALE, which some viewers ignore.
        style = {name: size * scale / 1000 for name, size in sizes.items()}
        fixed = {"dimlfac": 1000, "dimdec": 0, "dimrnd": 1, "dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimtix": 1}
        fixed |= {"dimscale": 1, "dimtmove": 2, "dimtofl": 1, "dimzin": 8}
        document.dimstyles.new(f"GEO-{scale}", dxfattribs=style | fixed | {"dimtxsty": lettering.LATIN_STYLE})


def add_page(document: Document, name: str) -> Paperspace:
    layout = document.layouts.new(name)
    layout.page_setup(size=PAPER, margins=(0, 0, 0, 0), units="mm", name="ISO_full_bleed_A2")
    # Each layout has its own PSLTSCALE, which AutoCAD prefers to the header's.
    layout.dxf.layout_flags = 0
    if main := layout.main_viewport():
        main.dxf.layer = "0"
    return layout


def finish_document(document: Document, first_page: str, bounds: Floats) -> None:
    """Choose what a program shows on opening the file. `bounds` are those of the plan."""
    document.layouts.set_active_layout(first_page)
    document.layouts.delete("Layout1")
    for order, name in enumerate(document.layouts.names_in_taborder()):
        document.layouts.get(name).dxf.taborder = order
    if len(document.modelspace()):
        low, high = bounds[:2], bounds[2:]
        document.set_modelspace_vport(1.3 * float((high - low).max()), center=tuple((low + high) / 2))
        document.modelspace().reset_extents((*low, 0), (*high, 0))
    else:
        document.header["$TILEMODE"] = 0
