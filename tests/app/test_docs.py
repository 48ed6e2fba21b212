import re
import runpy
from pathlib import Path

import pytest
import typer

from geoplugin import cli
from geoplugin.outputs.writing import OUTPUTS

ROOT = Path(__file__).parents[2]


def test_the_key_reference_is_current():
    maker = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
    assert maker["PAGE"].read_text(encoding="utf-8") == maker["page"]()


def test_links_lead_somewhere():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))]
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_the_python_example_runs(run, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    run("sample", "culvert")
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "usage.md").read_text(encoding="utf-8"), re.DOTALL)
    exec(code)
    assert float(capsys.readouterr().out.split()[1]) == pytest.approx(578.92, abs=0.01)
    assert (tmp_path / "culvert" / "out" / "treatment.ifc").is_file()


@pytest.mark.parametrize("name", ["README.md", "README.zh.md"])
def test_the_readme_links_every_page(name):
    text = (ROOT / name).read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"(docs/{page.name})" not in text] == []


def test_usage_lists_every_command_flag_and_output():
    text = (ROOT / "docs" / "usage.md").read_text(encoding="utf-8")
    for name, command in typer.main.get_command(cli.app).commands.items():
        (row,) = re.findall(rf"(?m)^\| `geoplugin {name} [^`]*", text)
        flags = {flag for each in command.params for flag in each.opts if flag.startswith("--")}
        assert set(re.findall(r"--[\w-]+", row)) == flags, name
    assert [kind for kind in OUTPUTS if f"`{kind}`" not in text] == []
