import json
import struct
from dataclasses import replace

import numpy as np
import pytest
import trimesh

from geometry.elements import COLOURS
from geometry.writers.glb import write_glb
from tests.support.model_elements import SITE, treatment


def written(tmp_path, elements):
    path = tmp_path / "地基.glb"
    write_glb(path, elements=elements, status="FAILED")
    data = path.read_bytes()
    magic, version, size, text_size = struct.unpack_from("<4sIII", data)
    assert (magic, version, size, size % 4) == (b"glTF", 2, len(data), 0)
    return path, json.loads(data[20 : 20 + text_size])


def test_solids_read_back_y_up_about_the_recorded_origin(tmp_path):
    path, document = written(tmp_path, treatment())
    extras = document["scenes"][0]["extras"]
    assert extras["status"] == "FAILED"
    scene = trimesh.load_scene(path, process=False)
    for item in treatment():
        matrix, name = scene.graph[item.name]
        x, y, z = trimesh.transform_points(scene.geometry[name].vertices, matrix).T
        points = np.column_stack([x, -z, y]) + extras["origin"]
        np.testing.assert_allclose(points - SITE, item.mesh.vertices[item.mesh.faces].reshape(-1, 3) - SITE, atol=1e-5)
        if item.volume:
            assert scene.geometry[name].volume == pytest.approx(item.volume, rel=1e-5)


def test_every_corner_has_the_normal_of_its_face(tmp_path):
    path, document = written(tmp_path, treatment()[:1])
    view = document["bufferViews"][document["meshes"][0]["primitives"][0]["attributes"]["NORMAL"]]
    binary = path.read_bytes()[-document["buffers"][0]["byteLength"] :]
    normals = np.frombuffer(binary, "<f4", view["byteLength"] // 4, view["byteOffset"]).reshape(-1, 3)
    faces = trimesh.load_mesh(path, process=False).face_normals
    np.testing.assert_allclose(normals, np.repeat(faces, 3, axis=0), atol=1e-6)


def test_nodes_have_the_colour_and_opacity_of_their_work(tmp_path):
    _, document = written(tmp_path, treatment())
    for item, node in zip(treatment(), document["nodes"], strict=True):
        material = document["materials"][document["meshes"][node["mesh"]]["primitives"][0]["material"]]
        *linear, opacity = material["pbrMetallicRoughness"]["baseColorFactor"]
        assert [*(np.array(linear) ** (1 / 2.2)), opacity] == pytest.approx(COLOURS[item.work], abs=0.015)
        assert (material["alphaMode"] == "BLEND") == (opacity < 1)
        assert node["extras"]["id"] == item.id


def test_repeated_names_do_not_collide(tmp_path):
    elements = [replace(treatment()[0], name=name) for name in ("垫层", "垫层", "垫层 (2)", "")]
    _, document = written(tmp_path, elements)
    assert [node["name"] for node in document["nodes"]] == ["垫层", "垫层 (3)", "垫层 (2)", "excavation"]


def test_no_elements_make_an_empty_scene(tmp_path):
    _, document = written(tmp_path, [])
    assert set(document) == {"asset", "scene", "scenes"}
