"""Shapes and CAD formats: readers, solids, model writers and drawing sheets."""
