"""Reading DXF drawings. `opening`, `walking`, `strokes` and `units` know nothing of foundations."""

from geometry.readers.dxf.foundations import read_dxf

__all__ = ["read_dxf"]
