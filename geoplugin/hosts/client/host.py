"""What a plugin must do in its own host. The rest is the same in all."""

from __future__ import annotations

from typing import Protocol, Sequence

from .records import Body, OpenIfc
from .scene import Scene


class Host(Protocol):
    """Any method may raise `RefusalError`."""

    @property
    def single_precision(self) -> bool:
        """Whether objects lose the millimetre at survey coordinates."""

    def language(self) -> str:
        """Of the host's own menus: "zh" or "en"."""

    def python(self) -> str:
        """The engine's interpreter if the user has named one, or else blank."""

    def model_path(self) -> str:
        """The file of the document. Blank if it has never been saved."""

    def stored(self) -> str:
        """The text that the document was last given to keep, or blank."""

    def store(self, state: str, scene: Scene | None = None) -> None:
        """Keep this text, and put the scene in place of the plugin's earlier objects: all as one undo step, or none."""

    def selected(self) -> list[str]:
        """The keys of the user's own selected objects that have a shape."""

    def body(self, key: str) -> Body | None:
        """That object as it now is, or None if it is gone."""

    def open_ifc(self) -> OpenIfc | None:
        """The model that a BIM add-on has open. It refuses if the file lags behind the objects."""

    def from_ifc(self, point: Sequence[float], unit: float) -> Sequence[float] | None:
        """A point of that model's map in the host's metres, or None if the host shows the model's own coordinates.

        `unit` is metres in the model's own unit.
        """
