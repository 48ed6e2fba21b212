"""Issued revisions: their records, and what has changed since."""
