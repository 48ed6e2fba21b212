"""Geometry in plan: outlines, grids, and the points to set out."""
