"""Reads the sheets of an XLSX, XLS or ODS workbook into cells. No formula is worked out, and no macro is run."""

from functools import lru_cache

from calc.core.errors import InputError
from geometry.readers import zips
from geometry.readers.tables.grid import Grid
from geometry.readers.tables.workbook.archive import Archive
from geometry.readers.tables.workbook.ods import read_ods
from geometry.readers.tables.workbook.sheets import Book, unreadable
from geometry.readers.tables.workbook.xlsx import read_xlsx

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    """Whether the content is a spreadsheet's, whatever the file is called."""
    return data.startswith((_ZIP, _COMPOUND_FILE))


@lru_cache(maxsize=1)
def read_sheets(data: bytes) -> tuple[Grid, ...]:
    """Every worksheet that is not empty. A file is asked what it holds before it is read, so the last is kept."""
    book = Book()
    try:
        if data.startswith(_COMPOUND_FILE):
            from geometry.readers.tables.workbook.xls import read_xls

            read_xls(data, book)
        else:
            archive = Archive(data)
            (read_ods if archive.has("content.xml") else read_xlsx)(archive, book)
    except zips.DAMAGE:
        raise unreadable() from None
    except InputError as error:
        # The line of a part inside the archive means nothing to a user.
        raise InputError(error.problem, mend=error.mend, code=error.code) from None
    return book.grids()
