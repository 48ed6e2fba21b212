"""The baselines do the same work as the product. Nothing here is timed."""

import math

import ezdxf
import pytest

from benchmarks import product
from benchmarks.baselines import overlay, plain_script
from benchmarks.make_site import make_site
from benchmarks.suite import SAME_SETTLEMENT, SAME_VOLUME, difference
from benchmarks.timing import RunFailed, run

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    make_site(folder, scale=0.04, seed=1)
    return folder


def test_shapely_finds_the_same_cut_and_fill(site):
    ours, theirs = product.measure_overlay(site), overlay.measure(site)
    assert min(theirs["cut"], theirs["fill"]) > 10_000
    assert (ours["cut"], ours["fill"]) == pytest.approx((theirs["cut"], theirs["fill"]), rel=SAME_VOLUME)


def test_groundhog_finds_the_same_settlements(site):
    pytest.importorskip("groundhog", reason="groundhog comes with the bench extra")
    from benchmarks.baselines import settlement

    ours = product.measure_settlement(site)
    theirs = dict(settlement.measure(ours["footings"], sample=3)["settlements"])
    assert max(theirs.values()) > 5
    assert {at: ours["settlements"][at] for at in theirs} == pytest.approx(theirs, rel=SAME_SETTLEMENT)


def test_the_plain_script_draws_each_point(site, tmp_path):
    (tmp_path / "points.csv").write_text("id,easting,northing\nA,1.5,2\nB,3,4\n", encoding="utf-8-sig")
    plain_script.run(site, tmp_path / "points.csv", tmp_path / "plain.dxf")
    drawn = ezdxf.readfile(tmp_path / "plain.dxf").modelspace().query("INSERT")
    assert [tuple(insert.dxf.insert) for insert in drawn] == [(1.5, 2, 0), (3, 4, 0)]


def test_a_result_that_is_missing_never_agrees():
    assert [difference(*pair) for pair in ((math.nan, 1), (1, math.nan), (1, 0))] == [math.inf] * 3
    assert [difference(*pair) for pair in ((0, 0), (3, 4))] == [0, 0.25]


def test_a_run_that_is_refused_is_not_taken_for_a_quick_one():
    with pytest.raises(RunFailed, match="status 2"):
        run("geoplugin", "--no-such-flag")
