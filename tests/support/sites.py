"""Small sites built in code, and measurements that share nothing with the solids they judge."""

from contextlib import contextmanager

import numpy as np
import pytest
import shapely
import trimesh
from shapely import affinity

from calc.core.errors import InputError
from calc.cushions.settings import CushionSettings
from calc.design.site import Site, design_site
from calc.ground.model import Ground, UniformStrata
from calc.ground.soils import Soil
from calc.ground.surfaces import Level
from calc.piles.settings import PileSettings
from calc.pits.slopes import SlopeStep
from calc.structure.foundations import Foundation, Load, kind_by_shape
from geometry.solids.pits import build_pits
from geoplugin.project.schema.piles import PileTable

CLAY = Soil(name="clay", unit_weight=18, fak=110, eta_b=0, eta_d=1)


def box(length, width, east=0.0, north=0.0, turn=0.0):
    shape = shapely.box(-length / 2, -width / 2, length / 2, width / 2)
    return affinity.translate(affinity.rotate(shape, turn, origin=(0, 0)), east, north)


def footing(mark, outline, base=98.5, thickness=0.6, kind=None, **more):
    return Foundation(
        id=mark,
        mark=mark,
        kind=kind or kind_by_shape(outline),
        outline=outline,
        base_level=base,
        thickness=thickness,
        volume=outline.area * thickness,
        **more,
    )


def ground(*layers, original=100.0, finished=None, **more):
    strata = UniformStrata(layers or ((CLAY, 20.0),))
    return Ground(original=Level(original), finished=Level(finished or original), strata=strata, **more)


def cushion(**changes):
    settings = {"material": "gravel", "unit_weight": 18, "fak": 250, "round_to": 0, "slope": (SlopeStep(ratio=0.5),)}
    return CushionSettings(**settings | changes)


def on_columns(*foundations, settings, load, on, **more):
    """One kind of column under all the foundations and floors, or a mapping of settings by mark."""
    marks = [each.mark for each in (*foundations, *more.get("floor_loads", ()))]
    columns = settings if isinstance(settings, dict) else dict.fromkeys(marks, settings)
    loads = load if isinstance(load, dict) else dict.fromkeys(marks, load)
    return design_site(site(*foundations, on=on, load=loads, settings={}, columns=columns, **more))


def piles_by(method, **given):
    """With the defaults that a project file gives the method."""
    return PileSettings(**PileTable(under=["*"], method=method, **given).values())


def site(*foundations, on=None, load=None, settings=None, **more):
    """One load and one set of settings for all, or a mapping of either by mark."""

    def by_mark(value):
        return value if isinstance(value, dict) else {foundation.mark: value for foundation in foundations}

    return Site(
        ground=on or ground(),
        foundations=foundations,
        loads=by_mark(load or Load(pressure=180)),
        cushions=by_mark(cushion() if settings is None else settings),
        **more,
    )


def shaped(a_site):
    scheme = design_site(a_site)
    return scheme, build_pits(scheme.floors, scheme.cushions, a_site.foundations, a_site.ground)


def check(scheme, name, subject=None):
    (found,) = [c for c in scheme.findings.checks if c.name == name and subject in (None, c.subject)]
    return found


def warnings(scheme):
    return " ".join(f"{notice.subject}: {notice.text}" for notice in scheme.findings.notices)


def notices(scheme, code):
    """The subjects of the warnings that have a code."""
    return [notice.subject for notice in scheme.findings.notices if notice.code == code]


def left_open(scheme, name):
    """The subject and the closing key of each check of that name that is not made."""
    return [(item.subject, item.key) for item in scheme.findings.open_checks if item.name == name]


def failures(scheme):
    return {(check.subject, check.name) for check in scheme.findings.checks if not check.passed}


@contextmanager
def refused(code, place=""):
    with pytest.raises(InputError) as error:
        yield error
    assert (error.value.code, error.value.place[: len(place)]) == (code, place)


def solid(mesh):
    """As another program would load it: with coincident vertices merged."""
    return trimesh.Trimesh(mesh.vertices - mesh.vertices[0], mesh.faces, process=True)


def volumes(pits):
    def total(meshes):
        return sum(solid(mesh).volume for mesh in meshes if mesh)

    return {
        "excavation": total(pit.excavation for pit in pits),
        "cushion": total(mesh for pit in pits for mesh in pit.fills.values()),
        "backfill": total(pit.backfill for pit in pits),
        "code_form": total(pit.code_form for pit in pits),
    }


def frustum(length, width, height, ratio):
    """A rectangular pit with sides at 1:ratio."""
    return (length + ratio * height) * (width + ratio * height) * height + ratio**2 * height**3 / 3


def by_slices(section, bottom, top, count=200):
    """A volume from the plan area at each level, by the midpoint rule."""
    levels = bottom + (np.arange(count) + 0.5) * (top - bottom) / count
    return sum(section(level).area for level in levels) * (top - bottom) / count
