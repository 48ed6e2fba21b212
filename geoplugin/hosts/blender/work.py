"""The session of the open file, and the timer that drives it while Blender goes on."""

from contextlib import suppress
from typing import Any

import bpy

from ..client.form import PAGES, Form
from ..client.records import RefusalError, Row
from ..client.session import Session
from . import view
from .host import BlenderHost

_TICK, _PAUSE = 0.1, 0.4
_SPARE_FIELDS = 200
"""More than the rows that one typed value can add. Adding a field while one is being set would move that in memory."""
_DRAGS = ("TRANSFORM_OT", "MESH_OT", "SCULPT_OT", "PAINT_OT", "GIZMOGROUP_OT")


class Work:
    def __init__(self) -> None:
        self.session = Session(BlenderHost())
        self.refused: tuple[str | int, ...] | None = None
        """The row of the form that the message is about."""
        self._rows: dict[str, list[Row]] = {}
        self._read: tuple[Any, ...] | None = None
        self._asked: tuple[Any, ...] | None = None
        self._scene: Any = None
        self._missing: set[str] = set()
        # Blender knows a timer by the identity of its function, and a method is bound anew at each mention.
        self._timer, self._reviewer = self._tick, self._review

    @property
    def current(self) -> bool:
        """Whether the form is that of this scene's project."""
        return self._subject() == self._read

    @property
    def row_refused(self) -> bool:
        """Whether the message is about a row of the page that is shown."""
        return bool(self.session.message) and any(row.path == self.refused for row in self.rows())

    def rows(self) -> list[Row]:
        """Of the page that is shown."""
        return self._rows.get(bpy.context.window_manager.geoplugin.page, [])

    def begun(self, *, wait: bool = False, row: Row | None = None) -> None:
        """To be called after anything was asked of the session. `row` is one whose field is being set."""
        self.refused = row.path if row and self.session.message else None
        if self._scene is None:
            self._scene = _identity(bpy.context.scene)
        if wait:
            self.session.wait()
        self._show(grow=row is None)
        self._wake()

    def keep_up(self) -> None:
        """Have the form read if it is not that of this project and language. It is safe while drawing."""
        subject = self._subject()
        if subject not in (self._read, self._asked):
            self._asked = subject
            self._wake()
        if not self.session.reviewed:
            self._review_soon()

    def changed(self, graph: bpy.types.Depsgraph) -> None:
        """Have the objects reviewed if one that was taken has moved, changed its shape or name, or gone."""
        with suppress(RefusalError):
            keys = {key for role in self.session.state.captured.values() for key in role}
            moved = (each.id for each in graph.updates if each.is_updated_geometry or each.is_updated_transform)
            missing = keys and keys - {obj.name_full for obj in graph.scene.objects}
            if missing != self._missing or any(block.original.name_full in keys for block in moved):
                self._missing = missing
                self._review_soon()

    def refresh(self) -> None:
        if not (self.current or self.session.busy):
            self._read, self.session.form, self.session.found = self._subject(), Form(), {}
        self.session.refresh()

    def close(self) -> None:
        """Forget the file."""
        self.session.close()
        for timer in filter(bpy.app.timers.is_registered, (self._timer, self._reviewer)):
            bpy.app.timers.unregister(timer)
        self.session, self.refused = Session(BlenderHost()), None
        self._rows, self._read, self._asked, self._scene = {}, None, None, None

    def _subject(self) -> tuple[Any, ...] | None:
        with suppress(RefusalError):
            return self.session.project, self.session.host.language(), self.session.host.python()
        return None

    def _wake(self) -> None:
        if not bpy.app.timers.is_registered(self._timer):
            bpy.app.timers.register(self._timer)

    def _review_soon(self) -> None:
        """Once the changes have paused, as a large mesh is slow to read."""
        if bpy.app.timers.is_registered(self._reviewer):
            bpy.app.timers.unregister(self._reviewer)
        bpy.app.timers.register(self._reviewer, first_interval=_PAUSE)

    def _review(self) -> None:
        with bpy.context.temp_override(window=bpy.context.window or bpy.context.window_manager.windows[0]):
            self.session.review()
        view.redraw()

    def _tick(self) -> float | None:
        windows = list(bpy.context.window_manager.windows)
        window = next((window for window in windows if _identity(window.scene) == self._scene), None)
        if window is None:
            # The answer belongs to a scene that is no longer shown.
            self.session.cancel()
            window = bpy.context.window or windows[0]
        # An undo step made in the middle of a drag would keep the objects half moved.
        if any(running.bl_idname.startswith(_DRAGS) for running in getattr(window, "modal_operators", ())):
            return _TICK
        with bpy.context.temp_override(window=window):
            if not self.session.poll() and not self.current:
                self._scene = _identity(window.scene)
                self.refresh()
            self._show(grow=True)
        return _TICK if self.session.busy else None

    def _show(self, *, grow: bool) -> None:
        if not self.session.busy:
            self._scene = None
        self._rows = {page: self.session.form.rows(page) for page in PAGES}
        fields = bpy.context.window_manager.geoplugin.fields
        for number in range(len(fields), max(map(len, self._rows.values())) + _SPARE_FIELDS if grow else 0):
            fields.add().number = number
        view.redraw()


def _identity(scene: bpy.types.Scene) -> Any:
    """It outlasts undo."""
    return getattr(scene, "session_uid", scene.name)


WORK = Work()
