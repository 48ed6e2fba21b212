"""The book as one HTML file that needs nothing else."""

from base64 import b64encode
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, StrictUndefined

from calc.core.phrases import say
from geoplugin.report.document import FAILED, INCOMPLETE, Document

_WORDS = {
    "contents": say("Contents"),
    "help": say("Drag to turn, shift-drag to move, and scroll to zoom after a click. Double-click to reset."),
    "failed": FAILED,
    "incomplete": INCOMPLETE,
}


def write_html(document: Document, path: Path) -> None:
    page, style, viewer = (
        files("geoplugin.report.render").joinpath(name).read_text(encoding="utf-8")
        for name in ("page.html.jinja", "page.css", "viewer.js")
    )
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {
        "plain": document.plain,
        "kind": lambda block: type(block).__name__,
        "base64": lambda data: b64encode(data).decode(),
    }
    html = environment.from_string(page).render(document=document, style=style, viewer=viewer, words=_WORDS)
    path.write_text(html, encoding="utf-8", newline="\n")
