"""One page of the form."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

from PySide import QtCore, QtGui

from ..client.records import Row
from ..client.session import Session
from .host import say
from .widgets import RED, ComboBox, ask_file, button, label, tip

_INDENT = 10


class FormView(QtGui.QScrollArea):
    """`act` takes a method of the session and its arguments."""

    def __init__(self, act: Callable[..., None]) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setMinimumHeight(230)
        self.setHorizontalScrollBarPolicy(QtCore.Qt.ScrollBarAlwaysOff)
        self.fields: dict[tuple[str | int, ...], Any] = {}
        self._act = act
        self._session: Session | None = None
        self._rows: list[Row] = []
        self._last_focus: tuple[str | int, ...] = ()

    def show_rows(self, session: Session, rows: list[Row]) -> None:
        """Widgets are made anew only if more than their values changed, so that Tab goes on to the next."""
        self._session = session
        focused = next((path for path, field in self.fields.items() if field.hasFocus()), ())
        self._last_focus = focused or self._last_focus
        was_enabled = self.isEnabled()
        rebuilt = [row._replace(text="") for row in rows] != [row._replace(text="") for row in self._rows]
        if rebuilt:
            self._build(rows)
        self._rows = rows
        for row in rows:
            field = self.fields.get(row.path)
            if field and not (field.hasFocus() and row.kind != "choice" and field.isModified()):
                _fill(field, row)
        self.setEnabled(not session.busy)
        if self._last_focus in self.fields and self.isEnabled() and (not was_enabled or (rebuilt and focused)):
            self.fields[self._last_focus].setFocus()

    def _build(self, rows: list[Row]) -> None:
        for field in self.fields.values():
            field.blockSignals(True)
        self.fields, page = {}, QtGui.QWidget()
        grid = QtGui.QGridLayout(page)
        grid.setContentsMargins(2, 2, 2, 2)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 1)
        for number, row in enumerate(rows):
            grid.addLayout(self._title(row), number, 0)
            grid.addLayout(self._controls(row), number, 1)
        grid.setRowStretch(len(rows), 1)
        scrolled, old = self.verticalScrollBar().value(), self.takeWidget()
        if old:
            old.deleteLater()
        self.setWidget(page)
        self.verticalScrollBar().setValue(scrolled)

    def _title(self, row: Row) -> Any:
        layout = QtGui.QHBoxLayout()
        layout.setSpacing(0)
        layout.addSpacing(_INDENT * row.depth + 18 * (row.folded is None))
        if row.folded is not None:
            arrow = button(row.label, lambda: self._fold(row), small=" ")
            arrow.setArrowType(QtCore.Qt.RightArrow if row.folded else QtCore.Qt.DownArrow)
            arrow.setAutoRaise(True)
            arrow.setFixedSize(18, 18)
            layout.addWidget(arrow)
        title = label(row.label + " *" * row.required, style="font-weight: bold" if row.kind == "heading" else "")
        title.setToolTip(tip(row.help))
        layout.addWidget(title, 1)
        return layout

    def _controls(self, row: Row) -> Any:
        layout = QtGui.QHBoxLayout()
        layout.setSpacing(2)
        if row.kind == "heading":
            layout.addStretch()
        else:
            field = self.fields[row.path] = self._choice(row) if row.kind == "choice" else self._text(row)
            field.setToolTip(tip(row.help))
            layout.addWidget(field, 1)
        for wanted, text, sign, action in (
            (row.kind == "file", say("File"), "…", self._browse),
            (row.adds, say("Add"), "+", self._add),
            (row.removable, say("Remove"), "−", lambda row: self._act(Session.remove, row.path)),
        ):
            if wanted:
                made = button(text, lambda action=action: action(row), small=sign)  # type: ignore[misc]
                made.setObjectName("/".join([sign, *map(str, row.path)]))
                layout.addWidget(made)
        return layout

    def _choice(self, row: Row) -> Any:
        field = ComboBox()
        field.addItem(f"({row.default})" if row.default else "", "")
        for choice in dict.fromkeys(filter(None, (*row.choices, row.text))):
            field.addItem(choice, choice)
        field.activated.connect(lambda *_: self._act(Session.set_text, row.path, field.currentData()))
        return field

    def _text(self, row: Row) -> Any:
        field = QtGui.QLineEdit()
        field.setPlaceholderText(row.default)
        if row.choices:
            field.setCompleter(QtGui.QCompleter(list(row.choices), field))
            field.completer().setCompletionMode(QtGui.QCompleter.UnfilteredPopupCompletion)

        def finish() -> None:
            if field.isModified():
                field.setModified(False)
                self._act(Session.set_text, row.path, field.text())

        field.editingFinished.connect(finish)
        return field

    def _fold(self, row: Row) -> None:
        self._act(lambda session: session.form.fold(row.path, not row.folded))

    def _browse(self, row: Row) -> None:
        assert self._session
        file = ask_file(row.label, str(Path(self._session.host.model_path()).parent))
        if file:
            self._act(Session.set_text, row.path, file)

    def _add(self, row: Row) -> None:
        name, agreed = QtGui.QInputDialog.getText(self, row.label, say("Name")) if row.adds == "name" else ("", True)
        if agreed:
            self._act(Session.add, row.path, name)


def _fill(field: Any, row: Row) -> None:
    if row.kind == "choice":
        field.setCurrentIndex(field.findData(row.text))
        return
    if field.text() != row.text:
        field.setText(row.text)
    field.setStyleSheet(f"QLineEdit {{ border: 1px solid {RED} }}" if row.required and not row.text else "")
