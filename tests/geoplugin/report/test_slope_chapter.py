import json
import re
from dataclasses import replace
from decimal import Decimal
from functools import cache
from math import cos, radians, sin, tan

import pytest

import geoplugin
from calc.stability.working import factor_decimals
from geoplugin.report.chapters import slopes as chapter
from geoplugin.report.document import Heading
from tests.support.graded_jobs import JOBS, graded_job
from tests.support.reports import by_hand, chromium, docx_tables, docx_texts, html_tables, main_of, opened


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    @cache
    def book(name, language="en"):
        folder = graded_job(name, tmp_path_factory.mktemp(name), language)
        geoplugin.write(geoplugin.design(geoplugin.load_project(folder)), only=["html", "docx", "json"])
        return folder / "out"

    return book


def worked_sections(out):
    """For each: its name, the paragraph on its surface, its method and formulas, its slices, their sums, its factor."""
    tables = html_tables(out)
    above = [table.getprevious().text for table in main_of(out).findall("table")]
    for at, (caption, (*rows, sums)) in enumerate(tables):
        if name := re.match(r"Slices of (S\d+)", caption):
            yield name[1], (above[at - 1], *tables[at - 1]), rows, sums, tables[at + 1][1][0]


def by_the_printed_formulas(working, row, factor):
    """mα, T and R of one row, each from the formula in the book and the figures in the book."""
    text, _, formulas = working
    values = {"Q": 0, "H": 0, "e": 0, "u": 0, "Fs": factor} | {symbol: float(cell) for symbol, cell in row.items()}
    values |= {symbol: float(value) for symbol, value in re.findall(r"\b([rθ]) = (-?[\d.]*\d)", text)}
    values |= {f.__name__: lambda angle, f=f: f(radians(angle)) for f in (sin, cos, tan)}
    for symbol, terms in (formula.values() for formula in formulas):
        terms = re.sub(r"(sin|cos|tan)([αφ])", r"\1(\2)", terms).replace("·", "*").replace("−", "-")
        yield symbol, eval(terms, values)


@pytest.mark.parametrize("name", JOBS)
def test_each_slice_follows_from_its_own_row_and_the_sums_give_the_factor(book, name):
    out = book(name)
    slopes, worked = json.loads((out / "results.json").read_bytes())["slopes"], list(worked_sections(out))
    assert worked
    for section, working, rows, sums, factor in worked:
        for symbol in "TR":
            assert sum(Decimal(row[symbol]) for row in rows) == Decimal(sums[symbol])
        digits = len(factor["Result"].partition(".")[2])
        assert factor["Numbers"] == f"{sums['R']}/{sums['T']}"
        assert f"{by_hand(factor['Numbers']):.{digits}f}" == factor["Result"]
        assert f"{slopes[int(section[1:]) - 1]['factor']:.{digits}f}" == factor["Result"]
        for row in rows:
            for symbol, value in by_the_printed_formulas(working, row, float(factor["Result"])):
                near = 4e-4 if symbol == "mα" else 0.02
                assert value == pytest.approx(float(row[symbol]), rel=3e-4, abs=near), (section, symbol, row)


def test_the_jobs_bring_out_every_method_and_every_column(book):
    worked = [each for name in JOBS for each in worked_sections(book(name))]
    methods = {method for _, (_, method, _), *_ in worked}
    assert methods == {"Simplified Bishop", "Spencer", "Endless slope"}
    assert {symbol for _, _, rows, *_ in worked for symbol in rows[0]} >= {"b", "l", "Q", "H", "e", "u"}


def test_word_has_the_same_tables(book):
    own = [table for table in html_tables(book("water")) if re.search(r"\bS\d|factors|governing section", table[0])]
    assert len(own) > 5 and all(table in docx_tables(book("water")) for table in own)


def test_every_slope_is_listed_with_what_is_required_of_it(book):
    tables, slopes = (
        dict(html_tables(book("water"))),
        json.loads((book("water") / "results.json").read_bytes())["slopes"],
    )
    listed = tables["The governing section of each face, worst first, with the place of its crest"]
    assert [(row["Section"], row["Fs"]) for row in listed] == [
        (f"S{number}", f"{slope['factor']:.3f}") for number, slope in enumerate(slopes, 1)
    ]
    assert [(row["kh"], row["[Fs]"], row["Clause"]) for row in tables["Required factors of safety"]] == [
        ("0", "1.35", "GB 50330-2013 5.3.2"),
        ("0.1", "1.15", "GB 50330-2013 5.3.2"),
    ]


def test_a_sized_ratio_is_printed_and_a_given_one_is_not(book):
    """Dry sand stands at ratio × tanφ, so it needs 1.35/tan 33° = 2.079."""
    (row,) = dict(html_tables(book("sand")))["Ratios that were left to be sized"]
    assert list(row.values()) == ["Yard", "Fill slope", "1:2.1", f"{2.1 * tan(radians(33)):.3f}"]
    assert "Ratios that were left to be sized" not in dict(html_tables(book("rock")))
    (row,) = dict(html_tables(book("pit")))["Ratios that were left to be sized"]
    (step,) = json.loads((book("pit") / "results.json").read_bytes())["cushions"][0]["slope"]
    assert list(row.values())[:3] == ["P", "Pit side", f"1:{step['ratio']:g}"]


def test_a_footing_at_the_crest_has_its_set_back_and_its_clause(book):
    """The pad is 2 m wide, 1.2 m deep and 1 m from a crest of 1:1.25, so the rule asks for 2.5 × 2 − 1.2 × 1.25."""
    tables = dict(html_tables(book("footing")))
    row = tables["Set-backs of the footings in the governing sections"][0]
    assert list(row.values()) == ["S1", "P", "1.00", "3.50", "inside the set-back"]
    assert "GB 50007-2011 5.4.2" in {row["Clause"] for row in tables["Clauses, and how far each is confirmed"]}
    assert "4.80" in {row["Level"] for row in tables["Loads on S1"]}


def test_the_defaults_of_slopes_are_listed_only_where_they_are_used(book, folder):
    def defaults(out):
        keys = (row["Setting"] for row in dict(html_tables(out))["Defaults that were used"])
        return {key.removeprefix("stability.") for key in keys if key.startswith("stability.")}

    assert defaults(book("rock")) == {"surcharge", "kh", "permanent"}
    assert defaults(book("water")) == {"surcharge", "permanent", "seismic"}
    assert defaults(book("pit")) == {"surcharge", "temporary"}
    geoplugin.write(geoplugin.design(geoplugin.load_project(folder)), only=["html"])
    none = "No slope or pit side has been analysed"
    assert not defaults(folder / "out") and none in main_of(folder / "out").text_content()
    assert none not in main_of(book("pit")).text_content()


def test_failures_are_worked_up_to_a_limit_and_the_book_says_so(tmp_path):
    design = geoplugin.design(geoplugin.load_project(graded_job("pit", tmp_path)))
    (slope,) = design.slopes
    failing = replace(slope, limit=replace(slope.limit, value=3.0))
    blocks = chapter.chapter(replace(design, scheme=replace(design.scheme, slopes=(*[failing] * 10, slope)))).blocks
    assert [b.text.partition(":")[0] for b in blocks if isinstance(b, Heading)] == [
        f"Section S{n}" for n in range(1, 9)
    ]
    assert any(re.search("8 of 11.*up to the worst 8", getattr(block, "text", "")) for block in blocks)


@pytest.mark.parametrize(("factor", "printed"), [(1.3504, "1.350"), (1.3496, "1.3496"), (1.34996, "1.34996")])
def test_a_factor_that_falls_short_never_prints_as_the_one_required(factor, printed):
    assert f"{factor:.{factor_decimals(factor, 1.35)}f}" == printed


@pytest.mark.parametrize("name", ["footing", "sand"])
def test_the_chinese_chapter_is_chinese(book, name):
    text = " ".join(docx_texts(book(name, "zh")))
    assert "条分计算表" in text and not re.search(r"\b(the|is|of|no|unconfirmed|table)\b", text)


@pytest.mark.slow
def test_the_widest_table_of_slices_fits_the_printed_page(book):
    with chromium() as browser:
        page, *_ = opened(browser, book("water"))
        page.emulate_media(media="print")
        page.set_viewport_size({"width": round(178 / 25.4 * 96), "height": 1000})
        assert max(len(rows[0]) for _, _, rows, *_ in worked_sections(book("water"))) == 14
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_terminal_shows_the_worst_slopes_and_the_sized_ratios(run, tmp_path):
    lines = [
        " ".join(line.split())
        for line in run("design", graded_job("sand", tmp_path), "--only", "json").out.splitlines()
    ]
    assert "Yard fill 1:2.1" in lines and f"S1 Yard fill 6.0 {2.1 * tan(radians(33)):.3f} 1.35 ok" in lines
