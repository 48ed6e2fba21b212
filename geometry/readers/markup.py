"""Opening an XML file in whatever encoding it has, with no entity expanded and nothing fetched."""

import codecs
import re
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat

from calc.errors import InputError
from geometry.readers.text import read_bytes, read_text

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
# Programs that declare these write the larger character set.
_SUPERSETS = {"gb2312": "gb18030", "gbk": "gb18030", "iso8859-1": "cp1252", "shift_jis": "cp932"}
_ENDS_EARLY = {
    expat.errors.codes[message]
    for message in (expat.errors.XML_ERROR_NO_ELEMENTS, expat.errors.XML_ERROR_UNCLOSED_TOKEN)
}
_EXPORT_AGAIN = "Copy or export the file again"


def read_xml(path: Path, notes: list[str]) -> ElementTree.Element:
    """The root element of a whole, well-formed file."""
    text = _text(path, notes).lstrip("\ufeff \t\r\n").rstrip("\x1a\x00")
    if not text:
        raise InputError("the file is empty", mend=_EXPORT_AGAIN, file=path)
    if (at := text.find("<!ENTITY")) >= 0:
        line = text.count("\n", 0, at) + 1
        mend = "Export it again without a DOCTYPE"
        raise InputError("it declares XML entities, which are not expanded", mend=mend, file=path, place=f"line {line}")
    try:
        return ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        fault = f"this is not well-formed XML ({expat.ErrorString(error.code)})"
        problem = "the file is cut short" if error.code in _ENDS_EARLY else fault
        raise InputError(problem, mend=_EXPORT_AGAIN, file=path, place=f"line {error.position[0]}") from None


def _text(path: Path, notes: list[str]) -> str:
    data = read_bytes(path)
    if b"\x00" in data[:200]:
        return read_text(path)
    # An editor that saves as UTF-8 leaves the declaration as it was, and no other encoding passes for UTF-8.
    declared = _DECLARED.match(data)
    for encoding in ("utf-8", *([declared[1].decode()] if declared else [])):
        try:
            return data.decode(_SUPERSETS.get(codecs.lookup(encoding).name, encoding))
        except (LookupError, ValueError):
            continue
    notes.append("The file is not in the encoding that it declares, so names may look wrong.")
    try:
        return read_text(path)
    except InputError:
        return data.decode("cp1252", errors="replace")
