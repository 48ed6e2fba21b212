"""The book as a Word document on A4."""

from io import BytesIO
from pathlib import Path

import docx
from docx.document import Document as Word
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph as WordParagraph

from calc.core.phrases import say
from geoplugin.report.document import Block, Document, Figure, Heading, Model, Paragraph, Table, Verdict
from geoplugin.report.render.word_contents import add_contents
from geoplugin.report.render.word_tables import AMBER, CELL_STYLE, RED, check_xml, table_xml

_INK = RGBColor(0x1F, 0x4A, 0x7A)
_STYLES = {"Normal": 9.5, "Title": 20, "Subtitle": 11, "Heading 1": 14, "Heading 2": 11.5, "Caption": 9, CELL_STYLE: 8}


def write_docx(document: Document, path: Path) -> None:
    word = docx.Document()
    _set_styles(word, document.language)
    _set_page(word, document)
    properties = word.core_properties
    properties.title, properties.author, properties.comments = document.plain(document.project)[:255], "geoplugin", ""
    word.add_paragraph(document.plain(document.project), "Title")
    subtitle = word.add_paragraph(document.plain(document.subtitle), "Subtitle")
    ends = [_add(word, document, block) for block in document.blocks]
    # Tables go in last, because python-docx searches the whole document for each picture that it adds.
    for block, end in zip(document.blocks, ends, strict=True):
        if isinstance(block, Table | Verdict):
            xml = table_xml(block, document.plain) if isinstance(block, Table) else check_xml(block, document.plain)
            end._p.addprevious(parse_xml(xml))
    chapters = [paragraph for paragraph in word.paragraphs if paragraph._p.style == "Heading1"]
    add_contents(subtitle, document.plain(say("Contents")), chapters)
    # On a full disk, python-docx would leave its archive open.
    word.save(data := BytesIO())
    path.write_bytes(data.getvalue())


def _add(word: Word, document: Document, block: Block) -> WordParagraph:
    """Add the paragraphs of a block, and give the last. Its table, if it has one, belongs before that."""

    def paragraph(text: str, style: str) -> WordParagraph:
        added = word.add_paragraph(document.plain(text))
        # By its id: python-docx would search all the styles for a name, for each paragraph.
        added._p.style = style
        return added

    if isinstance(block, Heading):
        return paragraph(block.text, f"Heading{block.level}")
    if isinstance(block, Paragraph):
        return paragraph(block.text, "Normal")
    if isinstance(block, Figure | Model):
        figure = block.picture if isinstance(block, Model) else block
        holder = word.add_paragraph()
        holder.add_run().add_picture(BytesIO(figure.png), width=Mm(165))
        holder.paragraph_format.keep_with_next = True
        caption = paragraph(figure.caption, "Caption")
        holder.alignment = caption.alignment = WD_ALIGN_PARAGRAPH.CENTER
        return caption
    if isinstance(block, Table) and block.caption:
        paragraph(block.caption, "Caption").paragraph_format.keep_with_next = True
    # Word joins tables that have no paragraph between them.
    return paragraph("", CELL_STYLE)


def _set_styles(word: Word, language: str) -> None:
    word.styles.add_style(CELL_STYLE, WD_STYLE_TYPE.PARAGRAPH).base_style = word.styles["Normal"]
    for name, size in _STYLES.items():
        style = word.styles[name]
        fonts = style.element.get_or_add_rPr().get_or_add_rFonts()
        fonts.attrib.clear()
        style.font.name, style.font.size, style.font.italic = "Arial", Pt(size), False
        fonts.set(qn("w:eastAsia"), "Microsoft YaHei")
        style.paragraph_format.line_spacing = 1.0
        style.paragraph_format.space_after = Pt(1 if name == CELL_STYLE else 5)
        if name not in ("Normal", CELL_STYLE):
            style.font.color.rgb = _INK
    word.styles[CELL_STYLE].paragraph_format.space_before = Pt(1)
    for tag in word.styles.element.iter(qn("w:lang")):
        tag.set(qn("w:eastAsia"), "zh-CN" if language == "zh" else "en-US")


def _set_page(word: Word, document: Document) -> None:
    section = word.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Mm(18)
    section.top_margin, section.bottom_margin = Mm(22), Mm(20)
    header, footer = section.header.paragraphs[0], section.footer.paragraphs[0]
    header.alignment, footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT, WD_ALIGN_PARAGRAPH.CENTER
    stamp = header.add_run(document.plain(document.stamp))
    stamp.bold = True
    if document.outcome != "passed":
        ink = RGBColor.from_string(RED if document.outcome == "failed" else AMBER)
        stamp.font.color.rgb, stamp.font.size = ink, Pt(12)
        if document.open_lines:
            left_open = header.add_run("\n" + " ".join(map(document.plain, document.open_lines)))
            left_open.font.color.rgb, left_open.font.size = ink, Pt(8)
    footer.add_run(document.plain(document.project))
    for before, field in (("  ·  ", "PAGE"), (" / ", "NUMPAGES")):
        footer.add_run(before)
        footer._p.append(parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="{field}"><w:r><w:t/></w:r></w:fldSimple>'))
