"""Opening a DXF file whole, in the right encoding, or saying why it cannot be opened."""

import io
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from ezdxf import recover
from ezdxf.audit import AuditError
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.lldxf.repair import tag_reorder_layer
from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
from ezdxf.tools.codepage import toencoding

from calc.errors import InputError

_SAVE_AGAIN = "Open the drawing in CAD, run AUDIT and save it as DXF again"
_FIRST_UTF8_VERSION = "AC1021"
# Repairs of these kinds guess a number or drop part of the drawing.
_LOSSES = {
    AuditError.INVALID_FLOATING_POINT_VALUE,
    AuditError.INVALID_INTEGER_VALUE,
    AuditError.FOUND_TAG_OUTSIDE_SECTION,
    AuditError.MISSING_SECTION_TAG,
    AuditError.UNDEFINED_BLOCK,
}


@dataclass(frozen=True)
class Source:
    """An opened drawing."""

    path: Path
    document: Drawing
    unit_code: int
    """$INSUNITS as the file states it; 0 where it does not."""
    notes: tuple[str, ...] = ()


def open_dxf(path: Path) -> Source:
    """Load a text or binary DXF file."""
    data = _contents(path)
    notes: tuple[str, ...] = ()
    try:
        document = _load(data)
        document.modelspace()
    except Exception as error:  # On damaged input ezdxf raises anything from IndexError to struct.error.
        recovered = _recover(data)
        if recovered is None:
            raise InputError(f"the DXF file is damaged ({str(error).strip()})", mend=_SAVE_AGAIN, file=path) from error
        document = recovered
        notes = (f"{path.name} has a faulty structure, which was repaired. Check that nothing is missing.",)
    # ezdxf gives a file without a header one of its own, in metres.
    code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in data else 0
    return Source(path, document, code, notes)


@lru_cache(maxsize=4096)
def unescape(text: str) -> str:
    r"""Text with its \U+XXXX and \M+nXXXX escapes turned into characters."""
    if "\\" in text:
        text = decode_mif_to_unicode(decode_dxf_unicode(re.sub(r"\\U\+[0-9a-fA-F]{4}", lambda m: m[0].upper(), text)))
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _contents(path: Path) -> bytes:
    try:
        data = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    except FileNotFoundError:
        raise InputError("there is no such file", mend="Check the path", file=path) from None
    except OSError as error:
        mend = "Give the path of a DXF file that no other program has locked"
        raise InputError(f"the file cannot be read ({error.strerror})", mend=mend, file=path) from None
    if not data.strip():
        raise InputError("the file is empty", mend="Save the drawing as DXF again", file=path)
    if re.match(rb"AC\d[\d.]{2}", data):
        raise InputError("this is a DWG file", mend="Open it in CAD and save it as DXF (SAVEAS or DXFOUT)", file=path)
    if _is_binary(data):
        return data
    if not re.search(rb"(?m)^[ \t]*0[ \t\r]*\n[ \t]*SECTION", data[:65536]):
        raise InputError("this is not a DXF file", mend="Save the drawing from CAD as DXF", file=path)
    if not re.search(rb"\n[ \t]*0[ \t\r]*\n[ \t]*EOF", data[-65536:]):
        raise InputError(
            "the file is cut short: it has no EOF mark",
            mend="Copy it again, or save the drawing as DXF again",
            file=path,
            place=f"line {len(data.splitlines())}",
        )
    return data


def _is_binary(data: bytes) -> bool:
    return data.startswith(b"AutoCAD Binary DXF")


def _load(data: bytes) -> Drawing:
    if _is_binary(data):
        return Drawing.load(binary_tags_loader(data))
    text = data.decode(_encoding(data), errors="replace").replace("\r\n", "\n").lstrip()
    # Some programs write a line as x1, x2, y1, y2.
    return Drawing.load(tag_reorder_layer(ascii_tags_loader(io.StringIO(text))))


def _recover(data: bytes) -> Drawing | None:
    """The drawing, if its structure can be repaired without loss."""
    if _is_binary(data):
        return None
    try:
        document, auditor = recover.read(io.BytesIO(data))
        document.modelspace()
    except Exception:  # noqa: BLE001 - the caller reports the first failure, which says more.
        return None
    return None if any(entry.code in _LOSSES for entry in (*auditor.errors, *auditor.fixes)) else document


def _encoding(data: bytes) -> str:
    if data.isascii() or _header_value(data, b"ACADVER") >= _FIRST_UTF8_VERSION:
        return "utf-8"
    stated = toencoding(_header_value(data, b"DWGCODEPAGE").upper())
    if stated != "cp1252":
        return stated if _decodes(data, stated) or not _decodes(data, "utf-8") else "utf-8"
    # Exporters state the Western code page, or none, whatever they write.
    if _decodes(data, "utf-8"):
        return "utf-8"
    return "gbk" if _decodes(data, "gb2312") else stated


def _header_value(data: bytes, name: bytes) -> str:
    found = re.search(rb"\$" + name + rb"\s+\d+\s+(\w+)", data)
    return found[1].decode() if found else ""


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
