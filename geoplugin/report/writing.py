"""report.html and report.docx, from one document."""

from pathlib import Path

from geoplugin.report.contents import compose
from geoplugin.report.render.html import write_html
from geoplugin.report.render.word import write_docx
from geoplugin.run import Design


def write_book(design: Design, *, html: Path | None, docx: Path | None) -> None:
    document = compose(design)
    if html:
        write_html(document, html)
    if docx:
        write_docx(document, docx)
