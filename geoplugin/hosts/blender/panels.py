"""The sidebar: the project and its Design button, and the results. Drawing changes nothing and waits for nothing."""

from contextlib import suppress
from typing import Any, ClassVar

import bpy

from ..client.records import Outcome, RefusalError
from . import bonsai
from .language import say
from .widgets import button, label, paged, paragraph
from .work import WORK

_FILES = (
    ("drawings", "Drawings", "FILE_IMAGE"),
    ("book", "Calculation book", "FILE_TEXT"),
    ("take-off", "Take-off", "SPREADSHEET"),
    ("folder", "Folder", "FILE_FOLDER"),
)
_ICONS = {"failed": "CANCEL", "incomplete": "ERROR", "passed": "CHECKMARK"}


class Sidebar:
    bl_space_type, bl_region_type, bl_category, bl_label = "VIEW_3D", "UI", "geoplugin", ""
    layout: Any
    title: ClassVar[str]

    def draw_header(self, _: bpy.types.Context) -> None:
        # Unlike the body, this is drawn when the panel is closed.
        WORK.keep_up()
        label(self.layout, self.heading())

    def heading(self) -> str:
        return say(self.title)


class Main(Sidebar, bpy.types.Panel):
    bl_idname, bl_order, title = "GEOPLUGIN_PT_main", 0, "Ground treatment"

    def draw(self, _: bpy.types.Context) -> None:
        layout, session = self.layout, WORK.session
        try:
            project = session.project
            name, message = f"{project.parent.name}/{project.name}", "" if WORK.row_refused else session.message
        except RefusalError as refusal:
            name, message = say("Project"), str(refusal)
        row = layout.row(align=True)
        row.enabled = not session.busy
        label(row, name, "FILE")
        button(row, "open_project", icon="FILEBROWSER")
        button(row, "refresh", icon="FILE_REFRESH")
        row = layout.row()
        row.scale_y = 1.5
        if session.busy:
            button(row, "cancel", "Cancel", "CANCEL")
            _progress(layout, *session.progress)
        else:
            button(row, "design", "Design", "PLAY")
        if message:
            paragraph(layout.box(), message, "ERROR", alert=True)
        elif session.form.wanting and not session.busy:
            paragraph(layout.box(), f"{say('Still to do')}: {session.form.wanting}", "INFO")


def _progress(layout: Any, text: str, fraction: float | None) -> None:
    if fraction is not None and hasattr(layout, "progress"):
        layout.progress(text=text, factor=fraction, translate=False)
    else:
        paragraph(layout, f"{text}…" if fraction is None else f"{text} {fraction:.0%}", "TIME")


def _outcome() -> Outcome | None:
    with suppress(RefusalError):
        return WORK.session.state.outcome
    return None


class _Result(Sidebar):
    part: ClassVar[str] = "verdict"
    """The field of the outcome without which it is not shown."""

    @classmethod
    def poll(cls, _: bpy.types.Context) -> bool:
        return bool(getattr(_outcome(), cls.part, None))

    def draw(self, _: bpy.types.Context) -> None:
        if outcome := _outcome():
            self.show(self.layout, outcome)

    def show(self, layout: Any, outcome: Outcome) -> None:
        raise NotImplementedError


class Results(_Result, bpy.types.Panel):
    bl_idname, bl_order, title = "GEOPLUGIN_PT_results", 1, "Results"

    def show(self, layout: Any, outcome: Outcome) -> None:
        doubts = WORK.session.doubts
        for doubt in doubts:
            paragraph(layout.box(), doubt, "ERROR", alert=True)
        verdict = layout.column()
        verdict.active = not doubts
        paragraph(verdict, outcome.verdict, _ICONS.get(outcome.state, "QUESTION"), alert=not outcome.passed)
        grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for kind, text, icon in _FILES:
            button(grid, "open_output", text, icon, kind=kind)
        button(grid, "frame_design", "Show all", "ZOOM_ALL")
        cell = grid.row(align=True)
        cell.enabled = bonsai.running()
        button(cell, "link_ifc", "Link the IFC", "LINKED")


class Failures(_Result, bpy.types.Panel):
    bl_idname, bl_parent_id, title, part = "GEOPLUGIN_PT_failures", Results.bl_idname, "Failed checks", "failures"

    def show(self, layout: Any, outcome: Outcome) -> None:
        for number, failure in paged(layout, outcome.failures, "failures"):
            box = layout.box().column(align=True)
            row = box.row()
            label(row, failure.subject)
            if failure.position:
                button(row, "go_to", icon="ZOOM_SELECTED", number=number)
            paragraph(box, failure.title)
            paragraph(box, failure.numbers, alert=True)
            paragraph(box, failure.advice)


class OpenChecks(_Result, bpy.types.Panel):
    bl_idname, bl_parent_id, title, part = "GEOPLUGIN_PT_open_checks", Results.bl_idname, "Open checks", "open_checks"

    def show(self, layout: Any, outcome: Outcome) -> None:
        for _, check in paged(layout, outcome.open_checks, "open_checks"):
            box = layout.box().column(align=True)
            paragraph(box, f"{check.title}: {check.subjects}", _ICONS["incomplete"])
            paragraph(box, check.reason)
            paragraph(box, check.closing)
        paragraph(layout, say("To waive a check, add a waiver on the page Settings."), "INFO")


class Waivers(_Result, bpy.types.Panel):
    bl_idname, bl_parent_id, title, part = "GEOPLUGIN_PT_waivers", Results.bl_idname, "Waivers", "waivers"

    def show(self, layout: Any, outcome: Outcome) -> None:
        for _, waiver in paged(layout, outcome.waivers, "waivers"):
            paragraph(layout, waiver, "DOT")


class Volumes(_Result, bpy.types.Panel):
    bl_idname, bl_parent_id, title, part = "GEOPLUGIN_PT_volumes", Results.bl_idname, "Volumes", "volumes"

    def show(self, layout: Any, outcome: Outcome) -> None:
        column = layout.column(align=True)
        for name, volume in outcome.volumes.items():
            row = column.split(factor=0.55)
            label(row, name)
            row = row.row()
            row.alignment = "RIGHT"
            label(row, f"{volume:,.1f} m³")


class Warnings(_Result, bpy.types.Panel):
    bl_idname, bl_parent_id, title, part = "GEOPLUGIN_PT_warnings", Results.bl_idname, "Warnings", "warnings"
    bl_options: ClassVar[set[str]] = {"DEFAULT_CLOSED"}

    def heading(self) -> str:
        return f"{say(self.title)} ({len(getattr(_outcome(), self.part, ()))})"

    def show(self, layout: Any, outcome: Outcome) -> None:
        for _, warning in paged(layout, outcome.warnings, "warnings"):
            paragraph(layout, warning, "DOT")


CLASSES = (Main, Results, Failures, OpenChecks, Waivers, Volumes, Warnings)
