"""Readings of field tests, and what they prove of a design."""
