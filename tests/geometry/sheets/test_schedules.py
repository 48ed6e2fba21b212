import pytest
from shapely import affinity

from geometry.sheets.structures import position
from tests.support.sites import box, footing


@pytest.mark.parametrize(
    ("turn", "bearing"),
    [(0, "90.000°"), (30, "60.000°"), (-30, "120.000°"), (90 - 1e-6, "0.000°"), (90 + 1e-6, "0.000°")],
)
def test_the_bearing_of_a_length_does_not_turn_round_with_rounding(turn, bearing):
    outline = affinity.rotate(box(4, 2, 478_000, 3_612_000), turn)
    assert position(footing("F", outline, base=98)) == ("3612000.000", "478000.000", bearing)
