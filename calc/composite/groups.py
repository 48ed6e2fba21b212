"""What the piles and the piers of one foundation have in common."""

from dataclasses import dataclass

from calc.composite.layouts import Layout
from calc.core.arrays import Floats
from calc.structure.foundations import Foundation


@dataclass(frozen=True, kw_only=True, eq=False)
class ColumnGroup:
    """Numbered columns under one foundation."""

    foundation: Foundation
    layout: Layout
    kept_ids: tuple[str, ...] = ()
    """Once the project has been issued."""

    @property
    def points(self) -> Floats:
        return self.layout.points

    @property
    def count(self) -> int:
        return len(self.points)

    @property
    def id_prefix(self) -> str:
        return f"{self.foundation.mark}/"

    @property
    def ids(self) -> list[str]:
        return list(self.kept_ids) or [f"{self.id_prefix}{number}" for number in range(1, self.count + 1)]

    @property
    def numbers(self) -> list[str]:
        """The ids as they are written within the footing, without its mark."""
        return [id.removeprefix(self.id_prefix) for id in self.ids]
