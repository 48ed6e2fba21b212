"""What a plotter puts on paper. Positions are in the units of the space that a mark was read from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calc.core.arrays import Floats
from geometry.drafting.batches import Family
from geometry.drafting.crowding import Bounds


@dataclass(frozen=True, slots=True)
class Ink:
    """A colour, a line weight in millimetres of paper, and dashes and gaps in drawing units."""

    colour: tuple[int, int, int] = (0, 0, 0)
    weight: float = 0.25
    dashes: tuple[float, ...] = ()


@dataclass(slots=True)
class Stroke:
    ink: Ink
    points: Floats
    closed: bool = False
    width: float = 0.0
    """Of a wide polyline, in drawing units."""


@dataclass(slots=True)
class Fill:
    """The area inside an odd number of rings. It is solid if it has no families."""

    ink: Ink
    rings: list[Floats]
    families: list[Family]


@dataclass(slots=True)
class Words:
    """One line of text."""

    ink: Ink
    text: str
    x: float
    y: float
    height: float
    """Of a capital."""
    turn: float
    stretch: float
    along: float
    """Where (x, y) lies in the text's length, from 0 to 1."""
    up: float
    """Where it lies above the base line, in heights."""


@dataclass(slots=True)
class Placed:
    """A block's marks, which all its references share. `linear` holds the rows of a 2 × 2 matrix."""

    marks: list["Mark"]
    x: float
    y: float
    linear: tuple[float, float, float, float]
    reach: float
    """No mark is further than this from (x, y)."""


@dataclass(slots=True)
class Copies:
    """A mark that stands at the origin, repeated at many points. Words take another text at each."""

    mark: Words | Placed
    points: Floats
    texts: Sequence[str] = ()


Mark = Stroke | Fill | Words | Placed | Copies


def bounds_of(mark: Mark) -> Bounds:
    """A box that holds a mark."""
    if isinstance(mark, Words | Placed):
        reach = reach_of(mark)
        return mark.x - reach, mark.y - reach, mark.x + reach, mark.y + reach
    points = np.concatenate(mark.rings) if isinstance(mark, Fill) else mark.points
    reach = reach_of(mark.mark) if isinstance(mark, Copies) else 0.0
    easts, norths = points.T.tolist()
    return min(easts) - reach, min(norths) - reach, max(easts) + reach, max(norths) + reach


def reach_of(mark: Words | Placed) -> float:
    return mark.reach if isinstance(mark, Placed) else 1.5 * mark.height * (len(mark.text) * mark.stretch + 1)
