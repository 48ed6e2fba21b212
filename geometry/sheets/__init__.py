"""Drawing sheets in DXF."""
