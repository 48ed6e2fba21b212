# mypy: disable-error-code="valid-type"
"""What the buttons do. Pressed, they leave slow work to the timer; called from a script, they wait for it.

None has Blender's UNDO option: the host makes the step when the document changes, which may be much later.
"""

from pathlib import Path
from typing import Any, ClassVar

import bpy
from bpy.props import EnumProperty, IntProperty, StringProperty

from ..client.document import OUTPUTS
from ..client.records import ROLES, RefusalError, Row
from . import bonsai, view
from .language import say
from .work import WORK

_HIDDEN = {"HIDDEN", "SKIP_SAVE"}


class _Button:
    """Does `act`, and reports a refusal. Its tooltip is its docstring."""

    bl_options: ClassVar[set[str]] = {"INTERNAL"}
    options: Any
    report: Any

    @classmethod
    def description(cls, _context: bpy.types.Context, _properties: Any) -> str:
        return say(cls.__doc__ or "").removesuffix(".")

    def act(self) -> None:
        raise NotImplementedError

    def execute(self, _: bpy.types.Context) -> set[str]:
        WORK.session.message = ""
        try:
            self.act()
        except RefusalError as refusal:
            WORK.session.message = str(refusal)
        WORK.begun(wait=not self.options.is_invoke)
        return self._ended()

    def _ended(self) -> set[str]:
        if not WORK.session.message:
            return {"FINISHED"}
        # An error stops a script. In a window it would cover the panel that shows the same words.
        self.report({"WARNING" if self.options.is_invoke else "ERROR"}, WORK.session.message)
        return {"CANCELLED"}


class _Slow(_Button):
    """Stays, taking no event, to report how the work ends."""

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        result = self.execute(context)
        if "CANCELLED" in result or not WORK.session.busy:
            return result
        self._clock = context.window_manager.event_timer_add(0.2, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        if WORK.session.busy:
            return {"PASS_THROUGH"}
        self.cancel(context)
        return self._ended() | {"PASS_THROUGH"}

    def cancel(self, context: bpy.types.Context) -> None:
        context.window_manager.event_timer_remove(self._clock)


class _Browsing(_Button):
    filepath: StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})

    @property
    def file(self) -> str:
        return bpy.path.abspath(self.filepath)

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        if model := WORK.session.host.model_path():
            self.filepath = model.removesuffix(bpy.path.basename(model))
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}


class _OnRow:
    number: IntProperty(options=_HIDDEN)

    @property
    def row(self) -> Row:
        return WORK.rows()[self.number]


class OpenProject(_Browsing, bpy.types.Operator):
    """Use a project file that exists already."""

    bl_idname, bl_label = "geoplugin.open_project", "Open project"
    filter_glob: StringProperty(default="*.toml", options=_HIDDEN)

    def act(self) -> None:
        WORK.session.open_project(self.file)


class Refresh(_Slow, bpy.types.Operator):
    """Read the project file again, and the files that it names."""

    bl_idname, bl_label = "geoplugin.refresh", "Refresh"

    def act(self) -> None:
        WORK.refresh()


class TakeSelection(_Slow, bpy.types.Operator):
    """Use the selected objects. Each design reads them as they then are."""

    bl_idname, bl_label = "geoplugin.take_selection", "Selection"
    role: EnumProperty(items=[(role, role, "") for role in ROLES], options=_HIDDEN)

    def act(self) -> None:
        WORK.session.take_selection(self.role)


class TakeOpenIfc(_Slow, bpy.types.Operator):
    """Use all the foundations of the IFC model that Bonsai has open."""

    bl_idname, bl_label = "geoplugin.take_open_ifc", "Open IFC"

    def act(self) -> None:
        WORK.session.take_open_ifc()


class TakeFile(_Browsing, bpy.types.Operator):
    """Use the foundations of an IFC model, a DXF plan or a schedule."""

    bl_idname, bl_label = "geoplugin.take_file", "Take foundations"

    def act(self) -> None:
        WORK.session.take_file(self.file)


class ForgetOrigin(_Button, bpy.types.Operator):
    """Let the next design choose where the model's origin lies on the map."""

    bl_idname, bl_label = "geoplugin.forget_origin", "Automatic"

    def act(self) -> None:
        WORK.session.place(None)


class Fold(_OnRow, bpy.types.Operator):
    """A label is a button, because only a button's tooltip can change."""

    bl_idname, bl_label = "geoplugin.fold", ""
    bl_options: ClassVar[set[str]] = {"INTERNAL"}

    @classmethod
    def description(cls, _: bpy.types.Context, properties: Any) -> str:
        rows = WORK.rows()[properties.number :]
        if not rows:
            return ""
        row = rows[0]
        need = say("Required") if row.required else row.default and say("Default: {}").format(row.default)
        return "\n".join(filter(None, (row.label, row.help, need))).removesuffix(".")

    def execute(self, _: bpy.types.Context) -> set[str]:
        if self.row.folded is not None:
            WORK.session.form.fold(self.row.path, not self.row.folded)
            WORK.begun()
        return {"FINISHED"}


class Add(_OnRow, _Button, bpy.types.Operator):
    """Add an entry."""

    bl_idname, bl_label = "geoplugin.add", "Add"
    entry: StringProperty(name="Name", options={"SKIP_SAVE"})
    bl_property = "entry"

    def invoke(self, context: bpy.types.Context, _: bpy.types.Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self) if self.row.adds == "name" else self.execute(context)

    def act(self) -> None:
        WORK.session.add(self.row.path, self.entry)


class Remove(_OnRow, _Button, bpy.types.Operator):
    """Remove this entry from the project file."""

    bl_idname, bl_label = "geoplugin.remove", "Remove"

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        # Blender's undo does not reach the project file.
        return context.window_manager.invoke_confirm(self, event)

    def act(self) -> None:
        WORK.session.remove(self.row.path)


class Browse(_OnRow, _Browsing, bpy.types.Operator):
    """Choose the file."""

    bl_idname, bl_label = "geoplugin.browse", "Choose"

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        # The page may be turned while the browser is open.
        self._path = self.row.path
        return _Browsing.invoke(self, context, event)

    def act(self) -> None:
        WORK.session.set_text(self._path if self.options.is_invoke else self.row.path, self.file)


class Design(_Slow, bpy.types.Operator):
    """Design the treatment, write the drawings, book and take-off, and show the result."""

    bl_idname, bl_label = "geoplugin.design", "Design"

    def act(self) -> None:
        WORK.session.design()


class Cancel(_Button, bpy.types.Operator):
    """Stop, and leave the model as it is."""

    bl_idname, bl_label = "geoplugin.cancel", "Cancel"

    def execute(self, _: bpy.types.Context) -> set[str]:
        WORK.session.cancel()
        WORK.begun()
        return {"FINISHED"}


class GoTo(_Button, bpy.types.Operator):
    """Look at the slope or the foundation that fails."""

    bl_idname, bl_label = "geoplugin.go_to", "Go to the failed check"
    number: IntProperty(options=_HIDDEN)

    def act(self) -> None:
        if outcome := WORK.session.state.outcome:
            view.go_to(outcome.failures[self.number])
            bpy.ops.ed.undo_push(message=say("Go to the failed check"))


class FrameDesign(_Button, bpy.types.Operator):
    """Bring the whole treatment into view."""

    bl_idname, bl_label = "geoplugin.frame_design", "Show all"

    def act(self) -> None:
        view.frame_design()


class OpenOutput(_Button, bpy.types.Operator):
    """Open it in the program that this computer has for it."""

    bl_idname, bl_label = "geoplugin.open_output", "Open"
    kind: EnumProperty(items=[(kind, kind, "") for kind in OUTPUTS], options=_HIDDEN)

    def act(self) -> None:
        path = _output(self.kind)
        try:
            bpy.ops.wm.path_open(filepath=str(path))
        except RuntimeError:
            raise RefusalError(say("No program could open {}").format(path)) from None


class LinkIfc(_Button, bpy.types.Operator):
    """Link the treatment's IFC model in Bonsai."""

    bl_idname, bl_label = "geoplugin.link_ifc", "Link the IFC"

    def act(self) -> None:
        if bonsai.link(_output("ifc")):
            bpy.ops.ed.undo_push(message=say("Link the IFC"))
        else:
            self.report({"INFO"}, say("It is linked already. To see a newer design, unlink it in Bonsai first."))


def _output(kind: str) -> Path:
    if path := WORK.session.output(kind):
        return path
    raise RefusalError(say("That file is not there. Design again."))


CLASSES = (
    *(OpenProject, Refresh, TakeSelection, TakeOpenIfc, TakeFile, ForgetOrigin, Fold, Add, Remove, Browse),
    *(Design, Cancel, GoTo, FrameDesign, OpenOutput, LinkIfc),
)
