"""What every treatment by columns has: a method, and the settings that they share."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from calc.core.checks import Clause
from calc.plan.grids import Grid
from calc.settlement.summation import COMPOSITE_SHARE


@dataclass(frozen=True, kw_only=True, eq=False)
class Method:
    """A way of making columns."""

    treatment: str
    """The table of the project file that asks for it."""
    title: str
    noun: str
    """One column, as a legend calls it."""
    code: str
    """In capitals, for layers and survey instruments."""
    prefix: str
    """Two letters that start the numbers of its sheets and of its zones of acceptance."""
    tested_by: Clause
    granular: bool = False
    """Whether it is of stone that is rammed or vibrated in, which shakes the ground round it."""
    clearance_check: str = "pile-clearance"


@dataclass(frozen=True, kw_only=True)
class ColumnSettings(ABC):
    """A dimension left as None is sized; one that is given is checked. Lengths are in metres."""

    place: str
    """Where these settings stand, for messages."""
    bedding: float
    count: int | None = None
    spacing: float | None = None
    length: float | None = None
    composite_share: float = COMPOSITE_SHARE
    issued: Grid | None = None
    """The grid that a floor's columns were issued on."""

    @property
    @abstractmethod
    def made_by(self) -> Method: ...

    @property
    @abstractmethod
    def closest(self) -> float:
        """The least spacing that sizing tries, m."""

    @property
    @abstractmethod
    def advice(self) -> str:
        """What to do about a footing that fails on these columns."""

    @property
    def insists(self) -> bool:
        """Whether there are to be columns even where none are needed."""
        return bool(self.count or self.spacing)

    @property
    def given(self) -> bool:
        """Whether nothing is left to size."""
        return bool((self.count or self.spacing) and self.length)
