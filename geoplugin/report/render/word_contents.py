"""The contents of the Word document: a link and a page reference for each chapter."""

from collections.abc import Sequence
from xml.sax.saxutils import escape

from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.text.paragraph import Paragraph

_TEXT_WIDTH = 9860
"""In twentieths of a point."""


def add_contents(after: Paragraph, title: str, chapters: Sequence[Paragraph]) -> None:
    """Page numbers are left to the program that lays the pages out, so that none is ever wrong.

    They are in no TOC field, because LibreOffice does not work out the references inside one.
    """
    lines = [f'<w:p><w:pPr><w:pStyle w:val="Caption"/></w:pPr><w:r><w:t>{escape(title)}</w:t></w:r></w:p>']
    for number, heading in enumerate(chapters, 1):
        name = f"_Toc{number:09}"
        heading._p.insert(1, parse_xml(f'<w:bookmarkStart {nsdecls("w")} w:id="{number}" w:name="{name}"/>'))
        heading._p.append(parse_xml(f'<w:bookmarkEnd {nsdecls("w")} w:id="{number}"/>'))
        lines.append(
            f'<w:p><w:pPr><w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{_TEXT_WIDTH}"/></w:tabs>'
            '<w:spacing w:after="0"/></w:pPr>'
            f'<w:hyperlink w:anchor="{name}"><w:r><w:t>{escape(heading.text)}</w:t><w:tab/></w:r>'
            rf'<w:fldSimple w:instr="PAGEREF {name} \h"><w:r><w:t/></w:r></w:fldSimple></w:hyperlink>'
            "</w:p>"
        )
    after._p.addnext(parse_xml(f"<w:sdt {nsdecls('w')}><w:sdtContent>{''.join(lines)}</w:sdtContent></w:sdt>"))
