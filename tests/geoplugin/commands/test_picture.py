import itertools
import json
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from matplotlib.text import Text
from pypdf import PdfReader

from geometry.readers.dxf import opening
from geometry.readers.reading import ReadOptions
from geoplugin.commands.inspection.contents import inspect_file
from geoplugin.commands.inspection.picture import draw_page

# matplotlib warns of a character that it has to draw as a box.
pytestmark = pytest.mark.filterwarnings("error::UserWarning")
HEADER = "mark,easting,northing,length,width,rotation,base_level,thickness\n"


def page(path, **options):
    """The figure as drawn, its plan, and all its words."""
    options = ReadOptions(**options)
    figure = draw_page(path, options, inspect_file(path, options)).figure
    FigureCanvasAgg(figure).draw()
    return figure, figure.axes[0], " ".join(text.get_text().strip() for text in figure.findobj(Text))


def colour_at(figure, point):
    x, y = figure.axes[0].transData.transform(point).round().astype(int)
    return np.asarray(figure.canvas.buffer_rgba())[-y, x, :3] / 255


def plan_in_millimetres(path, layer):
    drawing = ezdxf.new(units=0)
    for x in (100_000, 106_000, 112_000):
        corners = [(x, 0), (x + 2400, 0), (x + 2400, 1800), (x, 1800)]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": layer})
    drawing.modelspace().add_line((100_000, 3000), (114_400, 3000), dxfattribs={"layer": "_墙$x^2$"})
    drawing.saveas(path)
    return path


def test_footings_are_where_the_axes_say_and_to_one_scale(folder):
    figure, plan, words = page(folder / "footings.csv")
    assert colour_at(figure, (500_000.9, 3_600_000.9)) == pytest.approx(to_rgb("#e69f00"), abs=0.01)
    assert colour_at(figure, (500_001.7, 3_600_000.9)).min() > 0.9
    east, north = np.diff(plan.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert east == pytest.approx(north)
    assert "Extent: 5.90 × 3.90 m. Typical footing: 2.40 × 2.40 m." in words
    bar = figure.axes[-1]
    pixels = sum(patch.get_window_extent().width for patch in bar.patches)
    assert pixels / east == pytest.approx(float(bar.texts[-1].get_text().removesuffix(" m")))


@pytest.mark.parametrize("count", [40, 600])
def test_marks_never_overlap(tmp_path, count):
    places = np.random.default_rng(1).permutation(900)[:count]
    rows = (f"承台WM-{n},{n % 30 * 3},{n // 30 * 3},2,2,0,98,0.6\n" for n in places)
    (tmp_path / "many.csv").write_text(HEADER + "".join(rows), encoding="utf-8")
    _, plan, words = page(tmp_path / "many.csv")
    boxes = [text.get_window_extent() for text in plan.texts]
    assert len(boxes) >= 30
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    assert (f"Marks shown: {len(boxes)} of {count}." in words) == (len(boxes) < count)


def test_each_format_is_written_and_marks_stay_text(run, folder, edit):
    edit("footings.csv", "F1,", "承台$\\frac{$,")
    edit("footings.csv", "F2,", "<a>--&\U0001f9f1,")
    assert {text.get_text() for text in page(folder / "footings.csv")[1].texts} == {"承台$\\frac{$", "<a>--&?"}
    for name in ("plan.PNG", "plan.svg", "plan.pdf"):
        done = run("inspect", folder / "footings.csv", "--picture", folder / "图" / name, "--json")
        assert (done.status, len(json.loads(done.out)["foundations"])) == (0, 2)
    assert imread(folder / "图" / "plan.PNG").shape[:2] == (1240, 1753)
    assert ElementTree.parse(folder / "图" / "plan.svg").getroot().tag.endswith("svg")
    assert len(PdfReader(folder / "图" / "plan.pdf").pages) == 1


def test_a_drawing_lies_under_its_footings_in_the_unit_that_was_assumed(tmp_path):
    _, plan, words = page(plan_in_millimetres(tmp_path / "plan.dxf", "FOOTING"))
    assert "Unit: mm, ASSUMED" in words
    assert "chosen by name: FOOTING." in words
    assert any(np.isclose(line.get_xydata(), (114.4, 3.0)).all(axis=1).any() for line in plan.lines)


def test_a_drawing_in_which_nothing_is_recognised_is_drawn_with_its_layers(run, tmp_path):
    path = plan_in_millimetres(tmp_path / "plan.dxf", "S-17")
    done = run("inspect", path, "--picture", tmp_path / "plan.png")
    assert (done.status, (tmp_path / "plan.png").exists()) == (2, True)
    figure, _, words = page(path)
    assert [text.get_text().strip() for text in figure.legends[0].texts] == ["S-17 (3)", "_墙$x^2$ (1)"]
    assert "Extent: 14,400.00 × 3,000.00 drawing units." in words
    assert "Extent: 14.40 × 3.00 m." in page(path, units="mm")[2]


def test_contours_follow_the_ground(tmp_path):
    points = (f"{x},{y},{50 + x / 10}" for x in range(0, 101, 25) for y in range(0, 101, 25))
    (tmp_path / "ground.csv").write_text("\n".join(["easting,northing,level", *points]))
    _, plan, words = page(tmp_path / "ground.csv")
    (contours,) = plan.collections
    assert "contours 0.5 m apart" in words
    assert sum(len(path.vertices) > 0 for path in contours.get_paths()) == 19
    for level, path in zip(contours.levels, contours.get_paths(), strict=True):
        assert path.vertices[:, 0] == pytest.approx(10 * (level - 50), abs=0.01)


def test_a_picture_never_replaces_the_input(run, folder):
    source = folder / "footings.csv"
    (folder / "same.png").hardlink_to(source)
    for target in (source, folder / "same.png", folder / "loads.csv"):
        before = target.read_bytes()
        assert run("inspect", source, "--picture", target).status == 2
        assert target.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.csv", "easting,northing,level\n0,0,1\n90,0,2\n0,90,3\n", "Unit: m, ASSUMED"),
        ("a.csv", "easting (ft),northing (ft),level (ft)\n0,0,1\n90,0,2\n0,90,3\n", "Unit: ft, as the file states"),
        (
            "a.csv",
            "mark,easting (m),northing (m),length (mm),width (mm),base_level,thickness\nF1,0,0,2000,2000,1,0.5\n",
            "Unit: m and mm, as the file states",
        ),
        (
            "a.xml",
            '<LandXML><Units><Imperial linearUnit="USSurveyFoot"/></Units><CgPoints><CgPoint>0 0 1</CgPoint>'
            "<CgPoint>90 0 2</CgPoint><CgPoint>0 90 3</CgPoint></CgPoints></LandXML>",
            "Unit: us-ft, as the file states",
        ),
    ],
)
def test_the_unit_is_shown_whatever_the_format(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    assert words in page(tmp_path / name)[2]


def test_a_drawing_is_parsed_once(run, tmp_path, monkeypatch):
    path, parsed, parse = plan_in_millimetres(tmp_path / "plan.dxf", "FOOTING"), [], opening._document
    monkeypatch.setattr(opening, "_document", lambda *given: parsed.append(1) or parse(*given))
    assert run("inspect", path, "--picture", tmp_path / "plan.svg").status == 0
    assert len(parsed) == 1
    assert run("init", path, "--out", tmp_path / "job").status == 0
    assert len(parsed) == 2
