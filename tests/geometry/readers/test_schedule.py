import math
import random

import numpy as np
import pytest

from geometry.readers.reading import ReadOptions
from geometry.readers.schedule import read_schedule
from tests.support.codes import doubts, noted, refused, says

PAD = {"mark": "F1", "easting": 10, "northing": 20, "length": 4, "width": 2, "base_level": 98.5, "thickness": 0.6}


@pytest.fixture
def read(tmp_path):
    def from_rows(*rows, **options):
        lines = [rows[0].keys(), *(row.values() for row in rows)]
        (tmp_path / "s.csv").write_text("\n".join(",".join(map(str, line)) for line in lines), "utf-8")
        return read_schedule(tmp_path / "s.csv", ReadOptions(**options))

    return from_rows


def test_any_row_gives_its_own_area_centre_and_fall(read):
    rng = random.Random(4)
    for _ in range(30):
        length, width, rotation = rng.uniform(1, 30), rng.uniform(1, 5), rng.uniform(-360, 360)
        shape = {"length": length, "width": width, "rotation": rotation, "skew": rng.uniform(-45, 45), "fall (%)": 2}
        (found,) = read(PAD | {"easting": 500000.25, "northing": 3600000.5} | shape).foundations
        assert (found.id, found.mark, found.rotation) == ("F1", "F1", rotation)
        assert (found.area, found.volume) == pytest.approx((length * width, length * width * 0.6))
        assert found.centre == pytest.approx((500000.25, 3600000.5), abs=1e-6)
        end = found.centre + length / 2 * np.array(
            [[math.cos(math.radians(rotation)), math.sin(math.radians(rotation))]]
        )
        assert found.base_at(end)[0] == pytest.approx(98.5 - 0.01 * length)


def test_rotation_and_skew_are_anticlockwise(read):
    (found,) = read(PAD | {"rotation": 90, "skew": 45}).foundations
    assert {tuple(corner) for corner in np.round(found.outline.exterior.coords, 9)} == {
        (11, 19),
        (11, 23),
        (9, 21),
        (9, 17),
    }


def test_a_chinese_schedule_with_sizes_in_millimetres(read):
    row = {
        "编号": "J1",
        "X": 20,
        "Y": 10,
        "长(mm)": 4000,
        "宽(mm)": 2000,
        "基底标高(m)": 98.5,
        "厚度(cm)": 60,
        "类型": "条基",
    }
    (found,) = read(row).foundations
    assert found.outline.bounds == pytest.approx((8, 19, 12, 21))
    assert (found.base_level, found.thickness, found.kind, found.rotation) == (98.5, 0.6, "strip", 0)


def test_kind_comes_from_the_row_then_the_setting_then_the_shape(read):
    rows = [PAD | {"mark": n, "length": 20, "width": width, "kind": ""} for n, width in enumerate((5, 2, 10))]
    rows.append(PAD | {"kind": "Raft"})
    assert [found.kind for found in read(*rows).foundations] == ["pad", "strip", "raft", "raft"]
    culverts = read(*rows, kind="culvert", height=2.8).foundations
    assert [(found.kind, found.height) for found in culverts] == [("culvert", 2.8)] * 3 + [("raft", None)]
    assert culverts[0].volume is None


def test_settings_fill_only_what_the_table_leaves_out(read):
    reading = read(PAD, PAD | {"mark": "F2", "base_level": ""}, base_level=0.0, thickness=1.0)
    assert [(found.base_level, found.thickness) for found in reading.foundations] == [(98.5, 0.6), (0.0, 0.6)]
    assert [says(note, "setting-unused: thickness") for note in reading.notes] == [True]


def test_units_apply_to_every_length_that_states_none(read):
    row = {"mark": "F1", "easting": 10000, "northing": 20000, "length": 4000, "width (m)": 2}
    reading = read(row, units="mm", base_level=98.5, thickness=0.6)
    (found,) = reading.foundations
    assert (*found.outline.bounds, found.base_level, found.thickness) == pytest.approx((8, 19, 12, 21, 98.5, 0.6))
    assert noted(reading, "unit-doubtful: easting, northing.")
    assert doubts(reading) == {}


def test_select_takes_marks_by_pattern(read):
    reading = read(PAD, PAD | {"mark": "W1"}, select=("f*", "Z9"))
    assert [found.mark for found in reading.foundations] == ["F1"]
    assert [skipped.what for skipped in reading.skipped] == ["W1"]
    assert noted(reading, 'foundation-skipped: "Z9"')
    assert doubts(reading) == {"foundation-skipped": "select"}


@pytest.mark.parametrize(
    ("change", "options", "expected"),
    [
        ({"width": 0}, {}, 'value-out-of-range: row 2, column "width"; 0'),
        ({"length": 2400}, {}, "value-out-of-range: 2400"),
        ({"thickness": 60}, {}, 'value-out-of-range: "thickness"'),
        ({"base_level": -1500}, {}, 'value-out-of-range: "base_level"'),
        ({}, {"units": "mm"}, "value-out-of-range: 0.004"),
        ({"base_level": ""}, {}, 'cell-blank: F1; "base_level"'),
        ({"fall": 0.3}, {}, "value-out-of-range: 30"),
        ({"skew": 90}, {}, 'value-out-of-range: "skew"'),
        ({"rotation": 3000}, {}, 'value-out-of-range: "rotation"'),
        ({"kind": "culvret"}, {}, 'word-unknown: "culvert"'),
        ({"height": 2}, {}, 'setting-not-applicable: "height"'),
        ({"height": 0.5}, {"kind": "culvert"}, 'value-out-of-range: "height"'),
        ({}, {"height": 2.0}, "setting-not-applicable: height"),
        ({}, {"thickness": 600.0}, "setting-invalid: 600"),
        ({}, {"layers": ("A",)}, "setting-not-applicable: layers"),
        ({}, {"width": 2.0}, "setting-not-applicable: width"),
        ({}, {"units": "yd"}, "unit-unknown"),
        ({}, {"select": ("C*",)}, "selection-empty"),
    ],
)
def test_what_cannot_be_right_is_refused(read, change, options, expected):
    with refused(expected, "s.csv: "):
        read(PAD | change, **options)


def test_a_repeated_mark_is_refused(read):
    with refused("name-repeated: row 2"):
        read(PAD, PAD | {"easting": 30})
