"""The workbench, its toolbar and its menu."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Callable

import FreeCAD
import FreeCADGui
from PySide import QtGui

from .host import say

_ICONS = Path(__file__).with_name("icons")


class GeopluginWorkbench(FreeCADGui.Workbench):
    MenuText = say("Ground treatment")
    ToolTip = say("Design cushions, compaction, grouting, piles and piers")
    Icon = str(_ICONS / "workbench.svg")

    def Initialize(self) -> None:
        from ..client.session import Session
        from . import dialogs
        from .jobs import Jobs
        from .results_view import open_output, output_titles

        self.jobs = Jobs()
        self.panel: Any = None
        take = say("Take foundations from")
        commands = [
            _Command(self, "workbench", say("Ground treatment"), lambda _: None),
            _Command(self, "selection", f"{take}: {say('Selection')}", Session.take_selection),
            _Command(self, "file", f"{take}: {say('File')}", dialogs.take_file),
            _Command(self, "design", say("Design"), Session.design),
            *(_Command(self, kind, title, open_output, kind) for kind, title in list(output_titles().items())[:3]),
        ]
        for command in commands:
            FreeCADGui.addCommand(command.name, command)
        self.appendToolbar("geoplugin", [command.name for command in commands])
        # FreeCAD 0.20 garbles the name of a menu unless it is ASCII.
        self.appendMenu("geoplugin", [command.name for command in commands])

    def show_panel(self) -> bool:
        from .panel import Panel

        if not (self.panel and self.panel.showing):
            if FreeCADGui.Control.activeDialog():
                text = say("Close the task that is open first.")
                QtGui.QMessageBox.information(FreeCADGui.getMainWindow(), self.MenuText, text)
                return False
            self.panel = Panel(self.jobs)
            FreeCADGui.Control.showDialog(self.panel)
        FreeCADGui.Control.showTaskView()
        return True

    def GetClassName(self) -> str:
        return "Gui::PythonWorkbench"


class _Command:
    """It opens the panel, where its progress or its refusal is seen."""

    def __init__(
        self, workbench: GeopluginWorkbench, key: str, title: str, action: Callable[..., Any], *arguments: Any
    ) -> None:
        self.name = f"Geoplugin_{key.title().replace('-', '')}"
        self._workbench, self._action = workbench, (action, *arguments)
        # Without ForEdit, FreeCAD disables a command while a task panel is open.
        self._resources = {
            "Pixmap": str(_ICONS / f"{key}.svg"),
            "MenuText": title,
            "ToolTip": title,
            "CmdType": "ForEdit",
        }

    def GetResources(self) -> dict[str, str]:
        return self._resources

    def IsActive(self) -> bool:
        return FreeCAD.ActiveDocument is not None

    def Activated(self) -> None:
        if self._workbench.show_panel():
            self._workbench.panel.act(*self._action)
            self._workbench.panel.update()


def register() -> None:
    FreeCADGui.addWorkbench(GeopluginWorkbench())
