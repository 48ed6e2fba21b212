"""The letters of a drawing: its code page, and the escapes for what that lacks."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ezdxf.lldxf.encoding import decode_mif_to_unicode
from ezdxf.tools.codepage import toencoding

WESTERN = "cp1252"
_FIRST_UTF8_VERSION = "AC1021"
_OLD_NAMES = {"GB2312": "gbk", "GBK": "gbk", "BIG5": "cp950", "KSC5601": "cp949", "DOS850": "cp850", "DOS866": "cp866"}
_ESCAPE = re.compile(r"\\[Uu]\+([0-9a-fA-F]{4})|\\M\+[1-5][0-9a-fA-F]{4}")
# A long text is stored in pieces, which may be cut in the middle of a letter.
_NEARLY_ALL = 0.8


@lru_cache(maxsize=4096)
def unescape(text: str) -> str:
    r"""Text with its \U+XXXX and \M+nXXXX escapes turned into characters."""
    text = _ESCAPE.sub(lambda found: chr(int(found[1], 16)) if found[1] else decode_mif_to_unicode(found[0]), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def stated_encoding(header: bytes) -> str:
    """The encoding that the version and the code page in a text or binary header call for."""
    if _header_value(header, b"ACADVER") >= _FIRST_UTF8_VERSION:
        return "utf-8"
    page = _header_value(header, b"DWGCODEPAGE").upper()
    return _OLD_NAMES.get(page) or toencoding(page)


def true_encoding(stated: str, texts: Sequence[bytes]) -> str:
    """The encoding of texts that are not ASCII. Exporters state the Western code page, or none, whatever they write."""

    def share(encoding: str) -> float:
        return sum("\ufffd" not in text.decode(encoding, "replace") for text in texts) / len(texts)

    if not texts:
        return stated
    if stated not in (WESTERN, "utf-8"):
        # Many Chinese words in UTF-8 are valid GBK as well, but few words in GBK are valid UTF-8.
        utf8 = share("utf-8")
        wide = any(max(text.decode("utf-8", "ignore"), default="") >= "\u0800" for text in texts)
        return "utf-8" if utf8 >= _NEARLY_ALL and (wide or utf8 > share(stated)) else stated
    if share("utf-8") >= (_NEARLY_ALL if stated == WESTERN else 0.5):
        return "utf-8"
    # An accent and the letter after it are valid GBK too, but are not among the common characters of GB 2312.
    words = (word for text in texts for word in re.findall("[一-鿿]{2,}", text.decode("gbk", "replace")))
    common = share("gb2312") > 0.6 or any(word.encode("gb2312", "ignore") for word in words)
    return "gbk" if share("gbk") >= _NEARLY_ALL and common else stated


def _header_value(header: bytes, name: bytes) -> str:
    found = re.search(rb"\$" + name + rb"(?:\s+\d+\s+|\0[\1\3]\0?)(\w+)", header)
    return found[1].decode() if found else ""
