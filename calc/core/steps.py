"""One line of a printed calculation."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Step:
    """A quantity, its formula, and the formula with numbers in it."""

    title: str
    formula: str
    substituted: str
    """Plain arithmetic. Blank for a value that is given or read from a table."""
    value: float
    unit: str = ""
    digits: int = 2
