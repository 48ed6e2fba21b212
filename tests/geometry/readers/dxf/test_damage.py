"""Every way of saving a drawing gives the same footings, and no damage loses one without a word."""

import re

import numpy as np
import pytest
from pytest import approx

from calc.core.errors import InputError
from geometry.readers.dxf import read_dxf
from geometry.readers.reading import ReadOptions
from tests.support import surface_files
from tests.support.codes import noted, refused
from tests.support.dxf_damage import as_binary, as_text, footings, survey, with_flipped_bit
from tests.support.dxf_plans import Plan, areas, by_mark, corners

VERSIONS = ("R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018")


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "a.dxf").write_bytes(data)
        return read_dxf(tmp_path / "a.dxf", ReadOptions(**options))

    return read


def chinese(tmp_path, version, layer="基础"):
    plan = Plan(tmp_path, version=version, layer=layer)
    plan.document.layers.add(layer)
    plan.box(0, 0, 2, 3, loose=True)
    plan.text("承台1", 0, 0)
    return plan


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("version", VERSIONS)
@pytest.mark.parametrize("encoding", ["cp1252", "gbk"])
def test_every_version_as_text_and_binary(tmp_path, read, version, form, encoding):
    plan = chinese(tmp_path, version)
    plan.document.encoding = encoding
    plan.document.saveas(plan.path, fmt=form)
    assert by_mark(read(plan.path.read_bytes(), units="m")) == approx({"承台1": 6})


@pytest.mark.parametrize(
    ("version", "page", "layer", "encode"),
    [
        ("R2000", "ANSI_1252", "基礎", lambda text: text.encode("gbk")),
        ("R2000", "GB2312", "基础", lambda text: text.encode("gbk")),
        ("R2000", "ansi_950", "基礎", lambda text: text.encode("cp950")),
        ("R2000", "ANSI_932", "基礎", lambda text: text.encode("cp932")),
        ("R2000", "ANSI_936", "基础", lambda text: text.encode()),
        ("R2018", "ANSI_936", "基础", lambda text: text.encode("gbk")),
        ("R2018", "ANSI_1252", "基础", lambda text: text.encode("utf-16")),
        ("R2018", "ANSI_1252", "基础", lambda text: text.replace("\n", "\r").encode("utf-8-sig")),
        ("R2018", "ANSI_1252", "基础", lambda text: text.replace("\n", "\r\r\n").encode()),
        ("R2000", "ANSI_1252", "基础", lambda text: text.replace("基础", r"\M+5BBF9\M+5B4A1").encode()),
    ],
)
def test_code_pages_escapes_and_line_ends(tmp_path, read, version, page, layer, encode):
    text = as_text(chinese(tmp_path, version, layer).document).decode().replace("ANSI_1252", page)
    (pad,) = read(encode(text)).foundations
    assert (pad.mark, pad.aliases) == ("承台1", (layer,))


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_gbk_under_a_western_header_is_noted_and_western_text_is_kept(tmp_path, read, form):
    plan = chinese(tmp_path, "R2000")
    plan.document.encoding = "gbk"
    plan.document.saveas(plan.path, fmt=form)
    reading = read(plan.path.read_bytes().replace(b"ANSI_936", b"ANSI_1252"))
    assert (by_mark(reading), noted(reading, "encoding-guessed")) == (approx({"承台1": 6}), True)
    plan = Plan(tmp_path, version="R2000", layer="Fundament Gebäude")
    plan.box(0, 0, 2, 2)
    plan.text("Größe", 5, 5)
    plan.document.saveas(plan.path, fmt=form)
    assert read(plan.path.read_bytes()).foundations[0].aliases == ("Fundament Gebäude",)


def test_faults_of_other_programs_are_mended_and_noted(tmp_path, read):
    text = as_text(chinese(tmp_path, "R2000").document).decode()
    broken_text = text.replace("承台1\n", "承台1\r\n\r\n\\U+ second line\n")
    two_sections = text.replace("  0\nTEXT\n", "  0\nENDSEC\n  0\nSECTION\n  2\nENTITIES\n  0\nTEXT\n")
    for copy in (broken_text, two_sections):
        reading = read(copy.encode("gbk"))
        assert (by_mark(reading), noted(reading, "file-repaired")) == (approx({"承台1": 6}), True)


@pytest.mark.parametrize(
    ("pattern", "put", "expected"),
    [
        (rb"  0\nCIRCLE\n", b"", "file-damaged"),
        (rb" 40\n1.2\n", b"", "shape-invalid"),
        (rb" 10\n79.0\n", b"", "file-damaged"),
        (rb"  0\nENDBLK\n(?=(?:.*\n){4,12}  0\nBLOCK\n(?:.*\n){8,12}BAY)", b"  0\nPOINT\n", "file-damaged"),
        (rb"  0\nCIRCLE\n", b"  0\nENDSEC\n  0\nCIRCLE\n", "file-damaged"),
        (rb" 10\n79.0\n", b" 10\n7.9e6\n", "value-out-of-range"),
        (rb"(?s)\A.*", lambda found: 2 * found[0], "file-damaged"),
    ],
)
def test_damage_that_surely_loses_something_is_refused(read, pattern, put, expected):
    with refused(expected):
        read(re.sub(pattern, put, as_text(footings()), count=1), units="m")


@pytest.mark.parametrize(
    ("pattern", "put", "expected"),
    [
        (rb" 10\n79.0\n 20\n-1.0\n", b"", "damage-suspected"),
        (rb"  8\nFOOTING\n(?=100\nAcDbCircle)", b"", "damage-suspected"),
        (rb"FOOTING\n(?=100\nAcDbCircle)", b"FOOTINF\n", "entities-skipped: layer"),
        (rb"(?<=AcDbBlockBegin\n  2\n)BAY", b"BAZ", "damage-suspected"),
        (rb" 40\n1.2\n", b" 40\n1e-9\n", "entities-skipped"),
        (rb" 44\n10.0\n", b"", "entities-skipped"),
    ],
)
def test_damage_that_may_lose_something_is_noted(read, pattern, put, expected):
    text = as_text(footings())
    assert not noted(read(text), expected)
    assert noted(read(re.sub(pattern, put, text, count=1)), expected)


@pytest.mark.parametrize("version", ["R12", "R2010"])
@pytest.mark.parametrize("binary", [False, True])
def test_a_file_cut_anywhere_is_refused(read, version, binary):
    data = as_text(footings(version))
    data = as_binary(data) if binary else data
    assert len(read(data).foundations) == (8 if version == "R12" else 13)
    for end in [*np.random.default_rng(1).integers(len(data) - 2, size=25), data.rindex(b"ENDSEC") + 7]:
        with pytest.raises(InputError):
            read(data[:end])


def test_no_lost_tag_loses_a_footing_without_a_word(tmp_path, read):
    plan = Plan(tmp_path, version="R12")
    plan.document.layers.add("FOOTING")
    plan.space.add_circle((10, 0), 1, dxfattribs=plan.on)
    plan.document.blocks.new("PAD").add_circle((0, 0), 1.5)
    plan.space.add_blockref("PAD", (20, 0), plan.on)
    plan.space.add_polyline2d(corners(0, 0, 2, 3), close=True, dxfattribs=plan.on)
    lines = as_text(plan.document).split(b"\n")
    clean = read(b"\n".join(lines))
    assert (len(clean.foundations), clean.notes) == (3, ())
    for at in range(lines.index(b"PAD") - 7, len(lines) - 1, 2):
        try:
            reading = read(b"\n".join(lines[:at] + lines[at + 2 :]))
        except InputError:
            continue
        assert areas(reading) == approx(areas(clean)) or reading.notes, lines[at : at + 2]


@pytest.mark.parametrize("binary", [False, True])
def test_flipped_bits_give_all_the_footings_a_warning_or_a_refusal(read, binary):
    data = as_text(footings("R12"))
    data, random, refused = as_binary(data) if binary else data, np.random.default_rng(2), 0
    clean = read(data)
    for _ in range(40):
        try:
            reading = read(with_flipped_bit(data, random, b"ENTITIES"))
        except InputError:
            refused += 1
        else:
            assert len(reading.foundations) >= len(clean.foundations) or reading.notes != clean.notes
    assert 0 < refused < 40


def test_a_face_that_has_lost_a_corner_is_noted(tmp_path):
    path = tmp_path / "a.dxf"
    text = as_text(survey(faces=True))
    for lost in (b" 13\n0.0\n 23\n30.0\n 33\n100.0\n", b" 74\n4\n"):
        path.write_bytes(text.replace(lost, b""))
        assert noted(surface_files.read(path), "faces-missing")


def test_an_old_survey_in_a_frozen_block_is_not_mixed_in(tmp_path):
    document = survey(faces=False)
    document.layers.add("OLD").freeze()
    old = document.blocks.new("survey")
    for x in (5, 15, 25):
        old.add_lwpolyline([(x, 0), (x, 30)], dxfattribs={"layer": "DGX", "elevation": 103 - x / 10})
    document.modelspace().add_blockref("survey", (0, 0), {"layer": "OLD"})
    document.saveas(tmp_path / "a.dxf")
    reading = surface_files.read(tmp_path / "a.dxf")
    assert reading.surfaces[0].levels(np.array([[5.0, 15.0]])) == approx([100.5])
    assert noted(reading, "entities-skipped")


def test_levels_in_metres_on_a_plan_in_millimetres_are_pointed_out(tmp_path):
    plan = Plan(tmp_path, units=4)
    plan.space.add_3dface([(x, y, 100 + x / 10_000) for x, y in corners(0, 0, 40_000, 40_000)])
    assert noted(surface_files.read(plan.save(), units="mm"), "unit-doubtful: 0.004")
