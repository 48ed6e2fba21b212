"""The sheet of any treatment by columns."""
