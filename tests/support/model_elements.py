"""Elements of known volume, far from the origin, for the tests of the model writers."""

import numpy as np
import trimesh

from calc.core.arrays import Mesh
from geometry.elements import Element, Measure, Work, global_id

SITE = np.array([512345.678, 3612345.321, 98.5])


def frustum(bottom, top, height, at=(0, 0, 0)):
    """Square, with the middle of its bottom at `at`."""
    cube = trimesh.creation.box()
    upper = cube.vertices[:, 2:] > 0
    points = np.hstack([cube.vertices[:, :2] * np.where(upper, top, bottom), upper * height])
    return trimesh.Trimesh(points + at, cube.faces, process=False)


def frustum_volume(bottom, top, height):
    return height * (bottom**2 + bottom * top + top**2) / 3


def element(key, work, solid, volume, **fields):
    mesh = Mesh(np.asarray(solid.vertices) + SITE, np.asarray(solid.faces))
    return Element(**{"id": global_id(key), "work": work, "name": key, "shape": mesh, "volume": volume} | fields)


def terrain():
    corners = [(-20, -20, 3), (60, -20, 3), (60, 20, 3), (-20, 20, 3)]
    return element("ground", Work.TERRAIN, trimesh.Trimesh(corners, [(0, 1, 2), (0, 2, 3)]), None)


def treatment():
    """One of every shape that is written in its own way."""
    pit = {"group": "Pit 1", "marks": ("F1", "F2"), "source_ids": ("a", "b")}
    parameters = {"fak": Measure(180, "kPa"), "thickness": Measure(1.0, "m"), "sized": True, "lifts": 4, "by": "code"}
    ring = frustum(4, 4, 1, (30, 0, 0)).difference(frustum(2, 2, 3, (30, 0, -1)))
    hollow = frustum(4, 6, 3, (40, 0, 0)).difference(frustum(1, 1, 1, (40, 0, 1)))
    pair = frustum(2, 3, 1, (50, 0, 0)).union(frustum(2, 3, 1, (50, 8, 0)))
    return [
        element("pit", Work.EXCAVATION, frustum(4, 7, 3), frustum_volume(4, 7, 3), material="clay", **pit),
        element("cushion", Work.CUSHION, frustum(4, 5, 1), 61 / 3, material="gravel", parameters=parameters, **pit),
        element("backfill", Work.BACKFILL, frustum(5, 7, 2, (0, 0, 1)), frustum_volume(5, 7, 2), **pit),
        element("upright pit", Work.EXCAVATION, frustum(2, 2, 3, (10, 0, 0)), 12.0, group="Pit 2"),
        element("same pit", Work.EXCAVATION, frustum(2, 2, 3, (20, 5, 0)), 12.0, group="Pit 3"),
        element("ring", Work.CUSHION, ring, 12.0, material="gravel"),
        element("hollow", Work.BACKFILL, hollow, frustum_volume(4, 6, 3) - 1),
        element("pair", Work.CUSHION, pair, 2 * frustum_volume(2, 3, 1)),
        terrain(),
    ]
