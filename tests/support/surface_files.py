"""A sloping plane far out on the map, for the tests of the surface readers."""

import numpy as np
import pytest

from calc.core.errors import InputError
from geometry.readers.surfaces import SurfaceOptions, read_surface, read_surfaces

EAST, NORTH = 478_000.0, 3_612_000.0


def on_plane(x, y):
    return EAST + x, NORTH + y, 100 + 0.1 * x + 0.05 * y


CORNERS = [on_plane(x, y) for x, y in ((0, 0), (40, 0), (40, 30), (0, 30))]
GRID = [on_plane(x, y) for x in range(0, 41, 10) for y in range(0, 31, 10)]


def assert_plane(tin, area=1200):
    x, y, z = (tin.vertices - (EAST, NORTH, 0)).T
    assert tin.plan_area == pytest.approx(area, rel=1e-6)
    assert z == pytest.approx(100 + 0.1 * x + 0.05 * y, abs=1e-5)


def read(path, **options):
    return read_surfaces(path, SurfaceOptions(**options))


def one(path, **options):
    return read_surface(path, SurfaceOptions(**options))[0]


def refusal(path, **options):
    with pytest.raises(InputError) as caught:
        one(path, **options)
    assert caught.value.file == path
    assert caught.value.mend
    return caught.value


def damaged(data, seed, count):
    """Copies with a few bytes changed, lost or repeated."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
        at, length = int(rng.integers(len(data))), int(rng.integers(1, 12))
        noise = bytes(rng.choice(list(b'0123456789-.,e \n"<#$(\xff'), length).tolist())
        yield data[:at] + [noise, b"", 2 * data[at : at + length]][rng.integers(3)] + data[at + length :]


def outcomes(path, copies, **options):
    """Whether each copy was read or refused. Anything else is raised."""
    seen = set()
    for data in copies:
        path.write_bytes(data)
        try:
            seen.add("read" if np.isfinite(one(path, **options).vertices).all() else "not finite")
        except InputError:
            seen.add("refused")
    return seen
