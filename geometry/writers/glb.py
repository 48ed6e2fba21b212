"""Writes binary glTF, for viewing."""

import json
import struct
from collections.abc import Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from calc.mesh import Floats
from geometry.elements import COLOURS, Element, Work
from geometry.writers.saving import save

_FLOAT = 5126
_ARRAY_BUFFER = 34962
# Rows of east, north, up to glTF's east, up, south.
_Y_UP = np.array([[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, 1.0, 0.0]])


def write_glb(path: Path | str, *, elements: Sequence[Element], status: str) -> None:
    """Write one node for each element, about a local origin that the scene's extras give in map coordinates."""
    origin = _origin(elements)
    works = list(dict.fromkeys(element.work for element in elements))
    buffer = _Buffer()
    nodes: list[dict[str, Any]] = []
    meshes: list[dict[str, Any]] = []
    for element, name in zip(elements, _unique_names(elements), strict=True):
        extras = {"id": element.id, "work": element.work, "group": element.group, "volume_m3": element.volume}
        nodes.append({"name": name, "extras": extras})
        corners, normals = _flat_shaded((element.mesh.vertices - origin)[element.mesh.faces] @ _Y_UP)
        if len(corners):
            centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
            attributes = {"POSITION": buffer.add(corners - centre), "NORMAL": buffer.add(normals)}
            primitive = {"attributes": attributes, "material": works.index(element.work)}
            nodes[-1] |= {"mesh": len(meshes), "translation": centre.tolist()}
            meshes.append({"name": name, "primitives": [primitive]})
    about = {"origin": origin.tolist(), "axes": "x east, y up, z south; origin is easting, northing, level; metres"}
    scene = {"name": "treatment", "nodes": list(range(len(nodes))), "extras": about | {"status": status}}
    document = {
        "asset": {"version": "2.0", "generator": "geoplugin"},
        "scenes": [_without_empty_lists(scene)],
        "scene": 0,
        "nodes": nodes,
        "meshes": meshes,
        "materials": [_material(work) for work in works],
        "accessors": buffer.accessors,
        "bufferViews": buffer.views,
        "buffers": [{"byteLength": len(buffer.data)}] if buffer.data else [],
    }
    save(path, _pack(_without_empty_lists(document), bytes(buffer.data)))


class _Buffer:
    """The binary chunk, and the accessors into it."""

    def __init__(self) -> None:
        self.data = bytearray()
        self.views: list[dict[str, Any]] = []
        self.accessors: list[dict[str, Any]] = []

    def add(self, vectors: Floats) -> int:
        single, index = vectors.astype("<f4"), len(self.views)
        self.views.append(
            {"buffer": 0, "byteOffset": len(self.data), "byteLength": single.nbytes, "target": _ARRAY_BUFFER}
        )
        bounds = {"min": single.min(axis=0).tolist(), "max": single.max(axis=0).tolist()}
        self.accessors.append(
            {"bufferView": index, "componentType": _FLOAT, "count": len(single), "type": "VEC3"} | bounds
        )
        self.data += single.tobytes()
        return index


def _origin(elements: Sequence[Element]) -> Floats:
    """The middle of everything, to the metre."""
    points = np.concatenate([np.empty((0, 3)), *(element.mesh.vertices for element in elements)])
    return np.round((points.min(axis=0) + points.max(axis=0)) / 2) if len(points) else np.zeros(3)


def _unique_names(elements: Sequence[Element]) -> list[str]:
    """Many importers key nodes by name, and lose one of two that share it."""
    given = [element.name or element.work.value for element in elements]
    taken, numbers, names = set(given), {}, []
    for name in given:
        if name not in numbers:
            numbers[name] = count(2)
            names.append(name)
        else:
            names.append(next(f"{name} ({n})" for n in numbers[name] if f"{name} ({n})" not in taken))
    return names


def _flat_shaded(triangles: Floats) -> tuple[Floats, Floats]:
    """Three corners of its own for each triangle that has an area, and its normal at each."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    sizes = np.linalg.norm(normals, axis=1)
    kept = sizes > 0
    return triangles[kept].reshape(-1, 3), np.repeat(normals[kept] / sizes[kept, None], 3, axis=0)


def _material(work: Work) -> dict[str, Any]:
    *shown, opacity = COLOURS[work]
    # glTF colour factors are linear, and ours are sRGB.
    linear = [part / 12.92 if part <= 0.04045 else ((part + 0.055) / 1.055) ** 2.4 for part in shown]
    return {
        "name": work.value,
        "pbrMetallicRoughness": {"baseColorFactor": [*linear, opacity], "metallicFactor": 0.0, "roughnessFactor": 1.0},
        "alphaMode": "BLEND" if opacity < 1 else "OPAQUE",
        "doubleSided": work is Work.TERRAIN,
    }


def _without_empty_lists(item: dict[str, Any]) -> dict[str, Any]:
    """glTF forbids them."""
    return {key: value for key, value in item.items() if value != []}


def _pack(document: dict[str, Any], binary: bytes) -> bytes:
    text = json.dumps(document, separators=(",", ":"), allow_nan=False).encode("ascii")
    text += b" " * (-len(text) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    if binary:
        chunks += struct.pack("<I4s", len(binary), b"BIN\0") + binary
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
