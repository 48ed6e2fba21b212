"""How wide text is, how it wraps, and how it stays plain text in a DXF."""

import re
import unicodedata
from functools import cache, lru_cache
from itertools import pairwise

WIDTH_FACTOR = 0.8
LATIN_STYLE, CHINESE_STYLE = "GEO-LATIN", "GEO-CHINESE"
FONTS = {LATIN_STYLE: "arial.ttf", CHINESE_STYLE: "simhei.ttf"}

_WORDS = re.compile(r"（?[^\s\u2e80-\uffef]+\s*[，。；：、）]*|（?\S[，。；：、）]*\s*")
_CODES = re.compile(r"%%(\d{3}|[%cdpkou])|\\U\+([0-9A-F]{4})|\^(.)", flags=re.IGNORECASE)
_SIGNS = {"%": "%", "c": "Ø", "d": "°", "p": "±"}


def is_wide(character: str) -> bool:
    return unicodedata.east_asian_width(character) in "WF"


def style_of(text: str) -> str:
    return CHINESE_STYLE if not text.isascii() and any(map(is_wide, text)) else LATIN_STYLE


def width(text: str, height: float) -> float:
    """A generous estimate that needs no font file, so that a sheet comes out the same on every machine."""
    return WIDTH_FACTOR * height * _length(text)


@lru_cache(maxsize=4096)
def _length(text: str) -> float:
    if style_of(text) == CHINESE_STYLE:
        return sum(1.5 if is_wide(c) else max(0.76, _advance(c)) for c in text)
    return sum(map(_advance, text))


@cache
def _advance(character: str) -> float:
    """In capital heights."""
    if character in " .,:;'|!iljtfIr()/[]-":
        return 0.46
    if character in "mwMW%@…":
        return 1.4
    return 1.03 if character.isupper() else 0.82


def wrap(text: str, height: float, room: float) -> list[str]:
    """Lines no wider than `room`. Chinese breaks anywhere except before punctuation."""
    if text.isascii() and width(text, height) <= room:
        return [text.strip()]
    lines = [""]
    for word in _WORDS.findall(text):
        for piece in [word] if width(word.rstrip(), height) <= room else word:
            if lines[-1] and width((lines[-1] + piece).rstrip(), height) > room:
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines]


def spaced(text: str) -> str:
    """Text with a space for each character that does not print, such as a line break."""
    return text if text.isprintable() else "".join(character if character.isprintable() else " " for character in text)


def plain(text: str) -> str:
    """Text for a TEXT entity, in which CAD programs would read %%c, ^J, \\U+ and %<field>% as codes."""
    if text.isprintable() and "%" not in text and "^" not in text and "\\" not in text:
        return text
    text = spaced(text).replace("^", "^ ")
    text = re.sub(r"\\(?=[UM]\+)", lambda _: "\\U+005C", text, flags=re.IGNORECASE)
    padded = pairwise(zip(f" {text}", f"{text} ", strict=True))
    return "".join("%%%" if c == "%" and (before == "%" or after in "%<") else c for (before, c), (_, after) in padded)


def shown(text: str) -> str:
    """What a CAD program shows of the text of a TEXT entity."""
    return _CODES.sub(_decoded, text)


def _decoded(code: re.Match[str]) -> str:
    percent, unicode, caret = code.groups()
    if percent:
        return chr(int(percent)) if percent.isdigit() else _SIGNS.get(percent.lower(), "")
    return chr(int(unicode, 16)) if unicode else "^" if caret == " " else " "
