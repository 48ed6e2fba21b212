"""Ground engineering, with no file format in it."""
