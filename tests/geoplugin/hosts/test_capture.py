import numpy as np
import pytest

from calc.structure.marks import with_unique_marks
from geometry.georeference import MapConversion
from geometry.readers.surfaces import SurfaceOptions, read_surfaces
from geoplugin.hosts.client.records import Body
from geoplugin.hosts.engine.rewriting import read_project
from geoplugin.hosts.engine.sources import capture
from tests.support.codes import refused
from tests.support.plain_host import box, captured


@pytest.mark.parametrize("seed", range(4))
def test_single_precision_scaled_and_mirrored_cubes_come_out_at_their_typed_sizes(tmp_path, seed):
    chance = np.random.default_rng(seed)
    x, y, angle, turn = chance.uniform(-170, 170, 4).round(1)
    width, length = np.sort(chance.uniform(1.5, 4, 2).round(2))
    cube = box("J1", x, y, -1.7, 1, 1, 1, angle)
    matrix = (np.array(cube.matrix) * (length * (-1) ** seed, width, 0.6, 1)).astype(np.float32)
    conversion = MapConversion(origin=(38_500_000.0, 3_600_000.0, 100.0), rotation=turn)
    (found,) = captured(tmp_path, [cube._replace(matrix=matrix.tolist())], conversion)
    assert (found.length, found.width, found.base_level) == pytest.approx((length, width, 98.3), abs=1e-7)
    assert found.volume == pytest.approx(length * width * 0.6)
    on_map = complex(x, y) * np.exp(1j * np.radians(turn)) + complex(38_500_000, 3_600_000)
    assert found.centre == pytest.approx((on_map.real, on_map.imag), abs=1e-6)


def test_an_array_is_several_footings_and_stacked_steps_are_one(tmp_path):
    parts = [((0, 0, 0), 3), ((0, 0, 0.4), 2), ((8, 0, 0), 2)]
    boxes = [box("J", 0, 0, 0, side, side, 0.4) for _, side in parts]
    vertices = np.vstack([np.add(one.vertices, at) for one, (at, _) in zip(boxes, parts, strict=True)])
    faces = np.vstack([np.add(one.faces, 8 * number) for number, one in enumerate(boxes)])
    found = captured(tmp_path, [boxes[0]._replace(vertices=vertices.tolist(), faces=faces.tolist())])
    assert [(f.area, f.volume) for f in found] == [pytest.approx((9, 0.4 * 13)), pytest.approx((4, 1.6))]


@pytest.mark.parametrize("count", [3, 12])
def test_the_footings_of_an_array_are_numbered_along_it(tmp_path, count):
    one = box("J", 0, 0, 0, 2, 2, 0.4)
    vertices = np.vstack([np.add(one.vertices, (-6 * number, 0, 0)) for number in range(count)])
    faces = np.vstack([np.add(one.faces, 8 * number) for number in range(count)])
    found = with_unique_marks(captured(tmp_path, [one._replace(vertices=vertices.tolist(), faces=faces.tolist())]))
    assert {f.mark: f.centre[0] for f in found} == pytest.approx({f"J-{n + 1}": -6 * n for n in range(count)})


def test_a_mesh_serves_as_the_ground(tmp_path):
    slope = Body("g", "Plane", [(0, 0, 0), (20, 0, 2), (20, 10, 2), (0, 10, 0)], [(0, 1, 2), (0, 2, 3)], np.eye(4))
    capture(tmp_path / "a.toml", "original", [slope], MapConversion(origin=(5e5, 3.6e6, 100.0)), adopt=True)
    name = read_project(tmp_path / "a.toml")[1]["ground"]["original"]
    (tin,) = read_surfaces(tmp_path / name, SurfaceOptions()).surfaces
    assert tin.levels(np.array([(5e5 + 5, 3.6e6 + 5)])) == pytest.approx([100.5])


def test_a_users_file_of_the_same_name_is_never_replaced(tmp_path):
    (tmp_path / "project-foundations.ifc").write_text("ISO-10303-21; their own")
    with refused("file-exists: project-foundations.ifc"):
        captured(tmp_path, [box("J1", 0, 0, 0, 2, 2, 1)])
    assert (tmp_path / "project-foundations.ifc").read_text() == "ISO-10303-21; their own"
