"""The site solids are built on a second thread while other outputs are written."""

import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import geoplugin
from calc.core.arrays import Mesh
from geometry.elements import Element, Work
from geoplugin.outputs import ahead

TRIANGLE = Mesh(np.eye(3), np.array([[0, 1, 2]]))


def fill(make, name="a"):
    return Element(id=name, work=Work.FILL, name=name, shape=cache(make), volume=1.0)


def with_element(folder, element):
    design = geoplugin.design(geoplugin.load_project(folder))
    return replace(design, elements=(*design.elements, element))


@pytest.mark.parametrize(("only", "built"), [(["glb", "html", "csv"], 1), (["json", "pdf"], 0)])
def test_a_solid_is_built_once_on_another_thread_and_only_if_it_is_shown(folder, only, built):
    threads = []
    design = with_element(folder, fill(lambda: threads.append(threading.current_thread()) or TRIANGLE))
    geoplugin.write(design, only=only)
    assert [thread.is_alive() for thread in threads] == [False] * built


def test_a_failure_to_build_one_reaches_the_caller_and_nothing_is_written(folder):
    with pytest.raises(ZeroDivisionError):
        geoplugin.write(with_element(folder, fill(lambda: 1 / 0)), only=["json", "glb"])
    assert list(folder.rglob("*.json")) == []


def test_an_interruption_waits_only_for_the_solid_in_hand(monkeypatch):
    started, cancelled, built = threading.Event(), threading.Event(), []

    class Watched(ahead.ThreadPoolExecutor):
        def submit(self, *words):
            job = super().submit(*words)
            job.add_done_callback(lambda _: cancelled.set())
            return job

    def slow():
        started.set()
        cancelled.wait(10)
        built.append("first")

    def interrupted():
        with ahead.solids_ahead([fill(slow), fill(lambda: built.append("second"))]):
            started.wait(10)
            raise KeyboardInterrupt

    monkeypatch.setattr(ahead, "ThreadPoolExecutor", Watched)
    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert built == ["first"]
