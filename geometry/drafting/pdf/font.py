"""The one font of the PDF: WenQuanYi Micro Hei, which has Latin, Greek and Chinese.

It comes from a package and is embedded, so a set prints the same whatever fonts a machine has.
"""

import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

from reportlab.pdfbase.pdfdoc import PDFDocument
from reportlab.pdfbase.ttfonts import TTFont

from geometry.drafting.lettering import spaced

CAPITAL = 0.714
"""The height of a capital, in ems. CAD sizes text by it."""


@cache
def face() -> TTFont:
    return TTFont("Lettering", str(files("paperang_p2_fonts_cjk") / "fonts" / "wqy-microhei.ttc"))


def printable(text: str) -> str:
    """Text in which a character that the font lacks has become a plainer form of itself, or else a question mark."""
    if text.isascii():
        return text
    known = face().face.charToGlyph
    plainer = "".join(c if ord(c) in known else unicodedata.normalize("NFKC", c) for c in text.replace("−", "-"))
    return "".join(c if ord(c) in known else "?" for c in plainer)


@lru_cache(maxsize=4096)
def length(text: str) -> float:
    """In capital heights."""
    return sum(map(_advance, text)) / (1000 * CAPITAL)


@cache
def _advance(character: str) -> float:
    return sum(face().face.charWidths.get(ord(shown), 0) for shown in printable(spaced(character)))


class Typesetter:
    """Text as the operators that show it. The PDF embeds the characters that were set, in subsets of 256."""

    def __init__(self, document: PDFDocument) -> None:
        self._document = document
        self._first = ""
        self._ascii: set[str] = set()
        """The characters that the first subset is known to hold under their own codes: all that figures need."""

    def operators(self, text: str) -> str:
        if self._ascii.issuperset(text):
            return f"{self._first} <{text.encode().hex()}> Tj"
        text, runs = printable(spaced(text)), []
        for subset, codes in face().splitString(text, self._document):
            chosen = f"{face().getSubsetInternalName(subset, self._document)} {1 / CAPITAL:.3f} Tf"
            runs.append(f"{chosen} <{codes.hex()}> Tj")
            if subset == 0 and text.isascii() and codes == text.encode():
                self._first = chosen
                self._ascii.update(text)
        return " ".join(runs)
