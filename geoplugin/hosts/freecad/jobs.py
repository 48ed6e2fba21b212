"""The session of each open document, and the timer that keeps them going."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore

from ..client.records import Failure
from ..client.session import Session
from . import bodies, objects
from .host import FreecadHost
from .shapes import MILLIMETRES

_TICK_MS = 100
_SURROUNDINGS = 5
"""The height of the view after a jump to a foundation, in its lengths."""


class Jobs:
    """FreeCAD calls the `slot` methods."""

    def __init__(self) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._sessions: dict[str, Session] = {}
        self._changed: set[str] = set()
        self._timer = QtCore.QTimer()
        self._timer.setInterval(_TICK_MS)
        self._timer.timeout.connect(self._tick)
        FreeCAD.addDocumentObserver(self)

    def session(self, document: Any) -> Session:
        if document.Name not in self._sessions:
            self._sessions[document.Name] = Session(FreecadHost(document))
        return self._sessions[document.Name]

    def watch(self) -> None:
        """To be called after anything is asked of a session."""
        self._timer.start()

    def slotDeletedDocument(self, document: Any) -> None:
        with suppress(KeyError):
            self._sessions.pop(document.Name).close()
        self.watch()

    def slotActivateDocument(self, document: Any) -> None:
        self.watch()

    def slotUndoDocument(self, document: Any) -> None:
        self._changed.add(document.Name)
        self.watch()

    slotRedoDocument = slotRecomputedDocument = slotUndoDocument

    def slotDeletedObject(self, obj: Any) -> None:
        self.slotUndoDocument(obj.Document)

    def slotChangedObject(self, obj: Any, name: str) -> None:
        if name in ("Placement", "Label", "Mesh"):
            self.slotUndoDocument(obj.Document)

    def reviewed(self, document: Any) -> Session:
        """Its session, with the objects read again if they may have changed."""
        session = self.session(document)
        if document.Name in self._changed or not session.reviewed:
            self._changed.discard(document.Name)
            session.review()
        return session

    def _tick(self) -> None:
        self._timer.stop()
        try:
            for session in list(self._sessions.values()):
                session.poll()
        finally:
            if any(session.busy for session in self._sessions.values()):
                self._timer.start()
            self.on_change()


def jump_to(document: Any, failure: Failure) -> None:
    """Centre the view on a failed check, and select its foundation. A slope has no object."""
    FreeCADGui.Selection.clearSelection()
    if failure.key and bodies.object_at(document, failure.key):
        FreeCADGui.Selection.addSelection(*bodies.split(document, failure.key))
    elif failure.id:
        native = (obj for obj in document.Objects if getattr(obj, "GlobalId", "") == failure.id)
        found = next(native, None) or objects.find(document, failure.id)
        if found:
            FreeCADGui.Selection.addSelection(found)
    view = FreeCADGui.getDocument(document.Name).ActiveView
    if failure.position and hasattr(view, "getCamera"):
        _look_at(view, FreeCAD.Vector(*failure.position) * MILLIMETRES, _SURROUNDINGS * failure.size * MILLIMETRES)


def _look_at(view: Any, middle: Any, size: float) -> None:
    """The camera is edited as text, because its node needs pivy, which not every FreeCAD has."""
    eye, camera = middle - view.getViewDirection() * size, view.getCamera()
    for field, value in (("position", f"{eye.x} {eye.y} {eye.z}"), ("focalDistance", size), ("height", size)):
        camera = re.sub(rf"(?m)^\s*{field} .*$", f"{field} {value}", camera)
    view.setCamera(camera)
