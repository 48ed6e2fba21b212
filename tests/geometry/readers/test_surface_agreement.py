import re

import numpy as np
import pytest

from calc.core.errors import InputError
from calc.ground.surfaces import Level
from geometry.surfaces.agreement import check_pair, why_off
from geometry.surfaces.tin import make_tin
from tests.support.codes import refused

SITE = np.array([(0, 0, 280), (900, 0, 300), (900, 900, 330), (0, 900, 290)]) + np.array([478_000.0, 3_612_000, 0])
PLATFORM = np.array([(0, 0, 0), (30, 0, 0), (30, 20, 0), (0, 20, 0)]) + np.array([478_400.0, 3_612_300, 301])
PREFIX = np.array([33e6, 0, 0])
SLIPS = [
    (lambda points: points[:, [1, 0, 2]], "if easting and northing are swapped in one of them$"),
    (lambda points: points * 1000, "of {} are in millimetres$"),
    (lambda points: points / 0.3048, "of {} are in feet$"),
    (lambda points: points + PREFIX, "of {} carry the zone prefix 33"),
    (lambda points: (points + PREFIX)[:, [1, 0, 2]], "swapped.*of {} carry the zone prefix 33"),
    (lambda points: points - SITE[0] * [1, 1, 0], "of {} seem to be local"),
]


def tin(corners):
    return make_tin(corners, [(0, 1, 2), (0, 2, 3)])


def mend_for(original, finished):
    with pytest.raises(InputError) as refusal:
        check_pair(original, finished)
    assert refusal.value.file is None
    return refusal.value.mend


@pytest.mark.parametrize("finished", [tin(PLATFORM), tin(SITE + np.array([400, 0, 50])), Level(360)])
def test_ordinary_pairs_pass(finished):
    assert check_pair(tin(SITE), finished) is None


@pytest.mark.parametrize(("slip", "cause"), SLIPS)
def test_the_slip_is_named_on_either_side(slip, cause):
    assert re.search(cause.format("the finished surface"), mend_for(tin(SITE), tin(slip(PLATFORM))))
    assert re.search(cause.format("the original surface"), mend_for(tin(slip(SITE)), tin(PLATFORM)))
    assert re.search(cause.format("the points"), why_off(slip(PLATFORM), tin(SITE)))
    assert re.search(cause.format("the surface"), why_off(PLATFORM[:1], tin(slip(SITE))))


def test_a_bare_overlap_is_refused():
    with refused("surfaces-apart: 2.0"):
        check_pair(tin(SITE), tin(SITE + np.array([882, 0, 0])))


def test_levels_far_apart():
    assert "datums" in mend_for(tin(SITE), Level(0))
    assert "finished ground are in feet" in mend_for(tin(SITE), tin(PLATFORM / [1, 1, 0.3048]))
    assert "original ground are in millimetres" in mend_for(tin(SITE * [1, 1, 1000]), Level(300))


def test_near_misses_are_not_blamed_on_coordinates():
    site = tin(SITE)
    assert why_off(PLATFORM, site) == ""
    assert "5.000 m beyond" in why_off(SITE[:1] - [5, 0, 0], site)
    assert "hole" in why_off(PLATFORM, site.clipped(site.boundary - tin(PLATFORM).boundary.buffer(2)))
