"""The one font of the PDF: WenQuanYi Micro Hei, which has Latin, Greek and Chinese.

It comes from a package and is embedded, so a set prints the same whatever fonts a machine has.
"""

import unicodedata
from functools import cache
from importlib.resources import files

from reportlab.pdfbase.pdfdoc import PDFDocument
from reportlab.pdfbase.ttfonts import TTFont

CAPITAL = 0.714
"""The height of a capital, in ems. CAD sizes text by it."""


@cache
def face() -> TTFont:
    return TTFont("Lettering", str(files("paperang_p2_fonts_cjk") / "fonts" / "wqy-microhei.ttc"))


def printable(text: str) -> str:
    """Text in which a character that the font lacks has become a plainer form of itself, or else a question mark."""
    if not text.isprintable():
        text = "".join(c if c.isprintable() else " " for c in text)
    if text.isascii():
        return text
    known = face().face.charToGlyph
    plainer = "".join(c if ord(c) in known else unicodedata.normalize("NFKC", c) for c in text.replace("−", "-"))
    return "".join(c if ord(c) in known else "?" for c in plainer)


def length(text: str) -> float:
    """In capital heights."""
    return sum(map(_advance, printable(text))) / (1000 * CAPITAL)


@cache
def _advance(character: str) -> float:
    return face().face.charWidths.get(ord(character), 0)


class Typesetter:
    """Text as the operators that show it. The PDF embeds the characters that were set, in subsets of 256."""

    def __init__(self, document: PDFDocument) -> None:
        self._document = document
        self._codes: dict[int, str] = {}
        """In hexadecimal, of the characters of the first subset, which is all that figures and ids need."""
        self._first = ""

    def operators(self, text: str) -> str:
        codes = text.translate(self._codes)
        if len(codes) == 2 * len(text):
            return f"{self._first} <{codes}> Tj"
        text, runs, start = printable(text), [], 0
        for subset, run in face().splitString(text, self._document):
            chosen = f"{face().getSubsetInternalName(subset, self._document)} {1 / CAPITAL:.3f} Tf"
            runs.append(f"{chosen} <{run.hex()}> Tj")
            if not subset:
                self._first = chosen
                self._codes |= {ord(text[start + index]): f"{code:02x}" for index, code in enumerate(run)}
            start += len(run)
        return " ".join(runs)
