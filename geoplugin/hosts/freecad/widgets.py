"""Small pieces of the task panel."""

from __future__ import annotations

import html
from typing import Any, Callable

from PySide import QtCore, QtGui

RED, AMBER, GREEN = "#c62828", "#b26a00", "#2e7d32"


def label(text: str = "", *, style: str = "") -> Any:
    """It wraps, and shows the user's text as text."""
    made = QtGui.QLabel(text)
    made.setTextFormat(QtCore.Qt.PlainText)
    made.setWordWrap(True)
    made.setStyleSheet(style)
    # A long path would otherwise widen the whole panel.
    made.setMinimumWidth(40)
    return made


def set_text(widget: Any, text: str) -> None:
    """A label takes no room while it is blank."""
    widget.setText(text)
    widget.setVisible(bool(text))


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def button(text: str, action: Callable[[], Any], *, small: str = "") -> Any:
    """A `small` one shows that sign, and has the text as its tip."""
    made = QtGui.QToolButton() if small else QtGui.QPushButton()
    made.setText(small or text)
    made.setObjectName(text)
    if small:
        made.setToolTip(text)
        made.setFocusPolicy(QtCore.Qt.NoFocus)
    made.clicked.connect(lambda *_: action())
    return made


def line(*widgets: Any) -> Any:
    made = QtGui.QHBoxLayout()
    for widget in widgets:
        made.addWidget(widget)
    return made


def column(owner: Any, *parts: Any) -> Any:
    """The owner, with widgets and layouts stacked in it."""
    layout = QtGui.QVBoxLayout(owner)
    layout.setContentsMargins(4, 4, 4, 4)
    for part in parts:
        (layout.addLayout if isinstance(part, QtGui.QLayout) else layout.addWidget)(part)
    return owner


def ask_file(title: str, folder: str, patterns: str = "*") -> str:
    return QtGui.QFileDialog.getOpenFileName(QtGui.QApplication.activeWindow(), title, folder, f"({patterns})")[0]


class ComboBox(QtGui.QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(QtCore.Qt.StrongFocus)
        self.setSizeAdjustPolicy(QtGui.QComboBox.AdjustToMinimumContentsLengthWithIcon)

    def wheelEvent(self, event: Any) -> None:
        """Scrolling the form must not change a value."""
        event.ignore()
