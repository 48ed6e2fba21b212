"""Making a closed mesh survive a reader that merges near vertices and drops faces without area."""

import numpy as np
from scipy.spatial import KDTree

from calc.core.arrays import Floats, Ints
from calc.core.graphs import components
from geometry.surfaces.precision import NOISE
from geometry.surfaces.topology import NEXT, sides, without_unused

_APART = 2e-4
"""IfcOpenShell was seen to merge vertices up to 1e-4 m apart."""
_FLAT = 1e-5
"""A face of less height than this has no area to a reader."""
_ROUNDS = 12


def tidied(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """The same solid to within a millimetre: no films, no slivers, and no place where it touches itself."""
    if len(faces):
        faces = _without_slivers(vertices, faces)
        faces = _without_films(vertices, faces)
    vertices, faces = without_unused(vertices, faces)
    return _parted(vertices, faces), faces


def _without_slivers(vertices: Floats, faces: Ints) -> Ints:
    """Collapse the short side of each needle, and flip the long side of each flat face."""
    axes, sound = np.ascontiguousarray(vertices.T), 0
    for _ in range(_ROUNDS):
        # The faces that the last round left alone come first, and are not measured again.
        corners = axes.take(faces[sound:].T, axis=1)
        vectors = corners[:, NEXT] - corners
        lengths = np.linalg.norm(vectors, axis=0)
        needles = lengths.min(axis=0) < _APART
        flat = np.linalg.norm(np.cross(vectors[:, 0], vectors[:, 1], axis=0), axis=0) < _FLAT * lengths.max(axis=0)
        found = np.flatnonzero(needles | flat)
        bad, needles, lengths = sound + found, needles[found], lengths[:, found]
        side = np.where(needles, lengths.argmin(axis=0), lengths.argmax(axis=0))
        around = np.logical_or.reduce(np.isin(faces.T, faces[bad], kind="table"))
        fans = _Fans(faces[around])
        turned = faces[bad[:, None], (side[:, None] + np.arange(3)) % 3].tolist()
        done = [
            fans.collapse(a, b) if needle else fans.flip(a, b, c)
            for (a, b, c), needle in zip(turned, needles.tolist(), strict=True)
        ]
        if not any(done):
            break
        faces, sound = np.concatenate([faces[~around], fans.faces()]), len(faces) - around.sum()
    return faces


class _Fans:
    """Part of a closed mesh: fans[a][b] is the third corner of the face on the edge from a to b.

    It must hold every face round the vertices of an edit. One that would pinch the surface is declined.
    """

    def __init__(self, faces: Ints) -> None:
        self._fans: dict[int, dict[int, int]] = {vertex: {} for vertex in np.unique(faces).tolist()}
        for face in faces.tolist():
            self._add(*face)

    def faces(self) -> Ints:
        return np.array([(a, b, c) for a, fan in self._fans.items() for b, c in fan.items() if a < b and a < c])

    def collapse(self, a: int, b: int) -> bool:
        """Move `a` onto its neighbour `b`."""
        fans = self._fans
        if b not in fans[a] or len(fans[a].keys() & fans[b].keys()) != 2 or len(fans[a]) + len(fans[b]) == 6:
            return False
        ring = list(fans[a].items())
        for first, second in ring:
            self._remove(a, first, second)
        for first, second in ring:
            if b not in (first, second):
                self._add(b, first, second)
        return True

    def flip(self, a: int, b: int, c: int) -> bool:
        """Split the face across the side from `a` to `b` at `c`, which lies on that side."""
        if self._fans[a].get(b) != c:
            return False
        if (d := self._fans[b][a]) in self._fans[c]:
            # A corner with only the other three for neighbours is the tip of a flap that holds nothing.
            return any(len(self._fans[tip]) == 3 and self.collapse(tip, to) for tip, to in ((c, a), (a, c), (b, c)))
        self._remove(a, b, c)
        self._remove(b, a, d)
        self._add(a, d, c)
        self._add(d, b, c)
        return True

    def _add(self, a: int, b: int, c: int) -> None:
        self._fans[a][b], self._fans[b][c], self._fans[c][a] = c, a, b

    def _remove(self, a: int, b: int, c: int) -> None:
        del self._fans[a][b], self._fans[b][c], self._fans[c][a]


def _without_films(vertices: Floats, faces: Ints) -> Ints:
    shell = components(len(vertices), np.concatenate([faces[:, :2], faces[:, 1:]]))[faces[:, 0]]
    anchors = np.zeros((shell.max() + 1, 3))
    anchors[shell] = vertices[faces[:, 0]]
    first, second, third = (vertices[faces] - anchors[shell, None]).transpose(1, 0, 2)
    normals = np.cross(second - first, third - first)
    volumes = np.bincount(shell, (first * normals).sum(axis=1) / 6)
    areas = np.bincount(shell, np.linalg.norm(normals, axis=1) / 2)
    return faces[(np.abs(volumes) > NOISE * areas / 2)[shell]]


def _parted(vertices: Floats, faces: Ints) -> Floats:
    """Where a solid touches itself, draw the vertices that coincide a hair apart, each along one of its own edges."""
    edges, random = sides(faces), np.random.default_rng(0)
    suspects = np.arange(len(vertices))
    if len(vertices):
        distances = KDTree(vertices, balanced_tree=False).query(vertices, k=2, distance_upper_bound=50 * _APART)[0]
        suspects = np.flatnonzero(np.isfinite(distances[:, 1]))
    edges = edges[np.isin(edges[:, 0], suspects)]
    parted = vertices.copy()
    for attempt in range(1, 40):
        pairs = KDTree(parted[suspects]).query_pairs(_APART, output_type="ndarray")
        if not len(pairs):
            break
        own = random.permutation(edges[np.isin(edges[:, 0], suspects[pairs[:, 1]])])
        headings = vertices[own[:, 1]] - vertices[own[:, 0]] + random.normal(0, _APART, (len(own), 3))
        headings /= np.linalg.norm(headings, axis=1, keepdims=True)
        parted[own[:, 0]] = vertices[own[:, 0]] + headings * _APART * (1 + attempt / 2)
    return parted
