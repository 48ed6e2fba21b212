import json

import ezdxf
import pytest
from ezdxf import bbox

from tests.support.sheet_tools import autocad_faults, ink, pdf_texts
from tests.support.title_blocks import title_block


@pytest.fixture
def use(folder):
    def use(keys):
        with (folder / "project.toml").open("a", encoding="utf-8") as file:
            file.write(f'\n[output]\nrevision = "C"\ntitle_block = {{ file = "own.dxf"{keys} }}\n')

    return use


@pytest.mark.parametrize(("version", "unit"), [("R2013", 1), ("R2000", 100), ("R12", 0.001)])
def test_an_own_title_block_is_placed_and_filled_in(run, folder, edit, use, version, unit):
    title_block(folder / "own.dxf", version, unit)
    edit("loads.csv", "F1,860", "F1,4000")
    use(""", attributes = { client = '%%c {A} {page}/{pages}' }""")
    assert run("design", folder, "--only", "dxf,pdf").status == 1
    document = ezdxf.readfile(folder / "out" / "drawings" / "index.dxf")
    own, added = document.paperspace("GN-01").query("INSERT")
    assert {attribute.dxf.tag: attribute.dxf.text for attribute in own.attribs} == {
        "工程名称": "Two pads",
        "图名": "Index and general notes",
        "A3": "GN-01",
        "比例": "–",
        "Rev.": "C",
        "设计": "",
        "CLIENT": "%%%%%%c {A} 1/1",
    }
    assert [attribute.dxf.tag for attribute in added.attribs] == ["STATUS"]
    box = bbox.extents(entity for entity in own.virtual_entities() if entity.dxftype() == "POLYLINE")
    assert (*box.extmin.vec2, *box.extmax.vec2) == pytest.approx((434, 10, 584, 10 + 56 * 150 / 180), abs=0.5)
    assert all(box.inside(attribute.dxf.insert) for attribute in own.attribs)
    assert document.styles.get("HZ").dxf.bigfont == "hztxt.shx"
    assert "DASHED" in document.linetypes
    assert autocad_faults(document) == []
    for page in pdf_texts(folder / "out" / "drawings.pdf"):
        assert [text for text in ("某某设计院", "Two pads", "%%c {A}", "CHECKS FAIL") if text not in page] == []
        assert "张三" not in page
    assert ink(folder / "out" / "drawings.pdf")[round(5 * (434 + 145 / 1.2)), round(5 * (10 + 37 / 1.2))]


def test_what_cannot_be_plotted_is_left_out_with_a_warning(run, folder, use):
    document = title_block(folder / "own.dxf")
    document.blocks["LOGO"].add_image(document.add_image_def("logo.png", (9, 9)), (0, 0), (9, 9))
    document.blocks["图签"].add_text("x", dxfattribs={"style": "LOST", "linetype": "LOST", "layer": "LOST"})
    document.blocks["图签"].add_mtext(r"{\fSimSun;甲级}\P证书", dxfattribs={"insert": (1120, 510)})
    document.save()
    use(', block = "图签"')
    notices = json.loads(run("design", folder, "--only", "dxf,pdf", "--json").out)["notices"]
    (left_out,) = (notice for notice in notices if notice["code"] == "entities-skipped")
    assert (left_out["subjects"], "IMAGE" in left_out["text"]) == (["own.dxf"], True)
    assert autocad_faults(ezdxf.readfile(folder / "out" / "drawings" / "cushions.dxf")) == []
    assert "甲级\n证书" in pdf_texts(folder / "out" / "drawings.pdf")[0]


@pytest.mark.parametrize(
    ("drawn", "keys", "code", "named"),
    [
        (None, "", "file-format", ()),
        ({}, ', block = "LOG"', "selection-empty", ('"LOG"', '"LOGO"')),
        ({}, ', block = "logo"', "title-block-unusable", ("block LOGO",)),
        ({"tags": {}}, "", "title-block-unusable", ("blocks",)),
        ({"size": (594, 420)}, "", "title-block-unusable", ("594",)),
        ({}, ', attributes = { CLEINT = "x" }', "word-unknown", ('"CLEINT"', '"CLIENT"')),
        ({}, ', attributes = { CLIENT = "{numbr}" }', "word-unknown", ("numbr", '"number"')),
    ],
)
def test_a_bad_title_block_is_refused_before_anything_is_written(run, folder, use, drawn, keys, code, named):
    (folder / "own.dxf").write_text("hello")
    if drawn is not None:
        title_block(folder / "own.dxf", **drawn)
    use(keys)
    result = run("design", folder)
    assert (result.status, result.code) == (2, code)
    assert [each for each in ("own.dxf", *named) if each not in result.err] == []
    assert not (folder / "out").exists()
