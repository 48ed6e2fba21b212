"""Puts a finished model on disk."""

from pathlib import Path

from calc.core.errors import InputError


def save(path: Path | str, *parts: bytes | bytearray) -> None:
    """Write through Python, which unlike the native libraries takes any path on Windows."""
    try:
        with Path(path).open("wb") as file:
            file.writelines(parts)
    except OSError as error:
        raise InputError(
            f"the file cannot be written ({error.strerror})",
            mend="Check the folder and its free space, and close any program that holds the file open",
            file=path,
            code="file-unwritable",
        ) from None
