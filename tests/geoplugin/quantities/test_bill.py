import math
import zipfile

import pytest
import shapely

import geoplugin
from geoplugin.quantities.pits import excavation_item
from tests.support.output_readers import sheet

# 2.4 m pads, 1.5 m down, on 1.5 m of gravel that spreads at 30°.
SIDE = 2.4 + 2 * 1.5 * math.tan(math.radians(30))
PAD = 2.4**2 * 0.6


def frustum(height):
    return height / 3 * (SIDE**2 + SIDE * (SIDE + height) + (SIDE + height) ** 2)


@pytest.fixture
def billed(folder, edit):
    edit("footings.csv", "500003.5", "500030")

    def billed(tables):
        edit("project.toml", "[ground]", f"{tables}\n[ground]")
        design = geoplugin.design(geoplugin.load_project(folder))
        geoplugin.write(design, only=["xlsx"])
        return design, {row["Item code"] or row["Item"]: row for row in sheet(folder / "out", "Bill")}

    return billed


def test_the_2013_bill_is_upright_on_the_bottom_and_priced_on_that(billed, folder):
    _, bill = billed("[bill]\nedition = 2013\nrates = { excavation = 20, cushion = { gravel = 150 } }")
    pit, backfill, cushion = bill["010101004001"], bill["010103001001"], bill["010201001001"]
    assert (pit["Bill quantity"], pit["As built"]) == pytest.approx((2 * SIDE**2 * 3, 2 * frustum(3)), abs=0.005)
    assert backfill["Bill quantity"] == pytest.approx(2 * (SIDE**2 * 1.5 - PAD), abs=0.005)
    assert cushion["Bill quantity"] == pytest.approx(2 * frustum(1.5), abs=0.005)
    assert (pit["State"], cushion["State"], backfill["Cost"]) == ("bank", "compacted", "")
    cost = 20 * round(2 * SIDE**2 * 3, 2) + 150 * round(2 * frustum(1.5), 2)
    assert bill["Total of the priced items"]["Cost"] == pytest.approx(cost)
    assert bill["Items with no rate"]["Rate"] == 1
    (loose,) = (row for row in sheet(folder / "out", "Summary") if row["State"] == "loose")
    assert loose["Quantity"] == pytest.approx(1.3 * 2 * frustum(3))


def test_the_2024_bill_has_its_own_codes_and_working_space(billed, edit, folder):
    edit("project.toml", "thickness = 1.5", "thickness = 0.6")
    _, bill = billed("")
    assert [code for code in bill if code.isdigit()] == ["010102001001", "010102007001", "010201001001"]
    assert bill["010102001001"]["Bill quantity"] == pytest.approx(2 * 3.6**2 * 2.1, abs=0.005)
    assert bill["Total of the priced items"]["Cost"] == ""
    assert "loose" not in {row["State"] for row in sheet(folder / "out", "Summary")}


def test_piles_cost_what_the_catalogue_says(billed, edit):
    edit("project.toml", 'under = ["*"]', 'under = ["F1"]')
    edit("project.toml", "fak = 110", "fak = 110\nqs = 25\nqp = 300")
    design, bill = billed(
        '[[piles]]\nunder = "F2"\nfcu = 6000\ncount = 4\ndiameter = 0.6\nlength = 7.333\n'
        "[levelling]\ncatalogue = [{ diameter = 0.6, longest = 15, rate = 300, setup = 50 }]"
    )
    assert bill["010201008001"]["Bill quantity"] == pytest.approx(4 * 7.333)
    assert bill["Total of the priced items"]["Cost"] == pytest.approx(4 * (7.333 * 300 + 50))
    assert design.pile_groups[0].cost == pytest.approx(4 * (7.333 * 300 + 50))


@pytest.mark.parametrize(
    ("width", "length", "old", "new"),
    [
        (3, 9, "pit", "pit"),
        (3, 9.1, "trench", "trench"),
        (7, 22, "trench", "pit"),
        (7.1, 22, "cut", "pit"),
        (10, 15, "pit", "pit"),
        (10, 15.1, "cut", "pit"),
    ],
)
def test_trench_pit_or_general_excavation(width, length, old, new):
    assert [excavation_item(shapely.box(0, 0, length, width), year) for year in (2013, 2024)] == [old, new]


@pytest.mark.parametrize(
    ("line", "mend"),
    [
        ("rates = { piles = 300 }", "levelling.catalogue"),
        ("rates = { cushion = { gravle = 1 } }", '"gravel"'),
        ("rates = { compaction = { A = 1 } }", "kN·m"),
        ("rates = { cut = -1 }", "bill.rates.cut"),
        ("edition = 2018", "2013"),
    ],
)
def test_a_bad_bill_table_is_refused(run, folder, edit, line, mend):
    edit("project.toml", "[ground]", f"[bill]\n{line}\n[ground]")
    done = run("design", folder)
    assert done.status == 2
    assert mend in done.err


@pytest.mark.parametrize("text", ["=1+1", "<script>", "<r>x</r>", "mailto:x"])
def test_users_text_stays_text(billed, edit, folder, text):
    for name in ("footings.csv", "loads.csv"):
        edit(name, "F1", text)
    billed("")
    assert sheet(folder / "out", "Elements")[0]["Foundations"].strip() == text
    with zipfile.ZipFile(folder / "out" / "quantities.xlsx") as book:
        assert not any(tag in book.read("xl/worksheets/sheet3.xml") for tag in (b"<f>", b"<hyperlink"))
