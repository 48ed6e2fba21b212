"""The session of each open document, and the timer that keeps them going."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore

from ..client.records import Failure
from ..client.session import Session
from . import bodies, objects
from .host import FreecadHost

_TICK_MS = 100
_STEPS_BACK = 4
"""Of the zoom after a jump to a foundation, to show what is round it."""


class Jobs:
    """FreeCAD calls the `slot` methods."""

    def __init__(self) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self._sessions: dict[str, Session] = {}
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
        self.watch()

    slotRedoDocument = slotUndoDocument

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
    """Select the foundation of a failed check, and centre the view on it."""
    FreeCADGui.Selection.clearSelection()
    if failure.key and bodies.object_at(document, failure.key):
        FreeCADGui.Selection.addSelection(*bodies.split(document, failure.key))
    elif failure.id:
        native = (obj for obj in document.Objects if getattr(obj, "GlobalId", "") == failure.id)
        found = next(native, None) or objects.find(document, failure.id)
        if found:
            FreeCADGui.Selection.addSelection(found)
    view = FreeCADGui.getDocument(document.Name).ActiveView
    if FreeCADGui.Selection.getSelection() and hasattr(view, "zoomOut"):
        FreeCADGui.SendMsgToActiveView("ViewSelection")
        for _ in range(_STEPS_BACK):
            view.zoomOut()
