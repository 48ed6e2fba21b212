"""What a plotter puts on paper. Positions are in the units of the space that a mark was read from."""

from dataclasses import dataclass

from calc.mesh import Floats

Bounds = tuple[float, float, float, float]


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
class Family:
    """Parallel hatch lines at `angle` degrees: one through `base`, and the others a `step` apart."""

    angle: float
    base: Floats
    step: Floats
    dashes: tuple[float, ...]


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


Mark = Stroke | Fill | Words | Placed


def bounds_of(mark: Mark) -> Bounds:
    """A box that holds a mark."""
    if isinstance(mark, Stroke | Fill):
        rings = [mark.points] if isinstance(mark, Stroke) else mark.rings
        wests, souths, easts, norths = zip(*((*ring.min(axis=0), *ring.max(axis=0)) for ring in rings), strict=True)
        return min(wests), min(souths), max(easts), max(norths)
    reach = mark.reach if isinstance(mark, Placed) else 1.5 * mark.height * (len(mark.text) * mark.stretch + 1)
    return mark.x - reach, mark.y - reach, mark.x + reach, mark.y + reach
