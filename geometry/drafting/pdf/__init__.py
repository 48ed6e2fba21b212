"""The PDF of a set. It is plotted from the DXF documents, so the two cannot differ."""
