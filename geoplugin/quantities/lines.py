"""What a take-off and a bill are made of."""

from dataclasses import dataclass

from calc.core.phrases import say

BANK, COMPACTED = say("bank"), say("compacted")
IN_PLACE = say("in place")


@dataclass(frozen=True, kw_only=True)
class Line:
    """One quantity. Only the lines of one `kind` may be added up."""

    kind: str
    item: str = ""
    """A fixed key, the same in every language."""
    description: str
    material: str = ""
    quantity: float | None = None
    unit: str = "m3"
    state: str = ""
    marks: tuple[str, ...] = ()
    id: str = ""


@dataclass(frozen=True)
class Item:
    """A kind of work in the bill. The 2024 edition gives some codes of 2013 to other work."""

    title: str
    codes: dict[int, str]
    unit: str = "m3"
    state: str = ""
    title_2024: str = ""
    """Where that edition has renamed it."""


@dataclass(frozen=True)
class BillLine:
    item: str
    features: str
    quantity: float
    """By the bill's rule. The rate applies to this."""
    rate: float | None
    built: float | None = None
    """As it is dug or filled, where that differs by rule."""
    digits: int = 2
    """To which the quantity is rounded."""
    code: str = ""
    title: str = ""

    @property
    def cost(self) -> float | None:
        return None if self.rate is None else self.rate * self.quantity


def total(item: str, description: str, quantity: float, unit: str) -> Line:
    return Line(kind=say("total"), item=item, description=description, quantity=quantity, unit=unit)


def bores(count: int, empty: float) -> str:
    return say("{count} holes; {empty:.2f} m of empty bore", count=count, empty=empty)
