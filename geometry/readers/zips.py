"""Unpacking a zip archive in memory, and no more of it than it declares."""

import zipfile
import zlib
from collections.abc import Iterator

DAMAGE = (zipfile.BadZipFile, zlib.error, LookupError, ValueError, OverflowError, RuntimeError, EOFError, OSError)
"""What `zipfile` raises for an archive that is damaged or has a password."""
_PIECE = 1 << 16


def count_parts(data: bytes) -> int:
    """At least as many as it holds. Opening it would take memory for each."""
    return data.count(b"PK\x01\x02")


def unpacked(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> Iterator[bytes]:
    """Read in pieces, a part ends at its declared size, where one that understates it fails its checksum."""
    # Python unpacks the other methods with no bound on the size.
    if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("it is not packed by Deflate")
    with archive.open(part) as stream:
        while piece := stream.read(_PIECE):
            yield piece
