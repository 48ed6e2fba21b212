"""Reads plate-load, pile-load and dynamic-penetration records from CSV and XLSX."""

from geometry.readers.field_tests.reader import FieldTests, read_field_tests

__all__ = ["FieldTests", "read_field_tests"]
