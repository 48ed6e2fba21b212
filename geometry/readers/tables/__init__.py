"""The one reader of tables, in text or in a workbook. A kind of table is a list of `Column`s."""

from geometry.readers.tables.columns import EASTING, MARK, NORTHING, Column
from geometry.readers.tables.rows import Row
from geometry.readers.tables.table import Table, columns_by_sheet, read_table
from geometry.readers.tables.units import ANGLE, FORCE, LENGTH, MOMENT, RATIO, Dimension

__all__ = [
    "ANGLE",
    "EASTING",
    "FORCE",
    "LENGTH",
    "MARK",
    "MOMENT",
    "NORTHING",
    "RATIO",
    "Column",
    "Dimension",
    "Row",
    "Table",
    "columns_by_sheet",
    "read_table",
]
