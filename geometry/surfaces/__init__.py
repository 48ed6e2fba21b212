"""Triangulated ground surfaces: making them, overlaying two of them, and grading one."""
