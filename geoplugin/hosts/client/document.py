"""A host's document: the plugin's record in it, its project, and the objects that were taken."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path
from typing import Any, Sequence

from .basis import digest_of
from .doubts import doubts
from .host import Host
from .records import Body, RefusalError
from .scene import Scene
from .state import State, dump_state, read_state
from .words import words

OUTPUTS = {
    "drawings": "drawings.pdf",
    "book": "report.html",
    "take-off": "quantities.xlsx",
    "ifc": "treatment.ifc",
    "folder": ".",
}


class Document:
    """What needs no engine."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self._read = ("", State())
        self._reviewed: tuple[State | None, str] = None, ""

    @property
    def state(self) -> State:
        """Read from the document, so that it follows undo."""
        text = self.host.stored()
        if text != self._read[0]:
            self._read = text, read_state(text)
        return self._read[1]

    @property
    def project(self) -> Path:
        """The project file, which may not exist yet. Like `state`, it may raise `RefusalError`."""
        return Path(os.path.normpath(self._model.parent / (self.state.project or _usual_project(self._model))))

    @property
    def _model(self) -> Path:
        if not self.host.model_path():
            raise RefusalError(self.say("The model has never been saved. Save it: its project is kept beside it."))
        return Path(self.host.model_path())

    def say(self, text: str) -> str:
        """In the host's language."""
        return words(text, self.host.language())

    def output(self, kind: str) -> Path | None:
        """A file of the last design, by a key of `OUTPUTS`, if it is there."""
        with suppress(RefusalError):
            path = self.project.parent / "out" / OUTPUTS[kind]
            return path if path.exists() else None
        return None

    @property
    def doubts(self) -> list[str]:
        """Why the design that is shown is not to be relied on as it stands. The objects count as last reviewed."""
        with suppress(RefusalError):
            reviewed, digest = self._reviewed
            found = doubts(self.state, self.project.parent, digest if reviewed is self.state else None)
            return [self.say(text) for text in found]
        return []

    @property
    def reviewed(self) -> bool:
        """False after the plugin's record has changed, as by a design, undo or opening the model."""
        with suppress(RefusalError):
            return self._reviewed[0] is self.state
        return True

    def review(self) -> None:
        """Read the objects that the design was made from. The host calls it when they may have changed."""
        with suppress(RefusalError):
            state = self.state
            self._reviewed = state, ""
            self._reviewed = state, digest_of(self._captured(state.basis.roles if state.basis else ()))

    def _captured(self, roles: Sequence[str]) -> dict[str, list[Body]]:
        return {role: self._bodies(keys) for role, keys in self.state.captured.items() if role in roles}

    def _bodies(self, keys: Sequence[str]) -> list[Body]:
        bodies = []
        for key in keys:
            body = self.host.body(key)
            if body is None:
                raise RefusalError(self.say("{} is no longer in the model. Take the selection again.").format(key))
            bodies.append(body)
        return bodies

    def _keep(self, scene: Scene | None = None, **changes: Any) -> None:
        """The project's name is stored too, so that a model saved under a new name keeps its project."""
        name = self.state.project or _usual_project(self._model)
        text = dump_state(self.state._replace(project=name, **changes))
        if scene or text != self.host.stored():
            self.host.store(text, scene)


def _usual_project(model: Path) -> str:
    return f"{model.stem}-geoplugin/project.toml"
