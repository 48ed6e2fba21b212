"""The 3D view: its data, and the picture that stands in for it on paper."""

from base64 import b64encode
from collections.abc import Sequence

import numpy as np
from matplotlib.collections import PolyCollection

from calc.core.arrays import Floats
from calc.core.phrases import say
from geoplugin.report.document import Figure, Model
from geoplugin.report.figures.chart import Chart
from geoplugin.report.figures.scene import Layer, layers
from geoplugin.run import Design

_TURN, _TILT = 0.6, 0.42
"""The first view: radians anticlockwise from due south, and above the horizon."""
_STEPS = 65_535


def model(design: Design) -> Model | None:
    if not (found := layers(design)):
        return None
    shown = [layer for layer in found if layer.shown] or found
    points = np.concatenate([layer.mesh.vertices for layer in found])
    low, size = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-3)
    works = np.concatenate([layer.mesh.vertices for layer in [x for x in shown if not x.terrain] or shown])
    scene = {
        "step": (size / _STEPS).tolist(),
        "centre": ((works.min(axis=0) + works.max(axis=0)) / 2 - low).tolist(),
        "radius": float(np.linalg.norm(np.ptp(works, axis=0)) / 2),
        "turn": _TURN,
        "tilt": _TILT,
        "layers": [
            {
                "colour": layer.colour,
                "open": layer.terrain,
                "shown": layer in shown,
                "vertices": b64encode(
                    ((layer.mesh.vertices - low) / size * _STEPS).round().astype("<u2").tobytes()
                ).decode(),
                "faces": b64encode(layer.mesh.faces.astype("<u4").tobytes()).decode(),
            }
            for layer in found
        ],
    }
    caption = say("The model, seen from the south-east")
    if any(layer.thinned for layer in found):
        caption = say("The model, thinned out: it is coarser and omits some solids. treatment.ifc holds them all.")
    return Model(Figure(caption, _picture(design, shown, low)), [layer.title for layer in found], scene)


def _picture(design: Design, shown: Sequence[Layer], origin: Floats) -> bytes:
    """Each layer from back to front: the ground and what is see-through first, then the solids over them."""
    right = np.array([np.cos(_TURN), np.sin(_TURN), 0.0])
    towards = np.array([np.sin(_TURN) * np.cos(_TILT), -np.cos(_TURN) * np.cos(_TILT), np.sin(_TILT)])
    view = np.c_[right, np.cross(towards, right), towards]
    chart = Chart(design.project.language, 3.4)
    axes = chart.figure.add_axes((0.0, 0.0, 0.72, 1.0), aspect="equal")
    for layer in sorted(shown, key=lambda layer: (layer.colour[3] == 1, layer.mesh.vertices[:, 2].mean())):
        triangles = ((layer.mesh.vertices - origin) @ view)[layer.mesh.faces]
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-12)
        order = np.argsort(triangles[:, :, 2].mean(axis=1))
        order = order if layer.terrain else order[normals[order, 2] > 0]
        light = 0.55 + 0.45 * np.abs(normals[order] @ (-0.35, 0.75, 0.56))
        colours = np.c_[np.outer(light, layer.colour[:3]).clip(0, 1), np.full(len(order), layer.colour[3])]
        axes.add_collection(
            PolyCollection(triangles[order, :, :2], facecolors=colours, linewidths=0, antialiased=False)
        )
    axes.autoscale_view()
    axes.set_axis_off()
    chart.legend({layer.title: (*layer.colour[:3], max(layer.colour[3], 0.5)) for layer in shown})
    return chart.png()
