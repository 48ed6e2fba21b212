"""A title block as an office draws it."""

import ezdxf
from ezdxf.enums import TextEntityAlignment

TAGS = {"工程名称": "", "图名": "", "A3": "图号", "比例": "", "Rev.": "", "设计": "", "CLIENT": ""}


def title_block(path, version="R2013", unit=1, size=(180, 56), tags=TAGS):
    """A panel as an office draws it: away from the origin, with a logo in a block of its own."""
    document = ezdxf.new(version, setup=["linetypes"])
    document.layers.add("图框", color=2, linetype="DASHED")
    document.styles.add("HZ", font="tssdeng.shx").dxf.bigfont = "hztxt.shx"
    logo = document.blocks.new("LOGO", base_point=(5, 5))
    logo.add_circle((5, 5), 8, dxfattribs={"layer": "图框"})
    logo.add_solid([(1, 1), (9, 1), (5, 10)])
    block = document.blocks.new("图签", base_point=(7, 9))

    def at(x, y):
        return (1000 + x) * unit, (500 + y) * unit

    corners = [at(0, 0), at(size[0], 0), at(*size), at(0, size[1])]
    block.add_polyline2d(corners, close=True, dxfattribs={"default_start_width": 0.7 * unit})
    block.add_line(at(110, 0), at(110, 56))
    block.add_blockref("LOGO", at(145, 38)).set_scale(unit)
    block.add_text("某某设计院", height=5 * unit).set_placement(at(145, 15), align=TextEntityAlignment.MIDDLE)
    for row, (tag, prompt) in enumerate(tags.items()):
        block.add_line(at(0, 8 * row), at(110, 8 * row))
        block.add_text(prompt or tag, height=3 * unit, dxfattribs={"style": "HZ", "insert": at(2, 8 * row + 2)})
        block.add_attdef(
            tag, at(30, 8 * row + 2), "张三", height=3.5 * unit, dxfattribs={"prompt": prompt, "style": "HZ"}
        )
    document.saveas(path)
    return document
