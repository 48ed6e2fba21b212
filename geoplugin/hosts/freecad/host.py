"""One FreeCAD document as a `Host`."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

import FreeCAD

from ..client.records import Body, OpenIfc, RefusalError
from ..client.scene import Scene
from ..client.words import words
from . import bodies, objects
from .shapes import MILLIMETRES

_FAR = 10_000 * MILLIMETRES


def settings() -> Any:
    return FreeCAD.ParamGet("User parameter:BaseApp/Preferences/Mod/geoplugin")


def language() -> str:
    if not FreeCAD.GuiUp:
        return "en"
    import FreeCADGui

    return "zh" if FreeCADGui.getLocale().startswith("Chinese") else "en"


def say(text: str) -> str:
    return words(text, language())


def _is_far(obj: Any) -> bool:
    """By its shape or its mesh. A part or a link has only its placement."""
    for kind, name in (("Part::Feature", "Shape"), ("Mesh::Feature", "Mesh")):
        if obj.isDerivedFrom(kind):
            box = getattr(obj, name).BoundBox
            return box.isValid() and box.Center.Length > _FAR
    return "Placement" in obj.PropertiesList and obj.Placement.Base.Length > _FAR


class FreecadHost:
    def __init__(self, document: Any) -> None:
        self.document = document

    @property
    def single_precision(self) -> bool:
        """The 3D view is. But where the user's own shapes are at survey coordinates, ours belong there too."""
        return not any(_is_far(obj) for obj in self.document.Objects if not objects.is_ours(obj))

    def language(self) -> str:
        return language()

    def python(self) -> str:
        return settings().GetString("Python")

    def model_path(self) -> str:
        return self.document.FileName

    def stored(self) -> str:
        root = objects.root_of(self.document)
        return root.State if root else ""

    def store(self, state: str, scene: Scene | None = None) -> None:
        document = self.document
        # A script's document has no undo, and without it a failure could not be taken back.
        document.UndoMode = 1
        document.openTransaction(say("Ground treatment"))
        try:
            root = objects.keep_state(document, state, say("Ground treatment"))
            if scene:
                objects.show(root, scene, say("superseded"))
            root.purgeTouched()
        except BaseException:
            document.abortTransaction()
            raise
        document.commitTransaction()

    def selected(self) -> list[str]:
        return bodies.selected_keys(self.document)

    def body(self, key: str) -> Body | None:
        obj = bodies.object_at(self.document, key)
        if obj and (not obj.isValid() or obj.MustExecute):
            raise RefusalError(say("{} has changed. Recompute the model first.").format(obj.Label))
        return bodies.body_at(self.document, key)

    def open_ifc(self) -> OpenIfc | None:
        """A NativeIFC project of FreeCAD 1.0: the document itself, or an object in it."""
        project = next((one for one in (self.document, *self.document.Objects) if hasattr(one, "IfcFilePath")), None)
        if project is None:
            return None
        if getattr(project, "Modified", False) or not Path(project.IfcFilePath).is_file():
            raise RefusalError(say("The IFC file lags behind the model. Save it first."))
        picked = (bodies.object_at(self.document, key) for key in self.selected())
        return OpenIfc(project.IfcFilePath, [obj.GlobalId for obj in picked if hasattr(obj, "StepId")])

    def from_ifc(self, point: Sequence[float], unit: float) -> None:
        """FreeCAD shows an IFC model in the model's own coordinates."""
