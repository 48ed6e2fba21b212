import gc
import sys
from types import SimpleNamespace

import pytest

from geoplugin import cli
from geoplugin.failures import refusal_for
from tests.support.two_pads import FOOTINGS, PROJECT


@pytest.fixture
def run(monkeypatch, capsys):
    """Run the command line in this process. `code` is that of its refusal, if it refused."""

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["geoplugin", *map(str, words)])
        errors = [None]
        monkeypatch.setattr(cli, "refusal_for", lambda error: errors.append(error) or refusal_for(error))
        with pytest.raises(SystemExit) as stop:
            cli.main()
        gc.unfreeze()
        out, err = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code, out=out, err=err, code=getattr(errors[-1], "code", None))

    return run


@pytest.fixture
def folder(tmp_path):
    """A small project, in a folder with a space and Chinese in its name."""
    folder = tmp_path / "某 工程"
    folder.mkdir()
    for name, text in (
        ("project.toml", PROJECT),
        ("footings.csv", FOOTINGS),
        ("loads.csv", "mark,Fk\nF1,860\nF2,860\n"),
    ):
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture
def edit(folder):
    def edit(name, old, new):
        text = (folder / name).read_text(encoding="utf-8")
        assert old in text
        (folder / name).write_text(text.replace(old, new), encoding="utf-8")

    return edit
