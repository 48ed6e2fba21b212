"""Damaged and runaway DXF files through the commands: a result or exit 2, and no other file opened."""

import subprocess
import sys

import numpy as np
import pytest

from tests.support.dxf_damage import as_binary, as_text, footings, survey, with_damaged_lines, with_flipped_bit
from tests.support.dxf_plans import Plan
from tests.support.title_blocks import title_block

pytestmark = pytest.mark.slow


_WATCHED_RUN = """
import sys
from geoplugin import cli

def watch(event, details):
    if event.startswith(("socket.connect", "socket.getaddr")) or (event == "open" and "elsewhere" in str(details[0])):
        print("REACHED", event, details)

sys.addaudithook(watch)
cli.main()
"""


def copies(document, seed, count):
    """Cut short, with damaged lines and with a flipped bit, each as text and as binary."""
    text, random = as_text(document), np.random.default_rng(seed)
    for data in (text, as_binary(text)):
        yield data[: random.integers(len(data))]
        yield from (with_flipped_bit(data, random) for _ in range(count))
    for _ in range(2 * count):
        data = with_damaged_lines(text, random)
        yield (random.integers(3) == 0 and as_binary(data)) or data


def statuses(run, path, files, *commands):
    seen = set()
    for data in files:
        path.write_bytes(data)
        for command in commands:
            result = run(*command)
            assert result.status in (0, 1, 2), result.err
            assert result.code or result.status != 2, result.err
            seen.add(result.status == 2)
    return seen


@pytest.fixture
def titled(folder):
    with (folder / "project.toml").open("a", encoding="utf-8") as file:
        file.write('\n[output]\ntitle_block = { file = "own.dxf" }\n')
    return title_block(folder / "own.dxf")


@pytest.fixture
def planned(edit):
    edit("project.toml", 'file = "footings.csv"', 'file = "plan.dxf"\nbase_level = 98.5\nthickness = 0.6')
    edit("project.toml", 'file = "loads.csv"', "pressure = 150")


@pytest.mark.usefixtures("planned")
def test_a_damaged_plan(run, folder):
    path = folder / "plan.dxf"
    assert statuses(run, path, copies(footings(), 1, 5), ("inspect", path)) == {True, False}
    assert statuses(run, path, copies(footings("R12"), 2, 2), ("design", folder, "--only", "json")) == {True, False}


@pytest.mark.parametrize("faces", [True, False])
def test_a_damaged_survey(run, folder, faces):
    path = folder / "survey.dxf"
    files = copies(survey(faces=faces), 3, 4)
    assert statuses(run, path, files, ("inspect", path), ("volume", path, "101")) == {True, False}


def test_a_damaged_title_block(run, folder, titled):
    files = copies(titled, 4, 1)
    assert statuses(run, folder / "own.dxf", files, ("design", folder, "--only", "dxf")) == {True, False}


def cycle(document):
    document.blocks["LOGO"].add_blockref("LOGO", (0, 0))


def array(document):
    document.blocks["图签"].add_blockref("LOGO", (0, 0)).grid(size=(1000, 1000), spacing=(1, 1))


def doubling(document):
    inner = "LOGO"
    for level in range(30):
        block = document.blocks.new(f"B{level}")
        for _ in range(2):
            block.add_blockref(inner, (0, 0))
        inner = block.name
    document.blocks["图签"].add_blockref(inner, (0, 0))


def no_number(document):
    document.blocks["LOGO"].add_text("x", rotation=float("inf"))


@pytest.mark.parametrize(
    ("spoil", "code"),
    [
        (cycle, "file-damaged"),
        (array, "size-limit"),
        (doubling, "size-limit"),
        (no_number, "shape-invalid"),
    ],
)
def test_a_runaway_title_block(run, folder, titled, spoil, code):
    spoil(titled)
    titled.save()
    result = run("design", folder)
    assert (result.status, result.code, "own.dxf" in result.err) == (2, code, True)


@pytest.mark.usefixtures("planned")
def test_files_that_a_drawing_names_are_neither_opened_nor_passed_on(folder, titled):
    elsewhere = folder / "elsewhere"
    elsewhere.mkdir()
    for name in ("site.dxf", "logo.png", "font.shx"):
        (elsewhere / name).write_text("x")
    drawn = Plan(folder)
    drawn.box(0, 0, 2, 2)
    plan = drawn.document
    plan.add_xref_def(str(elsewhere / "site.dxf"), "SITE")
    plan.modelspace().add_blockref("SITE", (0, 0))
    for document, layout in ((plan, plan.modelspace()), (titled, titled.blocks["LOGO"])):
        layout.add_image(document.add_image_def(str(elsewhere / "logo.png"), (9, 9)), (0, 0), (9, 9))
        document.styles.add("OWN", font=str(elsewhere / "font.shx"))
        layout.add_mtext("note", {"style": "OWN"})
    plan.saveas(folder / "plan.dxf")
    titled.save()
    command = [sys.executable, "-c", _WATCHED_RUN, "design", folder, "--only", "dxf,pdf"]
    result = subprocess.run(command, capture_output=True, check=False)
    assert result.returncode in (0, 1), result.stderr
    assert b"REACHED" not in result.stdout
    drawing = (folder / "out" / "drawings" / "cushions.dxf").read_bytes()
    assert (b"font.shx" in drawing, b"elsewhere" in drawing) == (True, False)
