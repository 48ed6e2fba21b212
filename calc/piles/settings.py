"""What the designer asks of piles."""

from dataclasses import dataclass
from typing import Literal

from calc.composite.layouts import Clearances, GridPattern
from calc.core.errors import InputError
from calc.plan.grids import Grid
from calc.settlement.summation import COMPOSITE_SHARE

Toe = Literal["through-fill", "rock", "floating"]


@dataclass(frozen=True, kw_only=True)
class PileType:
    """A diameter that the rig can make, in metres."""

    diameter: float
    longest: float
    rate: float | None = None
    """Cost of one metre."""
    setup: float = 0.0
    """Cost of each pile, whatever its length."""


PUBLISHED_CATALOGUE = (
    PileType(diameter=0.6, longest=15.0),
    PileType(diameter=0.8, longest=25.0),
    PileType(diameter=1.0, longest=42.3),
)


@dataclass(frozen=True, kw_only=True)
class LevellingSettings:
    """What holds for all the piles of a site."""

    catalogue: tuple[PileType, ...] = PUBLISHED_CATALOGUE
    max_pile_types: int | None = None

    @property
    def priced(self) -> bool:
        return self.catalogue[0].rate is not None


@dataclass(frozen=True, kw_only=True)
class PileSettings:
    """A dimension left as None is sized; one that is given is checked. Lengths in metres, `fcu` in kPa."""

    fcu: float
    place: str = "piles"
    """Where these settings stand, for messages."""
    count: int | None = None
    spacing: float | None = None
    diameter: float | None = None
    length: float | None = None
    toe: Toe | None = None
    min_count: int = 1
    pattern: GridPattern = "staggered"
    eta: float | None = None
    beta: float = 0.0
    pile_factor: float = 1.0
    alpha_p: float = 1.0
    bedding: float = 0.2
    socket: float = 0.5
    embedment: float | None = None
    """Of a sized toe in its bearing layer. None is one diameter."""
    min_length: float = 3.0
    min_length_ratio: float = 5.0
    composite_share: float = COMPOSITE_SHARE
    edge_distance: float = 0.15
    min_spacing_ratio: float = 1.5
    round_to: float = 0.1
    issued: Grid | None = None
    """The grid that a floor's piles were issued on."""

    @property
    def insists(self) -> bool:
        """Whether there are to be piles even where none are needed."""
        return bool(self.count or self.spacing)

    @property
    def given(self) -> bool:
        """Whether nothing is left to size."""
        return self.count == 0 or bool(self.insists and self.diameter and self.length)

    def shortest(self, diameter: float) -> float:
        """The least length of a sized pile."""
        return max(self.min_length, self.min_length_ratio * diameter)

    def clearances(self, diameter: float) -> Clearances:
        return Clearances(diameter=diameter, edge=self.edge_distance, apart=self.min_spacing_ratio * diameter)

    def types(self, levelling: LevellingSettings) -> list[PileType]:
        """Those that may be used. A diameter outside the catalogue reaches as far as the next smaller one."""
        catalogue = sorted(levelling.catalogue, key=lambda row: row.diameter)
        if self.diameter is None:
            if reaching := [row for row in catalogue if row.longest >= (self.length or 0.0)]:
                return reaching
            mend = "Shorten it, give a diameter as well, or add a longer pile to levelling.catalogue"
            raise InputError(
                f"no pile is {self.length:g} m long", place=f"{self.place}.length", mend=mend, code="pile-too-long"
            )
        row = [catalogue[0], *(row for row in catalogue if row.diameter <= self.diameter)][-1]
        if row.diameter != self.diameter and levelling.priced:
            mend = "Add this diameter to levelling.catalogue"
            raise InputError(
                f"{self.diameter:g} m piles have no rate",
                place=f"{self.place}.diameter",
                mend=mend,
                code="rate-missing",
            )
        return [row if row.diameter == self.diameter else PileType(diameter=self.diameter, longest=row.longest)]
