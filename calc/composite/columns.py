"""What piles and piers have in common, for the code that serves both."""

from typing import Protocol

from calc.composite.layouts import Layout
from calc.core.arrays import Floats
from calc.structure.foundations import Foundation


class Columns(Protocol):
    """The columns under one foundation, in metres."""

    @property
    def foundation(self) -> Foundation: ...
    @property
    def layout(self) -> Layout: ...
    @property
    def diameter(self) -> float:
        """At the head."""

    @property
    def count(self) -> int: ...
    @property
    def ids(self) -> list[str]: ...
    @property
    def numbers(self) -> list[str]: ...
    @property
    def points(self) -> Floats: ...
    @property
    def heads(self) -> Floats: ...
    @property
    def lengths(self) -> Floats: ...
