from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from calc.plan import outlines
from calc.structure.foundations import kind_by_shape
from calc.structure.marks import with_unique_marks
from tests.support.sites import box, footing


@pytest.mark.parametrize("seed", range(10))
def test_a_rectangle_is_measured_wherever_it_lies(seed):
    width, stretch, turn = np.random.default_rng(seed).uniform((0.5, 1.1, -89), (5, 9, 90))
    found = outlines.extent(box(width * stretch, width, 33_479_000, 5_700_000, turn))
    assert (found.length, found.width, found.rotation) == pytest.approx((width * stretch, width, turn), abs=1e-6)


@pytest.mark.parametrize("turn", [0, 23, 131])
@pytest.mark.parametrize(
    ("shape", "widths", "kind"),
    [
        (shapely.union(box(12, 1), box(1, 12)), (1, 1), "strip"),
        (shapely.union(box(12, 0.6), box(1.4, 12)), (0.6, 1.4), "strip"),
        (box(30, 20).difference(box(10, 8, 10, 6)), (12, 20), "raft"),
        (box(3, 2), (2, 2), "pad"),
    ],
)
def test_local_widths_are_those_of_the_limbs(shape, widths, kind, turn):
    moved = affinity.translate(affinity.rotate(shape, turn), 500_000, 3_600_000)
    assert outlines.local_widths(moved) == pytest.approx(widths, abs=1e-6)
    assert kind_by_shape(moved) == kind


def test_marks_are_made_unique_whatever_the_order():
    given = [("a", "J1"), ("b", "J1"), ("c", "J1-1"), ("d", ""), ("e", "F1")]
    foundations = [replace(footing(mark, box(2, 2)), id=id) for id, mark in given]
    expected = {"a": "J1-2", "b": "J1-3", "c": "J1-1", "d": "F2", "e": "F1"}
    for order in (foundations, foundations[::-1]):
        assert {foundation.id: foundation.mark for foundation in with_unique_marks(order)} == expected
    assert with_unique_marks(foundations)[0].matches(["j1"])
