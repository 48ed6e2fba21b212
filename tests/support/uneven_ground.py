"""Fill on uneven rock, where settlement has a closed form."""

import numpy as np

from calc.design.site import design_site
from calc.ground.model import Ground, UniformStrata
from calc.ground.soils import Soil
from calc.ground.surfaces import Level
from calc.settlement.stress import stress_integral
from calc.structure.foundations import Load
from geometry.surfaces.tin import make_tin
from tests.support.sites import site

ROCK = Soil(name="rock", unit_weight=24, fak=1000, qs=80, qp=1000, rock=True)
FILL = Soil(name="fill", unit_weight=20, fak=200, Es=4, qs=15, qp=100)
CLAY = Soil(name="clay", unit_weight=20, fak=200, Es=4)


def section(*corners):
    """A surface with the same (easting, level) corners at every northing."""
    vertices = np.array([(x, y, z) for x, z in corners for y in (-300, 300)], dtype=float)
    faces = [face for i in range(0, 2 * len(corners) - 2, 2) for face in ((i, i + 2, i + 1), (i + 1, i + 2, i + 3))]
    return make_tin(vertices, np.array(faces))


def fill_on_rock(*corners):
    """Settled fill up to level 100, on rock of this section."""
    return Ground(original=section(*corners), finished=Level(100), strata=UniformStrata(((ROCK, 40),)), fill=FILL)


def bare(*foundations, on, load=None, **more):
    return design_site(site(*foundations, on=on, load=load or Load(pressure=130), settings={}, **more))


def on_rock_at(outline, point, depth, b):
    """mm, under p0 = 100 kPa on a soil with Es = 4 and fak = 200, for which ψ = 1."""
    beta = np.interp(depth / b, (0.5, 1, 1.5, 2, 2.5), (1.26, 1.17, 1.12, 1.09, 1.0))
    return beta * 100 * stress_integral(outline=outline, point=point, z=np.array([depth]))[0] / 4
