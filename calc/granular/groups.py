"""The stone columns of one foundation, and the working of their capacity."""

from collections.abc import Iterator
from dataclasses import dataclass

from calc.composite.groups import ColumnGroup, Proof
from calc.core.checks import Clause
from calc.core.phrases import say
from calc.core.steps import Step
from calc.granular.settings import StoneColumnSettings

CAPACITY = Clause("JGJ 79-2012 7.1.5", "second-hand")


@dataclass(frozen=True, kw_only=True, eq=False)
class StoneColumnGroup(ColumnGroup):
    """The guard rows are among its columns."""

    settings: StoneColumnSettings
    fak: float | None
    """fsk: the least fak in the first metre below the bedding, kPa."""

    @property
    def guards(self) -> int:
        """How many of the columns stand outside the base."""
        return int(self.outside.sum())

    @property
    def type(self) -> str:
        return f"d = {self.diameter:g} m, n = {self.settings.stress_ratio:g}"

    @property
    def proofs(self) -> tuple[Proof, ...]:
        """The plate holds the share of stone that the design counts on. A smaller one would flatter the ground."""
        return Proof("composite", self.fspk, self.section / self.replacement_ratio), Proof("penetration")

    def working(self) -> Iterator[Step]:
        d, m, n, area = self.diameter, self.replacement_ratio, self.settings.stress_ratio, self.layout.tributary
        factor = 1.05 if self.layout.pattern == "staggered" else 1.13
        numbers, on_grid = f"{d:g}²/({factor} × {self.layout.spacing:g})²", self.section / area
        yield Step(say("Replacement ratio of the grid"), f"d²/({factor}·s)²", numbers, on_grid, "", 4)
        rule = say("m: that of the grid") if m > on_grid - 1e-9 else say("m: the share of the base that is on stone")
        yield Step(say("Replacement ratio"), rule, "", m, "", 4)
        if self.fak and self.fspk:
            rule = say("fsk: the least fak in the first metre below the bedding")
            yield Step(say("Soil between the columns"), rule, "", self.fak, "kPa", 1)
            numbers = f"[1 + {m:.4f} × ({n:g} − 1)] × {self.fak:g}"
            yield Step(say("Composite capacity"), "fspk = [1 + m·(n − 1)]·fsk", numbers, self.fspk, "kPa", 1)
