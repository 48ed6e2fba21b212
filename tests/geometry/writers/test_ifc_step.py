import re

import ifcopenshell
import numpy as np
import pytest

from geometry.elements import global_id
from geometry.writers.ifc.model import Model
from geometry.writers.ifc.step import encode

REAL = r"[+-]?\d+\.\d*(E[+-]?\d+)?"
"""The grammar of ISO 10303-21. Lenient parsers also take what it forbids."""


def read_back(model):
    return ifcopenshell.file.from_string(b"".join(model.parts("a.ifc")).decode("ascii"))


def test_reals_of_any_size_keep_every_bit_and_the_grammar():
    random = np.random.default_rng(1)
    sizes = 10.0 ** random.integers(-20, 20, (300, 1))
    digits = random.uniform(-9, 9, (300, 3))
    digits[:, 0], digits[:, 1] = digits[:, 0].round(), digits[:, 1].round(1)
    points = np.r_[digits * sizes, [[1e-6, -2e-7, 1e16], [1.5e-6, 0.0, 1e22]]]
    for value in (points, points.tolist()):
        assert [word for word in re.findall(r"[^(),]+", encode(value)) if not re.fullmatch(REAL, word)] == []
    model = Model("IFC4", project="")
    model.add("IfcCartesianPointList3D", points)
    np.testing.assert_array_equal(read_back(model).by_id(1).CoordList, points)


def test_any_printable_text_reads_back():
    random = np.random.default_rng(2)
    letters = list("aX2S0 '\\\"#$*;,.()/é²基𠮷😀")
    names = ["".join(random.choice(letters, random.integers(1, 12))) for _ in range(300)] + ["#1", "$", ".T."]
    model = Model("IFC4", project="")
    for name in names:
        model.add("IfcMaterial", name)
    assert [material.Name for material in read_back(model).by_type("IfcMaterial")] == names


@pytest.mark.parametrize("value", [float("nan"), float("inf"), np.array([[0.0, np.nan]])])
def test_what_is_not_a_number_is_never_written(value):
    with pytest.raises(ValueError, match="IFC cannot hold"):
        encode(value)


def test_global_ids_are_compressed_as_ifcopenshell_does():
    for key in map(str, range(200)):
        whole = ifcopenshell.guid.expand(global_id(key))
        assert (ifcopenshell.guid.compress(whole), whole[12]) == (global_id(key), "5")
