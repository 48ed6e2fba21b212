"""The task panel. It shows the active document's session, and holds nothing of its own."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtCore, QtGui

from ..client.form import PAGES
from ..client.records import RefusalError
from ..client.session import Session
from . import dialogs
from .form_view import FormView
from .host import say
from .jobs import Jobs, jump_to
from .results_view import ResultsView
from .widgets import RED, ComboBox, button, column, label, line, set_text, tip


class Panel:
    """FreeCAD reads `form`, and calls the methods whose names are in camel case."""

    def __init__(self, jobs: Jobs) -> None:
        self.jobs, self.showing = jobs, True
        self._shown: tuple[Session | None, str, Any] = None, "", None
        self.project, self.found, self.origin, self.wanting = label(), label(), label(), label()
        self.message = label(style=f"color: {RED}")
        self.message.setTextInteractionFlags(QtCore.Qt.TextSelectableByMouse)
        self.page = ComboBox()
        self.page.addItems([say(page.capitalize()) for page in PAGES])
        self.page.currentIndexChanged.connect(lambda *_: self.update())
        self.rows = FormView(self.act)
        self.results = ResultsView(self.act, lambda failure: jump_to(FreeCAD.ActiveDocument, failure))
        self.tabs = QtGui.QTabWidget()
        self.tabs.addTab(self._model_tab(), say("Model"))
        self.tabs.addTab(column(QtGui.QWidget(), self.page, self.rows, self.wanting), say("Project"))
        self.tabs.addTab(self.results, say("Results"))
        self.design, self.cancel = (
            self._button(say("Design"), Session.design),
            self._button(say("Cancel"), Session.cancel),
        )
        self.design.setStyleSheet("font-weight: bold")
        self.bar, self.stage = QtGui.QProgressBar(), label()
        self.form = column(
            QtGui.QWidget(), self.design, line(self.bar, self.cancel), self.stage, self.message, self.tabs
        )
        self.form.setWindowTitle(say("Ground treatment"))
        self.form.destroyed.connect(lambda *_: self._closed())
        jobs.on_change = self.update

    def act(self, action: Callable[..., Any], *arguments: Any) -> None:
        """Do something with the session of the active document."""
        if FreeCAD.ActiveDocument:
            session = self.jobs.session(FreeCAD.ActiveDocument)
            try:
                action(session, *arguments)
            except RefusalError as refusal:
                session.message = str(refusal)
        # Not at once: the widget that was clicked may be one that the update replaces.
        self.jobs.watch()

    def update(self) -> None:
        self.form.setEnabled(bool(FreeCAD.ActiveDocument))
        if not FreeCAD.ActiveDocument:
            return
        session = self.jobs.reviewed(FreeCAD.ActiveDocument)
        try:
            self._show_project(session)
        except RefusalError as refusal:
            session.message = str(refusal)
        stage, fraction = session.progress
        self.bar.setRange(0, 0 if fraction is None else 100)
        self.bar.setValue(round(100 * (fraction or 0)))
        for widget in (self.bar, self.cancel):
            widget.setVisible(session.busy)
        self.design.setVisible(not session.busy)
        self.tabs.widget(0).setEnabled(not session.busy)
        set_text(self.stage, stage if session.busy else "")
        set_text(self.message, session.message)
        set_text(self.found, "\n".join(session.summary))
        set_text(self.wanting, session.form.wanting and f"{say('Still to do')}: {session.form.wanting}")
        self.rows.show_rows(session, session.form.rows(PAGES[self.page.currentIndex()]))

    def _show_project(self, session: Session) -> None:
        project, state = session.project, session.state
        (earlier, earlier_project, outcome), self._shown = self._shown, (session, str(project), state.outcome)
        if (session, str(project)) != (earlier, earlier_project) and not session.busy:
            self.act(Session.refresh)
        elif state.outcome and state.outcome != outcome:
            self.tabs.setCurrentWidget(self.results)
        self.project.setText(f"{project.parent.name}/{project.name}")
        self.project.setToolTip(tip(str(project)))
        place = "E {:.3f}, N {:.3f}, Z {:.3f}, {:g}°".format(*state.frame) if state.frame else say("Automatic")
        self.origin.setText(place)
        self.results.show_outcome(session, state.outcome)

    def _model_tab(self) -> Any:
        make, take = self._button, Session.take_selection
        files = line(make(say("Open project"), dialogs.open_project), make(say("Refresh"), Session.refresh))
        sources = line(
            make(say("Selection"), take),
            make(say("Open IFC"), Session.take_open_ifc),
            make(say("File"), dialogs.take_file),
        )
        grounds = line(make(say("Original"), take, "original"), make(say("Finished"), take, "finished"))
        tab = column(
            QtGui.QWidget(),
            column(QtGui.QGroupBox(say("Project")), self.project, files),
            column(QtGui.QGroupBox(say("Model origin on the map")), self.origin, make(say("Change"), dialogs.place)),
            column(QtGui.QGroupBox(say("Take foundations from")), sources, self.found),
            column(QtGui.QGroupBox(say("Take the ground from the selection")), grounds),
            make(say("Engine's Python"), dialogs.choose_python),
        )
        tab.layout().addStretch()
        return tab

    def _button(self, text: str, action: Callable[..., Any], *arguments: Any) -> Any:
        return button(text, partial(self.act, action, *arguments))

    def _closed(self) -> None:
        self.showing, self.jobs.on_change = False, lambda: None

    def getStandardButtons(self) -> int:
        close = QtGui.QDialogButtonBox.Close
        return int(getattr(close, "value", close))

    def reject(self) -> bool:
        self._closed()
        FreeCADGui.Control.closeDialog()
        return True

    def isAllowedAlterDocument(self) -> bool:
        return True

    needsFullSpace = isAllowedAlterSelection = isAllowedAlterView = isAllowedAlterDocument
