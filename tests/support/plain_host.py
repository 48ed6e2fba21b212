"""A host with no window, and the steps that a user takes in it."""

import math
import sys

from geometry.georeference import MapConversion
from geometry.readers.formats import read_foundations
from geometry.readers.reading import ReadOptions
from geoplugin.hosts.client.records import Body
from geoplugin.hosts.engine.sources import capture

BOX_FACES = [
    (0, 2, 1), (0, 3, 2), (4, 5, 6), (4, 6, 7), (0, 1, 5), (0, 5, 4),
    (1, 2, 6), (1, 6, 5), (2, 3, 7), (2, 7, 6), (3, 0, 4), (3, 4, 7),
]  # fmt: skip


def box(name, x, y, base, length, width, thickness, rotation=0.0):
    """A footing with its origin at the middle of its underside."""
    corners = [(-1, -1), (1, -1), (1, 1), (-1, 1)]
    vertices = [(a * length / 2, b * width / 2, z) for z in (0, thickness) for a, b in corners]
    cos, sin = math.cos(math.radians(rotation)), math.sin(math.radians(rotation))
    return Body(name, name, vertices, BOX_FACES, [(cos, -sin, 0, x), (sin, cos, 0, y), (0, 0, 1, base), (0, 0, 0, 1)])


class PlainHost:
    single_precision = False

    def __init__(self, model, bodies=()):
        self.model, self.objects = str(model), {body.key: body for body in bodies}
        self.selection, self.state, self.scene, self.steps = list(self.objects), "", None, 0
        self.interpreter, self.tongue, self.ifc = sys.executable, "en", None

    def language(self):
        return self.tongue

    def python(self):
        return self.interpreter

    def model_path(self):
        return self.model

    def stored(self):
        return self.state

    def store(self, state, scene=None):
        self.state, self.scene, self.steps = state, scene or self.scene, self.steps + 1

    def selected(self):
        return self.selection

    def body(self, key):
        return self.objects.get(key)

    def open_ifc(self):
        return self.ifc


def done(session, action, *arguments):
    getattr(session, action)(*arguments)
    session.wait()
    return session.message


def fill_in(session, steps):
    for verb, path, text in steps:
        assert done(session, {"set": "set_text", "add": "add"}[verb], path, text) == ""


def group(scene, key):
    (found,) = [group for group in scene.groups if group.key == key]
    return found.items


def captured(folder, bodies, conversion=None):
    capture(folder / "project.toml", "foundations", bodies, conversion or MapConversion(), adopt=True)
    return read_foundations(folder / "project-foundations.ifc", ReadOptions()).foundations
