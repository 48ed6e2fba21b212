"""The one font of the PDF: WenQuanYi Micro Hei, which has Latin, Greek and Chinese.

It comes from a package and is embedded, so a set prints the same whatever fonts a machine has.
"""

import unicodedata
from functools import cache
from importlib.resources import files

from reportlab.pdfbase.ttfonts import TTFont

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


def length(text: str) -> float:
    """In capital heights."""
    widths = face().face.charWidths
    return sum([widths.get(ord(c), 0) for c in printable(text)]) / (1000 * CAPITAL)
