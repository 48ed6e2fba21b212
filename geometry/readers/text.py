"""The one place that turns an input file into text."""

import codecs
import re
import stat
from pathlib import Path

from calc.errors import InputError

MEGABYTE = 1_000_000
MOST_BYTES = 300 * MEGABYTE

# The UTF-32 mark begins with the UTF-16 one, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_UNLIKELY = re.compile("[\u0250-\u02af\u03d8-\u03ff]")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_SAVE_AS_UTF8 = 'Save it again with the encoding UTF-8 (in Excel, as "CSV UTF-8")'


def read_bytes(path: Path | str, *, most: int = MOST_BYTES) -> bytes:
    """The content of an input file of at most `most` bytes."""
    try:
        status = Path(path).stat()
        if not (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode)):
            raise InputError("this is a device or a pipe", mend="Name an ordinary file", file=path)
        if status.st_size > most:
            problem = f"the file has {status.st_size / MEGABYTE:,.0f} MB, and the limit is {most / MEGABYTE:,.0f} MB"
            raise InputError(problem, mend="Export only the part that the design needs", file=path)
        return Path(path).read_bytes()
    except FileNotFoundError:
        raise InputError("the file does not exist", mend="Check its name and folder", file=path) from None
    except (OSError, ValueError) as error:
        if Path(path).is_dir():
            raise InputError("this is a folder", mend="Name a file in it", file=path) from None
        raise InputError(
            f"the file cannot be read ({getattr(error, 'strerror', None) or error})",
            mend="Check its name and permissions, and close any program that holds it open",
            file=path,
        ) from None


def read_text(path: Path | str) -> str:
    """A file in UTF-8, UTF-16, UTF-32 or GBK as text, with no byte-order mark and with "\\n" ending its lines."""
    try:
        text = _decode(read_bytes(path))
    except InputError as error:
        raise error.in_file(path) from None
    # DOS programs end a file with Ctrl-Z.
    text = re.sub(r"\r*\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))
    if _CONTROL.search(text):
        raise _not_text().in_file(path)
    return text


def is_taken_for_gbk(data: bytes) -> bool:
    """Whether `read_text` has to assume GBK. Other old code pages can pass for it, and come out as wrong letters."""
    if b"\x00" in data or data.startswith(tuple(mark for mark, _ in _MARKS)):
        return False
    return data.decode("utf-8", errors="ignore").encode("utf-8") != data


def _decode(data: bytes) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or (_wide_encoding(data) if b"\x00" in data else "utf-8")
    try:
        plain = data.decode(encoding)
    except UnicodeDecodeError as error:
        if not marked and (text := _as_chinese(data)) is not None:
            return text
        line = data[: error.start].decode(encoding).count("\n") + 1
        problem = f"the {encoding.upper()} text is damaged" if marked else "the text is neither UTF-8 nor GBK"
        raise InputError(problem, mend=_SAVE_AS_UTF8, place=f"line {line}") from None
    # A few words of GBK, such as 细砂, are also valid UTF-8: of phonetic and archaic letters that no table holds.
    by_chance = not marked and encoding == "utf-8" and _UNLIKELY.search(plain) and max(plain) < "\u0800"
    return (by_chance and _as_chinese(data)) or plain


def _wide_encoding(data: bytes) -> str:
    """Of a file with zero bytes and no mark: the encoding that finds the most ASCII in it."""
    counts = {}
    for encoding in _WIDE:
        try:
            counts[encoding] = len(re.findall(r"[ -~\n]", data.decode(encoding)))
        except UnicodeDecodeError:
            continue
    best = max(counts, key=counts.__getitem__, default=None)
    if best is None or counts[best] < len(data) / 16:
        raise _not_text()
    return best


def _as_chinese(data: bytes) -> str | None:
    """The text in GB18030, of which GBK is a part, or None where it is something else."""
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return None
    # In a Western code page an accent and the letter after it also decode, as one rare character that stands alone.
    common = not text.encode("gb2312", errors="ignore").isascii()
    return text if common or re.search(r"[^\x00-\x7f]{2}", text) else None


def _not_text() -> InputError:
    return InputError("this is not a text file", mend="Check that it is the right file, and save it as plain text")
