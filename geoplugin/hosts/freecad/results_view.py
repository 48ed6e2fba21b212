"""The verdict, the failed, open and waived checks, and the outputs."""

from __future__ import annotations

from typing import Any, Callable, Sequence

from PySide import QtCore, QtGui

from ..client.records import Failure, OpenCheck, Outcome
from ..client.session import Session
from .host import say
from .widgets import AMBER, GREEN, RED, button, column, label, line, set_text, tip

_COLOURS = {"failed": RED, "incomplete": AMBER, "passed": GREEN}


def output_titles() -> dict[str, str]:
    return {
        "drawings": say("Drawings"),
        "book": say("Calculation book"),
        "take-off": say("Take-off"),
        "folder": say("Folder"),
    }


def open_output(session: Session, kind: str) -> None:
    path = session.output(kind)
    if not (path and QtGui.QDesktopServices.openUrl(QtCore.QUrl.fromLocalFile(str(path)))):
        session.message = say("It cannot be opened: {}").format(path or output_titles()[kind])


def _item(parent: Any, text: str, detail: str) -> Any:
    item = QtGui.QTreeWidgetItem(parent, [text])
    item.setData(0, QtCore.Qt.UserRole, detail)
    item.setToolTip(0, tip(detail))
    return item


class ResultsView(QtGui.QWidget):
    def __init__(self, act: Callable[..., None], jump: Callable[[Failure], None]) -> None:
        super().__init__()
        self.verdict, self.advice, self.tree = label(), label(), QtGui.QTreeWidget()
        self.doubts = label(style=f"font-weight: bold; color: {RED}")
        self.tree.setHeaderHidden(True)
        self.tree.setIndentation(12)
        self.tree.setMinimumHeight(150)
        self.tree.currentItemChanged.connect(lambda item, _: set_text(self.advice, self._detail(item)))
        self.tree.itemClicked.connect(self._clicked)
        self._jump, self._outcome = jump, None
        self._outputs = {
            kind: button(title, lambda kind=kind: act(open_output, kind))  # type: ignore[misc]
            for kind, title in output_titles().items()
        }
        opening = list(self._outputs.values())
        column(self, self.doubts, self.verdict, self.tree, self.advice, line(*opening[:2]), line(*opening[2:]))

    def show_outcome(self, session: Session, outcome: Outcome | None) -> None:
        for kind, opener in self._outputs.items():
            opener.setEnabled(bool(session.output(kind)))
        self.tree.setVisible(bool(outcome))
        self.verdict.setText(outcome.verdict if outcome else say("There is no design yet."))
        set_text(self.doubts, "\n".join(session.doubts))
        colour = _COLOURS.get(outcome.state, "gray") if outcome and not self.doubts.text() else "gray"
        self.verdict.setStyleSheet(f"font-weight: bold; color: {colour}" if outcome else "")
        if outcome is self._outcome:
            return
        self._outcome = outcome  # type: ignore[assignment]
        self.tree.clear()
        set_text(self.advice, "")
        if outcome:
            failures = [(f"{f.subject}: {f.title}", f"{f.numbers}. {f.advice}") for f in outcome.failures]
            volumes = [(f"{name}: {volume:,.2f} m³", "") for name, volume in outcome.volumes.items()]
            self._branch(say("Failed checks"), failures, opened=True)
            self._open_checks(outcome.open_checks)
            self._branch(say("Waivers"), [(text, text) for text in outcome.waivers], opened=True)
            self._branch(say("Volumes"), volumes, opened=True)
            self._branch(say("Warnings"), [(text, text) for text in outcome.warnings], opened=False)

    def _open_checks(self, checks: Sequence[OpenCheck]) -> None:
        """Under each is what closes it. A line is cut off at the panel's edge, so a click shows all of it."""
        if not checks:
            return
        branch = QtGui.QTreeWidgetItem(self.tree, [f"{say('Open checks')} ({len(checks)})"])
        for check in checks:
            detail = f"{check.reason} {check.closing} {say('To waive a check, add a waiver on the page Settings.')}"
            item = _item(branch, f"{check.title}: {check.subjects}", detail)
            _item(item, check.closing, detail)
            item.setExpanded(True)
        branch.setExpanded(True)

    def _branch(self, title: str, lines: list[tuple[str, str]], *, opened: bool) -> None:
        if lines:
            branch = QtGui.QTreeWidgetItem(self.tree, [f"{title} ({len(lines)})"])
            for text, detail in lines:
                _item(branch, text, detail)
            branch.setExpanded(opened)

    def _detail(self, item: Any) -> str:
        return (item and item.data(0, QtCore.Qt.UserRole)) or ""

    def _clicked(self, item: Any, *_: Any) -> None:
        failures = self._outcome.failures if self._outcome else ()
        if failures and item.parent() and self.tree.indexOfTopLevelItem(item.parent()) == 0:
            self._jump(failures[item.parent().indexOfChild(item)])
