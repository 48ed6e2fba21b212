"""Ground treatment design from IFC and DXF."""
