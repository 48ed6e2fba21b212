"""The ground: its surfaces, soils and boreholes, the layers under any point, and the stress that a load adds."""

from importlib import import_module
from typing import TYPE_CHECKING

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """The types of `calc.ground.model`, which had this package's name in release 0.2.0."""
        if not name[0].isupper():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module("calc.ground.model"), name)
